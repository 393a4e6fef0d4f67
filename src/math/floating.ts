/**
 * IEEE 754 binary formats with rounding to nearest, computed exactly on rationals. A finite value stands for itself.
 * The infinities and NaN are numbers beyond every finite value, the same in all formats, so widening changes nothing.
 * NaN has both signs, which makes negation linear. Zero has one.
 */
import { absolute, Rational } from "./rational.js";

export type FormatName = "float" | "double";

export interface Format {
  readonly name: FormatName;
  /** The bits of the significand, the hidden one included. */
  readonly precision: number;
  readonly largest: Rational;
  /** The least positive value. Every finite value is a multiple of it. */
  readonly smallest: Rational;
  /** From here on, a number rounds to infinity. */
  readonly overflow: Rational;
  /** The most that rounding changes a number of the normal range, as a share of that number. */
  readonly relativeError: Rational;
}

export const powerOfTwo = (exponent: number): Rational =>
  exponent < 0 ? Rational.of(1n, 1n << BigInt(-exponent)) : Rational.of(1n << BigInt(exponent));

export const INFINITY: Rational = powerOfTwo(1024);
export const NAN: Rational = powerOfTwo(1025);
const HALF = powerOfTwo(-1);

function formatWith(name: FormatName, precision: number, maxExponent: number): Format {
  const beyond = powerOfTwo(maxExponent + 1);
  return {
    name,
    precision,
    largest: beyond.minus(powerOfTwo(maxExponent + 1 - precision)),
    smallest: powerOfTwo(2 - maxExponent - precision),
    overflow: beyond.minus(powerOfTwo(maxExponent - precision)),
    relativeError: Rational.of(1n, (1n << BigInt(precision)) + 1n),
  };
}

export const FORMATS: Readonly<Record<FormatName, Format>> = {
  float: formatWith("float", 24, 127),
  double: formatWith("double", 53, 1023),
};

export const isFiniteIn = ({ largest }: Format, value: Rational): boolean => value.abs().compare(largest) <= 0;
export const isNotANumber = (value: Rational): boolean => value.abs().compare(INFINITY) > 0;

const signed = (sign: number, value: Rational): Rational => (sign < 0 ? value.negated() : value);

/** `⌊log₂ |value|⌋`, for a value that is not 0. */
export function exponentOf(value: Rational): number {
  const estimate = absolute(value.numerator).toString(2).length - value.denominator.toString(2).length;
  return value.abs().compare(powerOfTwo(estimate)) < 0 ? estimate - 1 : estimate;
}

/** The distance between the values of the format around a number. */
function spacingAt({ precision, smallest }: Format, value: Rational): Rational {
  return value.isZero ? smallest : powerOfTwo(exponentOf(value) + 1 - precision).max(smallest);
}

/** The value nearest to an exact number. A tie goes to the even significand. */
export function round(format: Format, exact: Rational): Rational {
  if (exact.abs().compare(format.overflow) >= 0) return signed(exact.sign, INFINITY);
  const spacing = spacingAt(format, exact);
  const raised = exact.over(spacing).plus(HALF);
  const nearest = raised.floor();
  return spacing.times(Rational.of(raised.isInteger ? nearest - (nearest & 1n) : nearest));
}

/** Like `round`, but NaN stays NaN. It leaves exactly the values of the format unchanged. */
export const narrow = (format: Format, value: Rational): Rational =>
  isNotANumber(value) ? signed(value.sign, NAN) : round(format, value);

/** The greatest value of the format that is at most the number, with NaN at both ends of the order. */
export function valueBelow(format: Format, bound: Rational): Rational | undefined {
  if (!isFiniteIn(format, bound))
    return [NAN, INFINITY, format.largest, INFINITY.negated(), NAN.negated()].find((v) => v.compare(bound) <= 0);
  const spacing = spacingAt(format, bound);
  return spacing.times(Rational.of(bound.over(spacing).floor()));
}

export const valueAbove = (format: Format, bound: Rational): Rational | undefined =>
  valueBelow(format, bound.negated())?.negated();

export function sum(format: Format, a: Rational, b: Rational): Rational {
  const special = [a, b].filter((operand) => !isFiniteIn(format, operand));
  if (special.length === 0) return round(format, a.plus(b));
  if (special.length === 2 && a.sign !== b.sign) return NAN;
  return a.abs().compare(b.abs()) >= 0 ? a : b;
}

export function product(format: Format, a: Rational, b: Rational): Rational {
  if (isFiniteIn(format, a) && isFiniteIn(format, b)) return round(format, a.times(b));
  return a.isZero || b.isZero ? NAN : signed(a.sign * b.sign, a.abs().max(b.abs()));
}

/** A divisor of 0 counts as +0. */
export function quotient(format: Format, a: Rational, b: Rational): Rational {
  if (!isFiniteIn(format, b)) return isFiniteIn(format, a) && !isNotANumber(b) ? Rational.ZERO : NAN;
  if (!isFiniteIn(format, a)) return signed(b.sign, a);
  if (b.isZero) return a.isZero ? NAN : signed(a.sign, INFINITY);
  return round(format, a.over(b));
}
