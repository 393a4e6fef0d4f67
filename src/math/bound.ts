/** Upper bounds `≤ value` and `< value`. A lower bound on a quantity is an upper bound on its negation. */
import { Constraint } from "./constraint.js";
import { Linear } from "./linear.js";
import { Rational } from "./rational.js";

export interface FiniteBound {
  readonly value: Rational;
  readonly strict: boolean;
}

/** `undefined` bounds nothing. */
export type Bound = FiniteBound | undefined;

export const weakBound = (value: Rational): FiniteBound => ({ value, strict: false });
export const ZERO_BOUND: FiniteBound = weakBound(Rational.ZERO);

/** Whether every number within `a` is within `b`. */
export function isWithin(a: Bound, b: Bound): boolean {
  if (!b || a === b) return true;
  if (!a) return false;
  const order = a.value.compare(b.value);
  return order < 0 || (order === 0 && (a.strict || !b.strict));
}

export const tighter = (a: Bound, b: Bound): Bound => (isWithin(a, b) ? a : b);
export const looser = (a: Bound, b: Bound): Bound => (isWithin(b, a) ? a : b);
export const excludesZero = (bound: Bound): boolean => !isWithin(ZERO_BOUND, bound);

export const addBounds = (a: Bound, b: Bound): Bound =>
  a && b && { value: a.value.plus(b.value), strict: a.strict || b.strict };

/** The factor must be positive. */
export const scaleBound = (bound: Bound, factor: Rational): Bound =>
  bound && { value: bound.value.times(factor), strict: bound.strict };

/** The greatest integer within the bound. */
export function roundBound(bound: Bound): Bound {
  if (!bound || (bound.value.isInteger && !bound.strict)) return bound;
  return weakBound(Rational.of(bound.strict ? bound.value.ceiling() - 1n : bound.value.floor()));
}

/** States that the form lies within the bound. */
export const bounding = (form: Linear, bound: Bound): Constraint =>
  bound ? Constraint.of(Linear.constant(bound.value).minus(form), bound.strict ? ">" : ">=") : Constraint.TRUE;
