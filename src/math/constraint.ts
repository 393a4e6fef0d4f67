/**
 * Linear constraints in normal form: `form >= 0`, `form > 0`, `form == 0`, or `form` is a multiple of a modulus.
 * Coefficients are coprime integers. A constraint over integer variables alone is tightened as it is built, so it is
 * never strict and its constant is an integer; one that mentions a real variable is left as it is.
 */
import { Linear, type Substitution } from "./linear.js";
import { gcd, Rational, residue } from "./rational.js";
import { anonymous, isInteger, type Names, type Point, type Variable } from "./variable.js";

export type Relation = ">=" | ">" | "==" | "multiple";

/** A conjunction of constraints. The empty cube is true. */
export type Cube = readonly Constraint[];

export class Constraint {
  static readonly TRUE: Constraint = new Constraint(Linear.ZERO, ">=", 0n);
  static readonly FALSE: Constraint = new Constraint(Linear.constant(-1), ">=", 0n);
  readonly kind = "constraint";
  #key: string | undefined;

  private constructor(
    readonly form: Linear,
    readonly relation: Relation,
    /** 0 unless the relation is `multiple`. */
    readonly modulus: bigint,
  ) {}

  /** `form relation 0`. A form without variables gives `TRUE` or `FALSE` themselves. */
  static of(form: Linear, relation: Exclude<Relation, "multiple">): Constraint {
    if (form.isConstant) return decided(accepts(relation, form.constant.sign));
    const flip = relation === "==" && (form.terms[0]?.coefficient.sign ?? 0) < 0;
    const scaled = (flip ? form.negated() : form).primitive();
    if (!scaled.terms.every((term) => isInteger(term.variable))) return new Constraint(scaled, relation, 0n);
    if (relation === ">") return new Constraint(scaled.withConstant(scaled.constant.ceiling() - 1n), ">=", 0n);
    if (scaled.constant.isInteger) return new Constraint(scaled, relation, 0n);
    return relation === "=="
      ? Constraint.FALSE
      : new Constraint(scaled.withConstant(scaled.constant.floor()), ">=", 0n);
  }

  /** `form` is an integer multiple of the positive `modulus`. Its variables must be integers. */
  static multiple(form: Linear, modulus: bigint): Constraint {
    if (!form.variables.every(isInteger)) throw new RangeError("a congruence over a real variable");
    const scale = form.commonDenominator();
    const whole = form.times(scale);
    const common = whole.terms.reduce((divisor, term) => gcd(divisor, term.coefficient.numerator), modulus * scale);
    if (whole.constant.numerator % common !== 0n) return Constraint.FALSE;
    const period = (modulus * scale) / common;
    if (period === 1n) return Constraint.TRUE;
    const reduce = (value: Rational, sign: bigint): bigint => {
      const rest = residue((sign * value.numerator) / common, period);
      return 2n * rest > period ? rest - period : rest;
    };
    const leading = whole.terms.map((term) => reduce(term.coefficient, 1n)).find((value) => value !== 0n) ?? 1n;
    const sign = leading < 0n ? -1n : 1n;
    const terms = whole.terms.map((term) => [term.variable, reduce(term.coefficient, sign)] as const);
    return new Constraint(Linear.of(terms, reduce(whole.constant, sign)), "multiple", period);
  }

  /** Equal for equal constraints. */
  get key(): string {
    this.#key ??= `${this.form.key}${this.relation}${this.modulus}`;
    return this.#key;
  }

  get isConvex(): boolean {
    return this.relation !== "multiple";
  }

  /** The complement, as alternatives that exclude each other. */
  negations(): Constraint[] {
    if (this.relation === ">=") return [Constraint.of(this.form.negated(), ">")];
    if (this.relation === ">") return [Constraint.of(this.form.negated(), ">=")];
    if (this.relation === "==") return [Constraint.of(this.form.negated(), ">"), Constraint.of(this.form, ">")];
    // One prime factor at a time: what is no multiple of 8 is odd, or twice or four times an odd number.
    const alternatives: Constraint[] = [];
    for (let [divisor, prime] = [1n, 2n]; divisor < this.modulus; prime++) {
      for (; (this.modulus / divisor) % prime === 0n; divisor *= prime)
        for (let rest = 1n; rest < prime; rest++)
          alternatives.push(Constraint.multiple(this.form.shifted(rest * divisor), divisor * prime));
    }
    return alternatives;
  }

  /** The same set without `==`: an equality becomes its two halves. */
  halves(): Constraint[] {
    return this.relation === "==" ? [Constraint.of(this.form, ">="), Constraint.of(this.form.negated(), ">=")] : [this];
  }

  withForm(form: Linear): Constraint {
    if (form === this.form) return this;
    return this.relation === "multiple" ? Constraint.multiple(form, this.modulus) : Constraint.of(form, this.relation);
  }

  /** The same convex constraint on other variables, which must be real and in the same order. */
  overReals(standIn: (variable: Variable) => Variable): Constraint {
    return this.form.isConstant ? this : new Constraint(this.form.renamed(standIn), this.relation, 0n);
  }

  /** An integer variable may only be replaced by a form whose value is an integer. */
  substitute(substitution: Substitution): Constraint {
    return this.withForm(this.form.substitute(substitution));
  }

  holdsAt(point: Point): boolean {
    const value = this.form.evaluate(point);
    if (this.relation !== "multiple") return accepts(this.relation, value.sign);
    return value.isInteger && value.numerator % this.modulus === 0n;
  }

  /** A C condition without fractions, with the variables on the side where they are positive. */
  toString(names: Names = anonymous): string {
    if (this.form.isConstant) return `${this === Constraint.TRUE}`;
    const form = this.form.times(this.form.constant.denominator);
    if (this.relation === "multiple") {
      const text = form.toString(names);
      return `${text.includes(" ") ? `(${text})` : text} % ${this.modulus} == 0`;
    }
    const flip = (form.terms[0]?.coefficient.sign ?? 0) < 0;
    const facing = flip ? form.negated() : form;
    const left = facing.restrictedTo((variable) => facing.coefficient(variable).sign > 0).withConstant(0);
    const right = left.minus(facing);
    // Between integers, `x < y` reads better than `x <= y - 1`.
    const sharpen =
      this.relation === ">=" && form.isIntegral && !right.isConstant && form.constant.equals(Rational.MINUS_ONE);
    const relation = sharpen ? ">" : this.relation;
    const symbol = flip ? relation.replace(">", "<") : relation;
    return `${left.toString(names)} ${symbol} ${(sharpen ? right.withConstant(0) : right).toString(names)}`;
  }
}

const decided = (truth: boolean): Constraint => (truth ? Constraint.TRUE : Constraint.FALSE);

function accepts(relation: Exclude<Relation, "multiple">, sign: number): boolean {
  return relation === ">=" ? sign >= 0 : relation === ">" ? sign > 0 : sign === 0;
}

export const atLeast = (left: Linear, right: Linear = Linear.ZERO): Constraint =>
  Constraint.of(left.minus(right), ">=");
export const above = (left: Linear, right: Linear = Linear.ZERO): Constraint => Constraint.of(left.minus(right), ">");
export const atMost = (left: Linear, right: Linear = Linear.ZERO): Constraint => atLeast(right, left);
export const below = (left: Linear, right: Linear = Linear.ZERO): Constraint => above(right, left);
export const equal = (left: Linear, right: Linear = Linear.ZERO): Constraint => Constraint.of(left.minus(right), "==");
