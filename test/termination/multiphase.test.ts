import test from "ava";
import fc from "fast-check";
import { terminate } from "../../analyses/termination/index.js";
import { nestedFunctions } from "../../analyses/termination/linear.js";
import { leastDepth } from "../../analyses/termination/multiphase/depth.js";
import {
  nestedRanking,
  perTransitionNestedRanking,
  phaseRanking,
  shrinkLoop,
} from "../../analyses/termination/multiphase/index.js";
import { Budget } from "../../src/engine/budget.js";
import { atLeast } from "../../src/math/constraint.js";
import { Linear } from "../../src/math/linear.js";
import { isFeasible } from "../../src/math/satisfy.js";
import { variableAt } from "../../src/math/variable.js";
import { transitionSystem } from "../../src/program/system.js";
import { cyclesOf } from "../../src/program/transition.js";
import { Judge } from "../../src/proof/judge.js";
import { applyStep } from "../../src/proof/rules.js";
import { formOver } from "../math/arbitrary.js";
import { parse } from "../support/parse.js";

const ANY = "__VERIFIER_nondet_int()";
const budget = Budget.lasting();
const programOf = (sort, body) => parse(`typedef double real; void main(${sort} x, ${sort} y, ${sort} z) { ${body} }`);
const pathsOf = (program) => cyclesOf(transitionSystem(program).transitions).flat();
const threePhases = (guard) => `while (x >= -z && ${guard}) { x += y; y += z; z--; }`;

/** What is left of the transitions once the checker has applied the steps. */
const after = (transitions, steps) =>
  steps.reduce((problem, step) => applyStep(problem, step, new Judge()), { entries: [], transitions }).transitions;
const leftBy = (prover, transitions) => after(transitions, prover.propose({ entries: [], transitions }, { budget }));

for (const [sort, body, depth] of [
  ["int", threePhases("1"), 3],
  ["real", threePhases("1"), 3],
  ["real", threePhases("z <= -1"), 2],
  ["real", threePhases("y <= 0"), 1],
  ["int", `while (x > 0) { x += y; z = ${ANY}; __VERIFIER_assume(z < y); y = z; }`, 2],
  ["int", "while (y - x <= 0 && x + y >= 1 && z >= 0) { y = y - 2 * x + 1; z += y; }", 1],
  ["int", "while (x >= 1 && y >= 1 && x >= y && 16 * y >= x) { x = 2 * x; y = 3 * y; }", 5],
])
  test(`the least depth is ${depth} over ${sort} for ${body}`, (t) => {
    const program = programOf(sort, body);
    t.deepEqual(shrinkLoop(pathsOf(program)[0], budget), { kind: "ranked", depth });
    const answer = terminate(program, { method: "multiphase", budget });
    t.is(answer.arguments[0].pieces[0].components.length, depth);
  });

for (const [sort, body, kind, states] of [
  ["int", "while (x - y >= 1) x = y - x;", "stable", "2 * x == y, x > y"],
  ["real", "while (x >= 0) x = 1 - x;", "stable", "2 * x == 1"],
  ["int", "while (x >= 0) x = 1 - x;", "stable", "false"],
  ["real", "while (x > 0) x = x / 2;", "stable", "false"],
  ["real", "while (x > 0) x = 2 * x;", "stable", "x > 0"],
  ["int", "while (x >= y && y >= 1) { x = 2 * x; y = 3 * y; }", "capped", "x >= 8 * y, y >= 1"],
])
  test(`shrinking is ${kind} over ${sort} for ${body}`, (t) => {
    const program = programOf(sort, body);
    const names = (variable) => program.declarations.find((declared) => declared.variable === variable).name;
    const result = shrinkLoop(pathsOf(program)[0], budget, 3);
    const text = result.states.map((constraint) => constraint.toString(names)).sort();
    t.deepEqual([result.kind, text.join(", ")], [kind, states]);
    t.is(terminate(program, { method: "multiphase", budget }).verdict, kind === "stable" ? "fails" : "unknown");
  });

