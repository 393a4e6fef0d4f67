import fc from "fast-check";
import { Constraint } from "../../src/math/constraint.js";
import { formulaOf, holdsAt } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";

export { spaceOver as samples } from "../../domains/kit/space.js";

export const check = (numRuns, ...property) => fc.assert(fc.property(...property), { seed: 1978, numRuns });
export const holds = (domain, value) => {
  const formula = formulaOf(domain.describe(value));
  return (point) => holdsAt(formula, point);
};

/** `c(">=", 3, [x, -1])` is `3 - x >= 0`. */
export const c = (relation, constant, ...terms) => Constraint.of(Linear.of(terms, constant), relation);
