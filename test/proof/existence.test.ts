/** Claims that some run exists: forged, mutated, and put to Z3. */
import test from "ava";
import fc from "fast-check";
import { terminate } from "../../analyses/termination/index.js";
import { Budget } from "../../src/engine/budget.js";
import { holdsAt } from "../../src/math/formula.js";
import { transitionSystem } from "../../src/program/system.js";
import { MalformedCertificate, writeCertificate } from "../../src/proof/format.js";
import { obligationsText } from "../../src/proof/smtlib.js";
import { behaviourOf, explorer } from "../support/oracle.js";
import { gridOf, parse } from "../support/parse.js";
import { startZ3 } from "../support/z3.js";
import { editsFrom, mutated, plausibleChange } from "./mutate.js";
import { atLeastZero, claim, FALSE, headsOf, judged, part, rank, TRUE } from "./writing.js";

const z3 = await startZ3();
test.after.always(() => z3.stop());

const all = (...of) => ({ is: "and", of });
const is = (name, value) => ({ is: "==", form: { [name]: "1", 1: `${-value}` } });
const POSITIVE = { is: ">", form: { x: "1" } };
const loop = (body, parameters = "int x, int y") => `void f(${parameters}) { while (x > 0) { ${body} } }`;
const everywhere = (program, region) =>
  Object.fromEntries(transitionSystem(program).nodes.map(({ name }) => [name, region]));
const answersOf = (program, obligations) => z3.answers(obligationsText(program, obligations));

function expectRejection(t, program, json, cause) {
  const { rejection, obligations } = judged(program, json);
  t.regex(rejection?.message ?? "accepted", cause);
  t.is(answersOf(program, obligations).at(-1), "sat");
}

const [SUCCESSOR, FIRST] = [/has a successor/, /has a first state/];

/** The source, the set that is said to be recurrent, the cause, and then the inputs and precondition if they differ. */
const DIVERGENCE = {
  "a set that runs leave": [loop("x--;"), POSITIVE, SUCCESSOR],
  "a set that holds at the exit": [loop("x--;"), TRUE, SUCCESSOR],
  "an empty set": [loop("x--;"), FALSE, FIRST, POSITIVE],
  "halving an integer": [loop("x = x / 2;"), POSITIVE, SUCCESSOR],
  "a choice between two integers": [loop("y = ?; assume(2 * y == 2 * x + 1);"), POSITIVE, SUCCESSOR],
  "a choice that only even states have": [loop("y = ?; assume(2 * y == x); x++;"), POSITIVE, SUCCESSOR],
  "a truncated real": [loop("real r = ?; assume(r > 0 && r < 1); x = (int) r;"), POSITIVE, SUCCESSOR],
  "a failed assumption": [loop("assume(x < 9); x++;"), POSITIVE, SUCCESSOR],
  "a failed assertion": [loop("assert(x < 9); x++;"), POSITIVE, SUCCESSOR],
  "an empty range": [loop("y = [x, 5]; x++;"), POSITIVE, SUCCESSOR],
  "a product taken for a choice": [loop("if (x * x != 7) break;"), POSITIVE, SUCCESSOR],
  "a product of choices": [loop("y = ?; if (y * y != 7) break;"), POSITIVE, SUCCESSOR],
  "a product of a quotient": [loop("if ((x / 2) * (x / 2) != 7) break;"), POSITIVE, SUCCESSOR],
  "a division by zero": [loop("x = x + 1 + x / y * 0;"), all(POSITIVE, is("y", 0)), SUCCESSOR],
  "a remainder by zero": [loop("if (x % y == 77) x++;"), all(POSITIVE, is("y", 0)), SUCCESSOR],
  "a dead variable": [loop("x--; y++;"), all(POSITIVE, is("y", 0)), SUCCESSOR],
  "a global at another value": ["int g; void f(int x) { while (g > 0) x++; }", is("g", 1), FIRST, TRUE],
  "a condition on a global": ["int g; void f(int x) { while (g > 0) x++; }", is("g", 1), /inputs alone/],
  "inputs outside the set": [loop("x++;"), POSITIVE, FIRST, TRUE],
  "inputs outside their type": ["void f(unsigned x) { while (x != 0) {} }", is("x", -1), /first state|successor/],
  "inputs outside the precondition": [loop("x++;"), POSITIVE, FIRST, POSITIVE, "x < 0"],
  "a non-linear precondition that nothing meets": [loop("x++;"), POSITIVE, FIRST, POSITIVE, "x * x == 7"],
};

for (const [name, [source, region, cause, when = region, precondition]] of Object.entries(DIVERGENCE))
  test(`no infinite run comes of ${name}`, (t) => {
    const program = parse(source, { precondition });
    const recurrent = { ...everywhere(program, region), ...(region === TRUE ? {} : { exit: FALSE }) };
    expectRejection(t, program, { ...claim({}), holds: undefined, fails: { when, recurrent } }, cause);
  });

test("a condition without an integer solution is no refutation", (t) => {
  const when = { is: "==", form: { x: "2", 1: "-1" } };
  const json = { ...claim({}), holds: undefined, fails: { when, recurrent: {} } };
  t.is(judged(parse(loop("x--;")), json).finding.verdict, "unknown");
});

