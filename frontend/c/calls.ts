/** Calls: a function with a body is inlined, unless it is recursive. One without gives any value. */

import { present } from "../../src/collections.js";
import { compare, integer } from "../terms.js";
import { argumentsOf, builtinNamed } from "./builtins.js";
import type { Context } from "./context.js";
import { declareAutomatic } from "./declarations.js";
import { signatureOf } from "./declarators.js";
import { assign, discard, evaluate, evaluateAll, mayWrite, preserved, withoutParentheses } from "./expressions.js";
import { characterModel } from "./headers/characters.js";
import { LIBRARY, letEscape, literalCopyModel } from "./headers/library.js";
import { mathematicalModel } from "./headers/mathematics.js";
import { unmodelledResult } from "./headers/unmodelled.js";
import { defer, markExcursion } from "./memory/memory.js";
import { argumentCell, isRecursive, recursiveCall } from "./recursion.js";
import { Scope } from "./scope.js";
import { functionBody } from "./statements.js";
import type { Syntax } from "./syntax.js";
import { functionReturning, INT, isSameType, pointerTo, type Type } from "./types.js";
import { arbitrary, contentOf, placeholder, store, type Value } from "./values.js";
import type { Cell } from "./variables.js";

/** An argument waits in a temporary if a later one may write, for that one may call the same function. */
function passArguments(
  context: Context,
  actuals: readonly Syntax[],
  cells: readonly (Cell | undefined)[],
  callee: Syntax,
): void {
  // To `va_arg`, further arguments come from outside.
  const readsRest =
    actuals.length > cells.length && callee.descendants("identifier").some(({ text }) => text === "__va_area");
  const lastWriter = actuals.findLastIndex((actual) => mayWrite(context, actual));
  const waiting: [Cell, Value, Syntax][] = [];
  for (const [index, actual] of actuals.entries()) {
    const cell = cells[index];
    if (index >= cells.length && readsRest) letEscape(context, [evaluate(context, actual)]);
    else if (!cell) discard(context, actual);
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
    passArguments(context, actuals, held, definition);
    return recursiveCall(
      context,
      node,
      name,
      result,
      held.flatMap((cell) => cell ?? []),
    );
  }
  if (context.callers.includes(name)) node.refuse("recursion through pointers is not supported");
  const cells = parameters.map((it) => it.name && declareAutomatic(callee, it.name, it.type, "callee"));
  passArguments(context, actuals, cells, definition);
  const cell = result.kind === "unusable" ? undefined : context.variables.temporary(result);
  context.graph.inline(name, () => functionBody(callee, definition, cell));
  return cell ? contentOf(cell) : placeholder(result);
}

export function functionAddress(context: Context, node: Syntax, result: Type): Value {
  const name = node.text;
  const definition = context.definitions.get(name);
  if (!definition || builtinNamed(name, true))
    return node.refuse(`'${name}' is built in or has no body, and pointers to such functions are not supported`);
  const block = context.memory.declaredBy(definition, { kind: "function", name, owner: "temporary", size: 0n });
  return { type: pointerTo(functionReturning(result)), expression: integer(block.base) };
}

const isStandard = (name: string): boolean => LIBRARY.has(name) || builtinNamed(name, false) !== undefined;

export function isIndirect({ scope }: Context, node: Syntax): boolean {
  const callee = withoutParentheses(node.field("function"));
  if (callee.kind !== "identifier") return true;
  // Only a bare name declares a function by calling it: `(u_int)(x)` may be a cast to a type from an unread header.
  const binding = scope.find(callee.text);
  return binding ? binding.kind !== "function" : callee !== node.field("function") && !isStandard(callee.text);
}

/** A case split over the fitting functions whose address has been taken so far. `lower.ts` checks that none is missing. */
function indirectCall(context: Context, node: Syntax): Value {
  const { graph, memory, definitions } = context;
  const { type, expression: address } = evaluate(context, node.field("function"));
  const result = type.kind === "pointer" && type.target.kind === "unusable" ? type.target.result : undefined;
  if (!result) return node.refuse(`'${node.field("function").text}' is not a function`);
  if (context.callers.some((caller) => isRecursive(context, caller)))
    node.refuse("calls through pointers are not supported in a recursive function");
  const callees = memory.blocks.filter(({ kind, name }) => {
    if (kind !== "function") return false;
    const own = signatureOf({ ...context, scope: new Scope(context.fileScope) }, present(definitions.get(name)));
    return isSameType(own.result, result) && own.parameters.length === argumentsOf(node).length;
  });
  if (callees.length === 0) node.refuse("calls through pointers are not supported where the targets are not known");
  defer(context, { kind: "dispatch", address, callees });
  const cell = result.kind === "unusable" ? undefined : context.variables.temporary(result);
  const after = graph.junction();
  for (const { base, name } of callees) {
    const { start, end } = graph.aside(() => {
      const value = context.effort.within(node, () => inline(context, node, name, present(definitions.get(name))));
      if (cell) store(context, cell, value, node);
    });
    graph.divert(compare("==", address, integer(base)), start);
    graph.link(end, after);
  }
  graph.moveTo(graph.exit);
  graph.here = after;
  return cell ? contentOf(cell) : placeholder(result);
}

export function call(context: Context, node: Syntax, target: Cell | undefined): Value {
  if (isIndirect(context, node)) return indirectCall(context, node);
  const name = withoutParentheses(node.field("function")).text;
  const definition = context.definitions.get(name);
  const builtin = builtinNamed(name, definition !== undefined);
  if (builtin) return builtin(context, node, target);
  if (definition) return context.effort.within(node, () => inline(context, node, name, definition));
  const model =
    LIBRARY.get(name) ?? mathematicalModel(name) ?? characterModel(context, name) ?? literalCopyModel(name, node);
  if (model) return model(context, node, target);

  letEscape(context, evaluateAll(context, argumentsOf(node)));
  context.assumedFunctions.add(name);
  markExcursion(context);
  const binding = context.scope.find(name);
  const declared = binding?.kind === "function" ? binding.result : undefined;
  return unmodelledResult(context, node, name, declared) ?? arbitrary(context, declared ?? INT, target);
}
