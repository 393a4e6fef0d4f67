/** Constructors for expressions and conditions that fold constants, which is also how constant expressions are run. */
import { Rational } from "../src/math/rational.js";
import {
  ALWAYS,
  applyOperator,
  type Comparison,
  type Condition,
  constant,
  type Expression,
  isTrue,
  NEVER,
  type Operator,
  read,
} from "../src/program/expression.js";

export { constant, read };

export const integer = (value: bigint): Expression => constant(Rational.of(value));

export function binary(operator: Operator, left: Expression, right: Expression): Expression {
  if (left.kind !== "constant" || right.kind !== "constant") return { kind: "binary", operator, left, right };
  return constant(applyOperator(operator, left.value, right.value));
}

export function truncate(operand: Expression): Expression {
  return operand.kind === "constant" ? integer(operand.value.truncate()) : { kind: "truncate", operand };
}

export function compare(operator: Comparison, left: Expression, right: Expression): Condition {
  const condition: Condition = { kind: "compare", operator, left, right };
  if (left.kind !== "constant" || right.kind !== "constant") return condition;
  return isTrue(condition, new Map()) ? ALWAYS : NEVER;
}

export function not(operand: Condition): Condition {
  if (operand === ALWAYS || operand === NEVER) return operand === ALWAYS ? NEVER : ALWAYS;
  return operand.kind === "not" ? operand.operand : { kind: "not", operand };
}

export function connect(kind: "and" | "or", operands: readonly Condition[]): Condition {
  const [neutral, absorbing] = kind === "and" ? [ALWAYS, NEVER] : [NEVER, ALWAYS];
  if (operands.includes(absorbing)) return absorbing;
  const parts = operands.flatMap((operand) => (operand.kind === kind ? operand.parts : [operand]));
  return parts.length > 1 ? { kind, parts } : (parts[0] ?? neutral);
}

export function between(low: Expression, value: Expression, high: Expression): Condition {
  return connect("and", [compare(">=", value, low), compare("<=", value, high)]);
}
