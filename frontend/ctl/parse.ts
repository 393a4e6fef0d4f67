/**
 * Reads a CTL formula, in the usual syntax or with FuncTion's braces. Any stretch without a temporal operator is one
 * atom, which the program's own language reads, so variables may be called `A` or `U`.
 */
import { present } from "../../src/collections.js";
import { ALWAYS, type Condition } from "../../src/program/expression.js";
import type { Position } from "../../src/program/program.js";
import type { Property, Quantifier } from "../../src/program/property.js";
import { InputError } from "../diagnostic.js";
import { flattened, type Word, wordsOf } from "./tokens.js";

/** What the program knows of atoms. */
export interface Vocabulary {
  condition(words: readonly { readonly text: string; readonly position: Position }[]): Condition;
  readonly labels: readonly string[];
}

const UNARY = { X: "next", F: "finally", G: "globally" } as const;
const BRACED: ReadonlyMap<string, number> = new Map(Object.entries({ AND: 2, OR: 2, NOT: 1, AU: 2, EU: 2 }));
const CONNECTIVES = [
  ["->", "implies"],
  ["||", "or"],
  ["&&", "and"],
] as const;
const MAX_OPERATORS = 500;

const isName = (word: Word | undefined): boolean => /^[A-Za-z_$]/.test(word?.text ?? "");
const beginsOperand = (word: Word | undefined): boolean => /^[({!]$|^[\w$]/.test(word?.text ?? "");
const endsOperand = (word: Word | undefined): boolean => word?.inside !== undefined || /^[\w$']/.test(word?.text ?? "");
const untilAt = (words: readonly Word[]): number =>
  words.findIndex((word, i) => word.text === "U" && endsOperand(words[i - 1]) && i + 1 < words.length);

function isOperatorAt(words: readonly Word[], index: number): boolean {
  const [{ text }, next] = [present(words[index]), words[index + 1]];
  if (/^[AE][XFG]$/.test(text)) return beginsOperand(next);
  if (text === "A" || text === "E") return next?.text === "(" || untilAt(next?.inside ?? []) >= 0;
  return BRACED.has(text) && next?.text === "{";
}

const isLabelAt = (words: readonly Word[], index: number): boolean =>
  isName(words[index]) && words[index + 1]?.text === ":" && !words.slice(0, index).some(({ text }) => text === "?");

function isPlain(words: readonly Word[]): boolean {
  return words.every(
    (word, i) =>
      !["->", "{", "exit"].includes(word.text) &&
      !isOperatorAt(words, i) &&
      !isLabelAt(words, i) &&
      isPlain(word.inside ?? []),
  );
}

/** Catches a mistyped operator before the program's language takes it for a call. */
function refuseUnknownOperator(words: readonly Word[]): void {
  for (const [index, word] of words.entries()) {
    if (isOperatorAt(words, index)) continue;
    const bracket = words[index + 1]?.text ?? "";
    if (/^[XFG]$/.test(word.text) && "({".includes(bracket || " "))
      throw new InputError(`'${word.text}' needs a path quantifier: A${word.text} or E${word.text}`, word.position);
    if (
      (/^([AE][A-Z]{1,2}|[ae][xfgu])$/.test(word.text) && "([".includes(bracket || " ")) ||
      (isName(word) && bracket === "{")
    )
      throw new InputError(
        `unknown operator '${word.text}'; there are AX, EX, AF, EF, AG, EG, A[p U q] and E[p U q]`,
        word.position,
      );
  }
}

export function parseProperty(formula: string, vocabulary: Vocabulary): Property {
  let operators = 0;

  /** `after` is where to point if there is nothing to read. */
  function read(words: readonly Word[], after: Position): Property {
    const [first, second] = words;
    if (!first) throw new InputError("expected a formula here", after);
    if (++operators > MAX_OPERATORS)
      throw new InputError(`the formula has more than ${MAX_OPERATORS} parts`, first.position);
    if (first.text === "(" && !second) return within(first);
    const text = formula.slice(first.start, present(words.at(-1)).end);
    if (isPlain(words)) return { kind: "atom", text, condition: conditionOf(words, after) };
    if (isLabelAt(words, 0) && isPlain(words.slice(2)))
      return {
        kind: "atom",
        text,
        label: labelOf(first),
        condition: conditionOf(words.slice(2), endOf(present(second))),
      };

    for (const [symbol, kind] of CONNECTIVES) {
      const index = words.findIndex((word) => word.text === symbol);
      const connective = words[index];
      if (connective)
        return {
          kind,
          text,
          operands: [read(words.slice(0, index), connective.position), read(words.slice(index + 1), endOf(connective))],
        };
    }
    if (first.text === "!") return { kind: "not", text, operands: [read(words.slice(1), endOf(first))] };
    if (isOperatorAt(words, 0)) return temporal(words, text);
    if (isLabelAt(words, 0))
      return {
        kind: "and",
        text,
        operands: [
          { kind: "atom", text: first.text, label: labelOf(first), condition: ALWAYS },
          read(words.slice(2), after),
        ],
      };
    refuseUnknownOperator(words);
    if (second && (first.inside || first.text === "exit"))
      throw new InputError(`expected '&&', '||' or '->' before '${second.text}'`, second.position);
    if (first.inside) return within(first);
    if (first.text === "exit") return { kind: "atom", text, label: "exit", condition: ALWAYS };
    const stray = words.find((word, index) => isOperatorAt(words, index) || !isPlain([word])) ?? first;
    throw new InputError("a temporal formula cannot be part of an arithmetic expression", stray.position);
  }

  const within = (group: Word): Property => read(group.inside ?? [], group.closing?.position ?? group.position);

  function temporal([operator, ...rest]: readonly Word[], text: string): Property {
    const { text: name, position } = present(operator);
    const quantifier: Quantifier = name.startsWith("A") ? "A" : "E";
    const arity = BRACED.get(name);
    if (arity !== undefined) {
      if (rest.length !== arity || rest.some((word) => word.text !== "{"))
        throw new InputError(`${name} takes ${arity === 1 ? "one operand" : "two operands"} in braces`, position);
      const operands = rest.map(within);
      return name.endsWith("U")
        ? { kind: "until", quantifier, text, operands }
        : { kind: name === "AND" ? "and" : name === "OR" ? "or" : "not", text, operands };
    }
    if (name.length === 2)
      return { kind: UNARY[name[1] as keyof typeof UNARY], quantifier, text, operands: [read(rest, position)] };
    const [group, extra] = [present(rest[0]), rest[1]];
    const inside = group.inside ?? [];
    const until = inside[untilAt(inside)];
    if (!until) throw new InputError(`expected ${name}[p U q]`, position);
    if (extra) throw new InputError(`expected '&&', '||' or '->' before '${extra.text}'`, extra.position);
    const operands = [
      read(inside.slice(0, untilAt(inside)), until.position),
      read(inside.slice(untilAt(inside) + 1), endOf(until)),
    ];
    return { kind: "until", quantifier, text, operands };
  }

  function conditionOf(words: readonly Word[], after: Position): Condition {
    if (words.length === 0) throw new InputError("expected a condition here", after);
    const all = flattened(words);
    refuseUnknownOperator(all);
    return vocabulary.condition(all);
  }

  function labelOf({ text, position }: Word): string {
    const known = [...new Set([...vocabulary.labels, "exit"])];
    if (!known.includes(text))
      throw new InputError(
        `there is no label '${text}'; there ${known.length > 1 ? "are" : "is only"} ${known.join(", ")}`,
        position,
      );
    return text;
  }

  return read(wordsOf(formula), { line: 1, column: 1 });
}

const endOf = ({ position, start, end }: Word): Position => ({ ...position, column: position.column + end - start });
