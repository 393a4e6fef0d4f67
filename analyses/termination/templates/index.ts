/**
 * Leike, "Ranking Function Synthesis for Linear Lasso Programs" (2013): a ranking function of a given shape and the
 * invariants that support it, found together. Each prover tries the instances of one template, small ones first.
 */

import { distinctBy, range } from "../../../src/collections.js";
import type { Budget } from "../../../src/engine/budget.js";
import type { Constraint } from "../../../src/math/constraint.js";
import { cubeKey, halvesOf } from "../../../src/math/cube.js";
import { integerHull } from "../../../src/math/integer-hull.js";
import type { Meter } from "../../../src/math/simplex.js";
import { isInteger, type Variable } from "../../../src/math/variable.js";
import { nodesOf, type Transition } from "../../../src/program/transition.js";
import type { Problem } from "../../../src/proof/problem.js";
import { globalInvariants } from "../invariants.js";
import { firstOf } from "../linear.js";
import type { Plan, Prover } from "../prover.js";
import { solveBilinear } from "./bilinear.js";
import { instantiate, type Support } from "./instance.js";
import { type Pins, solvePinned } from "./pinned.js";
import { affine, lexicographic, multiphase, piecewise, type RankingTemplate, splitAt } from "./shapes.js";
import { loopPins, NON_DECREASING, ZERO_OR_ONE } from "./values.js";

/** Without pins, Z3 finds the multipliers. */
type Attempt = readonly [template: RankingTemplate, support: Support, pins?: Pins];

const NONE: Support = [];
const ONE_INVARIANT: Support = [">="];
const HULL_UNITS = 5_000;

/** Motzkin's theorem speaks of real points, so guards are first cut down to the hull of their integer points. */
function tightened({ entries, transitions }: Problem, budget: Budget): Problem {
  const tighten = (t: Transition): Transition => ({
    ...t,
    guard: budget.attempt(HULL_UNITS, (share) => integerHull(t.guard, share)) ?? t.guard,
  });
  return { entries: entries.map(tighten), transitions: transitions.map(tighten) };
}

/** No attempt may take more than a third of the effort, so that a hard instance leaves room for the next. */
function templateProver(effort: number, attempts: (loop: readonly Transition[], meter: Meter) => Attempt[]): Prover {
  return {
    method: "templates",
    effort,
    propose(problem, { budget, z3 }) {
      const oracle = z3?.oracle;
      const planned = attempts(problem.transitions, budget).filter(([, , pins]) => pins ?? oracle);
      if (planned.length === 0) return [];
      const hulls = tightened(problem, budget);
      return firstOf(
        planned,
        ([template, support, pins]) =>
          budget.attempt(effort / 3, (share) => {
            const { system, steps } = instantiate(hulls, template, support, share);
            const solution = pins ? solvePinned(system, pins, share) : oracle && solveBilinear(system, oracle, share);
            return solution && steps(solution);
          }) ?? [],
      );
    },
  };
}

/** One function for the whole loop, with non-decreasing invariants: two linear programs. */
export const affineTemplate: Prover = templateProver(90_000, () =>
  [NONE, ONE_INVARIANT].map((support) => [affine(), support, NON_DECREASING]),
);

/** A function that one transition lowers and none raises. Repeated, it builds a lexicographic one of any length. */
export const componentTemplate: Prover = templateProver(300_000, (loop) =>
  [NONE, ONE_INVARIANT].flatMap((support) =>
    range(loop.length > 1 ? loop.length : 0).map((target): Attempt => [affine(target), support, ZERO_OR_ONE]),
  ),
);

/** One function, with invariants that shrink, grow, come in pairs, are strict or rule transitions out. */
export const supportedAffineTemplate: Prover = templateProver(300_000, (loop, meter) => {
  const pins = loopPins(loop, meter);
  const hasReals = nodesOf(loop).some(({ variables }) => !variables.every(isInteger));
  const supports: Support[] = [ONE_INVARIANT, ...(hasReals ? [[">"] as const] : []), [">=", ">="]];
  return [[affine(), ONE_INVARIANT, ZERO_OR_ONE], ...supports.map((support): Attempt => [affine(), support, pins])];
});

/** Every size with the multipliers 0 and 1, without and then with invariants; last, the smallest with more values. */
function bySize(effort: number, template: (size: number) => RankingTemplate, sizes: readonly number[]): Prover {
  return templateProver(effort, (loop, meter) => {
    const [smallest, pins] = [template(Math.min(...sizes)), loopPins(loop, meter)];
    return [
      ...sizes.map((size): Attempt => [template(size), NONE, NON_DECREASING]),
      ...sizes.map((size): Attempt => [template(size), ONE_INVARIANT, NON_DECREASING]),
      [smallest, NONE, pins],
      [smallest, ONE_INVARIANT, pins],
    ];
  });
}

export const multiphaseTemplate: Prover = bySize(450_000, multiphase, [2, 3, 4]);
export const lexicographicTemplate: Prover = bySize(300_000, lexicographic, [2, 3]);
export const piecewiseTemplate: Prover = bySize(300_000, piecewise, [2, 3]);

/** The tests of the loop that can tell its states apart at every node, each in one of its two senses. */
function bordersOf(loop: readonly Transition[]): Constraint[] {
  const nodes = nodesOf(loop);
  const isState = (variable: Variable): boolean => nodes.every(({ variables }) => variables.includes(variable));
  const tests = halvesOf(loop.flatMap(({ guard }) => guard)).filter(
    ({ isConvex, form }) => isConvex && !form.isConstant && form.variables.every(isState),
  );
  const isCommon = (test: Constraint): boolean => loop.every(({ guard }) => guard.some(({ key }) => key === test.key));
  return distinctBy(
    tests.filter((test) => !isCommon(test)),
    (test) => cubeKey([test, ...test.negations()]),
  );
}

/** Two pieces that meet at one of the loop's own tests. Knowing the border leaves a linear program. */
export const splitTemplate: Prover = templateProver(150_000, (loop) => {
  const templates = bordersOf(loop).map(splitAt);
  return [NONE, ONE_INVARIANT].flatMap((support) =>
    templates.map((template): Attempt => [template, support, NON_DECREASING]),
  );
});

/** The instances whose multipliers may be any rational numbers. It proposes nothing unless Z3 is loaded. */
const bilinearTemplate: Prover = templateProver(1_500_000, () => [
  [affine(), ONE_INVARIANT],
  [multiphase(2), NONE],
  [piecewise(2), NONE],
  [multiphase(3), NONE],
  [lexicographic(2), ONE_INVARIANT],
  [multiphase(2), ONE_INVARIANT],
  [affine(), [">=", ">="]],
]);

const LINEAR = [affineTemplate, componentTemplate];
const ALL = [
  ...LINEAR,
  supportedAffineTemplate,
  splitTemplate,
  multiphaseTemplate,
  lexicographicTemplate,
  piecewiseTemplate,
];

/** A stem is only the last path into a loop. Forward invariants bring in what held before it. */
export const templatesPlan: Plan = [{ provers: LINEAR }, { prepare: [globalInvariants], provers: ALL }];

/** The last stage, for which Z3 is loaded. */
export const bilinearPlan: Plan = [{ provers: [...LINEAR, bilinearTemplate] }];
