/**
 * Motzkin's transposition theorem: rows `r >= 0` and `r > 0` have no common solution over the reals exactly when some
 * non-negative combination of them is a constant that is negative, or is 0 and involves a strict row. Where a row has
 * unknown coefficients, its multiplier meets them in products, so the system that says this is bilinear.
 * This module only states the system. Solvers take a `MotzkinSystem` and give a point.
 */
import { remember } from "../../../src/collections.js";
import { Constraint, type Cube } from "../../../src/math/constraint.js";
import { Template } from "../../../src/math/farkas.js";
import { Linear } from "../../../src/math/linear.js";
import type { Point, Supply, Variable } from "../../../src/math/variable.js";

/** What a row with unknown coefficients is there for, which tells what values its multiplier needs (Leike, Thm 6.15). */
export type Role =
  /** A negated claim whose multiplier can be scaled to 0 or 1: an invariant, or a red or blue atom of a template. */
  | "scaled"
  /** Any other negated atom of a template. Its multiplier is left over. */
  | "atom"
  /** An invariant that supports this refutation alone. It absorbs its multiplier: 1 will do, or 0 or 1 if strict. */
  | "support"
  /** An invariant before the transition that has to keep it. Its multiplier is left over. */
  | "hypothesis";

/** `form > 0` or `form >= 0`. */
export interface Inequality {
  readonly form: Template;
  readonly strict: boolean;
}

export interface Row extends Inequality {
  readonly role: Role;
}

export const negation = ({ form, strict }: Inequality): Inequality => ({
  form: Template.of(Linear.ZERO).minus(form),
  strict: !strict,
});

/** What values for the unknowns make of an inequality. */
export const constraintAt = ({ form, strict }: Inequality, solution: Point): Constraint =>
  Constraint.of(form.instance(solution), strict ? ">" : ">=");

/** `linear + Σ multiplier · factor`. */
export interface Bilinear {
  readonly linear: Linear;
  readonly products: readonly { readonly multiplier: Variable; readonly factor: Linear }[];
}

export interface Multiplier {
  readonly variable: Variable;
  readonly role: Role;
  readonly strict: boolean;
}

/** The conditions under which one conjunction of rows has no solution. Its multipliers occur nowhere else. */
export interface Refutation {
  /** Non-negative. They belong to the rows with unknown coefficients, and occur in products. */
  readonly multipliers: readonly Multiplier[];
  /** Non-negative. They belong to the known inequalities. Those of known equalities may have either sign. */
  readonly weights: readonly Variable[];
  /** The coefficients of the combination. Each is 0. */
  readonly slopes: readonly Bilinear[];
  /** The constant of the combination. It is at most 0. */
  readonly constant: Bilinear;
  /** The sum of the multipliers and weights of the strict rows. It exceeds `constant`. */
  readonly strictness: Linear;
}

/** A conjunction of refutations over real unknowns. */
export interface MotzkinSystem {
  readonly refutations: readonly Refutation[];
  /** The functions that are sought. Any solution will do, but small coefficients are easier to read. */
  readonly functions: readonly Template[];
}

/** States that the rows have no solution within the cube. Congruences are left out, which only asks for more. */
export function refutation(known: Cube, rows: readonly Row[], supply: Supply): Refutation {
  type Sum = { linear: Linear; products: Bilinear["products"][number][] };
  const zero = (): Sum => ({ linear: Linear.ZERO, products: [] });
  const slopes = new Map<Variable, Sum>();
  const constant = zero();
  const weights: Variable[] = [];
  const ofStrictRows: Variable[] = [];

  for (const { form, relation } of known.filter(({ isConvex }) => isConvex)) {
    const weight = supply.fresh("real");
    if (relation !== "==") weights.push(weight);
    if (relation === ">") ofStrictRows.push(weight);
    for (const { variable, coefficient } of form.terms) {
      const slope = remember(slopes, variable, zero);
      slope.linear = slope.linear.plus(Linear.variable(weight), coefficient);
    }
    constant.linear = constant.linear.plus(Linear.variable(weight), form.constant);
  }
  const multipliers = rows.map(({ form, strict, role }) => {
    const multiplier = supply.fresh("real");
    if (strict) ofStrictRows.push(multiplier);
    for (const [variable, factor] of form.coefficients)
      remember(slopes, variable, zero).products.push({ multiplier, factor });
    constant.products.push({ multiplier, factor: form.constant });
    return { variable: multiplier, role, strict };
  });
  const strictness = Linear.sum(ofStrictRows.map(Linear.variable));
  return { multipliers, weights, slopes: [...slopes.values()], constant, strictness };
}
