/** Exact rational numbers on `bigint`, always in lowest terms with a positive denominator. */

export const absolute = (n: bigint): bigint => (n < 0n ? -n : n);

export function gcd(a: bigint, b: bigint): bigint {
  if (a === 1n || b === 1n || a === -1n || b === -1n) return 1n;
  let x = absolute(a);
  let y = absolute(b);
  while (y !== 0n) {
    const rest = x % y;
    x = y;
    y = rest;
  }
  return x;
}

export const lcm = (a: bigint, b: bigint): bigint => (a === 0n || b === 0n ? 0n : absolute((a / gcd(a, b)) * b));

/** The remainder in `[0, modulus)`, whatever the sign of `n`. */
export const residue = (n: bigint, modulus: bigint): bigint => ((n % modulus) + modulus) % modulus;

export class Rational {
  static readonly ZERO: Rational = new Rational(0n, 1n);
  static readonly ONE: Rational = new Rational(1n, 1n);
  static readonly MINUS_ONE: Rational = new Rational(-1n, 1n);

  private constructor(
    readonly numerator: bigint,
    readonly denominator: bigint,
  ) {}

  static of(numerator: bigint | number, denominator: bigint = 1n): Rational {
    const top = typeof numerator === "bigint" ? numerator : BigInt(numerator);
    if (denominator === 1n) return new Rational(top, 1n);
    if (denominator === 0n) throw new RangeError("division by zero");
    const divisor = denominator < 0n ? -gcd(top, denominator) : gcd(top, denominator);
    return new Rational(top / divisor, denominator / divisor);
  }

  /** Reads `-3`, `7/2` or `1.25`. */
  static parse(text: string): Rational | undefined {
    const match = /^(-?\d+)(?:\/(0*[1-9]\d*)|\.(\d+))?$/.exec(text);
    if (!match) return undefined;
    const [, whole = "", below = "1", decimals = ""] = match;
    return Rational.of(BigInt(whole + decimals), BigInt(below) * 10n ** BigInt(decimals.length));
  }

  get sign(): number {
    return this.numerator > 0n ? 1 : this.numerator < 0n ? -1 : 0;
  }

  get isZero(): boolean {
    return this.numerator === 0n;
  }

  get isInteger(): boolean {
    return this.denominator === 1n;
  }

  plus(other: Rational): Rational {
    if (other.numerator === 0n) return this;
    if (this.numerator === 0n) return other;
    if (this.denominator === other.denominator) return Rational.of(this.numerator + other.numerator, this.denominator);
    return Rational.of(
      this.numerator * other.denominator + other.numerator * this.denominator,
      this.denominator * other.denominator,
    );
  }

  minus(other: Rational): Rational {
    if (other.numerator === 0n) return this;
    return this.denominator === other.denominator
      ? Rational.of(this.numerator - other.numerator, this.denominator)
      : this.plus(other.negated());
  }

  times(other: Rational): Rational {
    if (this.numerator === 0n || other.numerator === 0n) return Rational.ZERO;
    if (this.denominator === 1n && other.denominator === 1n) return new Rational(this.numerator * other.numerator, 1n);
    return Rational.of(this.numerator * other.numerator, this.denominator * other.denominator);
  }

  over(other: Rational): Rational {
    return Rational.of(this.numerator * other.denominator, this.denominator * other.numerator);
  }

  negated(): Rational {
    return new Rational(-this.numerator, this.denominator);
  }

  abs(): Rational {
    return this.numerator < 0n ? this.negated() : this;
  }

  floor(): bigint {
    return (this.numerator - residue(this.numerator, this.denominator)) / this.denominator;
  }

  ceiling(): bigint {
    return -this.negated().floor();
  }

  /** Rounds toward zero, as C does. */
  truncate(): bigint {
    return this.numerator / this.denominator;
  }

  compare(other: Rational): number {
    const same = this.denominator === other.denominator;
    const left = same ? this.numerator : this.numerator * other.denominator;
    const right = same ? other.numerator : other.numerator * this.denominator;
    return left < right ? -1 : left > right ? 1 : 0;
  }

  equals(other: Rational): boolean {
    return this.numerator === other.numerator && this.denominator === other.denominator;
  }

  min(other: Rational): Rational {
    return this.compare(other) <= 0 ? this : other;
  }

  max(other: Rational): Rational {
    return this.compare(other) >= 0 ? this : other;
  }

  toString(): string {
    return this.isInteger ? `${this.numerator}` : `${this.numerator}/${this.denominator}`;
  }
}
