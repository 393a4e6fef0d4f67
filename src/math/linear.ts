/** Affine forms `a₁x₁ + … + aₙxₙ + b` with exact coefficients: sparse, immutable and sorted by variable. */
import { gcd, lcm, Rational } from "./rational.js";
import { anonymous, isInteger, type Names, type Point, type Variable } from "./variable.js";

export interface Term {
  readonly variable: Variable;
  readonly coefficient: Rational;
}

/** Replaces variables all at once; one that is left out stays. */
export type Substitution = ReadonlyMap<Variable, Linear>;
export type Scalar = Rational | bigint | number;

export const toRational = (value: Scalar): Rational => (value instanceof Rational ? value : Rational.of(value));

/** One term for each variable, in order, and none that is 0. */
function summed(terms: Term[]): Term[] {
  const sums: Term[] = [];
  for (const term of terms.sort((a, b) => a.variable - b.variable)) {
    const earlier = sums.at(-1)?.variable === term.variable ? sums.pop() : undefined;
    const coefficient = earlier ? earlier.coefficient.plus(term.coefficient) : term.coefficient;
    if (!coefficient.isZero) sums.push({ variable: term.variable, coefficient });
  }
  return sums;
}

export class Linear {
  static readonly ZERO: Linear = new Linear([], Rational.ZERO);
  static readonly ONE: Linear = new Linear([], Rational.ONE);
  #direction: string | undefined;

  private constructor(
    readonly terms: readonly Term[],
    readonly constant: Rational,
  ) {}

  static constant(value: Scalar): Linear {
    return new Linear([], toRational(value));
  }

  static variable(variable: Variable): Linear {
    return new Linear([{ variable, coefficient: Rational.ONE }], Rational.ZERO);
  }

  /** Adds up terms given in any order, repeats included. */
  static of(terms: Iterable<readonly [Variable, Scalar]>, constant: Scalar = Rational.ZERO): Linear {
    const given: Term[] = [];
    let isSorted = true;
    for (const term of terms) {
      const [variable, coefficient] = [term[0], toRational(term[1])];
      if (coefficient.isZero) continue;
      isSorted &&= given.length === 0 || (given[given.length - 1] as Term).variable < variable;
      given.push({ variable, coefficient });
    }
    return new Linear(isSorted ? given : summed(given), toRational(constant));
  }

  static sum(forms: Iterable<Linear>): Linear {
    let total = Linear.ZERO;
    for (const form of forms) total = total.plus(form);
    return total;
  }

  get isConstant(): boolean {
    return this.terms.length === 0;
  }

  get variables(): Variable[] {
    return this.terms.map((term) => term.variable);
  }

  /** Whether the form takes integer values only. */
  get isIntegral(): boolean {
    return (
      this.constant.isInteger && this.terms.every((term) => isInteger(term.variable) && term.coefficient.isInteger)
    );
  }

  /** Equal for forms that differ in their constant alone. */
  get direction(): string {
    if (this.#direction === undefined) {
      let text = "";
      for (const term of this.terms) text += `${term.coefficient}*${term.variable} `;
      this.#direction = text;
    }
    return this.#direction;
  }

  /** Equal for equal forms. */
  get key(): string {
    return this.direction + this.constant.toString();
  }

  coefficient(variable: Variable): Rational {
    for (const term of this.terms) if (term.variable === variable) return term.coefficient;
    return Rational.ZERO;
  }

  mentions(variable: Variable): boolean {
    return !this.coefficient(variable).isZero;
  }

  /** `this + factor · other`. */
  plus(other: Linear, factor: Rational = Rational.ONE): Linear {
    if (factor.isZero) return this;
    const unscaled = factor === Rational.ONE;
    const terms: Term[] = [];
    let next = 0;
    for (const term of other.terms) {
      let own = this.terms[next];
      for (; own && own.variable < term.variable; own = this.terms[++next]) terms.push(own);
      let coefficient = unscaled ? term.coefficient : term.coefficient.times(factor);
      if (own?.variable === term.variable) {
        coefficient = coefficient.plus(own.coefficient);
        next++;
      }
      if (!coefficient.isZero) terms.push({ variable: term.variable, coefficient });
    }
    for (let own = this.terms[next]; own; own = this.terms[++next]) terms.push(own);
    return new Linear(terms, this.constant.plus(unscaled ? other.constant : other.constant.times(factor)));
  }

  minus(other: Linear): Linear {
    return this.plus(other, Rational.MINUS_ONE);
  }

