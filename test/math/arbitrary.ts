import fc from "fast-check";
import { Constraint } from "../../src/math/constraint.js";
import { and, or } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { Rational } from "../../src/math/rational.js";
import { variableAt } from "../../src/math/variable.js";

export const [X, Y, Z] = [0, 1, 2].map((index) => variableAt(index, "integer"));
const small = fc.integer({ min: -3, max: 3 });

export const formOver = (variables) =>
  fc.tuple(fc.tuple(...variables.map(() => small)), fc.integer({ min: -6, max: 6 })).map(([coefficients, constant]) =>
    Linear.of(
      variables.map((v, i) => [v, coefficients[i]]),
      constant,
    ),
  );

const constraint = fc
  .tuple(formOver([X, Y, Z]), fc.constantFrom(">=", ">=", ">=", ">", "==", 2n, 3n))
  .map(([form, kind]) => (typeof kind === "bigint" ? Constraint.multiple(form, kind) : Constraint.of(form, kind)));
export const cube = fc.array(constraint, { minLength: 1, maxLength: 4 });
export const formula = fc
  .array(
    fc.array(fc.array(constraint, { minLength: 1, maxLength: 2 }).map(and), { minLength: 1, maxLength: 3 }).map(or),
    { minLength: 1, maxLength: 4 },
  )
  .map(and);

const RADIUS = 3;
export const box = [X, Y, Z].flatMap((v) => [1, -1].map((sign) => Constraint.of(Linear.of([[v, sign]], RADIUS), ">=")));
export const axis = Array.from({ length: 2 * RADIUS + 1 }, (_, i) => Rational.of(i - RADIUS));
export const grid = axis.flatMap((x) =>
  axis.flatMap((y) =>
    axis.map(
      (z) =>
        new Map([
          [X, x],
          [Y, y],
          [Z, z],
        ]),
    ),
  ),
);
