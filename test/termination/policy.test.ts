import test from "ava";
import fc from "fast-check";
import { certified } from "../../analyses/certify.js";
import { bestAnswer } from "../../analyses/progress.js";
import { byPolicyIteration, mayDivergeByPolicy, policyIteration } from "../../analyses/termination/policy/index.js";
import { PolicyIteration } from "../../analyses/termination/policy/iteration.js";
import { terminationCertificate } from "../../analyses/termination/sides.js";
import { Budget } from "../../src/engine/budget.js";
import { and, formulaOf, formulaText } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { variableNames } from "../../src/program/program.js";
import { transitionSystem } from "../../src/program/system.js";
import { runsFrom } from "../../src/proof/checker.js";
import { MalformedCertificate, writeCertificate } from "../../src/proof/format.js";
import { loopsOf } from "../../src/proof/problem.js";
import { obligationsText } from "../../src/proof/smtlib.js";
import { editsFrom, mutated, plausibleChange } from "../proof/mutate.js";
import { atLeastZero, claim, FALSE, headsOf, judged } from "../proof/writing.js";
import { parse } from "../support/parse.js";
import { startZ3 } from "../support/z3.js";

const A = "while (x >= 0) { x = x + y; if (y >= 0) y = -y - 1; else y = -y; }";
const B = "while (x <= 100) { if (?) x = -2 * x + 2; else x = -3 * x - 2; }";
const TWO_PHASES = "while (x >= 0) { x = x + y; if (y >= 0) y--; }";
const DRIFT = "while (x >= 0) x = x + y;";
const TOWARD_ZERO = "while (x != 0) { if (x > 0) x = x - 1; else x = x + 1; }";
const DOUBLING = "while (x <= 100) x = 2 * x;";

const programOf = (sort, body) => parse(`void f(${sort} x, ${sort} y) { ${body} }`);
const textOf = (program, formula) => formulaText(formula, variableNames(program));
const loopOf = (program) => loopsOf(runsFrom(transitionSystem(program), and([])))[0];
const context = () => ({ budget: Budget.lasting() });

function answerFor(program) {
  const system = transitionSystem(program);
  return bestAnswer("termination", context(), (full) => {
    const certificate = terminationCertificate(system, byPolicyIteration(system, full));
    return [certified(system, { certificate, methods: ["policy"] }, full)];
  });
}

/** The set after each policy, for a template given by the coefficients of x and y. */
function fixpoints(sort, body, rows) {
  const program = programOf(sort, body);
  const { transitions } = loopOf(program);
  const head = transitions[0].from;
  const forms = rows.map((row) => Linear.of(row.map((factor, index) => [program.inputs[index].variable, factor])));
  const iteration = new PolicyIteration(transitions, new Map([[head, forms]]), Budget.lasting());
  const sets = [];
  for (let steps = iteration.round(); steps.length > 0; steps = iteration.round())
    sets.push(textOf(program, steps.at(-1).within.get(head.name)));
  return sets;
}

test("program A empties as in Figure 3", (t) => {
  const sets = fixpoints("int", A, [[-1], [-1, -1]]);
  t.deepEqual([...sets.slice(0, 2), sets.at(-1)], ["x >= 0", "x >= 0 && x + y >= 0", "false"]);
});

test("program B converges as in Figure 3", (t) =>
  t.deepEqual(fixpoints("real", B, [[1], [-1]]), ["x <= 100", "x <= 100 && x >= -49", "5 * x <= 8 && 5 * x >= -6"]));

test("one template stops where the paper says", (t) => {
  t.deepEqual(fixpoints("int", TWO_PHASES, [[-1], [0, -1]]), ["x >= 0"]);
  t.deepEqual(fixpoints("real", DRIFT, [[-1], [0, -1]]), ["x >= 0"]);
  t.deepEqual(fixpoints("int", TOWARD_ZERO, [[1], [-1]]), []);
});

test("a tie does not switch the policy", (t) =>
  t.deepEqual(fixpoints("real", "while (x >= 0) y = y + 1;", [[-1]]), ["x >= 0"]));

const CONDITIONS = {
  "program A": ["int", A, "true"],
  "program B": ["real", B, "5 * x > 8 || 5 * x < -6"],
  "program B outside its fixpoint": ["real", `if (5 * x > 8 || 5 * x < -6) ${B}`, "true"],
  "program B at the border": ["real", `if (5 * x == 8) ${B}`, "5 * x < 8 || 5 * x > 8"],
  "program B on integers": ["int", B, "true"],
  "a drift that an invariant bounds": ["real", `if (2 * y <= -1) ${DRIFT}`, "true"],
  "a loop with two sides": ["int", TOWARD_ZERO, "true"],
  "two phases, once they are split": ["int", TWO_PHASES, "true"],
  "a convergence that never arrives": ["real", "while (x > 0) x = x / 2;", "x <= 0"],
  "a loop after an assignment": ["real", `x = x - y; ${DOUBLING}`, "x > y"],
  "a loop after one that ends": ["real", `while (y > 0) y = y - 1; ${DOUBLING}`, "x > 0"],
  "loops in two branches": [
    "real",
    `if (y > 0) ${DOUBLING} else while (x >= -9) x = 3 * x;`,
    "(y > 0 && x > 0) || (y <= 0 && x < 0)",
  ],
  "nested loops that share their progress": ["int", "while (x > 0) { while (x > y && x > 0) x--; x--; }", "true"],
};

