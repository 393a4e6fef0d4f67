/** String literals: arrays of `char` that nothing changes. */

import { integer } from "../../terms.js";
import type { Context } from "../context.js";
import { ESCAPES } from "../literals.js";
import type { Syntax } from "../syntax.js";
import { CHAR, type Type, unsupported } from "../types.js";
import type { Reference } from "./objects.js";

const MAX_LENGTH = 100_000;
const PIECE = /\\([0-7]{1,3})|\\x([\da-fA-F]+)|\\u([\da-fA-F]{4})|\\U([\da-fA-F]{8})|\\(.)|(.)/gsu;

export const isString = ({ kind }: Syntax): boolean => kind === "string_literal" || kind === "concatenated_string";

function bytesIn([, octal, hex, short, long, letter, plain]: RegExpExecArray): number[] {
  if (octal || hex) return [Number.parseInt(octal ?? hex?.slice(-2) ?? "", octal ? 8 : 16)];
  if (letter) return [ESCAPES[letter] ?? letter.charCodeAt(0)];
  const point = Math.min(Number.parseInt(short ?? long ?? "", 16), 0x10ffff);
  return [...new TextEncoder().encode(plain ?? String.fromCodePoint(point))];
}

/** In UTF-8, with the final 0. `undefined` for a wide string. */
export function charactersOf(node: Syntax): bigint[] | undefined {
  const pieces = node.descendants("string_literal").map(({ text }) => /^(?:u8)?"(.*)"$/s.exec(text)?.[1]);
  if (node.descendants("identifier")[0]) node.refuse(`'${node.descendants("identifier")[0]?.text}' is not declared`);
  if (pieces.includes(undefined)) return undefined;
  if (pieces.join("").length > MAX_LENGTH) node.refuse("this string is too large");
  const bytes = pieces.flatMap((piece) => [...(piece ?? "").matchAll(PIECE)].flatMap(bytesIn));
  return [...bytes, 0].map((byte) => BigInt.asIntN(8, BigInt(byte)));
}

export const isFunctionName = (name: string): boolean => /^__(?:func|FUNCTION|PRETTY_FUNCTION)__$/.test(name);

/** `node` is a literal, or `__func__`. */
export function stringObject({ memory, callers }: Context, node: Syntax): Reference {
  const ownName = (): bigint[] => [...new TextEncoder().encode(callers.at(-1)), 0].map(BigInt);
  const characters = isString(node) ? charactersOf(node) : ownName();
  const element = characters ? CHAR : unsupported("wide strings");
  const type: Type = { kind: "array", element, length: characters && integer(BigInt(characters.length)) };
  const initial = (characters ?? []).map((code, index) => ({
    offset: BigInt(index),
    type: CHAR,
    value: integer(code),
  }));
  const block = memory.declaredBy(node, { kind: "literal", name: "string", owner: "temporary", type, initial });
  return { type, address: integer(block.base) };
}
