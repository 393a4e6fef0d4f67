/** Expressions to pure values. Their effects become commands, from left to right. */
import { present } from "../../src/collections.js";
import type { Rational } from "../../src/math/rational.js";
import { ALWAYS, NEVER, variablesRead } from "../../src/program/expression.js";
import { call } from "./calls.js";
import { branch, isLogical, isPlain, test, truthValue } from "./conditions.js";
import type { Context } from "./context.js";
import { describedType } from "./declarators.js";
import { characterLiteral, numberLiteral } from "./literals.js";
import type { Syntax } from "./syntax.js";
import { commonType, INT, isUnbounded, POINTER, REAL, type Type, VOID } from "./types.js";
import { arbitrary, calculate, contentOf, convert, intValue, placeholder, store, type Value } from "./values.js";
import type { Cell } from "./variables.js";

const REFUSED: Readonly<Record<string, string>> = {
  subscript_expression: "arrays are",
  pointer_expression: "pointers are",
  field_expression: "structs and unions are",
  initializer_list: "initialiser lists are",
  sizeof_expression: "sizeof is",
  gnu_asm_expression: "assembly is",
  compound_statement: "statements inside expressions are",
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
  if (binding?.kind === "constant") return binding.value;
  if (binding?.kind === "refused") node.refuse(`'${name}' cannot be used: ${binding.cause}`);
  if (binding) node.refuse(`'${name}' is a ${binding.kind}, not a value`);
  if (name === "true" || name === "false") return intValue(name === "true" ? 1n : 0n);
  return node.refuse(`'${name}' is not declared`);
}

function assignable(context: Context, target: Syntax): Cell {
  const node = withoutParentheses(target);
  const binding = node.kind === "identifier" ? context.scope.find(node.text) : undefined;
  if (binding?.kind === "variable") return binding.cell;
  evaluate(context, node); // If it is undeclared or unsupported, that is the better message.
  return node.refuse("only a variable can be assigned to");
}

export function mayWrite(context: Context, node: Syntax): boolean {
  return node.contains(
    (inner) =>
      inner.kind === "assignment_expression" ||
      inner.kind === "update_expression" ||
      (inner.kind === "call_expression" && context.definitions.has(withoutParentheses(inner.field("function")).text)),
  );
}

/** Copies a value out of the way of later writes. */
export function preserved(context: Context, value: Value, at: Syntax): Value {
  if (variablesRead(value.expression).length === 0) return value;
  return store(context, context.variables.temporary(value.type), value, at);
}

export function evaluateBoth(context: Context, first: Syntax, second: Syntax): [Value, Value] {
  const value = evaluate(context, first);
  return [mayWrite(context, second) ? preserved(context, value, first) : value, evaluate(context, second)];
}

export function assign(context: Context, cell: Cell, source: Syntax): Value {
  return store(context, cell, evaluate(context, source, cell), source);
}

function assignment(context: Context, node: Syntax): Value {
  const cell = assignable(context, node.field("left"));
  const [operator, source] = [node.field("operator"), node.field("right")];
  if (operator.text === "=") return assign(context, cell, source);
  const value = calculate(context, operator.text.slice(0, -1), contentOf(cell), evaluate(context, source), operator);
  return store(context, cell, value, node);
}

function update(context: Context, node: Syntax): Value {
  const cell = assignable(context, node.field("argument"));
  const [forth, back] = node.field("operator").text === "++" ? ["+", "-"] : ["-", "+"];
  const stepped = (symbol: string): Value => calculate(context, symbol, contentOf(cell), intValue(1n), node);
  const postfix = node.children[0]?.role === "argument";
  const reversible = isUnbounded(cell.type) || cell.type.kind === "real";
  const old = postfix && !reversible ? preserved(context, contentOf(cell), node) : undefined;
  const updated = store(context, cell, stepped(forth), node);
  return postfix ? (old ?? stepped(back)) : updated;
}

function unary(context: Context, node: Syntax): Value {
  const operator = node.field("operator").text;
  const operand = evaluate(context, node.field("argument"));
  if (operator === "~" && operand.type.kind !== "integer") node.refuse("bit operations take integers");
  if (operator === "+") return convert(context, operand, commonType(INT, operand.type), node);
  return calculate(context, "-", intValue(operator === "~" ? -1n : 0n), operand, node);
}

function conditional(context: Context, node: Syntax): Value {
  const { graph } = context;
  const outcome = test(context, node.field("condition"));
  const yes = graph.aside(() => evaluate(context, node.field("consequence")));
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
      return placeholder(POINTER);
    case "arbitrary_value":
      return arbitrary(context, target?.type.kind === "real" ? REAL : INT, target);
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
