import fc from "fast-check";
import { Constraint } from "../../src/math/constraint.js";
import { formulaOf, holdsAt } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { Rational } from "../../src/math/rational.js";
import { isInteger, variableAt } from "../../src/math/variable.js";

export const check = (numRuns, ...property) => fc.assert(fc.property(...property), { seed: 1978, numRuns });
export const holds = (domain, value) => {
  const formula = formulaOf(domain.describe(value));
  return (point) => holdsAt(formula, point);
};
export const same = (domain, a, b) => domain.leq(a, b) && domain.leq(b, a);

/** `c(">=", 3, [x, -1])` is `3 - x >= 0`. */
export const c = (relation, constant, ...terms) => Constraint.of(Linear.of(terms, constant), relation);

/** Random constraints and assignments over variables of the given sorts, and a grid of points to try them on. */
export function samples(...sorts) {
  const variables = sorts.map((sort, index) => variableAt(index, sort));
  const axis = (v) => (isInteger(v) ? [-4, -2, 0, 2, 4] : [-2, -1, 0, 1, 2, 4]).map((n) => Rational.of(n, 2n));
  const grid = variables.reduce(
    (points, v) => points.flatMap((point) => axis(v).map((value) => new Map(point).set(v, value))),
    [new Map()],
  );
  const formOver = (over, coefficients, maxLength) =>
    fc
      .tuple(
        fc.uniqueArray(fc.tuple(fc.constantFrom(...over), fc.constantFrom(...coefficients)), {
          selector: ([variable]) => variable,
          minLength: 1,
          maxLength,
        }),
        fc.integer({ min: -2, max: 4 }),
      )
      .map(([terms, constant]) => Linear.of(terms, constant));
  const anyForm = (over) => fc.oneof(formOver(over, [1, -1], 2), formOver(over, [1, -1, 2, -2, 3, -3], over.length));
  const constraintOf = (form) =>
    fc.tuple(form, fc.constantFrom(">=", ">=", ">=", ">", ">", "==")).map((parts) => Constraint.of(...parts));
  const convex = constraintOf(anyForm(variables));
  const integers = variables.filter(isInteger);
  const congruences = integers.length > 0 ? [anyForm(integers).map((form) => Constraint.multiple(form, 2n))] : [];
  const assignment = fc.constantFrom(...variables).chain((v) => {
    const constant = fc.integer({ min: -2, max: 2 }).map((n) => Linear.constant(n));
    return fc.tuple(fc.constant(v), fc.oneof(anyForm(isInteger(v) ? integers : variables), constant));
  });
  return {
    name: sorts.join(", "),
    variables,
    axis,
    grid,
    convexCube: fc.array(convex, { maxLength: 6 }),
    cube: fc.array(fc.oneof({ arbitrary: convex, weight: 8 }, ...congruences), { maxLength: 5 }),
    octagonalCube: fc.array(constraintOf(formOver(variables, [1, -1], 2)), { maxLength: 7 }),
    assignments: fc.array(assignment, { minLength: 1, maxLength: 3 }).map((pairs) => new Map(pairs)),
    subset: fc.subarray(variables, { minLength: 1 }),
  };
}
