/** The machine's floating-point numbers as the analyzer holds them. */
import { INFINITY, NAN, powerOfTwo } from "../../src/math/floating.js";
import { Rational } from "../../src/math/rational.js";

export function exactly(value: number): Rational {
  if (Number.isNaN(value)) return NAN;
  if (value < 0) return exactly(-value).negated();
  if (value === Number.POSITIVE_INFINITY) return INFINITY;
  let [whole, exponent] = [value, 0];
  while (!Number.isInteger(whole)) [whole, exponent] = [whole * 2, exponent - 1];
  return Rational.of(BigInt(whole)).times(powerOfTwo(exponent));
}
