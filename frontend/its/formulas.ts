/** SMT-LIB terms over the integers, as `.smt2` and `.ari` files write them. */
import { present } from "../../src/collections.js";
import { ALWAYS, type Comparison, type Condition, type Expression, NEVER } from "../../src/program/expression.js";
import { binary, compare, integer } from "../terms.js";
import { folded, type RuleScope } from "./rule.js";
import { headOf, isNumeral, type Sexpr } from "./sexpr.js";
import { MAX_NESTING, type Source } from "./source.js";

const COMPARISONS: ReadonlyMap<string, Comparison> = new Map([
  ["=", "=="],
  ["<", "<"],
  ["<=", "<="],
  [">", ">"],
  [">=", ">="],
]);
const MAX_DISTINCT = 100;

export class TermReader {
  /** `declared`: a name that the scope lacks is a fault, and not an arbitrary value. */
  constructor(
    private readonly source: Source,
    private readonly scope: RuleScope,
    private readonly declared: boolean,
  ) {}

  /** Adds the conjuncts of a formula to the guard. */
  assume(formula: Sexpr): void {
    for (const part of this.operandsOf("and", formula)) {
      const condition = this.condition(part, true, 0);
      for (const conjunct of condition.kind === "and" ? condition.parts : [condition]) this.scope.guard.push(conjunct);
    }
  }

  term(node: Sexpr, depth: number = 0): Expression {
    if (node.atom !== undefined) {
      const known = this.scope.names.get(node.atom);
      if (known || isNumeral(node.atom)) return known ?? integer(BigInt(node.atom));
      if (this.declared || /^\d|^(true|false)$/.test(node.atom))
        this.source.refuse(node.offset, `'${node.atom}' is no integer and no integer variable`);
      return this.scope.lookUp(node.atom);
    }
    const operator = headOf(node);
    const operands = (
      operator === "+" || operator === "*" ? this.operandsOf(operator, node) : (node.items?.slice(1) ?? [])
    ).map((operand) => this.term(operand, this.deeper(node, depth)));
    const [first, ...rest] = operands;
    if (operator === "+" || operator === "*") return folded(operator, operands);
    if (operator === "-" && first)
      return rest.length === 0 ? binary("-", integer(0n), first) : binary("-", first, folded("+", rest));
    if (first && rest.length === 1 && (operator === "^" || operator === "exp"))
      return this.scope.power(first, present(rest[0]));
    if (first && rest.length === 1 && (operator === "div" || operator === "mod"))
      return this.euclidean(operator, first, present(rest[0]));
    return this.source.refuse(
      node.offset,
      `'${operator ?? "("}' with ${operands.length} operands is no integer operation that is supported`,
    );
  }

  /** SMT-LIB's remainder is never negative. Its division by zero is unspecified, so that rule is not exact. */
  private euclidean(operator: "div" | "mod", dividend: Expression, divisor: Expression): Expression {
    const [quotient, remainder, zero] = [this.scope.fresh(), this.scope.fresh(), integer(0n)];
    const below: Condition = {
      kind: "or",
      parts: [compare("<", remainder, divisor), compare("<", remainder, binary("-", zero, divisor))],
    };
    const defined: Condition = {
      kind: "and",
      parts: [
        compare("==", dividend, binary("+", binary("*", divisor, quotient), remainder)),
        compare(">=", remainder, zero),
        below,
      ],
    };
    this.scope.guard.push({ kind: "or", parts: [defined, compare("==", divisor, zero)] });
    this.scope.exact &&= divisor.kind === "constant" && !divisor.value.isZero;
    return operator === "div" ? quotient : remainder;
  }

  /** `positive`: under an even number of negations, where an existential variable is just one more free variable. */
  private condition(node: Sexpr, positive: boolean, depth: number): Condition {
    if (node.atom === "true" || node.atom === "false") return node.atom === "true" ? ALWAYS : NEVER;
    const operator = headOf(node) ?? this.source.refuse(node.offset, "expected a formula");
    const inner = this.deeper(node, depth);
    if (operator === "and" || operator === "or")
      return {
        kind: operator,
        parts: this.operandsOf(operator, node).map((part) => this.condition(part, positive, inner)),
      };
    const operands = node.items?.slice(1) ?? [];
    const [first, second] = operands;
    const negated = (part: Sexpr): Condition => ({ kind: "not", operand: this.condition(part, !positive, inner) });
    if (operator === "not" && first && !second) return negated(first);
    if (operator === "=>" && second)
      return {
        kind: "or",
        parts: [...operands.slice(0, -1).map(negated), this.condition(present(operands.at(-1)), positive, inner)],
      };
    if (operator === "exists" && first?.items && second && operands.length === 2) {
      if (!positive) this.source.refuse(node.offset, "'exists' under a negation is not supported");
      return this.withBound(first.items, () => this.condition(second, positive, inner));
    }
    const comparison = COMPARISONS.get(operator);
    if (!second || (!comparison && (operator !== "distinct" || operands.length > MAX_DISTINCT)))
      return this.source.refuse(
        node.offset,
        `'${operator}' with ${operands.length} operands is no formula that is supported`,
      );
    const terms = operands.map((operand) => this.term(operand, inner));
    const parts = terms.flatMap((left, i) =>
      terms.slice(i + 1, comparison ? i + 2 : undefined).map((right) => compare(comparison ?? "!=", left, right)),
    );
    return parts.length === 1 ? present(parts[0]) : { kind: "and", parts };
  }

  private withBound<T>(declarations: readonly Sexpr[], read: () => T): T {
    const { names } = this.scope;
    const shadowed = declarations.map(
      (declaration) =>
        [integerName(this.source, declaration), names.get(integerName(this.source, declaration))] as const,
    );
    for (const [name] of shadowed) names.set(name, this.scope.fresh());
    const result = read();
    for (const [name, outer] of shadowed) outer ? names.set(name, outer) : names.delete(name);
    return result;
  }

  private deeper(node: Sexpr, depth: number): number {
    return depth < MAX_NESTING
      ? depth + 1
      : this.source.refuse(node.offset, `terms are nested more than ${MAX_NESTING} deep`);
  }

  /** The operands of an associative operator, however they are bracketed. */
  private operandsOf(operator: string, node: Sexpr): Sexpr[] {
    const operands: Sexpr[] = [];
    for (let pending = [node], next = pending.pop(); next; next = pending.pop()) {
      if (!next.items || headOf(next) !== operator) operands.push(next);
      else for (let index = next.items.length - 1; index > 0; index--) pending.push(present(next.items[index]));
    }
    return operands;
  }
}

/** The name in `(name Int)`. */
export function integerName(source: Source, declaration: Sexpr): string {
  const [name, sort] = declaration.items ?? [];
  return name?.atom !== undefined && sort?.atom === "Int"
    ? name.atom
    : source.refuse(declaration.offset, "expected (NAME Int): only integer variables are supported");
}
