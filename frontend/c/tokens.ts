/** Text to preprocessing tokens (C11 §6.4), each with its place in the text as the user sees it. */
import { present } from "../../src/collections.js";
import type { Position } from "../../src/program/program.js";
import { InputError } from "../diagnostic.js";

const KINDS = ["string", "character", "word", "number", "symbol", "stray"] as const;

/** A number is the greatest alignment that `#pragma pack` allows. */
export type Packing = bigint | "packed" | "unknown";

export interface Token {
  /** A `stray` is only an error if it survives preprocessing. */
  readonly kind: (typeof KINDS)[number];
  readonly text: string;
  readonly position: Position;
  readonly startsLine: boolean;
  /** Whether white space comes before it. */
  readonly spaced: boolean;
  /** Set on a `struct`, `union` or `enum` that is not laid out as usual. */
  readonly packing?: Packing;
}

const MAX_CHARACTERS = 4_000_000;

const PATTERNS: Readonly<Record<Token["kind"] | "blank", RegExp>> = {
  blank: /\s+|\/\/[^\n]*|\/\*.*?(?:\*\/|$)/,
  string: /(?:u8|[LuU])?"(?:[^"\\\n]|\\.)*"/,
  character: /[LuU]?'(?:[^'\\\n]|\\.)*'/,
  word: /[A-Za-z_]\w*/,
  number: /\.?\d(?:[eEpP][+-]|[\w.])*/,
  symbol: /\.\.\.|<<=|>>=|->|\+\+|--|<<|>>|&&|\|\||##|[-+*/%&|^<>=!]=?|[()[\]{}.,;:?~#]/,
  stray: /["'][^\n]*|./,
};
const TOKEN = Object.entries(PATTERNS)
  .map(([kind, pattern]) => `(?<${kind}>${pattern.source})`)
  .join("|");

/** Joins the lines that end in a backslash. `starts` holds the offset in `text` at which each original line begins. */
function splice(source: string): { text: string; starts: number[] } {
  const starts: number[] = [];
  let text = "";
  for (const line of source.split(/\r\n?|\n/)) {
    starts.push(text.length);
    const trimmed = line.trimEnd();
    text += trimmed.endsWith("\\") ? trimmed.slice(0, -1) : `${line}\n`;
  }
  return { text, starts };
}

/** `file` names an included file. */
export function tokenize(source: string, file?: string): Token[] {
  if (source.length > MAX_CHARACTERS) throw new InputError(`the text is longer than ${MAX_CHARACTERS} characters`);
  const { text: whole, starts } = splice(source);
  const tokens: Token[] = [];
  let [line, startsLine, spaced] = [1, true, false];
  for (const { 0: text, index, groups } of whole.matchAll(new RegExp(TOKEN, "gsu"))) {
    while ((starts[line] ?? Number.POSITIVE_INFINITY) <= index) line++;
    const position = { line, column: index - present(starts[line - 1]) + 1, ...(file && { file }) };
    const kind = KINDS.find((name) => groups?.[name] !== undefined);
    if (kind) tokens.push({ kind, text, position, startsLine, spaced });
    else if (text.startsWith("/*") && !text.endsWith("*/")) throw new InputError("this comment never ends", position);
    startsLine = !kind && (startsLine || (!text.startsWith("/") && text.includes("\n")));
    spaced = !kind;
  }
  return tokens;
}

export function spell(tokens: readonly Token[]): string {
  return tokens.map(({ text, spaced }, index) => (spaced && index > 0 ? ` ${text}` : text)).join("");
}
