/** Typed values: every conversion, and the meaning of every arithmetic operator. */

import {
  ALWAYS,
  type Comparison,
  type Condition,
  type Expression,
  evaluate,
  NEVER,
  type Operator,
} from "../../src/program/expression.js";
import type { Command } from "../../src/program/program.js";
import { between, binary, compare, constant, integer, not, read, truncate } from "../terms.js";
import type { Context } from "./context.js";
import {
  finiteOf,
  floatingComparison,
  floatingResult,
  inFloatingRange,
  representableGuard,
  toFloating,
} from "./floats.js";
import { convertAddress, foreignAddress, pointerArithmetic, relate } from "./memory/pointers.js";
import { rangeOf } from "./ranges.js";
import type { Syntax } from "./syntax.js";
import {
  commonType,
  DOUBLE,
  FLOAT,
  fitsIn,
  holdsAddress,
  INT,
  type IntegerType,
  isSameType,
  isUnbounded,
  machineRange,
  promoted,
  REAL,
  type Type,
} from "./types.js";
import type { Cell } from "./variables.js";

/** The expression is pure, and means the value only until a variable in it is next written. */
export interface Value {
  readonly type: Type;
  readonly expression: Expression;
  /** For a decimal, whose expression is exact: its value as a `double`. */
  readonly rounded?: Expression;
  /** Set on a floating-point literal, which cannot be -0. */
  readonly isLiteral?: boolean;
}

export const intValue = (value: bigint): Value => ({ type: INT, expression: integer(value) });
export const contentOf = ({ type, variable, rounded }: Cell): Value => ({
  type,
  expression: read(variable),
  ...(rounded === undefined ? {} : { rounded: read(rounded) }),
});
/** Stands for a value that is refused if it is ever used. */
export const placeholder = (type: Type): Value => ({ type, expression: integer(0n) });

/** Refuses a type whose values cannot be stored or compared. */
export function requireExact(type: Type, at: Syntax): void {
  if (type.kind === "unusable") at.refuse(type.cause);
}

export function withinType({ type, expression }: Value): Condition {
  if (type.kind === "floating") return inFloatingRange(expression);
  if (type.kind !== "integer" || isUnbounded(type)) return ALWAYS;
  const [low, high] = machineRange(type);
  return between(integer(low), expression, integer(high));
}

/** Reduces modulo 2^bits into the machine range. */
function wrap({ variables }: Context, operand: Expression, type: IntegerType): Expression {
  const [low, high] = machineRange(type);
  const range = rangeOf(operand, variables);
  if (range && range[0] >= low && range[1] <= high) return operand;
  const wrapped: Expression = { kind: "wrap", operand, low, modulus: high - low + 1n, range };
  return operand.kind === "constant" ? constant(evaluate(wrapped, new Map())) : wrapped;
}

export function isNonZero(value: Value, at: Syntax): Condition {
  if (value.type.kind === "record") at.refuse("a struct or union is not a number");
  requireExact(value.type, at);
  return compare("!=", value.rounded ?? value.expression, integer(0n));
}

/** 1 or 0. */
export function indicator({ graph, variables }: Context, condition: Condition): Expression {
  if (condition === ALWAYS || condition === NEVER) return integer(condition === ALWAYS ? 1n : 0n);
  const { variable } = variables.temporary(INT);
  const after = graph.junction();
  const outcome = (guard: Condition, value: bigint): void =>
    graph.link(graph.here, after, guard, [{ kind: "assign", variable, value: integer(value) }]);
  outcome(condition, 1n);
  outcome(not(condition), 0n);
  graph.here = after;
  return read(variable);
}

export function convert(context: Context, value: Value, type: Type, at: Syntax): Value {
  const { type: from, expression } = value;
  if (from.kind === "unusable") at.refuse(from.cause);
  if (type.kind === "unusable") at.refuse(type.cause);
  if (type.kind === "array") at.refuse("nothing converts to an array");
  if (holdsAddress(from) || holdsAddress(type)) return convertAddress(context, value, type, at);
  if (type.kind === "floating") return { type, expression: toFloating(context, value, type) };
  if (type.kind === "decimal") return { type, expression, rounded: toFloating(context, value, DOUBLE) };
  if (from.kind === "decimal" && type.kind === "integer")
    return convert(context, convert(context, value, DOUBLE, at), type, at);
  if (from.kind === "floating" && !(type.kind === "integer" && type.isBoolean))
    return convert(context, { type: REAL, expression: finiteOf(context, expression, from) }, type, at);
  if (type.kind !== "integer" || (from.kind === "integer" && fitsIn(from, type))) return { type, expression };
  if (type.isBoolean) return { type, expression: indicator(context, isNonZero(value, at)) };
  if (from.kind === "integer") return { type, expression: wrap(context, expression, type) };
  return convert(context, { type: INT, expression: truncate(expression) }, type, at);
}

/** Both operands in their common type. */
function balance(context: Context, left: Value, right: Value, at: Syntax): [Value, Value] {
  const type = commonType(left.type, right.type);
  return [convert(context, left, type, at), convert(context, right, type, at)];
}

