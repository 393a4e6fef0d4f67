/** Expressions to pure values. Their effects become commands, from left to right. */

import { present } from "../../src/collections.js";
import type { Rational } from "../../src/math/rational.js";
import { ALWAYS, NEVER, variablesRead } from "../../src/program/expression.js";
import { call, functionAddress, isIndirect } from "./calls.js";
import { branch, isLogical, isPlain, plain, test, truthValue } from "./conditions.js";
import type { Context } from "./context.js";
import { describedType, typeCalled } from "./declarators.js";
import { FLOATING_CONSTANTS } from "./floats.js";
import { characterLiteral, numberLiteral } from "./literals.js";
import { sizeIfKnown, sizeOf } from "./memory/layout.js";
import { addressOf, cellAt, load, pinned, referenceTo, write } from "./memory/objects.js";
import { estimate } from "./memory/pointers.js";
import { isFunctionName } from "./memory/strings.js";
import { statementExpression } from "./statements.js";
import type { Syntax } from "./syntax.js";
import { commonType, holdsAddress, INT, isUnbounded, pointerTo, SIZE, type Type, VOID } from "./types.js";
import {
  arbitrary,
  calculate,
  contentOf,
  convert,
  intValue,
  isNonZero,
  placeholder,
  store,
  type Value,
} from "./values.js";
import type { Cell } from "./variables.js";

const REFUSED: Readonly<Record<string, string>> = {
  initializer_list: "an initialiser list in this place is",
  gnu_asm_expression: "assembly is",
};

export function refuseConstruct(node: Syntax): never {
  return node.refuse(`${REFUSED[node.kind] ?? `this ${node.kind.replaceAll("_", " ")} is`} not supported`);
}

export function withoutParentheses(node: Syntax): Syntax {
  return node.kind === "parenthesized_expression" ? withoutParentheses(present(node.children[0])) : node;
}

function identifier(context: Context, node: Syntax): Value {
  const name = node.text;
  const binding = context.scope.find(name);
  if (binding?.kind === "variable") return contentOf(binding.cell);
  if (binding?.kind === "object") return load(context, binding, node);
  if (binding?.kind === "constant") return binding.value;
  if (binding?.kind === "refused") node.refuse(`'${name}' cannot be used: ${binding.cause}`);
  if (binding?.kind === "function") return functionAddress(context, node, binding.result);
  if (binding) node.refuse(`'${name}' is a type, not a value`);
  if (isFunctionName(name)) return load(context, present(referenceTo(context, node)), node);
  if (name === "true" || name === "false") return intValue(name === "true" ? 1n : 0n);
  if (name === "NULL") return { ...intValue(0n), type: pointerTo(VOID) };
  return FLOATING_CONSTANTS.get(name) ?? node.refuse(`'${name}' is not declared`);
}

/** The left side of an assignment. */
interface Assignable {
  /** The variable that holds it, if there is one. */
  readonly cell?: Cell;
  get(): Value;
  set(value: Value, at: Syntax): Value;
}

/** `source` is evaluated before the object is accessed. */
function assignable(context: Context, target: Syntax, source?: Syntax): Assignable {
  const node = withoutParentheses(target);
  const found = referenceTo(context, node);
  if (found) {
    const reference = source && mayWrite(context, source) ? pinned(context, found, node) : found;
    return {
      cell: cellAt(context, reference),
      get: () => load(context, reference, node),
      set: (value, at) => write(context, reference, value, at),
    };
  }
  const binding = node.kind === "identifier" ? context.scope.find(node.text) : undefined;
  if (binding?.kind === "variable") {
    const { cell } = binding;
    return { cell, get: () => contentOf(cell), set: (value, at) => store(context, cell, value, at) };
  }
  evaluate(context, node); // If it is undeclared or unsupported, that is the better message.
  return node.refuse("only a variable can be assigned to");
}

