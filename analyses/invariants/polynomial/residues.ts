/** Arithmetic modulo a large prime, in which samples and eliminations never grow. It serves guesses only. */
import type { Polynomial } from "../../../src/math/polynomial.js";
import { absolute, Rational, residue } from "../../../src/math/rational.js";
import type { Variable } from "../../../src/math/variable.js";

export const PRIME = 2n ** 61n - 1n;
/** Fractions whose parts are below this have distinct residues. */
const SMALL = 2n ** 30n;

export type Sample = ReadonlyMap<Variable, bigint>;

/** Euclid's algorithm, up to the first remainder below the limit: `remainder` is `factor * value` modulo the prime. */
function descend(value: bigint, limit: bigint): { remainder: bigint; factor: bigint } {
  let [previous, remainder, previousFactor, factor] = [PRIME, residue(value, PRIME), 0n, 1n];
  while (remainder >= limit) {
    const quotient = previous / remainder;
    [previous, remainder] = [remainder, previous - quotient * remainder];
    [previousFactor, factor] = [factor, previousFactor - quotient * factor];
  }
  return { remainder, factor };
}

export const inverse = (value: bigint): bigint => residue(descend(value, 2n).factor, PRIME);

/** The small fraction with this residue, if there is one (Wang's rational reconstruction). */
export function fractionOf(value: bigint): Rational | undefined {
  const { remainder, factor } = descend(value, SMALL);
  return absolute(factor) < SMALL ? Rational.of(remainder).over(Rational.of(factor)) : undefined;
}

const residueOf = ({ numerator, denominator }: Rational): bigint =>
  residue(denominator === 1n ? numerator : numerator * inverse(denominator), PRIME);

export const productAt = (factors: readonly Variable[], sample: Sample): bigint =>
  factors.reduce((product, factor) => (product * (sample.get(factor) ?? 0n)) % PRIME, 1n);

export const valueAt = ({ monomials }: Polynomial, sample: Sample): bigint =>
  monomials.reduce((sum, term) => sum + residueOf(term.coefficient) * productAt(term.factors, sample), 0n) % PRIME;