/** A comparison in the operands' common type. */
export function comparison(context: Context, operator: Comparison, first: Value, second: Value, at: Syntax): Condition {
  const [left, right] = balance(context, first, second, at);
  if (left.type.kind === "record") at.refuse("structs and unions cannot be compared");
  relate(context, left, right, operator === "==" || operator === "!=");
  if (left.type.kind !== "floating" && left.type.kind !== "decimal")
    return compare(operator, left.expression, right.expression);
  const [a, b] = [left.rounded ?? left.expression, right.rounded ?? right.expression];
  return floatingComparison((left.type === FLOAT ? FLOAT : DOUBLE).format, operator, a, b);
}

/** A decimal is worked out both exactly and as a `double`. The two part ways at a zero divisor, where it is a `double`. */
function inexactResult(
  context: Context,
  symbol: "+" | "-" | "*" | "/",
  first: Value,
  second: Value,
  at: Syntax,
): Value {
  const common = commonType(first.type, second.type);
  const type = common === FLOAT ? FLOAT : DOUBLE;
  const rounded = floatingResult(context, symbol, first, second, type);
  const mayFail = symbol === "/" && compare("==", second.expression, integer(0n)) !== NEVER;
  if (common.kind !== "decimal" || mayFail) return { type, expression: rounded };
  return { type: common, expression: checkSize(binary(symbol, first.expression, second.expression), at), rounded };
}

const overflowed = (context: Context, type: Type, expression: Expression): Value => ({
  type,
  expression: type.kind === "integer" && !type.signed ? wrap(context, expression, type) : expression,
});

const MAX_CONSTANT = 1n << 4096n;

function checkSize(expression: Expression, at: Syntax): Expression {
  if (expression.kind !== "constant") return expression;
  const { numerator, denominator } = expression.value.abs();
  return numerator > MAX_CONSTANT || denominator > MAX_CONSTANT ? at.refuse("this constant is too large") : expression;
}

/** Applies an arithmetic or bit operator. A zero divisor ends the run, except in floating point. */
export function calculate(context: Context, symbol: string, first: Value, second: Value, at: Syntax): Value {
  relate(context, first, second, false);
  if (holdsAddress(first.type) || holdsAddress(second.type))
    return pointerArithmetic(context, symbol, first, second, at);
  const isInexact = ["floating", "decimal"].includes(commonType(first.type, second.type).kind);
  if (isInexact && (symbol === "+" || symbol === "-" || symbol === "*" || symbol === "/"))
    return inexactResult(context, symbol, first, second, at);
  const isShift = symbol === "<<" || symbol === ">>";
  const [left, right] = isShift ? [first, second] : balance(context, first, second, at);
  const type = promoted(left.type);
  const apply = (operator: Operator, operand: Expression = right.expression): Expression =>
    checkSize(binary(operator, left.expression, operand), at);
  if (isShift || symbol === "&" || symbol === "|" || symbol === "^") {
    for (const operand of [left, right]) {
      requireExact(operand.type, at);
      if (operand.type.kind !== "integer") at.refuse("bit operations take integers");
    }
    if (symbol === ">>") return overflowed(context, type, apply("shift", binary("-", integer(0n), right.expression)));
    return isShift ? overflowed(context, type, apply("shift")) : { type, expression: apply(symbol) };
  }
  if (symbol === "+" || symbol === "-" || symbol === "*") return overflowed(context, type, apply(symbol));
  if (symbol === "%" && type.kind !== "integer") at.refuse("'%' takes integers");
  context.graph.divert(compare("==", right.expression, integer(0n)), context.graph.exit);
  return { type, expression: apply(symbol === "%" ? "remainder" : type.kind === "integer" ? "quotient" : "/") };
}

export function store(context: Context, cell: Cell, value: Value, at: Syntax): Value {
  const { expression, rounded } = convert(context, value, cell.type, at);
  if (rounded && cell.rounded !== undefined)
    context.graph.emit({ kind: "assign", variable: cell.rounded, value: rounded });
  if (expression.kind !== "variable" || expression.variable !== cell.variable)
    context.graph.emit({ kind: "assign", variable: cell.variable, value: expression });
  return contentOf(cell);
}

/** The commands that give a variable any value of its type. */
export function havoc(cell: Cell): Command[] {
  const condition = withinType(contentOf(cell));
  const choice: Command = { kind: "choose", variable: cell.variable };
  if (cell.type.kind === "floating")
    return [choice, { kind: "guard", condition }, representableGuard(cell.type.format, read(cell.variable))];
  return condition === ALWAYS ? [choice] : [choice, { kind: "guard", condition }];
}

/** Any value of the type. If it is bound for `target`, it is chosen right there when that means the same. */
export function arbitrary(context: Context, type: Type, target?: Cell): Value {
  if (type.kind === "unusable") return placeholder(type);
  if (holdsAddress(type)) return foreignAddress(context, type);
  const goal = target?.type;
  const integers = type.kind === "integer" && goal?.kind === "integer";
  const direct = integers ? isUnbounded(type) || fitsIn(type, goal) : goal !== undefined && isSameType(type, goal);
  const { variable } = direct && target ? target : context.variables.temporary(type);
  // Conversion maps the mathematical integers onto every integer type.
  const cell = { variable, type: integers && isUnbounded(type) ? goal : type };
  context.graph.emit(...havoc(cell));
  return contentOf(cell);
}