/** A function without a body writes only through its arguments. */
function callMayWrite(context: Context, call: Syntax): boolean {
  const name = withoutParentheses(call.field("function")).text;
  return (
    context.definitions.has(name) ||
    isIndirect(context, call) ||
    (name !== "[" && call.field("arguments").children.length > 0)
  );
}

export function mayWrite(context: Context, node: Syntax): boolean {
  return node.contains(
    (inner) =>
      inner.kind === "assignment_expression" ||
      inner.kind === "update_expression" ||
      inner.kind === "compound_statement" ||
      (inner.kind === "call_expression" && callMayWrite(context, inner)),
  );
}

/** Copies a value out of the way of later writes. */
export function preserved(context: Context, value: Value, at: Syntax): Value {
  if (value.type.kind !== "record" && variablesRead(value.expression).length === 0) return value;
  return store(context, context.variables.temporary(value.type), value, at);
}

export function evaluateBoth(context: Context, first: Syntax, second: Syntax): [Value, Value] {
  const value = evaluate(context, first);
  return [mayWrite(context, second) ? preserved(context, value, first) : value, evaluate(context, second)];
}

export function evaluateAll(context: Context, nodes: readonly Syntax[]): Value[] {
  const lastWriter = nodes.findLastIndex((node) => mayWrite(context, node));
  return nodes.map((node, index) => {
    const value = evaluate(context, node);
    return index < lastWriter ? preserved(context, value, node) : value;
  });
}

export function assign(context: Context, cell: Cell, source: Syntax): Value {
  return store(context, cell, evaluate(context, source, cell), source);
}

function assignment(context: Context, node: Syntax): Value {
  const [operator, source] = [node.field("operator"), node.field("right")];
  const { cell, get, set } = assignable(context, node.field("left"), source);
  if (operator.text === "=") return set(evaluate(context, source, cell), source);
  const operand = evaluate(context, source);
  return set(calculate(context, operator.text.slice(0, -1), get(), operand, operator), node);
}

function update(context: Context, node: Syntax): Value {
  const { get, set } = assignable(context, node.field("argument"));
  const [forth, back] = node.field("operator").text === "++" ? ["+", "-"] : ["-", "+"];
  const stepped = (value: Value, symbol: string): Value => calculate(context, symbol, value, intValue(1n), node);
  const postfix = node.children[0]?.role === "argument";
  const value = get();
  const reversible = isUnbounded(value.type) || value.type.kind === "real";
  const old = postfix && !reversible ? preserved(context, value, node) : undefined;
  const updated = set(stepped(value, forth), node);
  return postfix ? (old ?? stepped(updated, back)) : updated;
}

/** The type of an expression that is not evaluated. An array stays an array. */
export function typeOf(context: Context, node: Syntax): Type {
  return context.graph.aside(() => (referenceTo(context, node) ?? evaluate(context, node)).type).result;
}

/** The type that a `sizeof` is about. */
export function measuredType(context: Context, node: Syntax): Type {
  const descriptor = node.optional("type");
  if (descriptor) return describedType(context, descriptor);
  return typeCalled(context, withoutParentheses(node.field("value")).text) ?? typeOf(context, node.field("value"));
}

function size(context: Context, node: Syntax): Value {
  const [type, operand] = [measuredType(context, node), node.optional("value")];
  if (type.kind === "record" && type.layout && !sizeIfKnown(type)) return estimate(context, SIZE);
  const expression = sizeOf(type, node);
  // An operand of variable length is evaluated after all.
  if (operand && expression.kind !== "constant" && mayWrite(context, operand)) discard(context, operand);
  return { type: SIZE, expression };
}

function unary(context: Context, node: Syntax): Value {
  const operator = node.field("operator").text;
  const operand = evaluate(context, node.field("argument"));
  if (operator === "~" && operand.type.kind !== "integer") node.refuse("bit operations take integers");
  if (holdsAddress(operand.type)) node.refuse(`'${operator}' takes a number`);
  if (operator === "+") return convert(context, operand, commonType(INT, operand.type), node);
  return calculate(context, "-", intValue(operator === "~" ? -1n : 0n), operand, node);
}

