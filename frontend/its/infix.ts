/** Infix terms and conditions: the guards of `.koat` files, and the conditions that a user gives for any transition system. */
import { ALWAYS, type Comparison, type Condition, type Expression, NEVER } from "../../src/program/expression.js";
import type { Position } from "../../src/program/program.js";
import { InputError } from "../diagnostic.js";
import { binary, compare, integer } from "../terms.js";
import { folded, type RuleScope } from "./rule.js";
import { MAX_NESTING, type Source } from "./source.js";

export interface Word {
  readonly text: string;
  readonly position: Position;
}

const WORD = /#[^\n\r]*|[A-Za-z_][\w.']*|\d+|:\|:|->|&&|\|\||\/\\|\\\/|[<>=!]=|\*\*|\S/g;
const COMPARISONS: ReadonlyMap<string, Comparison> = new Map([
  ["=", "=="],
  ["==", "=="],
  ["!=", "!="],
  ["<", "<"],
  ["<=", "<="],
  [">", ">"],
  [">=", ">="],
]);

export function wordsIn(source: Source): Word[] {
  return [...source.text.matchAll(WORD)].flatMap(({ 0: text, index }) =>
    text.startsWith("#") ? [] : [{ text, position: source.positionOf(index) }],
  );
}

export const isName = (text: string): boolean => /^[A-Za-z_]/.test(text);

type Parsed = Expression | Condition;

const isCondition = (parsed: Parsed): parsed is Condition => ["compare", "and", "or", "not"].includes(parsed.kind);

export class InfixReader {
  private index = 0;
  private depth = 0;

  constructor(private readonly words: readonly Word[]) {}

  get position(): Position {
    const last = this.words.at(-1);
    return (
      this.words[this.index]?.position ??
      (last ? { ...last.position, column: last.position.column + last.text.length } : { line: 1, column: 1 })
    );
  }

  /** The empty text past the end. */
  peek(ahead: number = 0): string {
    return this.words[this.index + ahead]?.text ?? "";
  }

  take(): string {
    return this.words[this.index++]?.text ?? "";
  }

  accept(...texts: string[]): boolean {
    return texts.includes(this.peek()) && this.take() !== undefined;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.refuse(text === "" ? "the end" : `'${text}'`);
  }

  refuse(expected: string): never {
    throw new InputError(
      `expected ${expected}, not ${this.peek() === "" ? "the end" : `'${this.peek()}'`}`,
      this.position,
    );
  }

  name(): string {
    return isName(this.peek()) ? this.take() : this.refuse("a name");
  }

  term(scope: RuleScope): Expression {
    return this.asTerm(() => this.sum(scope));
  }

  condition(scope: RuleScope): Condition {
    return this.asCondition(() => this.disjunction(scope));
  }

  private asTerm(read: () => Parsed): Expression {
    const { position } = this;
    const parsed = read();
    if (isCondition(parsed)) throw new InputError("expected a number here, not a condition", position);
    return parsed;
  }

  private asCondition(read: () => Parsed): Condition {
    const parsed = read();
    return isCondition(parsed) ? parsed : this.refuse("a comparison");
  }

  private disjunction(scope: RuleScope): Parsed {
    return this.junction("or", ["||", "\\/"], () => this.junction("and", ["&&", "/\\"], () => this.comparison(scope)));
  }

  private junction(kind: "and" | "or", symbols: readonly string[], read: () => Parsed): Parsed {
    const first = read();
    if (!symbols.includes(this.peek())) return first;
    const parts = [this.asCondition(() => first)];
    while (this.accept(...symbols)) parts.push(this.asCondition(read));
    return { kind, parts };
  }

  private comparison(scope: RuleScope): Parsed {
    const left = this.sum(scope);
    const operator = COMPARISONS.get(this.peek());
    if (!operator) return left;
    const term = this.asTerm(() => left);
    this.take();
    return compare(operator, term, this.term(scope));
  }

  private sum(scope: RuleScope): Parsed {
    return this.chain("+", ["+", "-"], () => this.remainder(() => this.chain("*", ["*"], () => this.factor(scope))));
  }

  /** As in C, and by a constant only. Answers write congruences so, and users may paste them back. */
  private remainder(read: () => Parsed): Parsed {
    const dividend = read();
    if (isCondition(dividend) || !this.accept("%")) return dividend;
    return binary(
      "remainder",
      dividend,
      /^0*[1-9]\d*$/.test(this.peek()) ? integer(BigInt(this.take())) : this.refuse("a positive number"),
    );
  }

  private chain(operator: "+" | "*", symbols: readonly string[], read: () => Parsed): Parsed {
    const first = read();
    if (!symbols.includes(this.peek())) return first;
    const operands = [this.asTerm(() => first)];
    while (symbols.includes(this.peek()))
      operands.push(this.take() === "-" ? binary("-", integer(0n), this.asTerm(read)) : this.asTerm(read));
    return folded(operator, operands);
  }

  private factor(scope: RuleScope): Parsed {
    if (++this.depth > MAX_NESTING / 2)
      throw new InputError(`terms are nested more than ${MAX_NESTING / 2} deep`, this.position);
    const operand = (): Parsed => this.factor(scope);
    let parsed: Parsed;
    if (this.accept("-")) parsed = binary("-", integer(0n), this.asTerm(operand));
    else if (this.accept("!")) parsed = { kind: "not", operand: this.asCondition(operand) };
    else parsed = this.primary(scope);
    if (!isCondition(parsed) && this.accept("^", "**")) parsed = scope.power(parsed, this.asTerm(operand));
    this.depth--;
    return parsed;
  }

  private primary(scope: RuleScope): Parsed {
    if (this.accept("(")) {
      const inner = this.disjunction(scope);
      this.expect(")");
      return inner;
    }
    if (/^\d+$/.test(this.peek())) return integer(BigInt(this.take()));
    if (!scope.names.has(this.peek()) && /^(true|false|TRUE|FALSE)$/.test(this.peek()))
      return this.take().toLowerCase() === "true" ? ALWAYS : NEVER;
    return isName(this.peek()) ? scope.lookUp(this.take()) : this.refuse("a number, a name or '('");
  }
}
