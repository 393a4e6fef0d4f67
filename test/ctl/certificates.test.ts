import test from "ava";
import fc from "fast-check";
import { checkCtl } from "../../analyses/ctl/index.js";
import { Budget } from "../../src/engine/budget.js";
import { holdsAt } from "../../src/math/formula.js";
import { MalformedCertificate, writeCertificate } from "../../src/proof/format.js";
import { obligationsText } from "../../src/proof/smtlib.js";
import { editsFrom, mutated, plausibleChange } from "../proof/mutate.js";
import { FALSE, judged, TRUE } from "../proof/writing.js";
import { gridOf, parse } from "../support/parse.js";
import { startZ3 } from "../support/z3.js";

const z3 = await startZ3();
test.after.always(() => z3.stop());

function proved(source, property) {
  const program = parse(source, { property });
  const { certificate, exact } = checkCtl(program, { budget: Budget.lasting() });
  return { program, certificate, exact, json: JSON.parse(writeCertificate(program, { property }, certificate)) };
}

const DRIFT = "void f(int x, int d) { while (1) x += d; }";
const LAZY = "void f(int x) { while (x > 0) if (?) x--; }";
const PICKY = "void f(int x) { x += [0, 2]; assume(x <= 3); }";
const SUBJECTS = [
  proved(DRIFT, "AF(AG(x > 2))"),
  proved(LAZY, "E[x != 2 U exit] && EG(x > 0)"),
  proved(LAZY, "A[x >= 0 U x == 0] || AX(EX(x == 2))"),
  proved(PICKY, "AG(x != 2) -> EF(x == 1)"),
];

test("Z3 discharges the obligations of every operator, on both sides", (t) => {
  for (const { program, json } of SUBJECTS) {
    const { rejection, obligations } = judged(program, json);
    t.true(rejection === undefined && json.holds !== undefined && json.fails !== undefined);
    t.deepEqual(
      z3.answers(obligationsText(program, obligations)),
      obligations.map(() => "unsat"),
    );
  }
});

const everywhere = ({ locations }, formula = TRUE) => ({
  operands: [],
  region: Object.fromEntries(locations.map(({ name }) => [name, formula])),
});

/** Claims the property for all inputs, with every state in the region of its one operator. */
const FORGERIES = {
  "an eventuality without a termination proof": [LAZY, "AF(exit)", /only finitely often/],
  "an eventuality that the exit puts off forever": ["void f(int x) { }", "AF(x == 1)", /only finitely often/],
  "an invariant that is false": [LAZY, "AG(x > 0)", /satisfies its operands/],
  "a goal without layers": [DRIFT, "EF(x == 0)", /layers cover/],
  "a successor that is not there": [LAZY, "EX(exit)", /has a successor/],
  "a path that an assumption discards": [PICKY, "EG(true)", /has a successor/],
  "calling all states dead": [LAZY, "false", /only finitely often/, (p) => ({ dead: everywhere(p) })],
  "calling all states live": [PICKY, "EX(true)", /has a successor/, (p) => ({ live: everywhere(p) })],
};
for (const [name, [source, property, cause, liveness]] of Object.entries(FORGERIES))
  test(`the checker rejects ${name}`, (t) => {
    const { program, json } = proved(source, property);
    const region = everywhere(program);
    // Where runs can be discarded, the claim is that the operator holds or the first state is dead.
    const evidence = { ...region, operands: [region] };
    const forged = { ...json, liveness: { ...json.liveness, ...liveness?.(program) }, holds: { when: TRUE, evidence } };
    t.regex(judged(program, { ...forged, fails: undefined }).rejection?.message ?? "accepted", cause);
  });

test("evidence serves neither the other side nor another property", (t) => {
  for (const { program, json } of SUBJECTS)
    t.truthy(judged(program, { ...json, holds: json.fails, fails: json.holds }).rejection);
  t.truthy(judged(parse(DRIFT, { property: "AF(AG(x > 3))" }), SUBJECTS[0].json).rejection);
  const { program, json } = proved(PICKY, "AG(x <= 3)");
  t.truthy(judged(program, { ...json, liveness: { ...json.liveness, dead: everywhere(program, FALSE) } }).rejection);
});

test("no edit makes a certificate prove what is false", (t) => {
  t.true(SUBJECTS.every(({ exact }) => exact));
  const isHarmless = ({ program, certificate: truth, json }, edits) => {
    try {
      const { certificate } = judged(program, {
        ...json,
        ...mutated({ holds: json.holds, fails: json.fails, liveness: json.liveness }, edits),
      });
      const says = (side, point) => side !== undefined && holdsAt(side.when, point);
      return gridOf(program, [-2, -1, 0, 1, 2, 3, 4]).every((point) =>
        ["holds", "fails"].every((side) => !says(certificate?.[side], point) || says(truth[side], point)),
      );
    } catch (error) {
      if (error instanceof MalformedCertificate) return true;
      throw error;
    }
  };
  fc.assert(fc.property(fc.constantFrom(...SUBJECTS), editsFrom(plausibleChange), isHarmless), {
    seed: 5,
    numRuns: 300,
  });
});
