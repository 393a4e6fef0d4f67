/** The values and types of number and character literals (C11 §6.4.4). */
import { round } from "../../src/math/floating.js";
import { Rational } from "../../src/math/rational.js";
import { constant, integer } from "../terms.js";
import type { Syntax } from "./syntax.js";
import { DECIMAL, DOUBLE, FLOAT, integerType, LONG_DOUBLE, machineRange } from "./types.js";
import { intValue, placeholder, type Value } from "./values.js";

const MAX_DIGITS = 1000;
const DECIMAL_DIGITS = /^(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?([fl])?$/;
const HEXADECIMAL = /^(0x(?=\.?[\da-f])[\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)([fl])?$/;
export const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };

function integerLiteral(digits: string, suffix: string): Value {
  const value = BigInt(digits.replace(/^0(?=\d)/, "0o"));
  const signs = suffix.includes("u") ? [false] : digits.startsWith("0") ? [true, false] : [true];
  const candidates = (suffix.includes("l") ? [64] : [32, 64]).flatMap((bits) =>
    signs.map((sign) => integerType(bits, sign)),
  );
  const type = candidates.find((candidate) => value <= machineRange(candidate)[1]) ?? integerType(64, true);
  return { type, expression: integer(value) };
}

export function numberLiteral(node: Syntax): Value {
  const text = node.text.toLowerCase();
  if (text.length > MAX_DIGITS) node.refuse("this constant is too large");
  const [, digits, suffix = ""] = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/.exec(text) ?? [];
  if (digits) return integerLiteral(digits, suffix);
  const [, whole, fraction = "", exponent = "0", width] = HEXADECIMAL.exec(text) ?? DECIMAL_DIGITS.exec(text) ?? [];
  if (whole === undefined || !/[.ep]/.test(text)) node.refuse(`'${node.text}' is not a number`);
  if (width === "l") return placeholder(LONG_DOUBLE);
  const isHexadecimal = text.startsWith("0x");
  const shift = Number(exponent) - fraction.length * (isHexadecimal ? 4 : 1);
  if (Math.abs(shift) > MAX_DIGITS * (isHexadecimal ? 4 : 1)) node.refuse("this exponent is too large");
  const [mantissa, scale] = [BigInt(whole + fraction), (isHexadecimal ? 2n : 10n) ** BigInt(Math.abs(shift))];
  const exact = shift < 0 ? Rational.of(mantissa, scale) : Rational.of(mantissa * scale);
  if (width) return { type: FLOAT, expression: constant(round(FLOAT.format, exact)), isLiteral: true };
  return {
    type: DECIMAL,
    expression: constant(exact),
    rounded: constant(round(DOUBLE.format, exact)),
    isLiteral: true,
  };
}

function characterCode(text: string): number | undefined {
  if (/^'[ -~\t]'$/.test(text)) return text.charCodeAt(1);
  const [, octal, hex, letter] = /^'\\(?:([0-7]{1,3})|x([\da-fA-F]{1,2})|([abtnvfre\\'"?]))'$/.exec(text) ?? [];
  if (letter) return ESCAPES[letter] ?? letter.charCodeAt(0);
  return octal ? Number.parseInt(octal, 8) : hex ? Number.parseInt(hex, 16) : undefined;
}

/** `char` is signed, so `'\xff'` is -1. */
export function characterLiteral(node: Syntax): Value {
  const code = characterCode(node.text) ?? node.refuse("a character literal must be one ASCII character or escape");
  return intValue(BigInt.asIntN(8, BigInt(code)));
}
