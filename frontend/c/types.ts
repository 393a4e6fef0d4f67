/** C's arithmetic types on LP64, and the rules that pick the type of an operation (C11 §6.3.1). */
import type { Sort } from "../../src/math/variable.js";

export interface IntegerType {
  readonly kind: "integer";
  /** 1 for `_Bool`. */
  readonly bits: number;
  readonly signed: boolean;
}

export type Type =
  | IntegerType
  | { readonly kind: "real" }
  /** Made of literals such as `0.1`. It is exact if it ends up in a `real`; anywhere else it would be a `double`. */
  | { readonly kind: "decimal" }
  /** May be declared, but no value of it may be used. */
  | { readonly kind: "unusable"; readonly cause: string };

export const integerType = (bits: number, signed: boolean): IntegerType => ({ kind: "integer", bits, signed });
export const unsupported = (what: string): Type => ({ kind: "unusable", cause: `${what} are not supported` });

export const BOOL: IntegerType = integerType(1, false);
export const INT: IntegerType = integerType(32, true);
export const REAL: Type = { kind: "real" };
export const DECIMAL: Type = { kind: "decimal" };
export const VOID: Type = { kind: "unusable", cause: "a void expression has no value" };
export const POINTER: Type = unsupported("pointers");
export const FLOATS_REFUSED = "floating-point numbers are not supported; the type 'real' is exact";
export const FLOAT: Type = { kind: "unusable", cause: FLOATS_REFUSED };

/** Names that are types unless the program declares them otherwise. */
export const STANDARD_TYPES: ReadonlyMap<string, Type> = new Map<string, Type>([
  ["void", VOID],
  ["int", INT],
  ["char", integerType(8, true)],
  ["float", FLOAT],
  ["double", FLOAT],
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
  if (words.includes("double")) return FLOAT;
  const bits = words.includes("char") ? 8 : words.includes("short") ? 16 : words.includes("long") ? 64 : 32;
  return integerType(bits, !words.includes("unsigned"));
}

export const sortFor = (type: Type): Sort => (type.kind === "integer" ? "integer" : "real");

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
  return a.kind === "integer" && b.kind === "integer" ? a.bits === b.bits && a.signed === b.signed : a.kind === b.kind;
}

export const promoted = (type: Type): Type => (type.kind === "integer" && type.bits < INT.bits ? INT : type);

/** The usual arithmetic conversions. */
export function commonType(first: Type, second: Type): Type {
  const [a, b] = [promoted(first), promoted(second)];
  if (a.kind === "integer" && b.kind === "integer")
    return a.bits === b.bits ? integerType(a.bits, a.signed && b.signed) : a.bits > b.bits ? a : b;
  return [a, b].find(({ kind }) => kind === "unusable") ?? (a.kind === "real" || b.kind === "real" ? REAL : DECIMAL);
}
