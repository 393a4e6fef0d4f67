/** Conversions and arithmetic of values that are addresses: pointers, and structs, which stand for where they lie. */
import { ALWAYS, type Condition, type Expression } from "../../../src/program/expression.js";
import { binary, integer, read } from "../../terms.js";
import type { Context } from "../context.js";
import type { Syntax } from "../syntax.js";
import { integerType, type Type, VOID } from "../types.js";
import { contentOf, convert, havoc, indicator, intValue, isNonZero, type Value } from "../values.js";
import { constantIn, extentOf, sizeOf } from "./layout.js";
import { defer } from "./memory.js";
import { copy, createInFrame } from "./objects.js";

/** Over-approximates a value by all those of its type that pass a test. */
export function estimate(context: Context, type: Type, known: (value: Expression) => Condition = () => ALWAYS): Value {
  const into = context.variables.temporary(type);
  defer(context, { kind: "estimate", into, known: known(read(into.variable)) });
  return contentOf(into);
}

/** A pointer from code that we cannot see. */
export function foreignAddress(context: Context, type: Type): Value {
  const cell = context.variables.temporary(type);
  context.memory.foreign.add(cell);
  context.graph.emit(...havoc(cell));
  return contentOf(cell);
}

/** A struct is passed by value: converting it to its own type copies it to a block of its own. */
export function convertAddress(context: Context, value: Value, type: Type, at: Syntax): Value {
  const { type: from, expression } = value;
  if (from.kind === "record" || type.kind === "record") {
    if (from !== type) at.refuse("a struct or union converts only to its own type");
    const block = context.memory.add({ kind: "aggregate", name: "copy", owner: "temporary", type });
    return { type, expression: copy(context, { type, address: createInFrame(context, block, false) }, expression, at) };
  }
  if (type.kind === "pointer") {
    if (from.kind === "pointer" || (from.kind === "integer" && constantIn(expression) === 0n))
      return { type, expression };
    return at.refuse("a number other than the constant 0 cannot be made into a pointer");
  }
  if (type.kind !== "integer") return at.refuse("a pointer converts only to a pointer or an integer");
  if (type.bits === 1) return { type, expression: indicator(context, isNonZero(value, at)) };
  // An address in no block is null or an offset from it, as in `offsetof`.
  const fixed = constantIn(expression);
  if (fixed === undefined || context.memory.blockAt(fixed)) return estimate(context, type);
  return convert(context, intValue(fixed), type, at);
}

/** Comes before a comparison or a difference of two pointers, which is not always exact. */
export function relate(context: Context, left: Value, right: Value, equality: boolean): void {
  const fixed = [left, right].map(({ expression }) => constantIn(expression));
  if (left.type.kind !== "pointer" || right.type.kind !== "pointer" || context.memory.sealed) return;
  if (fixed.includes(undefined) && !fixed.includes(0n))
    defer(context, { kind: "relate", left: left.expression, right: right.expression, equality });
}

/** As in gcc, `void *` moves by bytes. */
function strideOf(pointer: Type, at: Syntax): Expression {
  const target = pointer.kind === "pointer" ? pointer.target : at.refuse("a struct or union is not a number");
  if (target === VOID) return integer(1n);
  const extent = target.kind === "unusable" ? undefined : extentOf(target);
  return extent === undefined ? sizeOf(target, at) : integer(extent);
}

const scaled = (count: Expression, size: Expression): Expression =>
  constantIn(size) === 1n ? count : binary("*", count, size);

/** The pointer stays on the left, where the points-to analysis looks for it. */
export const displaced = (address: Expression, bytes: Expression): Expression =>
  constantIn(bytes) === 0n ? address : binary("+", address, bytes);

export function pointerArithmetic(symbol: string, left: Value, right: Value, at: Syntax): Value {
  if (symbol === "-" && left.type.kind === "pointer" && right.type.kind === "pointer") {
    const [bytes, stride] = [binary("-", left.expression, right.expression), strideOf(left.type, at)];
    return {
      type: integerType(64, true),
      expression: constantIn(stride) === 1n ? bytes : binary("quotient", bytes, stride),
    };
  }
  const [pointer, count] = symbol === "+" && left.type.kind === "integer" ? [right, left] : [left, right];
  if ((symbol !== "+" && symbol !== "-") || count.type.kind !== "integer")
    at.refuse(`'${symbol}' does not apply to these operands`);
  const stride = scaled(integer(symbol === "-" ? -1n : 1n), strideOf(pointer.type, at));
  return { type: pointer.type, expression: displaced(pointer.expression, scaled(count.expression, stride)) };
}
