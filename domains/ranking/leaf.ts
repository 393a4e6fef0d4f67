/** What a decision tree asks of the ranking functions at its leaves. */
import type { Cube } from "../../src/math/constraint.js";
import type { Formula } from "../../src/math/formula.js";
import type { Linear, Substitution } from "../../src/math/linear.js";
import type { Meter } from "../../src/math/simplex.js";
import type { Variable } from "../../src/math/variable.js";

/** `Σ ωⁱ · ordinal[i]`, each coefficient rounded up. The empty sum is 0. */
export type Ordinal = readonly Linear[];

export interface Ranked<R> {
  readonly cube: Cube;
  readonly rank: R;
}

/** The place for a new function: the states on which it must be non-negative, and the variables that it may read. */
export interface Site {
  readonly cube: Cube;
  readonly variables: readonly Variable[];
  readonly meter?: Meter;
}

export interface RankingLeaf<R> {
  readonly name: string;
  /** The function that equals the ordinal, or `undefined` if there is none of this kind. */
  of(ordinal: Ordinal): R | undefined;
  /** The function as ordinals on cubes that together cover every state. */
  describe(rank: R): readonly Ranked<Ordinal>[];
  /** The function before an update that takes so many steps. */
  step(rank: R, update: Substitution, steps: number): R;
  /** Implies that `a` is at most `b`. */
  atMost(a: R, b: R): Formula;
  /** A function on the site that is at least each given one on its cube. Those may read further variables. */
  cover(site: Site, parts: readonly Ranked<R>[]): R | undefined;
  /** A guess at the function at some distance from where it is known: about `rank + ω^degree · distance`. */
  extrapolate(rank: R, distance: Linear, degree: number): R | undefined;
}
