/** The words of a CTL formula. Symbols as they are printed in papers become their ASCII forms. */
import type { Position } from "../../src/program/program.js";
import { InputError } from "../diagnostic.js";

export interface Word {
  readonly text: string;
  readonly position: Position;
  /** Where it stands in the formula as written. */
  readonly start: number;
  readonly end: number;
  /** For a bracketed group: what lies inside. `text` is then the opening bracket. */
  readonly inside?: readonly Word[];
  readonly closing?: Word;
}

const SYMBOLS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "≤": "<=",
    "⩽": "<=",
    "≥": ">=",
    "⩾": ">=",
    "≠": "!=",
    "∧": "&&",
    "∨": "||",
    "¬": "!",
    "→": "->",
    "⇒": "->",
    "⟹": "->",
    "=>": "->",
    "−": "-",
    "–": "-",
    "×": "*",
    "·": "*",
    "⊤": "true",
    "⊥": "false",
    "=": "==",
  }),
);
const CLOSERS: ReadonlyMap<string, string> = new Map(Object.entries({ "(": ")", "[": "]", "{": "}" }));
const WORD =
  /[A-Za-z_$][\w$]*|\.?\d(?:[eEpP][+-]|[\w.])*|'(?:\\.|[^'\\])*'|->|=>|&&|\|\||[<>=!]=|<<|>>|\+\+|--(?!>)|\S/gu;
const MAX_NESTING = 200;

/** Brackets are matched here, so that the parser sees each group as one word. */
export function wordsOf(formula: string): readonly Word[] {
  const open: { opener: Word; before: Word[] }[] = [];
  let words: Word[] = [];
  let [line, lineStart, scanned] = [1, 0, 0];
  for (const { 0: text, index: start } of formula.matchAll(WORD)) {
    for (; scanned < start; scanned++) if (formula[scanned] === "\n") [line, lineStart] = [line + 1, scanned + 1];
    const word = {
      text: SYMBOLS.get(text) ?? text,
      position: { line, column: start - lineStart + 1 },
      start,
      end: start + text.length,
    };
    if (CLOSERS.has(text)) {
      if (open.push({ opener: word, before: words }) > MAX_NESTING)
        throw new InputError(`brackets are nested more than ${MAX_NESTING} deep`, word.position);
      words = [];
    } else if ([...CLOSERS.values()].includes(text)) {
      const group = open.pop();
      if (!group) throw new InputError(`this '${text}' closes nothing`, word.position);
      if (CLOSERS.get(group.opener.text) !== text)
        throw new InputError(`expected '${CLOSERS.get(group.opener.text)}', not '${text}'`, word.position);
      group.before.push({ ...group.opener, end: word.end, inside: words, closing: word });
      words = group.before;
    } else words.push(word);
  }
  const unclosed = open.pop()?.opener;
  if (unclosed) throw new InputError(`this '${unclosed.text}' is never closed`, unclosed.position);
  return words;
}

export const flattened = (words: readonly Word[]): Word[] =>
  words.flatMap((word) => (word.inside && word.closing ? [word, ...flattened(word.inside), word.closing] : [word]));