const NO_PROOF = { steps: [], parts: [] };
const potentially = (sides) => ({ ...claim({}), claim: "potential-termination", holds: undefined, ...sides });
const piece = (name, node, when, moves = {}) => ({ name, node, when, moves });
const layer = (pieces, proof = NO_PROOF) => ({ pieces, proof });
const RANKED = { steps: [], parts: [part(["p"], [rank({ p: [{ x: "1" }] })])] };
const DOWN = atLeastZero({ x: "1", "x'": "-1", 1: "-1" });
const outside = (a) => [layer([piece("e", "exit", TRUE)]), layer([piece("o", a, atLeastZero({ x: "-1" }))])];
const descent = (a, move, proof = RANKED) => ({
  layers: [...outside(a), layer([piece("p", a, TRUE, { p: move })], proof)],
});
const [MOVE, CYCLE] = [/has a move/, /only finitely often/];

function someRunEnds(source, evidenceAt) {
  const program = parse(source);
  const evidence = { operands: [], region: everywhere(program, TRUE), ...evidenceAt(...headsOf(program)) };
  return [program, potentially({ holds: { when: TRUE, evidence } })];
}

const ENDING = {
  "no layers": [loop("x++;"), /layers cover/, () => ({})],
  "bypassing the loop": [loop("x++;"), /no cycle of bypassed/, (a) => ({ through: [a] })],
  "a layer that leans on itself": [
    loop("x++;"),
    MOVE,
    (a) => ({ layers: [...outside(a), layer([piece("p", a, TRUE)])] }),
  ],
  "moves without a proof": [loop("x++;"), CYCLE, (a) => descent(a, TRUE, NO_PROOF)],
  "moves that the program lacks": [loop("x += [0, 1];"), MOVE, (a) => descent(a, DOWN)],
  "moves that an assumption bars": [loop("x += [-1, 1]; assume(x > 0);"), MOVE, (a) => descent(a, DOWN)],
  "moves through a product": [loop("y = ?; if (y * y == 7) x--;"), MOVE, (a) => descent(a, DOWN)],
  "pieces that pass the run back and forth": [
    loop("x++;"),
    CYCLE,
    (a) => ({ layers: [...outside(a), layer([piece("p", a, TRUE, { q: TRUE }), piece("q", a, TRUE, { p: TRUE })])] }),
  ],
  "two pieces of one name": [
    loop("x++;"),
    /only finitely often|name/,
    (a) => ({ layers: [...outside(a), layer([piece("p", a, TRUE, { p: TRUE }), piece("p", a, TRUE, { p: TRUE })])] }),
  ],
  "a piece that poses as the goal": [loop("x++;"), MOVE, (a) => ({ layers: [layer([piece("(goal)", a, TRUE)])] })],
};

test("layers prove that some run ends", (t) => {
  const [program, json] = someRunEnds(loop("x += [-1, 1];"), (a) => descent(a, DOWN));
  t.is(judged(program, json).finding?.verdict, "holds");
});

for (const [name, [source, cause, evidenceAt]] of Object.entries(ENDING))
  test(`no ending run comes of ${name}`, (t) => expectRejection(t, ...someRunEnds(source, evidenceAt), cause));

for (const body of ["x += [-1, 1];", "x = x * y;", "x += 1 + 0 * (x / y);"])
  test(`a loop of ${body} is not said never to end`, (t) => {
    const program = parse(loop(body));
    const evidence = { operands: [], region: { ...everywhere(program, POSITIVE), exit: FALSE } };
    expectRejection(t, program, potentially({ fails: { when: POSITIVE, evidence } }), /bears out/);
  });

/** None takes a remainder: Z3 need not finish on a quotient under a quantifier. */
const BODIES = ["x += y;", "x += [-1, 0];", "if (?) x -= y; else x = 2;", "if (x != 2) x -= 1;", "x -= 1;"];
const SUBJECTS = BODIES.map((body) => {
  const program = parse(loop(body));
  const explore = explorer(program, { stateLimit: 100 });
  const cases = gridOf(program, [-2, -1, 0, 1, 2, 3]).map((inputs) => ({ inputs, ...behaviourOf(explore(inputs)) }));
  return { program, cases };
});

for (const potential of [false, true]) {
  const question = potential ? "potential termination" : "termination";
  const certificates = SUBJECTS.map(({ program }) =>
    JSON.parse(writeCertificate(program, {}, terminate(program, { potential, budget: Budget.lasting() }).certificate)),
  );

  test(`Z3 confirms both sides of ${question}`, (t) => {
    for (const [index, { program }] of SUBJECTS.entries()) {
      const { rejection, obligations } = judged(program, certificates[index]);
      t.is(rejection, undefined);
      t.deepEqual(new Set(answersOf(program, obligations)), new Set(["unsat"]));
    }
  });

  test(`a mutant certificate of ${question} is rejected or true, for any of the programs`, (t) => {
    let accepted = 0;
    const isSound = (json, edits) =>
      SUBJECTS.every(({ program, cases }) => {
        try {
          const { certificate } = judged(program, mutated(json, edits));
          accepted += Number(certificate !== undefined);
          return cases.every((known) => {
            const truth = potential ? known.someRunEnds : known.everyRunEnds;
            const wrong = truth === "inconclusive" ? undefined : certificate?.[truth ? "fails" : "holds"];
            return !wrong || !holdsAt(wrong.when, known.inputs);
          });
        } catch (error) {
          if (error instanceof MalformedCertificate) return true;
          throw error;
        }
      });
    fc.assert(fc.property(fc.constantFrom(...certificates), editsFrom(plausibleChange), isSound), {
      seed: 4,
      numRuns: 300,
    });
    t.true(accepted > 20);
  });
}
