/** The expressions and conditions on edges. They are pure and total: front ends move every effect into commands. */

import { Rational, residue } from "../math/rational.js";
import type { Point, Variable } from "../math/variable.js";
import { applyFloating, type FloatOperator, isFloating } from "./rounding.js";

/**
 * `/` is exact. `quotient` and `remainder` take integers and truncate, as in C. Dividing by zero gives 0. Bit operations
 * see integers in two's complement, and `shift` is `⌊left · 2^right⌋`. rounding.ts defines the floating-point operators.
 */
export type Operator = "+" | "-" | "*" | "/" | "quotient" | "remainder" | "&" | "|" | "^" | "shift" | FloatOperator;
export type Comparison = "<" | "<=" | "==" | "!=" | ">=" | ">";

export type Expression =
  | { readonly kind: "constant"; readonly value: Rational }
  | { readonly kind: "variable"; readonly variable: Variable }
  | { readonly kind: "binary"; readonly operator: Operator; readonly left: Expression; readonly right: Expression }
  /** From a real to an integer, toward zero. */
  | { readonly kind: "truncate"; readonly operand: Expression }
  /** The integer from `low` on that equals the operand modulo `modulus`. The operand is known to lie in `range`. */
  | {
      readonly kind: "wrap";
      readonly operand: Expression;
      readonly low: bigint;
      readonly modulus: bigint;
      readonly range?: readonly [bigint, bigint];
    };

/** `and` of nothing is true, and `or` of nothing is false. */
export type Condition =
  | { readonly kind: "compare"; readonly operator: Comparison; readonly left: Expression; readonly right: Expression }
  | { readonly kind: "and" | "or"; readonly parts: readonly Condition[] }
  | { readonly kind: "not"; readonly operand: Condition };

export const constant = (value: Rational): Expression => ({ kind: "constant", value });
export const read = (variable: Variable): Expression => ({ kind: "variable", variable });

export const ALWAYS: Condition = { kind: "and", parts: [] };
export const NEVER: Condition = { kind: "or", parts: [] };

/** Longer shifts to the left are cut short, at a size at which the interpreter gives up anyway. */
const LONGEST_SHIFT = 1n << 17n;

export function applyOperator(operator: Operator, left: Rational, right: Rational): Rational {
  if (operator === "+") return left.plus(right);
  if (operator === "-") return left.minus(right);
  if (operator === "*") return left.times(right);
  if (isFloating(operator)) return applyFloating(operator, left, right);
  const [a, b] = [left.numerator, right.numerator];
  if (operator === "&") return Rational.of(a & b);
  if (operator === "|") return Rational.of(a | b);
  if (operator === "^") return Rational.of(a ^ b);
  if (operator === "shift") return Rational.of(a << (b < LONGEST_SHIFT ? b : LONGEST_SHIFT));
  if (right.isZero) return Rational.ZERO;
  if (operator === "/") return left.over(right);
  const quotient = Rational.of(left.over(right).truncate());
  return operator === "quotient" ? quotient : left.minus(quotient.times(right));
}

export function evaluate(expression: Expression, state: Point): Rational {
  switch (expression.kind) {
    case "constant":
      return expression.value;
    case "variable":
      return state.get(expression.variable) ?? Rational.ZERO;
    case "binary":
      return applyOperator(expression.operator, evaluate(expression.left, state), evaluate(expression.right, state));
    case "truncate":
      return Rational.of(evaluate(expression.operand, state).truncate());
    case "wrap":
      return Rational.of(
        expression.low + residue(evaluate(expression.operand, state).numerator - expression.low, expression.modulus),
      );
  }
}

const ACCEPTED_ORDERS: Readonly<Record<Comparison, readonly number[]>> = {
  "<": [-1],
  "<=": [-1, 0],
  "==": [0],
  "!=": [-1, 1],
  ">=": [0, 1],
  ">": [1],
};

export function isTrue(condition: Condition, state: Point): boolean {
  switch (condition.kind) {
    case "compare": {
      const order = evaluate(condition.left, state).compare(evaluate(condition.right, state));
      return ACCEPTED_ORDERS[condition.operator].includes(order);
    }
    case "and":
      return condition.parts.every((part) => isTrue(part, state));
    case "or":
      return condition.parts.some((part) => isTrue(part, state));
    case "not":
      return !isTrue(condition.operand, state);
  }
}

/** The variables that are read, repeats included. */
export function variablesRead(term: Expression | Condition): Variable[] {
  switch (term.kind) {
    case "constant":
      return [];
    case "variable":
      return [term.variable];
    case "binary":
    case "compare":
      return [...variablesRead(term.left), ...variablesRead(term.right)];
    case "truncate":
    case "wrap":
    case "not":
      return variablesRead(term.operand);
    case "and":
    case "or":
      return term.parts.flatMap(variablesRead);
  }
}
