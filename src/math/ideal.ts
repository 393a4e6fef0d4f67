/**
 * Consequences of polynomial equations, by Buchberger's algorithm cut off at a bounded degree. Each operation only
 * adds multiples of the equations, so the cut-off can lose a consequence but never invent one.
 */
import { present, remember } from "../collections.js";
import { type Monomial, Polynomial } from "./polynomial.js";
import { Rational } from "./rational.js";
import type { Meter } from "./simplex.js";
import type { Variable } from "./variable.js";

type Factors = readonly Variable[];

/** The product of the `lead` factors equals `rest`, whose monomials all come later in the order. */
interface Rewrite {
  readonly lead: Factors;
  readonly rest: Polynomial;
}

const MAX_OVERLAPS = 120;

export const productOf = (factors: Factors, coefficient: Rational = Rational.ONE): Polynomial =>
  Polynomial.of([{ factors, coefficient }]);

/** The factors that are left after cancelling those that the divisor has too. */
function cancelled(factors: Factors, divisor: Factors): Variable[] {
  const left = [...factors];
  for (const factor of divisor) if (left.includes(factor)) left.splice(left.indexOf(factor), 1);
  return left;
}

export const divides = (divisor: Factors, factors: Factors): boolean =>
  divisor.every((factor) => factors.includes(factor)) && cancelled(divisor, factors).length === 0;

export class Ideal {
  /** Those that the equations mention. */
  readonly variables: readonly Variable[];
  private readonly rewrites: Rewrite[] = [];
  private readonly remainders = new Map<string, Polynomial>();

  /** The equations say that each generator is 0. */
  constructor(
    generators: readonly Polynomial[],
    private readonly meter?: Meter,
  ) {
    this.variables = [...new Set(generators.flatMap(({ variables }) => variables))];
    const maxDegree = 1 + Math.max(0, ...generators.map(({ degree }) => degree));
    for (const generator of generators.toSorted((a, b) => a.degree - b.degree)) this.add(generator);
    let overlaps = 0;
    for (const [index, a] of this.rewrites.entries())
      for (const b of this.rewrites.slice(0, index)) {
        const [onlyA, onlyB] = [cancelled(a.lead, b.lead), cancelled(b.lead, a.lead)];
        if (onlyA.length === a.lead.length || a.lead.length + onlyB.length > maxDegree) continue;
        if (++overlaps > MAX_OVERLAPS) return;
        // The least common multiple of the two leads can be rewritten in two ways, which must agree.
        this.add(a.rest.times(productOf(onlyB)).minus(b.rest.times(productOf(onlyA))));
      }
  }

  /** A polynomial that has the same value wherever the equations hold. The map is linear. */
  reduce(polynomial: Polynomial): Polynomial {
    if (this.rewrites.length === 0) return polynomial;
    const terms = polynomial.monomials.flatMap(({ factors, coefficient }): Monomial[] =>
      this.remainderOf(factors).monomials.map((term) => ({
        ...term,
        coefficient: term.coefficient.times(coefficient),
      })),
    );
    this.meter?.spend(1 + terms.length);
    return Polynomial.of(terms);
  }

  /** True only if the polynomial is 0 wherever the equations hold. */
  contains(polynomial: Polynomial): boolean {
    return this.reduce(polynomial).isZero;
  }

  private remainderOf(factors: Factors): Polynomial {
    return remember(this.remainders, factors.join(), () => {
      const rewrite = this.rewrites.find(({ lead }) => divides(lead, factors));
      return rewrite
        ? this.reduce(rewrite.rest.times(productOf(cancelled(factors, rewrite.lead))))
        : productOf(factors);
    });
  }

  private add(polynomial: Polynomial): void {
    const [first, ...others] = this.reduce(polynomial).monomials;
    if (!first) return;
    const rest = Polynomial.of(others).times(Rational.MINUS_ONE.over(first.coefficient));
    this.rewrites.push({ lead: first.factors, rest });
    this.remainders.clear();
  }
}

/**
 * Gaussian elimination. Each row has a value and a label. The result is a basis of the combinations of labels whose
 * values add up to 0, with one for each row that depends on those before it.
 */
export function dependencies(rows: readonly { value: Polynomial; label: Polynomial }[], meter?: Meter): Polynomial[] {
  const pivots = new Map<string, { value: Polynomial; label: Polynomial }>();
  return rows.flatMap(({ value, label }) => {
    while (!value.isZero) {
      const { factors, coefficient } = present(value.monomials[0]);
      const pivot = pivots.get(factors.join());
      meter?.spend(2);
      if (!pivot) {
        const scale = Rational.ONE.over(coefficient);
        pivots.set(factors.join(), { value: value.times(scale), label: label.times(scale) });
        return [];
      }
      value = value.minus(pivot.value.times(coefficient));
      label = label.minus(pivot.label.times(coefficient));
    }
    return [label];
  });
}
