/**
 * The polynomials that vanish on some samples (Möller and Buchberger, "The Construction of Multivariate Polynomials with
 * Preassigned Zeros", 1982). Monomials are taken from the least up. One whose values are a combination of the earlier
 * ones' gives a polynomial, and its multiples need not be looked at.
 */
import { present } from "../../../src/collections.js";
import { divides } from "../../../src/math/ideal.js";
import { Polynomial } from "../../../src/math/polynomial.js";
import type { Meter } from "../../../src/math/simplex.js";
import type { Variable } from "../../../src/math/variable.js";
import { fractionOf, inverse, PRIME, productAt, type Sample } from "./residues.js";

/** The most monomials that are compared. With fewer samples than this, chance relations appear. */
export const MAX_MONOMIALS = 130;
const PRODUCTS_PER_UNIT = 30;

export function vanishingOn(
  samples: readonly Sample[],
  variables: readonly Variable[],
  maxDegree: number,
  meter: Meter,
): Polynomial[] {
  const independent: Variable[][] = [];
  const leads: Variable[][] = [];
  /** Each row holds a polynomial's values on the samples, and then its coefficients on the independent monomials. */
  const rows: { pivot: number; entries: bigint[] }[] = [];
  const found: Polynomial[] = [];
  const pending: Variable[][] = [[]];
  for (const factors of pending) {
    if (independent.length === MAX_MONOMIALS) break;
    if (leads.some((lead) => divides(lead, factors))) continue;
    const entries = [...samples.map((sample) => productAt(factors, sample)), ...independent.map(() => 0n), 1n];
    meter.spend(1 + Math.floor((entries.length * rows.length) / PRODUCTS_PER_UNIT));
    for (const row of rows) {
      const factor = (PRIME - (present(entries[row.pivot]) % PRIME)) % PRIME;
      if (factor !== 0n)
        row.entries.forEach((entry, index) => {
          if (entry !== 0n) entries[index] = present(entries[index]) + factor * entry;
        });
    }
    const pivot = entries.findIndex((entry) => entry % PRIME !== 0n);
    if (pivot < samples.length) {
      const scale = inverse(present(entries[pivot]));
      rows.push({ pivot, entries: entries.map((entry) => (entry * scale) % PRIME) });
      independent.push(factors);
      const further = variables.filter((v) => factors.length < maxDegree && v >= (factors.at(-1) ?? v));
      pending.push(...further.toReversed().map((variable) => [...factors, variable]));
      continue;
    }
    leads.push(factors);
    const monomials = [...independent, factors].flatMap((monomial, index) => {
      const coefficient = fractionOf(present(entries[samples.length + index]));
      return coefficient ? [{ factors: monomial, coefficient }] : [];
    });
    if (monomials.length > independent.length) found.push(Polynomial.of(monomials));
  }
  return found;
}
