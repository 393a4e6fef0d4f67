/** Sizes and offsets in bytes, as gcc lays types out on LP64. */
import type { Expression } from "../../../src/program/expression.js";
import { binary, integer } from "../../terms.js";
import type { Syntax } from "../syntax.js";
import type { Packing } from "../tokens.js";
import { type Field, FLOAT, INT, type Layout, type Type, unsupported } from "../types.js";

export interface Member {
  readonly name?: string;
  readonly type: Type;
  /** For a bit field, in bits. */
  readonly width?: bigint;
}

const WORD = 8n;

export const isAggregate = ({ kind }: Type): boolean => kind === "array" || kind === "record";
export const constantIn = (expression: Expression | undefined): bigint | undefined =>
  expression?.kind === "constant" ? expression.value.numerator : undefined;

export function scalarSize(type: Type): bigint {
  if (type.kind === "integer") return (BigInt(type.bits) + (type.shift ?? 0n) + 7n) / 8n;
  return type === FLOAT ? 4n : WORD;
}

export function sizeIfKnown(type: Type): Expression | undefined {
  if (type.kind === "unusable") return undefined;
  if (type.kind === "record") return type.layout?.faithful ? integer(type.layout.size) : undefined;
  if (type.kind !== "array") return integer(scalarSize(type));
  const element = sizeIfKnown(type.element);
  return element && type.length && binary("*", type.length, element);
}

/** The room that an object takes here. It differs from `sizeof` only where the layout is not faithful. */
export function extentOf(type: Type): bigint | undefined {
  if (type.kind === "record") return type.layout?.size;
  if (type.kind !== "array") return scalarSize(type);
  const [length, element] = [constantIn(type.length), extentOf(type.element)];
  return length === undefined || element === undefined ? undefined : length * element;
}

export function sizeOf(type: Type, at: Syntax): Expression {
  return sizeIfKnown(type) ?? at.refuse(type.kind === "unusable" ? type.cause : "the size of this type is not known");
}

function alignmentOf(type: Type): bigint {
  if (type.kind === "array") return alignmentOf(type.element);
  return type.kind === "record" ? (type.layout?.alignment ?? WORD) : scalarSize(type);
}

const roundUp = (size: bigint, unit: bigint): bigint => ((size + unit - 1n) / unit) * unit;
export const larger = (a: bigint, b: bigint): bigint => (a > b ? a : b);

function bitField(type: Type, width: bigint, start: bigint): Type {
  if (type.kind !== "integer" || width > INT.bits) return unsupported("bit fields of more than 32 bits");
  return { ...type, bits: Number(width), shift: start % 8n };
}

export function layOut(members: readonly Member[], union: boolean, packing?: Packing): Layout {
  const limit = packing === "packed" ? 1n : packing === "unknown" ? undefined : packing;
  let [bits, alignment] = [0n, 1n];
  const fields = members.flatMap(({ name, type, width }): Field[] => {
    const natural = alignmentOf(type);
    const own = limit && limit < natural && width !== 0n ? limit : natural;
    // A bit field follows at once, unless it would then cross a boundary of its type.
    const follows = width && (limit || (bits % (8n * natural)) + width <= 8n * natural);
    const start = union ? 0n : follows ? bits : roundUp(bits, 8n * own);
    bits = larger(bits, start + (width ?? 8n * (extentOf(type) ?? 0n)));
    if (width !== undefined && name === undefined) return [];
    alignment = larger(alignment, own);
    return [{ name, type: width === undefined ? type : bitField(type, width, start), offset: start / 8n }];
  });
  const size = roundUp(bits, 8n) / 8n;
  const faithful =
    packing !== "unknown" && members.every(({ type }) => sizeIfKnown(type.kind === "array" ? type.element : type));
  const nesting = 1 + members.reduce((deepest, { type }) => Math.max(deepest, nestingOf(type)), 0);
  return { fields, union, size: roundUp(size, alignment), alignment, faithful, nesting };
}

/** Whether gcc may put the parts of the type elsewhere. Its bytes then cannot be viewed under another type. */
export function isSkewed(type: Type): boolean {
  return type.kind === "array" ? isSkewed(type.element) : type.kind === "record" && type.layout?.faithful === false;
}

/** Where a scalar begins, in bits. */
export const firstBit = ({ offset, type }: Field): bigint =>
  8n * offset + (type.kind === "integer" ? (type.shift ?? 0n) : 0n);

/** Looks inside anonymous members too. */
export function fieldNamed(type: Type, name: string): Field | undefined {
  for (const field of (type.kind === "record" && type.layout?.fields) || []) {
    if (field.name === name) return field;
    const inner = field.name === undefined ? fieldNamed(field.type, name) : undefined;
    if (inner) return { ...inner, offset: field.offset + inner.offset };
  }
  return undefined;
}

/** The element or field with this number. An array of open length has any number of them. */
export function partOf(type: Type, index: bigint): Field | undefined {
  if (type.kind === "record") return type.layout?.fields[Number(index)];
  if (type.kind !== "array" || index < 0n || index >= (constantIn(type.length) ?? index + 1n)) return undefined;
  return { name: `${index}`, type: type.element, offset: index * (extentOf(type.element) ?? 0n) };
}

/** The members of a union share their bytes, so even a small type may have any number of scalars. */
const MAX_PARTS = 1024;

/** The type must have an extent. Gives `undefined` if it has too many parts to list. */
export function scalarsOf(whole: Type): Field[] | undefined {
  const parts: Field[] = [{ type: whole, offset: 0n }];
  for (const { type, offset } of parts)
    for (let index = 0n, part = partOf(type, index); part && extentOf(type); part = partOf(type, ++index))
      if (parts.push({ type: part.type, offset: offset + part.offset }) > MAX_PARTS) return undefined;
  return parts.filter(({ type }) => !isAggregate(type) && type.kind !== "unusable");
}

export function containsPointer(type: Type): boolean {
  const parts = new Set([type]);
  for (const part of parts) {
    if (part.kind === "array") parts.add(part.element);
    for (const field of (part.kind === "record" && part.layout?.fields) || []) parts.add(field.type);
  }
  return [...parts].some(({ kind }) => kind === "pointer");
}

const MAX_NESTING = 100;

function nestingOf(type: Type): number {
  if (type.kind === "array") return 1 + nestingOf(type.element);
  return type.kind === "record" ? (type.layout?.nesting ?? 0) : 0;
}

/** Names let types nest deeper than the syntax does, and the functions here recurse on them. */
export function limited(type: Type, at: Syntax): Type {
  return nestingOf(type) > MAX_NESTING ? at.refuse("this type is nested too deeply") : type;
}

/** The indices and field names that lead to a bit. */
export function pathTo(type: Type, bit: bigint): string[] {
  const part =
    type.kind === "array"
      ? partOf(type, bit / 8n / (extentOf(type.element) || 1n))
      : type.kind === "record"
        ? type.layout?.fields.findLast((field) => firstBit(field) <= bit)
        : undefined;
  return part ? [...(part.name ? [part.name] : []), ...pathTo(part.type, bit - 8n * part.offset)] : [];
}
