/** Guesses, from the text of a loop, at the values that left-over multipliers need. */
import { distinctBy, present, range } from "../../../src/collections.js";
import { Linear } from "../../../src/math/linear.js";
import { lcm, Rational } from "../../../src/math/rational.js";
import type { Meter } from "../../../src/math/simplex.js";
import { type Transition, valueAfter } from "../../../src/program/transition.js";
import type { Pins } from "./pinned.js";

const { ZERO, ONE } = Rational;
const MAX_VALUES = 7;
const MAX_ROOT = Rational.of(1000);

/** Invariants that never decrease. With the affine template this leaves a single linear program. */
export const NON_DECREASING: Pins = { atom: [ONE, ZERO], hypothesis: [ONE], excludes: false };

/** Also invariants that some transitions establish afresh. */
export const ZERO_OR_ONE: Pins = { atom: [ONE, ZERO], hypothesis: [ONE, ZERO], excludes: false };

/**
 * The positive rational eigenvalues of a transition's update, unless they are large. A form that the update multiplies
 * by such a factor needs just that multiplier to be inductive.
 */
function growthFactors(transition: Transition, meter: Meter): Rational[] {
  const changed = [...transition.update.keys()];
  const rows = changed.map((v) =>
    valueAfter(transition, v)
      .restrictedTo((read) => transition.update.has(read))
      .withConstant(0),
  );
  // Scaled to whole entries, the matrix has only whole rational eigenvalues, and none beyond its largest row sum.
  const scale = rows.reduce((common, row) => lcm(common, row.commonDenominator()), 1n);
  const matrix = rows.map((row) => row.times(scale));
  const limit = matrix
    .map(({ terms }) => terms.reduce((sum, { coefficient }) => sum.plus(coefficient.abs()), ZERO))
    .reduce((largest, sum) => largest.max(sum), ZERO)
    .min(MAX_ROOT);

  // The characteristic polynomial by the Faddeev-LeVerrier recurrence, leading coefficient first.
  const polynomial = [1n];
  let product = changed.map(() => Linear.ZERO);
  for (const k of range(changed.length)) {
    meter.spend(changed.length ** 2);
    const last = Rational.of(present(polynomial[k]));
    const shifted = new Map(changed.map((v, i) => [v, present(product[i]).plus(Linear.variable(v), last)]));
    product = matrix.map((row) => row.substitute(shifted));
    const trace = changed.reduce((sum, v, i) => sum + present(product[i]).coefficient(v).numerator, 0n);
    polynomial.push(-trace / BigInt(k + 1));
  }
  return range(Number(limit.numerator))
    .map((index) => BigInt(index + 1))
    .filter((root) => polynomial.reduce((value, coefficient) => value * root + coefficient) === 0n)
    .map((root) => Rational.of(root, scale));
}

/** 0, 1, 1/2, 2 and the constants of the loop. */
export function loopPins(transitions: readonly Transition[], meter: Meter): Pins {
  const factors = transitions.flatMap((transition) => growthFactors(transition, meter));
  const constants = transitions
    .flatMap(({ update, guard }) => [...update.values(), ...guard.map(({ form }) => form)])
    .flatMap(({ terms }) => terms.map(({ coefficient }) => coefficient.abs()))
    .flatMap((value) => [value, ONE.over(value)]);
  const valuesWith = (likely: readonly Rational[]): Rational[] =>
    distinctBy([ONE, ZERO, ...likely, Rational.of(1, 2n), Rational.of(2), ...constants], String).slice(0, MAX_VALUES);
  return { atom: valuesWith([]), hypothesis: valuesWith(factors), excludes: true };
}
