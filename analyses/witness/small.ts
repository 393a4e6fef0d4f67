/** Solutions that a person can follow: the solver's own may lie anywhere. */
import { atLeast, atMost, equal } from "../../src/math/constraint.js";
import { and, constraintsOf, type Formula, holdsAt, variablesOf } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { solutionOf } from "../../src/math/satisfy.js";
import type { Meter } from "../../src/math/simplex.js";
import type { Point, Variable } from "../../src/math/variable.js";

const RADII = [1, 10, 1000];
const FAVOURITES = [0, 1, -1, 2, -2];

export const pinnedTo = (point: Point): Formula =>
  and([...point].map(([variable, value]) => equal(Linear.variable(variable), Linear.constant(value))));

/** A solution in which the variables are near 0, the first ones above all. One that it leaves out is 0. */
export function smallSolution(formula: Formula, variables: readonly Variable[], meter?: Meter): Point | undefined {
  if (holdsAt(formula, new Map())) return new Map();
  let best = solutionOf(formula, meter);
  if (!best) return undefined;
  let narrowed = formula;
  const narrowTo = (demand: Formula): boolean => {
    const solution = solutionOf(and([narrowed, demand]), meter);
    if (solution) [best, narrowed] = [solution, and([narrowed, demand])];
    return solution !== undefined;
  };
  const mentioned = variablesOf(constraintsOf(formula));
  const forms = variables.filter((variable) => mentioned.has(variable)).map(Linear.variable);
  RADII.some((radius) =>
    narrowTo(and(forms.flatMap((form) => [atLeast(form.shifted(radius)), atMost(form.shifted(-radius))]))),
  );
  for (const form of forms) FAVOURITES.some((value) => narrowTo(equal(form, Linear.constant(value))));
  return best;
}
