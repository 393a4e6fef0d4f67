/** Conversions and arithmetic of values that are addresses: pointers, and structs, which stand for where they lie. */
import { ALWAYS, type Condition, type Expression } from "../../../src/program/expression.js";
import { binary, compare, connect, integer, not, read } from "../../terms.js";
import type { Context } from "../context.js";
import type { Syntax } from "../syntax.js";
import { integerType, isIdentical, SIZE, type Type, VOID } from "../types.js";
import { contentOf, convert, havoc, indicator, intValue, isNonZero, type Value } from "../values.js";
import { constantIn, extentOf, isSkewed, sizeIfKnown, sizeOf } from "./layout.js";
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

/** A number as a pointer counts as one from outside. Only whether it is null is kept. */
function forged(context: Context, number: Expression, type: Type): Value {
  const into = context.variables.temporary(type);
  const isZero = (value: Expression): Condition => compare("==", value, integer(0n));
  const both = [isZero(number), isZero(read(into.variable))];
  context.memory.foreign.add(into);
  context.memory.forgesPointers = true;
  defer(context, {
    kind: "estimate",
    into,
    known: connect("or", [connect("and", both), connect("and", both.map(not))]),
  });
  return contentOf(into);
}

export function refuseView(at: Syntax): never {
  return at.refuse("the layout of this struct is not known, so it cannot share its bytes with another type");
}

const isCompatible = (a: Type, b: Type): boolean =>
  a === VOID || b === VOID || isIdentical(a, b) || !(isSkewed(a) || isSkewed(b));

/** A struct is passed by value: converting it to its own type copies it to a block of its own. */
export function convertAddress(context: Context, value: Value, type: Type, at: Syntax): Value {
  const { type: from, expression } = value;
  if (from.kind === "record" || type.kind === "record") {
    if (from !== type) at.refuse("a struct or union converts only to its own type");
    const block = context.memory.add({ kind: "aggregate", name: "copy", owner: "temporary", type });
    return { type, expression: copy(context, { type, address: createInFrame(context, block, false) }, expression, at) };
  }
  if (type.kind === "pointer") {
    if (from.kind === "pointer" && !isCompatible(from.target, type.target)) refuseView(at);
    if (from.kind === "pointer" || (from.kind === "integer" && constantIn(expression) === 0n))
      return { type, expression };
    if (from.kind !== "integer") at.refuse("only an integer can be made into a pointer");
    return forged(context, expression, type);
  }
  if (type.kind !== "integer") return at.refuse("a pointer converts only to a pointer or an integer");
  if (type.isBoolean) return { type, expression: indicator(context, isNonZero(value, at)) };
  context.memory.exposed.push(expression);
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

/** As in gcc, `void *` moves by bytes. The length of a row in the parameter `int a[][n]` is not kept. */
function strideOf(context: Context, pointer: Type, at: Syntax): Expression {
  const target = pointer.kind === "pointer" ? pointer.target : at.refuse("a struct or union is not a number");
  if (target === VOID) return integer(1n);
  const extent = target.kind === "unusable" ? undefined : extentOf(target);
  if (extent !== undefined) return integer(extent);
  return target.kind === "array" ? (sizeIfKnown(target) ?? estimate(context, SIZE).expression) : sizeOf(target, at);
}

const scaled = (count: Expression, size: Expression): Expression =>
  constantIn(size) === 1n ? count : binary("*", count, size);

/** The pointer stays on the left, where the points-to analysis looks for it. */
export const displaced = (address: Expression, bytes: Expression): Expression =>
  constantIn(bytes) === 0n ? address : binary("+", address, bytes);

export function pointerArithmetic(context: Context, symbol: string, left: Value, right: Value, at: Syntax): Value {
  if (symbol === "-" && left.type.kind === "pointer" && right.type.kind === "pointer") {
    const [bytes, stride] = [binary("-", left.expression, right.expression), strideOf(context, left.type, at)];
    return {
      type: integerType(64, true),
      expression: constantIn(stride) === 1n ? bytes : binary("quotient", bytes, stride),
    };
  }
  const [pointer, count] = symbol === "+" && left.type.kind === "integer" ? [right, left] : [left, right];
  if ((symbol !== "+" && symbol !== "-") || count.type.kind !== "integer")
    at.refuse(`'${symbol}' does not apply to these operands`);
  const stride = scaled(integer(symbol === "-" ? -1n : 1n), strideOf(context, pointer.type, at));
  return { type: pointer.type, expression: displaced(pointer.expression, scaled(count.expression, stride)) };
}
