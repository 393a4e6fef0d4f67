/**
 * Fits tokens to tree-sitter's grammar, which knows neither `?` and `[a, b]` nor which names are types. The parser
 * reads a stand-in for each token, while the tree keeps the token itself.
 */
import { present } from "../../src/collections.js";
import { InputError } from "../diagnostic.js";
import { isAttribute, withPacking } from "./packing.js";
import { checkLength, type Token } from "./tokens.js";
import { STANDARD_TYPES } from "./types.js";

export interface Disguised extends Token {
  readonly standIn: string;
}

const KEYWORDS: ReadonlySet<string> = new Set(
  `auto break case char const continue default do double else enum extern float for goto if inline int long register
  restrict return short signed sizeof static struct switch typedef union unsigned void volatile while asm __asm__
  __inline __inline__ __restrict__ _Alignas _Alignof _Atomic _Generic _Noreturn`.split(/\s+/),
);
const NOISE: readonly string[] = ["__extension__", "__restrict", "_Thread_local", "__thread"];
const SIZES = "char short int long signed unsigned";
const ASSERTIONS: readonly string[] = ["_Static_assert", "static_assert"];
const TYPEOF = /^(?:typeof|__typeof|__typeof__)$/;
const MEANINGFUL_ATTRIBUTE = /^(?:__)?(?:constructor|destructor|cleanup|alias|ifunc)(?:__)?$/;
const RESIZING = /^(?:__)?(?:mode|vector_size)(?:__)?$/;
const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

const isName = (token: Token | undefined): boolean => token?.kind === "word" && !KEYWORDS.has(token.text);
const isOneOf = (token: Token | undefined, texts: string): boolean =>
  token !== undefined && texts.includes(token.text) && texts.split(" ").includes(token.text);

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

/** The index of the `;` of a `typedef` such as `typedef int word __attribute__((mode(DI)));`, whose type stays unknown. */
function endOfResized(
  tokens: readonly Token[],
  partners: ReadonlyMap<number, number>,
  start: number,
): number | undefined {
  const indices = outerIndices(tokens, partners, start + 1);
  const resizes = (at: number): boolean => isAttribute(tokens[at]) && RESIZING.test(tokens[at + 3]?.text ?? "");
  const last = indices.at(-1) ?? start;
  return indices.some(resizes) ? (partners.get(last) ?? last) + 1 : undefined;
}

/** Drops what says nothing about a run. */
function withoutAttributes(input: readonly Token[]): Token[] {
  const partners = matchBrackets(input);
  let [skipTo, attributeTo, depth] = [-1, -1, 0];
  return withPacking(input, partners).filter((token, index) => {
    const { text } = token;
    if (index <= skipTo) return false;
    depth += Number(text === "{") - Number(text === "}");
    if (text === "typedef" && depth === 0) skipTo = endOfResized(input, partners, index) ?? -1;
    if (ASSERTIONS.includes(text)) skipTo = (partners.get(index + 1) ?? -2) + 1;
    if (isAttribute(token)) attributeTo = Math.max(attributeTo, partners.get(index + 1) ?? -1);
    if (index <= attributeTo && (MEANINGFUL_ATTRIBUTE.test(text) || RESIZING.test(text)))
      throw new InputError(`the attribute '${text}' is not supported`, token.position);
    // The grammar has no room for these inside a type such as `int volatile unsigned`.
    const isInfix = isOneOf(token, "const volatile register") && isOneOf(input[index - 1], SIZES);
    return index > Math.max(skipTo, attributeTo) && !NOISE.includes(text) && !isInfix;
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
  if (before?.text === "sizeof") return isOneOf(tokens[close + 1], "[ -> . ++ --");
  const inExpression = before?.kind !== "word" || isOneOf(before, "return else case do");
  return inExpression && isOneOf(tokens[close + 1], "+ - * & && ( ++ -- [ ?");
}

export function disguise(input: readonly Token[]): Disguised[] {
  checkLength(input.length);
  const tokens = withoutAttributes(input);
  const partners = matchBrackets(tokens);
  const types = typeNames(tokens, partners);
  const output: Disguised[] = [];
  const rangeEnds = new Set<number | undefined>();
  const typeofEnds = new Set<number | undefined>();
  let [outerFrom, afterBody] = [0, 0];
  for (const [index, token] of tokens.entries()) {
    const { kind, position, spaced, packing } = token;
    const [previous, next] = [output.at(-1), tokens[index + 1]];
    const emit = (standIn: string, text: string = token.text): number =>
      output.push({ kind, text, position, spaced, packing, standIn });
    const wantsOperand = !endsOperand(previous) || (previous?.text === ")" && output.at(-2)?.standIn === "int");
    const startsDefinition = index >= outerFrom && (!previous || isOneOf(previous, "; static") || index === afterBody);
    if (index >= outerFrom && token.text === "{" && isOneOf(previous, ") ;"))
      afterBody = (partners.get(index) ?? 0) + 1;
    outerFrom = Math.max(outerFrom, partners.get(index) ?? 0);
    // A bit field without a name gets an empty one.
    if (token.text === ":" && isUnnamedField(tokens, index, types)) emit("x", "");
    // Old C lets `main() {` stand for `int main() {`.
    if (startsDefinition && isName(token) && tokens[(partners.get(index + 1) ?? -2) + 1]?.text === "{")
      emit("int", "int");
    // `typeof(e)` passes for `enum { x = sizeof(e) }`, which fits wherever a type does.
    if (TYPEOF.test(token.text) && next?.text === "(") {
      for (const standIn of ["enum", "{", "x", "=", "sizeof"]) emit(standIn, standIn === "enum" ? "typeof" : "");
      typeofEnds.add(partners.get(index + 1));
    } else if (isName(token)) emit(!mayStartCast(tokens, partners, index) ? "x" : types.has(token.text) ? "int" : "0");
    else if (token.kind === "number" || token.kind === "character") emit("0");
    else if (token.kind === "string") emit('""');
    else if (token.text === "..." && !wantsOperand) emit("||");
    else if (token.text === "?" && (wantsOperand || isOneOf(next, "; , )"))) emit("0");
    else if (token.text === "[" && wantsOperand && isPair(tokens, partners, index)) {
      emit("x");
      emit("(", "");
      rangeEnds.add(partners.get(index));
    } else emit(rangeEnds.has(index) ? ")" : token.text);
    if (typeofEnds.has(index)) emit("}", "");
    if (token.text === ":" && next?.text === "}") emit(";", ";");
  }
  return output;
}

/** `int : 3`, as opposed to a label, a `case` or a conditional. */
function isUnnamedField(tokens: readonly Token[], colon: number, types: ReadonlySet<string>): boolean {
  const [before, previous] = [tokens[colon - 2], tokens[colon - 1]];
  if (isOneOf(previous, `, ${SIZES}`)) return true;
  return types.has(previous?.text ?? "") && isOneOf(before, "; {") && isOneOf(tokens[colon + 2], "; ,");
}

function isPair(tokens: readonly Token[], partners: ReadonlyMap<number, number>, open: number): boolean {
  return outerIndices(tokens, partners, open + 1).some((index) => tokens[index]?.text === ",");
}