function conditional(context: Context, node: Syntax): Value {
  const { graph } = context;
  const [condition, consequence] = [node.field("condition"), node.optional("consequence")];
  // gcc's `a ?: b` gives `a` itself if it is true.
  const tested = consequence ? undefined : evaluate(context, condition);
  const outcome = tested ? plain(isNonZero(tested, node)) : test(context, condition);
  const yes = graph.aside(() => tested ?? evaluate(context, node.field("consequence")));
  const no = graph.aside(() => evaluate(context, node.field("alternative")));
  const type = commonType(yes.result.type, no.result.type);
  const usable = type.kind !== "unusable";
  const taken = outcome.condition === ALWAYS ? yes : outcome.condition === NEVER ? no : undefined;
  if (usable && taken && isPlain(outcome) && taken.start === taken.end)
    return convert(context, taken.result, type, node);
  branch(graph, outcome, yes.start, no.start);
  const cell = usable ? context.variables.temporary(type) : undefined;
  const after = graph.junction();
  for (const { end, result } of [yes, no]) {
    graph.here = end;
    if (cell) store(context, cell, result, node);
    graph.moveTo(after);
  }
  return cell ? contentOf(cell) : placeholder(type);
}

function cast(context: Context, node: Syntax): Value {
  const type = describedType(context, node.field("type"));
  const value = evaluate(context, node.field("value"));
  return type === VOID ? placeholder(VOID) : convert(context, value, type, node);
}

function translate(context: Context, node: Syntax, target: Cell | undefined): Value {
  if (isLogical(node)) return truthValue(context, node);
  switch (node.kind) {
    case "identifier":
      return identifier(context, node);
    case "number_literal":
      return numberLiteral(node);
    case "char_literal":
      return characterLiteral(node);
    case "string_literal":
    case "concatenated_string":
    case "subscript_expression":
    case "field_expression":
    case "compound_literal_expression":
    case "pointer_expression": {
      const reference = referenceTo(context, node);
      return reference ? load(context, reference, node) : addressOf(context, node.field("argument"));
    }
    case "sizeof_expression":
      return size(context, node);
    case "arbitrary_value":
      return arbitrary(
        context,
        target?.type.kind === "real" || target?.type.kind === "floating" ? target.type : INT,
        target,
      );
    case "parenthesized_expression":
      return evaluate(context, present(node.children[0]), target);
    case "comma_expression":
      discard(context, node.field("left"));
      return evaluate(context, node.field("right"), target);
    case "assignment_expression":
      return assignment(context, node);
    case "update_expression":
      return update(context, node);
    case "unary_expression":
      return unary(context, node);
    case "binary_expression": {
      const operator = node.field("operator");
      if (operator.text === "...") operator.refuse("'...' is supported only in a 'case'");
      return calculate(
        context,
        operator.text,
        ...evaluateBoth(context, node.field("left"), node.field("right")),
        operator,
      );
    }
    case "conditional_expression":
      return conditional(context, node);
    case "cast_expression":
      return cast(context, node);
    case "compound_statement":
      return statementExpression(context, node);
    case "call_expression":
      return call(context, node, target);
    default:
      return refuseConstruct(node);
  }
}

/** `target` is the variable that the value is about to be stored in. An arbitrary value may be chosen right there. */
export function evaluate(context: Context, node: Syntax, target?: Cell): Value {
  return context.effort.within(node, () => translate(context, node, target));
}

/** Evaluates for the effects alone. */
export function discard(context: Context, node: Syntax): void {
  evaluate(context, node);
}

export function constantOf(context: Context, node: Syntax, type: Type): Rational {
  const { start, end, result } = context.graph.aside(() => convert(context, evaluate(context, node), type, node));
  return start === end && result.expression.kind === "constant"
    ? result.expression.value
    : node.refuse("this must be a constant");
}
