/** C's arithmetic types on LP64, and the rules that pick the type of an operation (C11 §6.3.1). */

import { FORMATS, type Format } from "../../src/math/floating.js";
import type { Sort } from "../../src/math/variable.js";
import type { Expression } from "../../src/program/expression.js";

export interface IntegerType {
  readonly kind: "integer";
  readonly bits: number;
  readonly signed: boolean;
  /** Set for `_Bool`, which takes every value but 0 as 1. */
  readonly isBoolean?: boolean;
  /** For a bit field: how many bits of its first byte come before it. */
  readonly shift?: bigint;
}

export interface Field {
  /** Absent for an anonymous struct or union. */
  readonly name?: string;
  readonly type: Type;
  readonly offset: bigint;
}

export interface Layout {
  readonly fields: readonly Field[];
  readonly union: boolean;
  readonly size: bigint;
  readonly alignment: bigint;
  /** False if gcc may lay it out otherwise, as with the attribute `aligned`. */
  readonly faithful: boolean;
  /** How many arrays and records lie one inside the other, this one included. */
  readonly nesting: number;
}

/** A struct or a union. There is one such object for each, and it gets its layout when it is defined. */
export interface RecordType {
  readonly kind: "record";
  readonly name: string;
  layout?: Layout;
}

export interface FloatingType {
  readonly kind: "floating";
  readonly format: Format;
}

export type Type =
  | FloatingType
  | IntegerType
  | RecordType
  | { readonly kind: "pointer"; readonly target: Type }
  | { readonly kind: "array"; readonly element: Type; readonly length?: Expression }
  | { readonly kind: "real" }
  /** Made of literals such as `0.1`. It is exact if it ends up in a `real`; anywhere else it is a `double`. */
  | { readonly kind: "decimal" }
  /** May be declared, but no value of it may be used. The type of a function has a `result`. */
  | { readonly kind: "unusable"; readonly cause: string; readonly result?: Type };

export const integerType = (bits: number, signed: boolean): IntegerType => ({ kind: "integer", bits, signed });
export const unsupported = (what: string): Type => ({ kind: "unusable", cause: `${what} are not supported` });

const BOOL: IntegerType = { ...integerType(1, false), isBoolean: true };
export const INT: IntegerType = integerType(32, true);
export const REAL: Type = { kind: "real" };
export const DECIMAL: Type = { kind: "decimal" };
export const VOID: Type = { kind: "unusable", cause: "a void expression has no value" };
export const CHAR: IntegerType = integerType(8, true);
export const SIZE: IntegerType = integerType(64, false);
export const functionReturning = (result: Type): Type => ({
  kind: "unusable",
  cause: "a function is not an object",
  result,
});
export const pointerTo = (target: Type): Type => ({ kind: "pointer", target });
/** The value of a struct is represented by its address. */
export const holdsAddress = ({ kind }: Type): boolean => kind === "pointer" || kind === "record";
export const FLOAT: FloatingType = { kind: "floating", format: FORMATS.float };
export const DOUBLE: FloatingType = { kind: "floating", format: FORMATS.double };
export const LONG_DOUBLE: Type = unsupported("'long double' numbers");

/** What a declaration or an input of the type says of its format. */
export const formatOf = (type: Type): { format?: Format } => (type.kind === "floating" ? { format: type.format } : {});

/** Names that are types unless the program declares them otherwise. */
export const STANDARD_TYPES: ReadonlyMap<string, Type> = new Map<string, Type>([
  ["void", VOID],
  ["int", INT],
  ["char", integerType(8, true)],
  ["float", FLOAT],
  ["double", DOUBLE],
  ["real", REAL],
  ["_Bool", BOOL],
  ["bool", BOOL],
  ["size_t", integerType(64, false)],
  ["ssize_t", integerType(64, true)],
  ...[8, 16, 32, 64].flatMap((bits): [string, Type][] => [
    [`int${bits}_t`, integerType(bits, true)],
    [`uint${bits}_t`, integerType(bits, false)],
  ]),
]);

/** The type that words such as `unsigned long int` name. */
export function sizedType(words: readonly string[]): Type {
  if (words.includes("double")) return words.includes("long") ? LONG_DOUBLE : DOUBLE;
  const bits = words.includes("char") ? 8 : words.includes("short") ? 16 : words.includes("long") ? 64 : 32;
  return integerType(bits, !words.includes("unsigned"));
}

export const sortFor = (type: Type): Sort => (type.kind === "integer" || holdsAddress(type) ? "integer" : "real");

/** The least and greatest value in a machine word of the type. */
export function machineRange({ bits, signed }: IntegerType): readonly [bigint, bigint] {
  const count = 1n << BigInt(bits);
  return signed ? [-count / 2n, count / 2n - 1n] : [0n, count - 1n];
}

/** `int` and `long` are mathematical integers. */
export const isUnbounded = (type: Type): boolean => type.kind === "integer" && type.signed && type.bits >= INT.bits;

/** Whether converting changes no value. */
export function fitsIn(from: IntegerType, to: IntegerType): boolean {
  if (isUnbounded(from)) return isUnbounded(to);
  const [[low, high], [least, greatest]] = [machineRange(from), machineRange(to)];
  return least <= low && high <= greatest;
}

export function isSameType(a: Type, b: Type): boolean {
  if (a.kind === "floating") return a === b;
  if (a.kind !== "integer" || b.kind !== "integer") return a.kind === b.kind;
  return a.bits === b.bits && a.signed === b.signed && a.shift === b.shift;
}

/** Unlike `isSameType`, this looks at what a pointer points to. */
export function isIdentical(a: Type, b: Type): boolean {
  if (a.kind === "pointer" && b.kind === "pointer") return isIdentical(a.target, b.target);
  if (a.kind !== "array" || b.kind !== "array") return a.kind === "record" ? a === b : isSameType(a, b);
  const [m, n] = [a.length, b.length];
  const isAsLong = m?.kind === "constant" && n?.kind === "constant" ? m.value.equals(n.value) : m === n;
  return isAsLong && isIdentical(a.element, b.element);
}

export const promoted = (type: Type): Type => (type.kind === "integer" && type.bits < INT.bits ? INT : type);

/** The usual arithmetic conversions. */
export function commonType(first: Type, second: Type): Type {
  const [a, b] = [promoted(first), promoted(second)];
  const addresses = [a, b].filter(holdsAddress);
  if (addresses[0]) return addresses.find((type) => type.kind !== "pointer" || type.target !== VOID) ?? addresses[0];
  if (a.kind === "integer" && b.kind === "integer")
    return a.bits === b.bits ? integerType(a.bits, a.signed && b.signed) : a.bits > b.bits ? a : b;
  const has = (kind: Type["kind"]): Type | undefined => [a, b].find((type) => type.kind === kind);
  const floating = has("floating") && (a === DOUBLE || b === DOUBLE || has("decimal") ? DOUBLE : FLOAT);
  return has("unusable") ?? has("real") ?? floating ?? DECIMAL;
}
