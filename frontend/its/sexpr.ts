/** S-expressions, read without recursion: conjunctions in these files nest thousands of levels deep. */
import type { Source } from "./source.js";

export type Sexpr = { readonly offset: number } & (
  | { readonly atom: string; readonly items?: undefined }
  | { readonly atom?: undefined; readonly items: readonly Sexpr[] }
);

export const isNumeral = (text: string): boolean => /^-?\d+$/.test(text);

/** `|x|` is the symbol `x`, but `|1|` is no number. */
const unquoted = (symbol: string): string => (isNumeral(symbol.slice(1, -1)) ? symbol : symbol.slice(1, -1));

export function readSexprs(source: Source): readonly Sexpr[] {
  const token = /\s+|;[^\n\r]*|\|[^|]*\||"[^"]*"|[()]|[^\s();|"]+/y;
  const open: { offset: number; before: Sexpr[] }[] = [];
  let items: Sexpr[] = [];
  const { text } = source;
  for (let offset = 0; offset < text.length; offset = token.lastIndex) {
    if (!token.test(text)) source.refuse(offset, `this ${text[offset]} is never closed`);
    const first = text[offset] as string;
    if (first === "(") {
      open.push({ offset, before: items });
      items = [];
    } else if (first === ")") {
      const list = open.pop() ?? source.refuse(offset, "this ')' closes nothing");
      list.before.push({ offset: list.offset, items });
      items = list.before;
    } else if (first === "|") items.push({ offset, atom: unquoted(text.slice(offset, token.lastIndex)) });
    else if (first !== ";" && first.trim() !== "") items.push({ offset, atom: text.slice(offset, token.lastIndex) });
  }
  const unclosed = open.pop();
  return unclosed ? source.refuse(unclosed.offset, "this '(' is never closed") : items;
}

export const headOf = (expression: Sexpr | undefined): string | undefined => expression?.items?.[0]?.atom;