  times(factor: Scalar): Linear {
    return Linear.ZERO.plus(this, toRational(factor));
  }

  negated(): Linear {
    const terms = this.terms.map(({ variable, coefficient }) => ({ variable, coefficient: coefficient.negated() }));
    return new Linear(terms, this.constant.negated());
  }

  shifted(amount: Scalar): Linear {
    return this.withConstant(this.constant.plus(toRational(amount)));
  }

  withConstant(constant: Scalar): Linear {
    return new Linear(this.terms, toRational(constant));
  }

  /** The renaming must keep variables in their order. */
  renamed(rename: (variable: Variable) => Variable): Linear {
    const terms = this.terms.slice();
    for (let i = 0; i < terms.length; i++) {
      const { variable, coefficient } = terms[i] as Term;
      terms[i] = { variable: rename(variable), coefficient };
    }
    return new Linear(terms, this.constant);
  }

  /** Keeps the constant and the terms of the chosen variables. */
  restrictedTo(keep: (variable: Variable) => boolean): Linear {
    return new Linear(
      this.terms.filter((term) => keep(term.variable)),
      this.constant,
    );
  }

  /** What `variable` equals where this form is 0. The form must mention it. */
  solvedFor(variable: Variable): Linear {
    const rest = this.restrictedTo((other) => other !== variable);
    const coefficient = this.coefficient(variable);
    if (coefficient.equals(Rational.MINUS_ONE)) return rest;
    return coefficient.equals(Rational.ONE) ? rest.negated() : rest.times(Rational.MINUS_ONE.over(coefficient));
  }

  substitute(substitution: Substitution): Linear {
    if (substitution.size === 0 || !this.terms.some((term) => substitution.has(term.variable))) return this;
    let result = this.restrictedTo((variable) => !substitution.has(variable));
    for (const { variable, coefficient } of this.terms) {
      const replacement = substitution.get(variable);
      if (replacement) result = result.plus(replacement, coefficient);
    }
    return result;
  }

  evaluate(point: Point): Rational {
    let total = this.constant;
    for (const term of this.terms)
      total = total.plus(term.coefficient.times(point.get(term.variable) ?? Rational.ZERO));
    return total;
  }

  /** The positive multiple whose variable coefficients are coprime integers. */
  primitive(): Linear {
    const first = this.terms[0]?.coefficient;
    if (this.terms.length === 1 && first?.isInteger && (first.numerator === 1n || first.numerator === -1n)) return this;
    let common = 0n;
    let scale = 1n;
    for (const { coefficient } of this.terms) {
      if (common !== 1n) common = gcd(common, coefficient.numerator);
      if (!coefficient.isInteger) scale = lcm(scale, coefficient.denominator);
    }
    return common === 0n || (common === 1n && scale === 1n) ? this : this.times(Rational.of(scale, common));
  }

  /** The least positive integer that clears every denominator, the constant's too. */
  commonDenominator(): bigint {
    return this.terms.reduce((scale, term) => lcm(scale, term.coefficient.denominator), this.constant.denominator);
  }

  /** Whether the forms differ in their constant alone. */
  isParallelTo({ terms }: Linear): boolean {
    if (terms.length !== this.terms.length) return false;
    for (let i = 0; i < terms.length; i++) {
      const own = this.terms[i] as Term;
      const other = terms[i] as Term;
      if (own.variable !== other.variable || !own.coefficient.equals(other.coefficient)) return false;
    }
    return true;
  }

  equals(other: Linear): boolean {
    return this.constant.equals(other.constant) && this.isParallelTo(other);
  }

  /** As a person would write it: what is added comes before what is subtracted. */
  toString(names: Names = anonymous): string {
    const parts = this.terms.map(({ variable, coefficient }) => ({
      sign: coefficient.sign,
      text: coefficient.abs().equals(Rational.ONE) ? names(variable) : `${coefficient.abs()} * ${names(variable)}`,
    }));
    const ordered = parts.sort((a, b) => b.sign - a.sign);
    const constant = { sign: this.constant.sign, text: this.constant.abs().toString() };
    if (constant.sign > 0 && (ordered[0]?.sign ?? 0) < 0) ordered.unshift(constant);
    else if (constant.sign !== 0 || ordered.length === 0) ordered.push(constant);
    return ordered
      .map(({ sign, text }, index) => (index > 0 ? (sign < 0 ? " - " : " + ") : sign < 0 ? "-" : "") + text)
      .join("");
  }
}
