/**
 * Counting the image of a ranking (Alias, Darte, Feautrier and Gonnord, "Multi-dimensional Rankings, Program
 * Termination, and Complexity Bounds of Flowchart Programs", 2010). A tuple of integers that drops lexicographically
 * takes no value twice, so it drops no more often than there are points in a nest of ranges that holds its values:
 *
 *     0 <= r[k] < u[k] + Σ slopes[k][i] · r[i]     over i < k
 *
 * The limits `u` never rise, so the nest with which a stretch begins holds all of the stretch's values.
 */
import { present, range } from "../../collections.js";
import { atLeast, atMost, below, Constraint } from "../../math/constraint.js";
import { and, type Formula, or } from "../../math/formula.js";
import { Linear } from "../../math/linear.js";
import { Polynomial } from "../../math/polynomial.js";
import { Rational } from "../../math/rational.js";
import type { Variable } from "../../math/variable.js";
import { Rejection } from "../judge.js";
import type { Image } from "./certificate.js";
import type { Law } from "./stretches.js";

type Forms = readonly Linear[];
type Slopes = Image["slopes"];

/** The number of terms in a count grows exponentially with the depth of the nest. */
export const MAX_NEST_DEPTH = 6;

export const weightedSum = (weights: readonly Rational[], forms: Forms): Linear =>
  Linear.sum(weights.map((weight, i) => present(forms[i]).times(weight)));

/** `Σ x^p` over `0 <= x < end`, for each `p` up to `degree`. The sums of `(x + 1)^(p + 1) - x^(p + 1)` telescope. */
function powerSums(end: Polynomial, degree: number): Polynomial[] {
  const sums: Polynomial[] = [];
  let [power, binomials] = [Polynomial.ONE, [1n]];
  for (const p of range(degree + 1)) {
    power = power.times(end);
    binomials = [...binomials, 0n].map((binomial, j) => binomial + (binomials[j - 1] ?? 0n));
    const lower = Polynomial.sum(sums.map((sum, j) => sum.times(present(binomials[j]))));
    sums.push(power.minus(lower).times(Rational.of(1n, BigInt(p + 1))));
  }
  return sums;
}

/** Exact wherever `end` is a natural number. */
function sumBelow(summand: Polynomial, index: Variable, end: Polynomial): Polynomial {
  const parts = summand.monomials.map(({ factors, coefficient }) => {
    const others = factors.filter((factor) => factor !== index);
    return { exponent: factors.length - others.length, rest: Polynomial.of([{ factors: others, coefficient }]) };
  });
  const sums = powerSums(end, Math.max(0, ...parts.map(({ exponent }) => exponent)));
  return Polynomial.sum(parts.map(({ exponent, rest }) => rest.times(present(sums[exponent]))));
}

/**
 * Splits the length of each range into a *base*, which depends on the limits alone, and non-negative multiples of the
 * distances from the outer components to one end of their own ranges. So no length is negative unless a base is, and
 * raising a base shortens no range. The bases determine the limits: the map is triangular, with ones on its diagonal.
 */
function basesOf(slopes: Slopes, limits: Forms): Linear[] {
  return slopes.map((row, k) => {
    const left = [...row];
    let base = present(limits[k]);
    for (const i of range(k).reverse()) {
      const slope = present(left[i]);
      if (slope.sign >= 0) continue;
      // slope · r = -slope · (last - r) + slope · last, where `last` is the greatest value in the range of r.
      base = base.plus(present(limits[i]).shifted(-1), slope);
      for (const [j, outer] of present(slopes[i]).entries()) left[j] = present(left[j]).plus(outer.times(slope));
    }
    return base;
  });
}

/** The number of points of a nest, exactly, if variable `k` is the base of range `k` and a natural number. */
export function pointsOfNest(slopes: Slopes): Polynomial {
  const depth = slopes.length;
  const components = range(depth).map((k) => Linear.variable(depth + k));
  const limits: Linear[] = [];
  for (const k of range(depth)) {
    const offset = present(basesOf(slopes.slice(0, k + 1), [...limits, Linear.ZERO])[k]);
    limits.push(Linear.variable(k).minus(offset));
  }
  return slopes.reduceRight(
    (inner, row, k) =>
      sumBelow(inner, depth + k, Polynomial.linear(present(limits[k]).plus(weightedSum(row, components)))),
    Polynomial.ONE,
  );
}

/** Compares tuples as if each ended at its first negative component, and all negative numbers were one. */
const descends = (old: Forms, next: Forms, ifEqual: Formula): Formula =>
  next.reduceRight((inner: Formula, value, k) => {
    const previous = present(old[k]);
    return or([below(value), below(value, previous), and([atMost(value, previous), inner])]);
  }, ifEqual);

function requireWellFormed({ forms, slopes }: Image): void {
  const isTriangle = slopes.every((row, k) => row.length === k && row.every(({ denominator }) => denominator === 1n));
  if (!isTriangle || slopes.length === 0 || slopes.length > MAX_NEST_DEPTH)
    throw new Rejection(`an image has 1 to ${MAX_NEST_DEPTH} ranges, each with a whole slope for each outer one`);
  for (const [node, own] of forms)
    if (own.length !== 2 * slopes.length || !own.every((form) => form.isIntegral))
      throw new Rejection(`an image has an integer component and an integer limit for each range at ${node}`);
}

export function imageLaw(image: Image): Law {
  requireWellFormed(image);
  const { slopes } = image;
  const tupleOf = (forms: Forms): Forms => forms.slice(0, slopes.length);
  const limitsOf = (forms: Forms): Forms => forms.slice(slopes.length);
  const moves = (old: Forms, next: Forms, ifEqual: Formula): Formula =>
    and([
      descends(tupleOf(old), tupleOf(next), ifEqual),
      ...limitsOf(next).map((limit, k) => atMost(limit, present(limitsOf(old)[k]))),
    ]);
  const liesInNest = (forms: Forms): Formula[] =>
    slopes.flatMap((row, k) => {
      const [component, limit] = [present(forms[k]), present(limitsOf(forms)[k])];
      return [atLeast(component), below(component, limit.plus(weightedSum(row, forms)))];
    });
  return {
    width: 2 * slopes.length,
    advances: (old, next) => and([...liesInNest(old), moves(old, next, Constraint.FALSE)]),
    keeps: (old, next) => moves(old, next, Constraint.TRUE),
    stakes: (forms) => basesOf(slopes, limitsOf(forms)),
    // Without its negative terms the count is monotone between the integers too, so it may be given mere bounds.
    length: (heights) => Polynomial.envelope([pointsOfNest(slopes)]).substitute(new Map(heights.entries())),
  };
}
