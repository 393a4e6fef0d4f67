import test from "ava";
import fc from "fast-check";
import { terminate } from "../../analyses/termination/index.js";
import { weakRanking } from "../../analyses/termination/lexicographic/faces.js";
import { leastDimensionRanking } from "../../analyses/termination/lexicographic/index.js";
import { Budget } from "../../src/engine/budget.js";
import { atLeast } from "../../src/math/constraint.js";
import { Linear } from "../../src/math/linear.js";
import { isFeasible } from "../../src/math/satisfy.js";
import { variableAt } from "../../src/math/variable.js";
import { Judge } from "../../src/proof/judge.js";
import { applyStep } from "../../src/proof/rules.js";
import { formOver } from "../math/arbitrary.js";
import { parse } from "../support/parse.js";

const ANY = "__VERIFIER_nondet_int()";
const LOOP_1 = "while (y - x <= 0 && x + y >= 1) y = y - 2 * x + 1;";
const LOOP_2 = `while (4 * x >= y && y >= 1) x = (2 * x + 1) / 5;`;
const LOOP_27 = "while (x + y <= 2 && x + z <= 3 && y + z <= 4) { z = 1 + y; y = 1 + x; x = 1 - x; }";
const loop12 = (sort, guard = "z >= -x") =>
  `while (x >= 0 && y >= 0 && ${guard}) { y -= x; z += x - 2; x = __VERIFIER_nondet_${sort}(); }`;

/** The sort of the variables, the program, and the dimension of each loop's function if there is one. */
const CASES = {
  "a fractional tip that only the hull removes": ["int", LOOP_1, [1]],
  "the same tip over the reals": ["real", LOOP_1],
  "a division": ["int", LOOP_2, [1]],
  "an octagon for which tight closure is too weak": ["int", LOOP_27, [1]],
  "that octagon over the reals": ["real", LOOP_27],
  "a component that falls on part of a path": ["int", loop12("int"), [2]],
  "a weak function that needs a shift": ["real", loop12("real"), [2]],
  "a face on which nothing falls": ["int", loop12("int", "1")],
  "halving, which falls forever": ["real", "while (x > 0) x = x / 2;"],
  "a small step over the reals": ["real", "while (x > 0) x = x - 0.125;", [1]],
  "two counters that one sum ranks": ["int", `while (x > 0 && y > 0) if (${ANY}) x--; else y--;`, [1]],
  "paths that refill each other": [
    "int",
    `while (x > 0 && y > 0) if (${ANY}) { x--; y = ${ANY}; } else { y--; x = ${ANY}; }`,
  ],
  "a component that is bounded only on its own path": [
    "int",
    `while (1) if (x > 0 && ${ANY}) x--; else if (y > 0) y--; else break;`,
    [2],
  ],
  "three weak components": [
    "real",
    `while (x >= 0)
       if (${ANY}) { x--; y = __VERIFIER_nondet_real(); z = __VERIFIER_nondet_real(); }
       else if (y >= x && ${ANY}) { y--; z = __VERIFIER_nondet_real(); }
       else if (y >= x && z >= 0) { x = x / 2; z--; }
       else break;`,
    [3],
  ],
  "a step that only an invariant shows to be positive": ["int", "if (y > 0) while (x > 0) x -= y;", [1]],
  "a drift, which takes phases": ["int", "while (x >= 0) { x += y; y--; }"],
};

function answerFor(sort, body) {
  const program = parse(`typedef double real; void main(${sort} x, ${sort} y, ${sort} z) { ${body} }`);
  return terminate(program, { method: "lexicographic", budget: Budget.lasting() });
}

for (const [name, [sort, body, dimensions]] of Object.entries(CASES))
  test(`${dimensions ? "ranks" : "does not rank"} ${name}`, (t) => {
    const { verdict, warnings, arguments: reasons } = answerFor(sort, body);
    t.deepEqual([verdict, warnings], [dimensions ? "holds" : "unknown", []]);
    t.deepEqual(
      reasons.map(({ pieces }) => pieces[0].components.length),
      dimensions ?? [],
    );
  });

test("ranks a nest whose inner loop needs its hull", (t) => {
  t.is(answerFor("int", `while (z > 0) { x = ${ANY}; ${LOOP_1} z--; }`).verdict, "holds");
});

/** Paths on which each variable falls by a form that the guard keeps non-negative, so that faces are common. */
function randomPaths(sorts) {
  const variables = sorts.map((sort, index) => variableAt(index, sort));
  const nodes = ["a", "b"].map((name) => ({ name, location: 0, variables }));
  const [x, y, z] = variables.map(Linear.variable);
  const slack = fc.constantFrom(x, x.shifted(1), x.times(2).shifted(-1), y.minus(x), Linear.ZERO, Linear.ONE);
  const path = fc
    .tuple(slack, formOver(variables), formOver(variables.slice(0, 2)), formOver(variables.slice(0, 1)))
    .map(([fall, bound, noise, next]) => ({
      guard: [fall, y, z.plus(fall, bound.constant), bound].map((form) => atLeast(form)),
      update: new Map([
        [variables[0], next],
        [variables[1], y.minus(fall)],
        [variables[2], z.plus(noise.constant.sign > 0 ? noise : fall.times(3).shifted(-1))],
      ]),
    }))
    .filter(({ guard, update }) => isFeasible(guard) && [...update].every(([v, form]) => v % 2 || form.isIntegral));
  const end = fc.constantFrom(nodes[0], ...nodes);
  const transition = fc
    .tuple(path, end, end)
    .map(([relation, from, to]) => ({ ...relation, from, to, operations: [], steps: 1, edges: [] }));
  return fc.array(transition, { minLength: 1, maxLength: 3 });
}

for (const sorts of [
  ["real", "real", "real"],
  ["integer", "integer", "integer"],
  ["integer", "real", "real"],
])
  test(`the checker accepts each step, and a weak function always becomes a proper one: ${sorts}`, (t) => {
    let deep = 0;
    const property = fc.property(randomPaths(sorts), (transitions) => {
      const [problem, budget] = [{ entries: [], transitions }, Budget.lasting()];
      const [step] = leastDimensionRanking.propose(problem, { budget });
      const left = step ? applyStep(problem, step, new Judge()).transitions : transitions;
      const rounds = weakRanking(transitions, budget);
      if (rounds.at(-1)?.faces.size !== 0) return;
      t.is(left.length, 0);
      t.true([...step.components.values()].every(({ length }) => length <= rounds.length));
      if (rounds.length > 1) deep++;
    });
    fc.assert(property, { seed: 3, numRuns: 100 });
    t.true(deep >= 5, `${deep} functions had several components`);
  });
