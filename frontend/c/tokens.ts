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
  /** Whether white space comes before it. */
  readonly spaced: boolean;
  /** Set on a `struct`, `union` or `enum` that is not laid out as usual. */
  readonly packing?: Packing;
}

const MAX_CHARACTERS = 4_000_000;
const MAX_TOKENS = 500_000;

export function checkLength(tokens: number): void {
  if (tokens > MAX_TOKENS) throw new InputError(`the program is longer than ${MAX_TOKENS} tokens`);
}

const PATTERNS: Readonly<Record<Token["kind"] | "blank", RegExp>> = {
  blank: /\s+|\/\/[^\n]*|\/\*.*?(?:\*\/|$)/,
  string: /(?:u8|[LuU])?"(?:[^"\\\n]|\\.)*"/,
  character: /[LuU]?'(?:[^'\\\n]|\\.)*'/,
  word: /[A-Za-z_]\w*/,
  number: /\.?\d(?:[eEpP][+-]|[\w.])*/,
  symbol: /\.\.\.|<<=|>>=|->|\+\+|--|<<|>>|&&|\|\||##|[-+*/%&|^<>=!]=?|[()[\]{}.,;:?~#]/,
  stray: /["'][^\n]*|./,
};
/** Group 1 is a blank, and the kinds follow in their order. Named groups would be several times slower. */
const TOKEN = [PATTERNS.blank, ...KINDS.map((kind) => PATTERNS[kind])].map(({ source }) => `(${source})`).join("|");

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

/** The lines that hold tokens, one at a time, so that a refusal need not wait for the rest. `file` names an included file. */
export function* tokenLines(source: string, file?: string): Generator<Token[]> {
  if (source.length > MAX_CHARACTERS) throw new InputError(`the text is longer than ${MAX_CHARACTERS} characters`);
  const { text: whole, starts } = splice(source);
  let tokens: Token[] = [];
  let [line, spaced] = [1, false];
  for (const match of whole.matchAll(new RegExp(TOKEN, "gsu"))) {
    const { 0: text, index } = match;
    while ((starts[line] ?? Number.POSITIVE_INFINITY) <= index) line++;
    const column = index - present(starts[line - 1]) + 1;
    const position = file ? { line, column, file } : { line, column };
    const kind = KINDS[match.indexOf(text, 1) - 2];
    if (kind) checkLength(tokens.push({ kind, text, position, spaced }));
    else if (text.startsWith("/*") && !text.endsWith("*/")) throw new InputError("this comment never ends", position);
    else if (tokens.length > 0 && !text.startsWith("/") && text.includes("\n")) {
      yield tokens;
      tokens = [];
    }
    spaced = !kind;
  }
  if (tokens.length > 0) yield tokens;
}

export const tokenize = (source: string): Token[] => [...tokenLines(source)].flat();

export function spell(tokens: readonly Token[]): string {
  return tokens.map(({ text, spaced }, index) => (spaced && index > 0 ? ` ${text}` : text)).join("");
}
