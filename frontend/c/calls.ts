/** Calls: a function with a body is inlined, unless it is recursive. One without gives any value. */

import { present } from "../../src/collections.js";
import { argumentsOf, builtinNamed } from "./builtins.js";
import type { Context } from "./context.js";
import { declareAutomatic } from "./declarations.js";
import { signatureOf } from "./declarators.js";
import { assign, discard, evaluate, evaluateAll, mayWrite, preserved, withoutParentheses } from "./expressions.js";
import { LIBRARY, letEscape } from "./headers/library.js";
import { argumentCell, isRecursive, recursiveCall } from "./recursion.js";
import { Scope } from "./scope.js";
import { functionBody } from "./statements.js";
import type { Syntax } from "./syntax.js";
import { INT } from "./types.js";
import { arbitrary, contentOf, placeholder, store, type Value } from "./values.js";
import type { Cell } from "./variables.js";

/** An argument waits in a temporary if a later one may write, for that one may call the same function. */
function passArguments(context: Context, actuals: readonly Syntax[], cells: readonly (Cell | undefined)[]): void {
  const lastWriter = actuals.findLastIndex((actual) => mayWrite(context, actual));
  const waiting: [Cell, Value, Syntax][] = [];
  for (const [index, actual] of actuals.entries()) {
    const cell = cells[index];
    if (!cell) discard(context, actual);
    else if (index >= lastWriter) assign(context, cell, actual);
    else waiting.push([cell, preserved(context, evaluate(context, actual), actual), actual]);
  }
  for (const [cell, value, actual] of waiting) store(context, cell, value, actual);
}

function inline(context: Context, node: Syntax, name: string, definition: Syntax): Value {
  const callee = { ...context, scope: new Scope(context.fileScope), callers: [...context.callers, name] };
  const { result, parameters, variadic } = signatureOf(callee, definition);
  const actuals = argumentsOf(node);
  if (variadic ? actuals.length < parameters.length : actuals.length !== parameters.length)
    node.refuse(`'${name}' takes ${parameters.length} arguments, not ${actuals.length}`);
  if (isRecursive(context, name)) {
    const held = parameters.map((it, i) => it.name && argumentCell(context, it.name, it.type, present(actuals[i])));
    passArguments(context, actuals, held);
    return recursiveCall(
      context,
      node,
      name,
      result,
      held.flatMap((cell) => cell ?? []),
    );
  }
  const cells = parameters.map((it) => it.name && declareAutomatic(callee, it.name, it.type, "callee"));
  passArguments(context, actuals, cells);
  const cell = result.kind === "unusable" ? undefined : context.variables.temporary(result);
  context.graph.inline(name, () => functionBody(callee, definition, cell));
  return cell ? contentOf(cell) : placeholder(result);
}

export function call(context: Context, node: Syntax, target: Cell | undefined): Value {
  const callee = withoutParentheses(node.field("function"));
  const name = callee.text;
  const binding = context.scope.find(name);
  if (callee.kind !== "identifier" || (binding && binding.kind !== "function"))
    return callee.refuse(`'${name}' is not a function, and calls through pointers are not supported`);
  const definition = context.definitions.get(name);
  const builtin = builtinNamed(name, definition !== undefined);
  if (builtin) return builtin(context, node, target);
  if (definition) return context.effort.within(node, () => inline(context, node, name, definition));
  const model = LIBRARY.get(name);
  if (model) return model(context, node, target);
  letEscape(context, evaluateAll(context, argumentsOf(node)));
  context.assumedFunctions.add(name);
  return arbitrary(context, binding?.result ?? INT, target);
}
