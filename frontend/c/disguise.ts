/**
 * Fits tokens to tree-sitter's grammar, which knows neither `?` and `[a, b]` nor which names are types. The parser
 * reads a stand-in for each token, while the tree keeps the token itself.
 */
import { present } from "../../src/collections.js";
import { InputError } from "../diagnostic.js";
import type { Token } from "./tokens.js";
import { STANDARD_TYPES } from "./types.js";

export interface Disguised extends Token {
  readonly standIn: string;
}

const KEYWORDS: ReadonlySet<string> = new Set(
  `auto break case char const continue default do double else enum extern float for goto if inline int long register
  restrict return short signed sizeof static struct switch typedef union unsigned void volatile while asm __asm__
  __inline __inline__ __restrict__ _Alignas _Alignof _Atomic _Generic _Noreturn`.split(/\s+/),
);
const NOISE: readonly string[] = ["__extension__", "__restrict"];
const MEANINGFUL_ATTRIBUTE = /^(?:__)?(?:constructor|destructor|cleanup|mode|vector_size|alias|ifunc)(?:__)?$/;
const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };
const MAX_TOKENS = 500_000;

const isName = (token: Token | undefined): boolean => token?.kind === "word" && !KEYWORDS.has(token.text);
const isOneOf = (token: Token | undefined, texts: string): boolean => texts.split(" ").includes(token?.text ?? "");

/** From the index of each opening bracket to that of its partner. */
function matchBrackets(tokens: readonly Token[]): Map<number, number> {
  const partners = new Map<number, number>();
  const open: number[] = [];
  for (const [index, { kind, text, position }] of tokens.entries()) {
    if (kind === "stray")
      throw new InputError(/^["']/.test(text) ? "this quote is never closed" : `stray character '${text}'`, position);
    if (kind !== "symbol") continue;
    if ("([{".includes(text)) open.push(index);
    if (!")]}".includes(text)) continue;
    const start = open.pop();
    if (start === undefined) throw new InputError(`syntax error: this '${text}' closes nothing`, position);
    const opener = present(tokens[start]);
    if (CLOSERS[opener.text] !== text) {
      if (opener.text === "{") throw new InputError(`syntax error: this '${text}' closes nothing`, position);
      open.push(start);
      break;
    }
    partners.set(start, index);
  }
  const unclosed = tokens[open.at(-1) ?? -1];
  if (unclosed) throw new InputError(`syntax error: this '${unclosed.text}' is never closed`, unclosed.position);
  return partners;
}

function withoutAttributes(tokens: readonly Token[]): Token[] {
  const partners = matchBrackets(tokens);
  let skipTo = -1;
  return tokens.filter((token, index) => {
    if (isOneOf(token, "__attribute__ __attribute")) skipTo = Math.max(skipTo, partners.get(index + 1) ?? -1);
    if (index <= skipTo && MEANINGFUL_ATTRIBUTE.test(token.text))
      throw new InputError(`the attribute '${token.text}' is not supported`, token.position);
    return index > skipTo && !NOISE.includes(token.text);
  });
}

/** The indices from `start` to the next `;` or closing bracket, leaving out what is inside brackets. */
function outerIndices(tokens: readonly Token[], partners: ReadonlyMap<number, number>, start: number): number[] {
  const indices: number[] = [];
  for (let at = start; at < tokens.length && !isOneOf(tokens[at], "; ) ] } typedef"); at = (partners.get(at) ?? at) + 1)
    indices.push(at);
  return indices;
}

function typeNames(tokens: readonly Token[], partners: ReadonlyMap<number, number>): Set<string> {
  const declared = tokens
    .flatMap(({ text }, index) => (text === "typedef" ? outerIndices(tokens, partners, index + 1) : []))
    .filter((index) => isName(tokens[index]) && isOneOf(tokens[index + 1], "; , ["));
  return new Set([...STANDARD_TYPES.keys(), ...declared.map((index) => present(tokens[index]).text)]);
}

function endsOperand(token: Disguised | undefined): boolean {
  return ["x", "0", '""', ")", "]", "++", "--"].includes(token?.standIn ?? "");
}

/** In `(a) - b`, `(f(a)) - b` and `(a * (c)) - b`, only the declarations tell a cast from a difference. */
function mayStartCast(tokens: readonly Token[], partners: ReadonlyMap<number, number>, index: number): boolean {
  const [before, close] = [tokens[index - 2], partners.get(index - 1)];
  if (tokens[index - 1]?.text !== "(" || close === undefined || !isOneOf(tokens[index + 1], ") ( * [")) return false;
  const inExpression = before?.kind !== "word" || isOneOf(before, "return else case do");
  return inExpression && isOneOf(tokens[close + 1], "+ - * & && ( ++ -- [ ?");
}

export function disguise(input: readonly Token[]): Disguised[] {
  if (input.length > MAX_TOKENS) throw new InputError(`the program is longer than ${MAX_TOKENS} tokens`);
  const tokens = withoutAttributes(input);
  const partners = matchBrackets(tokens);
  const types = typeNames(tokens, partners);
  const output: Disguised[] = [];
  const rangeEnds = new Set<number | undefined>();
  let outerFrom = 0;
  for (const [index, token] of tokens.entries()) {
    const [previous, next] = [output.at(-1), tokens[index + 1]];
    const emit = (standIn: string, text: string = token.text): number => output.push({ ...token, text, standIn });
    const wantsOperand = !endsOperand(previous) || (previous?.text === ")" && output.at(-2)?.standIn === "int");
    const startsDefinition = index >= outerFrom && (!previous || isOneOf(previous, "; }"));
    outerFrom = Math.max(outerFrom, partners.get(index) ?? 0);
    // Old C lets `main() {` stand for `int main() {`.
    if (startsDefinition && isName(token) && tokens[(partners.get(index + 1) ?? -2) + 1]?.text === "{")
      emit("int", "int");
    if (isName(token)) emit(!mayStartCast(tokens, partners, index) ? "x" : types.has(token.text) ? "int" : "0");
    else if (token.kind === "number" || token.kind === "character") emit("0");
    else if (token.kind === "string") emit('""');
    else if (token.text === "?" && (wantsOperand || isOneOf(next, "; , )"))) emit("0");
    else if (token.text === "[" && wantsOperand && isPair(tokens, partners, index)) {
      emit("x");
      emit("(", "");
      rangeEnds.add(partners.get(index));
    } else emit(rangeEnds.has(index) ? ")" : token.text);
    if (token.text === ":" && next?.text === "}") emit(";", ";");
  }
  return output;
}

function isPair(tokens: readonly Token[], partners: ReadonlyMap<number, number>, open: number): boolean {
  return outerIndices(tokens, partners, open + 1).some((index) => tokens[index]?.text === ",");
}
