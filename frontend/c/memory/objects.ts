/** Expressions that name an object in memory, and reading, writing and copying such objects. */

import { type Expression, variablesRead } from "../../../src/program/expression.js";
import { integer } from "../../terms.js";
import type { Context } from "../context.js";
import { evaluate, evaluateBoth, preserved, withoutParentheses } from "../expressions.js";
import { isRecursive } from "../recursion.js";
import type { Syntax } from "../syntax.js";
import { pointerTo, type Type, VOID } from "../types.js";
import { contentOf, convert, type Value } from "../values.js";
import type { Cell } from "../variables.js";
import { compoundLiteral } from "./aggregates.js";
import { constantIn, extentOf, fieldNamed, isAggregate, isSkewed, scalarsOf } from "./layout.js";
import { type Block, type Creation, defer, track } from "./memory.js";
import { displaced, pointerArithmetic, refuseView } from "./pointers.js";
import { isFunctionName, stringObject } from "./strings.js";

export interface Reference {
  readonly type: Type;
  readonly address: Expression;
}

/** Up to this many bytes are copied scalar by scalar. */
const MAX_COPIED = 256n;

function pointee({ type, expression }: Value, at: Syntax): Reference {
  if (type.kind === "unusable") at.refuse(type.cause);
  return type.kind === "pointer"
    ? { type: type.target, address: expression }
    : at.refuse("this is not a pointer or an array");
}

const hasOverlay = (type: Type): boolean =>
  type.kind === "record" &&
  (type.layout?.union ||
    (type.layout?.fields ?? []).some((field) => field.name === undefined && hasOverlay(field.type)));

function member(context: Context, node: Syntax): Reference {
  const [operand, name] = [evaluate(context, node.field("argument")), node.field("field")];
  const { type, address } =
    node.field("operator").text === "->" ? pointee(operand, node) : { type: operand.type, address: operand.expression };
  if (type.kind === "unusable") node.refuse(type.cause);
  if (type.kind !== "record") node.refuse("this is not a struct or a union");
  const field = fieldNamed(type, name.text) ?? name.refuse(`'${type.name}' has no member '${name.text}'`);
  if (isSkewed(field.type) && hasOverlay(type)) refuseView(node);
  return { type: field.type, address: displaced(address, integer(field.offset)) };
}

/** `undefined` if the expression names no object in memory. A scalar variable is not one until its address is taken. */
export function referenceTo(context: Context, syntax: Syntax): Reference | undefined {
  const node = withoutParentheses(syntax);
  switch (node.kind) {
    case "identifier": {
      const binding = context.scope.find(node.text);
      if (binding?.kind === "object") return binding;
      if (!binding && isFunctionName(node.text)) return stringObject(context, node);
      if (binding?.kind !== "variable" || binding.cell.type.kind !== "record") return undefined;
      return { type: binding.cell.type, address: contentOf(binding.cell).expression };
    }
    case "string_literal":
    case "concatenated_string":
      return stringObject(context, node);
    case "subscript_expression":
      return pointee(
        pointerArithmetic(context, "+", ...evaluateBoth(context, node.field("argument"), node.field("index")), node),
        node,
      );
    case "compound_literal_expression":
      return compoundLiteral(context, node);
    case "field_expression":
      return member(context, node);
    case "pointer_expression":
      return node.field("operator").text === "*" ? pointee(evaluate(context, node.field("argument")), node) : undefined;
    default:
      return undefined;
  }
}

export const hasManyFrames = (context: Context): boolean => isRecursive(context, context.callers.at(-1) ?? "");

/** Begins the life of a local block, and gives its address. In a recursive function, it stands for that of every call. */
export function createInFrame(context: Context, block: Block, zeroed: boolean, size?: Expression): Expression {
  block.summary = hasManyFrames(context);
  const into = block.summary ? context.variables.temporary(pointerTo(VOID)) : undefined;
  const creation: Creation = { kind: "create", block, zeroed, into, size };
  defer(context, creation);
  if (block.owner !== "temporary") context.scope.creations.push(creation);
  return into ? contentOf(into).expression : integer(block.base);
}

export function addressOf(context: Context, operand: Syntax): Value {
  const reference = referenceTo(context, operand);
  if (reference) return { type: pointerTo(reference.type), expression: reference.address };
  const binding = context.scope.find(withoutParentheses(operand).text);
  if (binding?.kind === "function") return evaluate(context, operand);
  if (binding?.kind !== "variable") {
    evaluate(context, operand); // If it is undeclared or unsupported, that is the better message.
    return operand.refuse("this has no address");
  }
  const block = context.memory.around(binding.cell);
  return { type: pointerTo(binding.cell.type), expression: integer(block.base) };
}

/** The variable for a scalar at a constant address. */
export function cellAt(context: Context, { type, address }: Reference): Cell | undefined {
  const at = constantIn(address);
  const block = at === undefined ? undefined : context.memory.blockAt(at);
  if (!block || at === undefined || isAggregate(type) || type.kind === "unusable") return undefined;
  return track(context, block, { offset: at - block.base, type });
}

/** An array gives a pointer to its first element, and a function one to itself. */
export function load(context: Context, reference: Reference, at: Syntax): Value {
  const { type, address } = reference;
  if (type.kind === "unusable" && type.result) return { type: pointerTo(type), expression: address };
  if (type.kind === "unusable") at.refuse(type.cause);
  if (isAggregate(type)) return { type: type.kind === "array" ? pointerTo(type.element) : type, expression: address };
  const cell = cellAt(context, reference);
  if (cell) return contentOf(cell);
  const into = context.variables.temporary(type);
  defer(context, { kind: "load", address, into });
  return contentOf(into);
}

/** The same object, whatever is written from now on. */
export function pinned(context: Context, { type, address }: Reference, at: Syntax): Reference {
  return { type, address: preserved(context, { type: pointerTo(VOID), expression: address }, at).expression };
}

/** Gives the value of the assignment. */
export function write(context: Context, reference: Reference, value: Value, at: Syntax): Value {
  const { type, address } = reference;
  if (type.kind === "array") at.refuse("an array cannot be assigned to");
  if (type.kind === "record") {
    if (value.type !== type) at.refuse("a struct or union converts only to its own type");
    return { type, expression: copy(context, reference, value.expression, at) };
  }
  const converted = convert(context, value, type, at);
  const cell = cellAt(context, reference);
  // The store may change a variable that the value is made of.
  const result =
    cell || variablesRead(converted.expression).length === 0 ? converted : preserved(context, converted, at);
  defer(context, { kind: "store", address, type, value: result.expression });
  return cell ? contentOf(cell) : result;
}

/** Gives the address of the copy. All is read before anything is written, so the two may overlap. */
export function copy(context: Context, destination: Reference, source: Expression, at: Syntax): Expression {
  const { type, address } = pinned(context, destination, at);
  const length = extentOf(type);
  const parts = length === undefined || length > MAX_COPIED ? undefined : scalarsOf(type);
  if (!parts) {
    defer(context, { kind: "overwrite", address, length, source });
    return address;
  }
  const scalars = parts.map(({ type, offset }) => {
    const into = context.variables.temporary(type);
    defer(context, { kind: "load", address: displaced(source, integer(offset)), into });
    return { type, address: displaced(address, integer(offset)), value: contentOf(into).expression };
  });
  for (const scalar of scalars) defer(context, { kind: "store", ...scalar });
  return address;
}
