/** Floating-point values and conditions in C's terms. Inside, the infinities and NaN are just large numbers. */
import { range } from "../src/collections.js";
import { atLeast, atMost, type Cube, equal } from "../src/math/constraint.js";
import { substituteCube, tidy } from "../src/math/cube.js";
import {
  exponentOf,
  FORMATS,
  type Format,
  INFINITY,
  isFiniteIn,
  isNotANumber,
  NAN,
  powerOfTwo,
  round,
  valueAbove,
  valueBelow,
} from "../src/math/floating.js";
import { Linear } from "../src/math/linear.js";
import { Rational } from "../src/math/rational.js";
import { isFeasible } from "../src/math/satisfy.js";
import type { Names, Variable } from "../src/math/variable.js";

const NAMED: ReadonlyMap<string, Rational> = new Map([
  ["INFINITY", INFINITY],
  ["NAN", NAN],
  ["FLT_MAX", FORMATS.float.largest],
  ["DBL_MAX", FORMATS.double.largest],
]);
const MOST_DIGITS = 17;
const LONGEST_INTEGER = Rational.of(10n ** 15n);

/** The C name of a special value. */
export function nameOf(value: Rational): string | undefined {
  const name = [...NAMED].find(([, named]) => named.equals(value.abs()))?.[0];
  return name && (value.sign < 0 ? `-${name}` : name);
}

/** Reads what `floatingText` writes. */
export function parseFloating(text: string): Rational | undefined {
  if (/^-[^-]/.test(text)) return parseFloating(text.slice(1))?.negated();
  const [, digits = "", exponent = "0", suffix] = /^([\d.]+)(?:e([+-]?\d{1,3}))?(f)?$/.exec(text) ?? [];
  const scale = Rational.of(10n ** BigInt(Math.abs(Number(exponent))));
  const exact = Rational.parse(digits)?.times(exponent.startsWith("-") ? Rational.ONE.over(scale) : scale);
  return NAMED.get(text) ?? (exact && round(suffix ? FORMATS.float : FORMATS.double, exact));
}

/** A short C constant that has exactly this value of the format. */
export function floatingText(format: Format, value: Rational): string {
  if (isNotANumber(value)) return "NAN";
  if (value.sign < 0) return `-${floatingText(format, value.negated())}`;
  const name = nameOf(value);
  if (name || (value.isInteger && value.compare(LONGEST_INTEGER) < 0)) return name ?? `${value}`;
  const exponent = Math.max(exponentOf(value), -1022) - 52;
  const native = Number(value.over(powerOfTwo(exponent)).floor()) * 2 ** exponent;
  const texts = range(MOST_DIGITS).map((digits) => {
    const text = `${Number(native.toExponential(digits))}`.replace("+", "");
    return `${/[.e]/.test(text) ? text : native.toExponential(digits).replace("+", "")}${format.name === "float" ? "f" : ""}`;
  });
  return texts.find((text) => parseFloating(text)?.equals(value)) ?? `${value}`;
}

/** The least and greatest value other than NaN that meet constraints on one variable. */
function extremesOf(format: Format, variable: Variable, own: Cube): [Rational, Rational] | undefined {
  const meets = (value: Rational): boolean => own.every((c) => c.holdsAt(new Map([[variable, value]])));
  const nudge = format.smallest.times(powerOfTwo(-1));
  const borders = [INFINITY, INFINITY.negated(), ...own.map(({ form }) => form.solvedFor(variable).constant)];
  const values = borders
    .flatMap((at) => [at, at.minus(nudge), at.plus(nudge)])
    .flatMap((at) => [valueBelow(format, at) ?? [], valueAbove(format, at) ?? []].flat())
    .filter((value) => !isNotANumber(value) && meets(value))
    .sort((a, b) => a.compare(b));
  const [low, high] = [values[0], values.at(-1)];
  return low && high && [low, high];
}

/** The parts of a C condition for constraints on one variable, or `undefined` if no value meets them. */
function rangeText(format: Format, variable: Variable, name: string, own: Cube): string[] | undefined {
  const hasNaN = [NAN, NAN.negated()].some((value) => own.every((c) => c.holdsAt(new Map([[variable, value]]))));
  const [low, high] = extremesOf(format, variable, own) ?? [];
  if (!low || !high) return hasNaN ? [`${name} != ${name}`] : undefined;
  if (low.equals(high) && !hasNaN) return [`${name} == ${floatingText(format, low)}`];
  const side = (end: Rational, sign: 1 | -1): string[] => {
    if (end.sign === sign && !isFiniteIn(format, end)) return [];
    const nudged = end.plus(format.smallest.times(Rational.of(sign, 2n)));
    const outside = (sign > 0 ? valueAbove : valueBelow)(format, nudged) ?? end;
    const [closed, open] = [floatingText(format, end), floatingText(format, outside)];
    const [toward, away] = sign > 0 ? ["<", ">"] : [">", "<"];
    const isOpen = open.length < closed.length || (end.abs().equals(format.largest) && end.sign === sign);
    if (hasNaN) return [`!(${name} ${isOpen ? `${away}= ${open}` : `${away} ${closed}`})`];
    return [`${name} ${isOpen ? `${toward} ${open}` : `${toward}= ${closed}`}`];
  };
  const parts = [...side(low, -1), ...side(high, 1)];
  return parts.length > 0 || hasNaN ? parts : [`${name} == ${name}`];
}

/** Splits a cube so that the variable is finite wherever it is related to another. */
function byClass(format: Format, variable: Variable, cube: Cube): Cube[] {
  if (!cube.some(({ form }) => form.mentions(variable) && form.terms.length > 1)) return [cube];
  const [form, largest] = [Linear.variable(variable), Linear.constant(format.largest)];
  const specials = [INFINITY, NAN].flatMap((value) => [value, value.negated()]).map((value) => Linear.constant(value));
  return [
    [...cube, atMost(form, largest), atLeast(form, largest.negated())],
    ...specials.map((value) => [...substituteCube(cube, new Map([[variable, value]])), equal(form, value)]),
  ]
    .map((part) => tidy(part))
    .filter((part) => isFeasible(part));
}

/** The cube's cases: the ranges of its floating-point variables as text, and the other constraints, which are exact. */
export function floatingCases(cube: Cube, names: Names): { ranges: string[]; rest: Cube }[] {
  const floating = [...new Set(cube.flatMap(({ form }) => form.variables))]
    .sort((a, b) => a - b)
    .flatMap((variable) => [names.formatOf?.(variable) ?? []].flat().map((format) => ({ variable, format })));
  const cases = floating.reduce<Cube[]>(
    (parts, { format, variable }) => parts.flatMap((part) => byClass(format, variable, part)),
    [cube],
  );
  return cases.flatMap((part) => {
    const own = part.filter(({ form }) => form.terms.length === 1 && floating.some((f) => form.mentions(f.variable)));
    const ranges = floating.map(({ format, variable }) =>
      rangeText(
        format,
        variable,
        names(variable),
        own.filter(({ form }) => form.mentions(variable)),
      ),
    );
    if (!ranges.every((texts) => texts !== undefined)) return [];
    return [{ ranges: ranges.flat(), rest: part.filter((constraint) => !own.includes(constraint)) }];
  });
}