for (const [title, [sort, body, expected]] of Object.entries(CONDITIONS))
  test(`finds the condition of ${title}`, (t) => {
    const program = programOf(sort, body);
    const { holdsWhen, warnings } = answerFor(program);
    t.deepEqual([textOf(program, formulaOf(holdsWhen)), warnings], [expected, []]);
  });

test("the hint is the set N", (t) => {
  const program = programOf("real", B);
  const loop = loopOf(program);
  const region = mayDivergeByPolicy(loop, context())(loop.transitions[0].from);
  t.is(textOf(program, formulaOf(region)), "5 * x <= 8 && 5 * x >= -6");
});

test("the prover uses the rank rule where one form suffices, and offers nothing for a loop that can go on", (t) => {
  const rules = (sort, body) => [
    ...new Set(policyIteration.propose(loopOf(programOf(sort, body)), context()).map(({ rule }) => rule)),
  ];
  t.deepEqual(rules("int", "while (x > y) x--;"), ["rank"]);
  t.deepEqual(rules("real", `if (x > 0) ${DOUBLING}`), ["invariant", "rank"]);
  t.deepEqual(rules("int", A), ["policy"]);
  t.deepEqual(rules("real", TOWARD_ZERO), []);
});

/** Cuts off the exit, and then claims the set, by default the empty one, at the loop's head. */
function rejectionOf(body, distances, rate = "1", set = FALSE) {
  const program = programOf("real", body);
  const [head] = headsOf(program);
  const way = distances && { distances: { [head]: distances }, rate };
  const steps = [
    { rule: "policy", within: { exit: FALSE } },
    { rule: "policy", within: { [head]: set }, escape: way },
  ];
  return judged(program, claim({ steps })).rejection?.message ?? "accepted";
}

const STAYS = /increases a bounded distance/;
const FORGERIES = {
  "a fixpoint without a reason": [/fires only within/, "while (x <= 1) x = x;"],
  "no distance": [STAYS, "while (x <= 1) x = x;", []],
  "a rate of 0": [STAYS, "while (x <= 1) x = x;", [{ x: "1" }], "0"],
  "a negative rate": [STAYS, "while (x <= 1) x = x - 1;", [{ x: "1" }], "-1"],
  "a distance without a bound": [STAYS, "while (x >= 0) x = x + 1;", [{ x: "1" }]],
  "a distance of 0 that doubles": [STAYS, "while (x >= 0 && x <= 1) x = 2 * x;", [{ x: "1" }]],
  "a negative distance that halves": [STAYS, "while (x < 0) x = x / 2;", [{ x: "1" }]],
  "a growth that fades": [STAYS, "while (x > 0 && x < 1) x = (x + 1) / 2;", [{ x: "1" }], "1/1000"],
  "a lesser form that grows alone": [STAYS, "while (x <= 0) x = x;", [{ x: "1", 1: "-1" }, { x: "1" }]],
  "a run that comes back": [/does not return/, "while (x <= 1) x = 1;", [{ x: "1" }], "1", atLeastZero({ x: "1" })],
};

for (const [title, [message, ...forgery]] of Object.entries(FORGERIES))
  test(`the rule rejects ${title}`, (t) => t.regex(rejectionOf(...forgery), message));

test("the rule accepts growth by an amount and by a factor", (t) => {
  t.is(rejectionOf("while (x <= 1) x = x + 1;", [{ x: "1" }]), "accepted");
  t.is(rejectionOf("while (x > 0 && x <= 1) x = 2 * x;", [{ x: "1" }]), "accepted");
});

const PROOFS = [
  ["int", A, A.replace("-y - 1", "-y")],
  ["real", `if (5 * x > 8) ${B}`, `if (5 * x >= 8) ${B}`],
].map(([sort, body, endless]) => {
  const program = programOf(sort, body);
  const json = JSON.parse(writeCertificate(program, {}, answerFor(program).certificate));
  return { program, json, diverging: programOf(sort, endless) };
});

test("no mutant of a proof is accepted for a program that diverges", (t) => {
  for (const { diverging, json } of PROOFS) {
    t.truthy(judged(diverging, json).rejection);
    const isRejected = (edits) => {
      const holds = { ...json.holds, proof: mutated(json.holds.proof, edits) };
      try {
        return judged(diverging, { ...json, holds }).rejection !== undefined;
      } catch (error) {
        if (error instanceof MalformedCertificate) return true;
        throw error;
      }
    };
    fc.assert(fc.property(editsFrom(plausibleChange), isRejected), { seed: 4, numRuns: 300 });
  }
});

test("Z3 confirms the obligations of the rule", async (t) => {
  const z3 = await startZ3();
  t.teardown(() => z3.stop());
  for (const { program, json } of PROOFS) {
    const { obligations, finding } = judged(program, json);
    t.is(finding.verdict, "holds");
    t.true(obligations.some(({ name }) => STAYS.test(name)));
    t.deepEqual(new Set(z3.answers(obligationsText(program, obligations))), new Set(["unsat"]));
  }
});
