import test from "ava";
import fc from "fast-check";
import { terminate } from "../../analyses/termination/index.js";
import { globalInvariants, localInvariants } from "../../analyses/termination/invariants.js";
import { perLocationRanking, perTransitionRanking } from "../../analyses/termination/linear.js";
import type { Plan } from "../../analyses/termination/prover.js";
import {
  HEURISTICS,
  type Heuristic,
  phaseRefinement,
  propertiesOf,
  refineStep,
  schemeA,
  schemeB,
  schemeS,
  unrolling,
} from "../../analyses/termination/refinement/index.js";
import { Search } from "../../analyses/termination/search.js";
import { guardRanking } from "../../analyses/termination/shortcuts.js";
import { polyhedra } from "../../domains/polyhedra.js";
import { ordinalLeaves } from "../../domains/ranking/ordinal.js";
import { groupBy, present } from "../../src/collections.js";
import { Budget } from "../../src/engine/budget.js";
import { and } from "../../src/math/formula.js";
import { isFeasible } from "../../src/math/satisfy.js";
import { type SystemOptions, transitionSystem } from "../../src/program/system.js";
import { runsFrom } from "../../src/proof/checker.js";
import { Judge } from "../../src/proof/judge.js";
import { loopsOf } from "../../src/proof/problem.js";
import { applyStep } from "../../src/proof/rules.js";
import { checkProof } from "../../src/proof/termination.js";
import { parse } from "../support/parse.js";

const ANY = "__VERIFIER_nondet_int()";
const LINEAR = [guardRanking, perLocationRanking, perTransitionRanking];

const programOf = (body: string) =>
  parse(`int main(void) { int x = ${ANY}, y = ${ANY}, z = ${ANY}, w = ${ANY}, n = ${ANY}; ${body} return 0; }`);
const problemOf = (body: string, options?: SystemOptions) =>
  runsFrom(transitionSystem(programOf(body), options), and([]));

function proves(body: string, plan: Plan, options?: SystemOptions) {
  const problem = problemOf(body, options);
  const warn = (message: string) => {
    throw new Error(message);
  };
  const context = { budget: Budget.lasting(), domain: polyhedra, leaves: ordinalLeaves, warn };
  const { proof, open } = new Search(problem).follow(plan, context);
  if (open.length === 0) checkProof(problem, proof, new Judge());
  return open.length === 0;
}

function suggested(body: string, heuristic: Heuristic, options?: SystemOptions) {
  const program = programOf(body);
  const names = (variable: number) => present(program.declarations.find((d) => d.variable === variable)).name;
  const loop = present(loopsOf(runsFrom(transitionSystem(program, options), and([])))[0]);
  const properties = [...propertiesOf(loop, [heuristic], Budget.lasting()).values()].flat();
  return properties.map((property) => property.toString(names)).sort();
}

const TWO_PHASES = "while (x >= 1) { if (y < z) { x++; y++; } else x--; }";
const CLOSE_THE_GAP = "while (x != y) { if (x < y) x++; else y++; }";
const THREE_PHASES = "while (x >= 0) { x += y; y += z; z--; }";
const RING = "__VERIFIER_assume(0 <= y && y < n && 0 <= z && z < n); w = z - y + 1;";
const RING_THEN_STRIDE = `${RING} while (y != z) { if (y + 1 < n) y++; else { y = 0; w = 1; } } while (x >= 1) x -= w;`;

const TERMINATING = {
  "two phases": TWO_PHASES,
  "two loops that no run mixes": CLOSE_THE_GAP,
  "three phases": THREE_PHASES,
  "a stride that an earlier loop makes positive": RING_THEN_STRIDE,
  "McCarthy's function": "while (y >= 1) { if (x <= 100) { y++; x += 11; } else { y--; x -= 10; } }",
  "phases within an outer loop": `while (n > 0) { n--; x = ${ANY}; y = ${ANY}; ${CLOSE_THE_GAP} }`,
  "a random walk": `x = 1; y = 1; z = n;
    while (x >= 1 && x <= 2) {
      int up = ${ANY};
      if (z > 0) z--; else if (y < 1) { y = 2; z = n; } else { if (up > 0) break; y--; }
      if (up > 0) x++; else x--;
    }`,
};
for (const [name, body] of Object.entries(TERMINATING))
  test(`the method proves ${name}`, (t) => {
    const { verdict, warnings } = terminate(programOf(body), { budget: Budget.lasting(), method: "refinement" });
    t.deepEqual({ verdict, warnings }, { verdict: "holds", warnings: [] });
  });

const DIVERGING = {
  "a loop that starts only after a ranked transition": "y = 0; while (x >= 1 || y >= 1) if (x >= 1) { x--; y = 1; }",
  "a gap that is overshot": "while (x != y) { x--; y++; }",
  "a stride after an early exit": RING_THEN_STRIDE.replace("{ if", `{ if (${ANY}) break; if`),
  "a cycle of length two": "while (x >= 0) x = 1 - x;",
};
for (const [name, body] of Object.entries(DIVERGING))
  test(`the method does not prove ${name}`, (t) => {
    const { verdict, warnings } = terminate(programOf(body), { budget: Budget.lasting(), method: "refinement" });
    t.not(verdict, "holds");
    t.deepEqual(warnings, []);
  });