test("one nested function ranks two paths", (t) => {
  const paths = pathsOf(programOf("int", `while (x > 0) { x += y; if (${ANY}) y--; else y -= 2; }`));
  t.deepEqual(leftBy(nestedRanking, paths), []);
});

for (const [name, body] of Object.entries({
  "lean on a phase by different factors": `while (x > 0) { if (${ANY}) x += y; else x += 2 * y + 7; y--; }`,
  "have phases of their own": `while (x > 0) if (${ANY}) { x += y; y--; } else { x += z; z--; }`,
  "differ in their third phase": `while (x > 0) { if (${ANY}) { x += y; y += z; } else { x += 3 * y; y += 2 * z; } z--; }`,
}))
  test(`paths that ${name} need a function that is not nested`, (t) => {
    const paths = pathsOf(programOf("int", body));
    t.is(leftBy(nestedRanking, paths).length, paths.length);
    t.is(leftBy(perTransitionNestedRanking, paths).length, paths.length);
    t.deepEqual(leftBy(phaseRanking, paths), []);
  });

for (const [verdict, body] of [
  ["holds", "while (x > 0) { x += y; z = x; while (z > 0) z--; y--; }"],
  ["holds", `while (z > 0) { x = ${ANY}; y = ${ANY}; while (x > 0) { x += y; y--; } z--; }`],
  ["holds", `while (x > 0) { if (${ANY}) x += y; else x += 2 * y; for (z = 0; z < 9; z++); y--; }`],
  ["holds", "if (z > 0) while (x > 0) { x += y; y -= z; }"],
  ["fails", `while (x > 0) if (${ANY}) { x += y; y--; z++; } else { x += z; z--; y++; }`],
])
  test(`the method answers ${verdict} for ${body}`, (t) => {
    t.like(terminate(programOf("int", body), { method: "multiphase", budget }), { verdict, warnings: [] });
  });

const variables = [0, 1, 2].map((index) => variableAt(index, "real"));
const node = { name: "head", location: 0, variables };
/** Triangular updates, which is where phases occur. */
const randomLoop = fc
  .tuple(
    fc.array(formOver(variables), { minLength: 1, maxLength: 2 }),
    fc.tuple(...variables.map((_, index) => formOver(variables.slice(0, index)))),
  )
  .map(([bounds, steps]) => ({
    from: node,
    to: node,
    guard: bounds.map((form) => atLeast(form)),
    update: new Map(variables.map((v, index) => [v, Linear.variable(v).plus(steps[index])])),
    operations: [],
    steps: 1,
    edges: [],
  }))
  .filter(({ guard }) => isFeasible(guard));

test("shrinking, witnesses and nested functions agree on the least depth", (t) => {
  const seen = new Set();
  const property = fc.property(randomLoop, (loop) => {
    const depth = leastDepth(loop, budget, 4);
    seen.add(depth);
    t.is(shrinkLoop(loop, budget, 4).depth, depth);
    for (const tried of [1, 2, 3, 4])
      t.is(after([loop], nestedFunctions([loop], [loop], tried, budget)).length, tried >= depth ? 0 : 1);
  });
  fc.assert(property, { seed: 4, numRuns: 100 });
  t.deepEqual([...seen].sort(), [1, 2, 3, undefined]);
});

test("the checker accepts successive phases, and they remove a path", (t) => {
  let ranked = 0;
  const property = fc.property(fc.array(randomLoop, { minLength: 2, maxLength: 3 }), (transitions) => {
    const steps = phaseRanking.propose({ entries: [], transitions }, { budget });
    if (steps.length === 0) return;
    ranked++;
    const sources = new Set(after(transitions, steps).map(({ update }) => update));
    t.true(sources.size < transitions.length);
  });
  fc.assert(property, { seed: 5, numRuns: 150 });
  t.true(ranked >= 10);
});
