/**
 * Congruences (Granger, "Static Analysis of Arithmetical Congruences", 1989): each variable is a residue plus a
 * multiple of a modulus. Both are rational here, so that dividing by a coefficient loses nothing.
 */
import type { NumericDomain } from "../src/engine/lattice.js";
import { Constraint, equal } from "../src/math/constraint.js";
import { Linear } from "../src/math/linear.js";
import { MAX_MODULUS } from "../src/math/projection.js";
import { gcd, lcm, Rational } from "../src/math/rational.js";
import { isInteger } from "../src/math/variable.js";
import { lift, type State, type ValueDomain } from "./values.js";

/** The numbers `residue + k·modulus` for all integers `k`. A modulus of 0 leaves one number. */
interface Progression {
  readonly modulus: Rational;
  readonly residue: Rational;
}

export type Congruence = Progression | "none" | "any";

const progression = (modulus: Rational, start: Rational): Progression => ({
  modulus,
  residue: modulus.isZero ? start : start.minus(modulus.times(Rational.of(start.over(modulus).floor()))),
});

const INTEGERS = progression(Rational.ONE, Rational.ZERO);

const divides = (divisor: Rational, value: Rational): boolean =>
  divisor.isZero ? value.isZero : value.over(divisor).isInteger;

const commonDivisor = (a: Rational, b: Rational): Rational =>
  Rational.of(gcd(a.numerator, b.numerator), lcm(a.denominator, b.denominator));

function leq(a: Congruence, b: Congruence): boolean {
  if (a === "none" || b === "any") return true;
  if (a === "any" || b === "none") return false;
  return divides(b.modulus, a.modulus) && divides(b.modulus, a.residue.minus(b.residue));
}

function join(a: Congruence, b: Congruence): Congruence {
  if (typeof a === "string" || typeof b === "string") return leq(a, b) ? b : a;
  return progression([a.modulus, b.modulus, a.residue.minus(b.residue)].reduce(commonDivisor), a.residue);
}

/** A number whose product with `value` is 1 modulo `modulus`, by Euclid's algorithm. The two must be coprime. */
function inverse(value: bigint, modulus: bigint): bigint {
  let [rest, nextRest, factor, nextFactor] = [value, modulus, 1n, 0n];
  while (nextRest !== 0n) {
    const quotient = rest / nextRest;
    [rest, nextRest] = [nextRest, rest - quotient * nextRest];
    [factor, nextFactor] = [nextFactor, factor - quotient * nextFactor];
  }
  return factor;
}

/** Exact, by the Chinese remainder theorem. */
function meet(a: Congruence, b: Congruence): Congruence {
  if (leq(a, b)) return a;
  if (typeof a === "string" || typeof b === "string" || leq(b, a)) return b;
  const [unit, gap] = [commonDivisor(a.modulus, b.modulus), b.residue.minus(a.residue)];
  if (a.modulus.isZero || b.modulus.isZero || !divides(unit, gap)) return "none";
  const [left, right] = [a.modulus.over(unit).numerator, b.modulus.over(unit).numerator];
  const strides = Rational.of(gap.over(unit).numerator * inverse(left, right));
  return progression(a.modulus.times(Rational.of(right)), a.residue.plus(a.modulus.times(strides)));
}

/** The largest divisor that a certificate may use as a modulus. */
function statable(modulus: bigint): bigint {
  let divisor = modulus < MAX_MODULUS ? modulus : MAX_MODULUS;
  while (modulus % divisor !== 0n) divisor--;
  return divisor;
}

export const congruenceValues: ValueDomain<Congruence> = {
  name: "congruences",
  bottom: "none",
  top: "any",
  leq,
  join,
  meet,
  // A whole modulus has finitely many divisors, but a fractional one can be halved forever.
  widen(old, next) {
    const joined = join(old, next);
    return old === "none" || leq(next, old) || typeof joined === "string" || joined.modulus.isInteger ? joined : "any";
  },
  constant: (value) => progression(Rational.ZERO, value),
  add: (a, b) =>
    typeof a === "string" || typeof b === "string"
      ? "any"
      : progression(commonDivisor(a.modulus, b.modulus), a.residue.plus(b.residue)),
  scale: (value, factor) =>
    typeof value === "string" ? value : progression(value.modulus.times(factor.abs()), value.residue.times(factor)),
  satisfying: (relation, modulus) =>
    relation === "==" || relation === "multiple" ? progression(Rational.of(modulus), Rational.ZERO) : "any",
  integers: (value) => meet(value, INTEGERS),
  describe(value, variable) {
    if (typeof value === "string") return value === "none" ? [Constraint.FALSE] : [];
    const offset = Linear.variable(variable).shifted(value.residue.negated());
    if (value.modulus.isZero) return [equal(offset)];
    const isWhole = isInteger(variable) && leq(value, INTEGERS);
    return isWhole ? [Constraint.multiple(offset, statable(value.modulus.numerator))] : [];
  },
  expresses: ({ relation, modulus }) => relation === "==" || (relation === "multiple" && modulus <= MAX_MODULUS),
};

export const congruences: NumericDomain<State<Congruence>> = lift(congruenceValues);