test("each heuristic suggests its own properties", (t) => {
  const body = "while (x >= 1 && y > x) { x += 2; y--; }";
  t.deepEqual(suggested(body, "h"), ["x < y", "x >= 1"]);
  t.deepEqual(suggested(body, "hv"), ["x >= 1", "y >= 2"]);
  t.deepEqual(suggested(body, "c"), ["x <= y + 2", "x >= 3"]);
  t.deepEqual(suggested(body, "cv"), ["x >= 3", "y >= 1"]);
});

test("hd finds the tests behind a cut point, and versions carry facts across it", (t) => {
  const body = `while (x >= 1) { if (${ANY}) y++; else y += 2; if (y < z) x++; else x--; }`;
  const cut = { pathLimit: 1 };
  t.deepEqual(suggested(body, "h", cut), ["x >= 1"]);
  t.true(suggested(body, "hd", cut).includes("y >= z - 1"));
  t.false(proves(body, [{ provers: [perLocationRanking] }], cut));
  t.true(proves(body, [{ provers: [perLocationRanking, schemeS()] }], cut));
});

test("every scheme separates loops that no linear function ranks together", (t) => {
  t.false(proves(CLOSE_THE_GAP, [{ prepare: [globalInvariants], provers: LINEAR }]));
  t.true(proves(CLOSE_THE_GAP, [{ provers: [...LINEAR, schemeS()] }]));
  t.true(proves(CLOSE_THE_GAP, [{ prepare: [schemeA()], provers: LINEAR }]));
  t.true(proves(CLOSE_THE_GAP, [{ prepare: [schemeB()], provers: LINEAR }]));
});

test("schemes A and B carry a fact from one loop to the next, and S does not", (t) => {
  const plain = { prepare: [globalInvariants], provers: LINEAR };
  t.false(proves(RING_THEN_STRIDE, [plain, { provers: [...LINEAR, schemeS(), localInvariants] }]));
  for (const scheme of [schemeA(), schemeB()])
    t.true(proves(RING_THEN_STRIDE, [plain, { prepare: [scheme, globalInvariants], provers: LINEAR }]));
});

test("scheme A splits only the open loops", (t) => {
  const problem = problemOf(`while (w > 0) w--; ${CLOSE_THE_GAP} while (n > 0) n--;`);
  const context = { budget: Budget.lasting(), domain: polyhedra, leaves: ordinalLeaves, warn: t.fail };
  const split = (steps: ReturnType<typeof unrolling.propose>) =>
    steps.flatMap((step) => (step.rule === "refine" ? [...step.versions.values()] : [])).filter((v) => v.length > 1);
  t.is(split(schemeA().propose(problem, context, loopsOf(problem).slice(1, 2))).length, 1);
  t.deepEqual(schemeA().propose(problem, context, []), []);
  t.true(split(schemeB().propose(problem, context, [])).length >= 3);
});

test("the phases of a multiphase function have linear ranking functions", (t) => {
  t.false(proves(THREE_PHASES, [{ provers: [...LINEAR, schemeS()] }]));
  t.true(proves(THREE_PHASES, [{ provers: [...LINEAR, phaseRefinement] }]));
});

test("unrolling ranks a value that falls on every second iteration", (t) => {
  const swinging = "x += y - 1; y = -y;";
  for (const body of [`while (x > 0) { ${swinging} }`, `while (x > 0) { ${swinging} z = n; while (z > 0) z--; }`])
    t.true(proves(body, [{ provers: [...LINEAR, unrolling] }]));
  t.false(proves(`while (x > 0) { ${swinging} }`, [{ provers: LINEAR }]));
  t.false(proves("while (x > 0) { x += y; y = -y; }", [{ provers: [...LINEAR, unrolling] }]));
});

test("a refinement passes the checker, keeps to its cap, and sends each firing to one version", (t) => {
  const condition = fc.constantFrom("x > 0", "x < y", "y >= z", "x != z", "y <= 3", "x % 2 == 0", ANY);
  const assignment = fc.constantFrom("x++;", "x--;", "y += 2;", "y = x;", "z = 0;", "x = -x;", `z = ${ANY};`);
  const branch = fc.tuple(condition, assignment, assignment).map(([c, a, b]) => `if (${c}) ${a} else ${b}`);
  const loop = fc.tuple(condition, branch).map(([c, body]) => `while (${c}) { ${body} }`);
  const nest = fc.tuple(condition, branch, loop).map(([c, a, b]) => `while (${c}) { ${a} ${b} }`);
  const sequence = fc.tuple(loop, loop).map((loops) => loops.join(" "));
  const heuristics = fc.subarray([...HEURISTICS], { minLength: 1 });
  const sizes = [fc.integer({ min: 1, max: 6 }), fc.constantFrom(1, 24)] as const;
  let refined = 0;
  const property = fc.property(fc.oneof(loop, nest, sequence), heuristics, ...sizes, (body, chosen, cap, pathLimit) => {
    const [problem, budget] = [problemOf(body, { pathLimit }), Budget.lasting()];
    const step = refineStep(problem, propertiesOf(problem, chosen, budget), budget, cap);
    if (!step) return true;
    refined++;
    const { transitions } = applyStep(problem, step, new Judge());
    // Copies of one transition share its update.
    const isDeterministic = [...groupBy(transitions, ({ update }) => update).values()].every((copies) =>
      copies.every((a, index) =>
        copies.slice(index).every((b) => a.from !== b.from || a.to === b.to || !isFeasible([...a.guard, ...b.guard])),
      ),
    );
    return isDeterministic && [...step.versions.values()].every(({ length }) => length <= cap);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
  t.true(refined > 30);
});
