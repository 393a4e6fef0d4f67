/** Polynomials in any number of variables, with exact coefficients: sparse and immutable. */
import { type Linear, type Scalar, toRational } from "./linear.js";
import { Rational } from "./rational.js";
import { anonymous, type Names, type Point, type Variable } from "./variable.js";

export interface Monomial {
  /** In ascending order, each as often as its exponent says. */
  readonly factors: readonly Variable[];
  readonly coefficient: Rational;
}

/** Higher degrees first, and earlier variables first within a degree. */
function compareMonomials({ factors: a }: Monomial, { factors: b }: Monomial): number {
  return b.length - a.length || (a.map((factor, i) => factor - (b[i] ?? 0)).find((gap) => gap !== 0) ?? 0);
}

export class Polynomial {
  static readonly ZERO: Polynomial = new Polynomial(new Map());
  static readonly ONE: Polynomial = Polynomial.constant(1);
  /** 0 for every constant, 0 included. */
  readonly degree: number = 0;

  private constructor(private readonly terms: ReadonlyMap<string, Monomial>) {
    for (const { factors } of terms.values()) this.degree = Math.max(this.degree, factors.length);
  }

  /** Adds up monomials given in any order, with their factors in any order. */
  static of(monomials: Iterable<Monomial>): Polynomial {
    const terms = new Map<string, Monomial>();
    for (const monomial of monomials) {
      const factors = monomial.factors.toSorted((a, b) => a - b);
      const key = factors.join();
      const coefficient = monomial.coefficient.plus(terms.get(key)?.coefficient ?? Rational.ZERO);
      if (coefficient.isZero) terms.delete(key);
      else terms.set(key, { factors, coefficient });
    }
    return new Polynomial(terms);
  }

  static constant(value: Scalar): Polynomial {
    return Polynomial.of([{ factors: [], coefficient: toRational(value) }]);
  }

  static variable(variable: Variable): Polynomial {
    return Polynomial.of([{ factors: [variable], coefficient: Rational.ONE }]);
  }

  static linear({ terms, constant }: Linear): Polynomial {
    const monomials = terms.map(({ variable, coefficient }) => ({ factors: [variable], coefficient }));
    return Polynomial.of([...monomials, { factors: [], coefficient: constant }]);
  }

  static sum(parts: readonly Polynomial[]): Polynomial {
    return Polynomial.of(parts.flatMap(({ terms }) => [...terms.values()]));
  }

  /** The greatest coefficient of each monomial, or 0. Where no variable is negative, it is at least each part. */
  static envelope(parts: readonly Polynomial[]): Polynomial {
    const greatest = new Map<string, Monomial>();
    for (const { terms } of parts)
      for (const [key, monomial] of terms)
        if (monomial.coefficient.compare(greatest.get(key)?.coefficient ?? Rational.ZERO) > 0)
          greatest.set(key, monomial);
    return new Polynomial(greatest);
  }

  /** Those of the highest degree come first. */
  get monomials(): Monomial[] {
    return [...this.terms.values()].sort(compareMonomials);
  }

  get variables(): Variable[] {
    return [...new Set([...this.terms.values()].flatMap(({ factors }) => factors))].sort((a, b) => a - b);
  }

  get isZero(): boolean {
    return this.terms.size === 0;
  }

  /** The value where every variable is 0. */
  get constant(): Rational {
    return this.terms.get("")?.coefficient ?? Rational.ZERO;
  }

  plus(other: Polynomial): Polynomial {
    return Polynomial.sum([this, other]);
  }

  minus(other: Polynomial): Polynomial {
    return this.plus(other.times(-1));
  }

  times(other: Polynomial | Scalar): Polynomial {
    const right = [...(other instanceof Polynomial ? other : Polynomial.constant(other)).terms.values()];
    return Polynomial.of(
      [...this.terms.values()].flatMap((a) =>
        right.map((b) => ({ factors: [...a.factors, ...b.factors], coefficient: a.coefficient.times(b.coefficient) })),
      ),
    );
  }

  /** Replaces variables all at once; one that is left out stays. */
  substitute(substitution: ReadonlyMap<Variable, Polynomial>): Polynomial {
    return Polynomial.sum(
      [...this.terms.values()].map(({ factors, coefficient }) =>
        factors.reduce(
          (product, factor) => product.times(substitution.get(factor) ?? Polynomial.variable(factor)),
          Polynomial.constant(coefficient),
        ),
      ),
    );
  }

  evaluate(point: Point): Rational {
    let total = Rational.ZERO;
    for (const { factors, coefficient } of this.terms.values())
      total = total.plus(
        factors.reduce((value, factor) => value.times(point.get(factor) ?? Rational.ZERO), coefficient),
      );
    return total;
  }

  equals(other: Polynomial): boolean {
    return this.minus(other).isZero;
  }

  /** Such as `3 * x^2 * y - y + 1`. */
  toString(names: Names = anonymous): string {
    const texts = this.monomials.map(({ factors, coefficient }, index) => {
      const powers = [...new Set(factors)].map((factor) => {
        const exponent = factors.filter((other) => other === factor).length;
        return exponent > 1 ? `${names(factor)}^${exponent}` : names(factor);
      });
      const isImplied = powers.length > 0 && coefficient.abs().equals(Rational.ONE);
      const sign = coefficient.sign < 0 ? (index > 0 ? " - " : "-") : index > 0 ? " + " : "";
      return sign + [...(isImplied ? [] : [`${coefficient.abs()}`]), ...powers].join(" * ");
    });
    return texts.join("") || "0";
  }
}
