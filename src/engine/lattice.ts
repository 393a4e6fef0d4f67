/** What the solver asks of its values, and what analyses ask of a numeric domain (Cousot and Cousot, 1977). */
import type { Constraint, Cube } from "../math/constraint.js";
import type { Region } from "../math/formula.js";
import type { Substitution } from "../math/linear.js";
import type { Variable } from "../math/variable.js";
import type { Program } from "../program/program.js";

/** Values are immutable: no operation may change its operands. */
export interface Lattice<T> {
  readonly bottom: T;
  /** True only if `a` is included in `b`. */
  leq(a: T, b: T): boolean;
  /** Covers both arguments. */
  join(a: T, b: T): T;
  /** Covers both arguments; feeding the result back as `old` must stabilise. */
  widen(old: T, next: T): T;
}

export interface BoundedLattice<T> extends Lattice<T> {
  readonly top: T;
  /** Covers what the arguments have in common. */
  meet(a: T, b: T): T;
}

/** Sets of states. There is no fixed list of variables: one that a value does not mention is unconstrained. */
export interface NumericDomain<T> extends BoundedLattice<T> {
  readonly name: string;
  /** True only if the value holds no state. */
  isBottom(value: T): boolean;
  /** Covers the states of `value` that satisfy the constraints. Any constraint may come, and may be ignored. */
  assume(value: T, constraints: Cube): T;
  /** Covers the states after the assignments, which happen all at once. */
  assign(value: T, assignments: Substitution): T;
  /** Covers the states that differ from one of `value` in these variables alone. */
  forget(value: T, variables: readonly Variable[]): T;
  /** A union of cubes that covers the value: none for bottom, one for a convex value. */
  describe(value: T): Region;
  /** Whether `assume` loses nothing on this constraint. Decision trees split on such constraints only. */
  expresses(constraint: Constraint): boolean;
  /** The domain as it suits one program, say by splitting on its tests. A functor passes this on to its arguments. */
  forProgram?(program: Program): NumericDomain<T>;
}

/** Analyses call this once, before they make any value. */
export const fitted = <T>(domain: NumericDomain<T>, program: Program): NumericDomain<T> =>
  domain.forProgram?.(program) ?? domain;
