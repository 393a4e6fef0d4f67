/** Declarations of variables, functions and types, in the file and in blocks. */

import { present } from "../../src/collections.js";
import { Rational } from "../../src/math/rational.js";
import type { Expression } from "../../src/program/expression.js";
import type { Command } from "../../src/program/program.js";
import { InputError } from "../diagnostic.js";
import { constant } from "../terms.js";
import type { Context, StatementContext } from "./context.js";
import {
  baseType,
  constantLengths,
  type Declarator,
  hasEffect,
  readDeclarator,
  signatureOf,
  variableLengths,
} from "./declarators.js";
import { assign, constantOf, refuseConstruct, withoutParentheses } from "./expressions.js";
import { declareLocalAggregate, declareStaticAggregate } from "./memory/aggregates.js";
import { isAggregate } from "./memory/layout.js";
import { createInFrame, hasManyFrames, write } from "./memory/objects.js";
import { Scope } from "./scope.js";
import type { Syntax } from "./syntax.js";
import { functionReturning, isSameType, type Type } from "./types.js";
import { contentOf, havoc, requireExact } from "./values.js";
import type { Cell, Owner } from "./variables.js";

type Named = Declarator & { readonly name: Syntax };

const hasStorage = (node: Syntax, word: string): boolean =>
  node.children.some((child) => child.kind === "storage_class_specifier" && child.text === word);

/** `int x = {1}` is `int x = 1`. */
function unbraced({ type, initializer }: Declarator): Syntax | undefined {
  const isBraced = !isAggregate(type) && initializer?.kind === "initializer_list" && initializer.children.length === 1;
  return isBraced ? initializer.children[0] : initializer;
}

/** Declares the types, constants and functions of a declaration, and passes each variable to `declareVariable`. */
function declareAll(context: Context, node: Syntax, declareVariable: (declarator: Named) => void): void {
  const isLocal = context.scope !== context.fileScope;
  const base = baseType(context, node, isLocal);
  for (const syntax of node.fields("declarator")) {
    const declarator = readDeclarator(syntax, base, isLocal ? variableLengths(context) : constantLengths(context));
    const { name = syntax.refuse("syntax error: expected a name"), type, parameters } = declarator;
    if (node.kind === "type_definition")
      context.scope.declare(name, { kind: "type", type: parameters ? functionReturning(type) : type });
    else if (parameters) context.scope.declare(name, { kind: "function", result: type });
    else if (type.kind === "unusable" && type.result)
      context.scope.declare(name, { kind: "function", result: type.result });
    else declareVariable({ ...declarator, name, initializer: unbraced(declarator) });
  }
}

/** Gives no cell for a type that is not supported: such a variable is refused only where it is used. */
export function declareAutomatic(context: Context, name: Syntax, type: Type, owner: Owner): Cell | undefined {
  if (type.kind === "unusable") {
    context.scope.declare(name, { kind: "refused", cause: type.cause });
    return undefined;
  }
  const cell = context.variables.automatic(name, type, owner);
  context.scope.declare(name, { kind: "variable", cell, automatic: true });
  return cell;
}

/** The commands that leave a local variable without a known value. */
function forget({ graph, callers }: Context, cell: Cell): Command[] {
  const commands = havoc(cell);
  if (callers.length === 1) for (const command of commands) graph.tentative.add(command);
  return commands;
}

/** The first value of a variable that lives as long as the run. `?` leaves it open. */
function firstValue(context: Context, { type, initializer }: Declarator): Expression | undefined {
  if (initializer && withoutParentheses(initializer).kind === "arbitrary_value") return undefined;
  return constant(initializer ? constantOf(context, initializer, type) : Rational.ZERO);
}

/** Before the run starts, an earlier global stands for its first value. */
function beforeRun(context: Context, initializer: Syntax | undefined): Context {
  const scope = new Scope(context.fileScope);
  if (initializer?.contains(({ kind }) => kind === "pointer_expression")) return { ...context, scope };
  for (const { text } of initializer?.descendants("identifier") ?? []) {
    const binding = scope.find(text);
    if (binding?.kind !== "variable") continue;
    const expression = context.statics.get(binding.cell);
    if (expression) scope.set(text, { kind: "constant", value: { type: binding.cell.type, expression } });
  }
  return { ...context, scope };
}

function declareGlobal(context: Context, declarator: Named, external: boolean): void {
  const { fileScope, statics } = context;
  const { name, type, initializer } = declarator;
  const earlier = fileScope.find(name.text);
  const valueNow = (): Expression | undefined => firstValue(beforeRun(context, initializer), declarator);
  if (earlier?.kind === "refused") return;
  if (earlier?.kind === "variable") {
    if (!isSameType(earlier.cell.type, type)) name.refuse(`'${name.text}' is already declared with another type`);
    if (initializer || !(external || statics.get(earlier.cell))) statics.set(earlier.cell, valueNow());
    return;
  }
  try {
    if (isAggregate(type)) {
      declareStaticAggregate({ ...context, scope: fileScope }, declarator, "file", external);
      return;
    }
    requireExact(type, name);
    const value = external && !initializer ? undefined : valueNow();
    const cell = context.variables.declaredBy(name, type, "file");
    fileScope.declare(name, { kind: "variable", cell, automatic: false });
    statics.set(cell, value);
  } catch (error) {
    // What is wrong with a global can wait until it is used, unless its initialiser has effects.
    if (!(error instanceof InputError) || initializer?.contains(hasEffect)) throw error;
    if (earlier && earlier.kind !== "object") name.refuse(`'${name.text}' is already declared in this scope`);
    fileScope.set(name.text, { kind: "refused", cause: `${error.message} (line ${name.position.line})` });
  }
}

/** Each call of a recursive function has its own scalars, so one whose address is taken lies in memory, like an array. */
function needsBlock(context: Context, name: string): boolean {
  const isAddress = (node: Syntax): boolean =>
    node.kind === "pointer_expression" &&
    node.field("operator").text === "&" &&
    withoutParentheses(node.field("argument")).text === name;
  return (
    hasManyFrames(context) && present(context.definitions.get(present(context.callers.at(-1)))).contains(isAddress)
  );
}

export function moveParametersToMemory(context: Context, definition: Syntax): void {
  if (!hasManyFrames(context)) return;
  for (const { name } of signatureOf({ ...context, scope: new Scope(context.fileScope) }, definition).parameters) {
    const binding = name && context.scope.own(name.text);
    if (!name || binding?.kind !== "variable" || isAggregate(binding.cell.type) || !needsBlock(context, name.text))
      continue;
    const { type } = binding.cell;
    const block = context.memory.declaredBy(name, { kind: "aggregate", name: name.text, owner: "callee", type });
    const reference = { type, address: createInFrame(context, block, false) };
    write(context, reference, contentOf(binding.cell), name);
    context.scope.set(name.text, { kind: "object", ...reference });
  }
}

function declareLocal(context: StatementContext, node: Syntax, declarator: Named): void {
  const { graph, scope, callers } = context;
  const { name, type, initializer } = declarator;
  const owner = callers.length > 1 ? "callee" : scope === context.functionScope ? "entry" : "block";
  if (initializer) requireExact(type, name);
  if (hasStorage(node, "extern")) {
    if (initializer) initializer.refuse("an extern variable cannot be initialised inside a function");
    declareGlobal(context, declarator, true);
    scope.declare(name, context.fileScope.find(name.text) ?? name.refuse(`'${name.text}' is not declared`));
  } else if (isAggregate(type)) {
    if (hasStorage(node, "static")) declareStaticAggregate(context, declarator, owner, false);
    else declareLocalAggregate(context, declarator, owner);
  } else if (hasStorage(node, "static") && type.kind !== "unusable") {
    const cell = context.variables.declaredBy(name, type, owner);
    scope.declare(name, { kind: "variable", cell, automatic: false });
    context.statics.set(cell, firstValue(context, declarator));
  } else if (type.kind !== "unusable" && needsBlock(context, name.text)) {
    declareLocalAggregate(context, declarator, owner);
  } else {
    const cell = declareAutomatic(context, name, type, owner);
    // In `int x = x + 1`, the initialiser reads the new variable.
    const readsItself = initializer?.descendants("identifier").some(({ text }) => text === name.text);
    if (cell && (!initializer || readsItself)) graph.emit(...forget(context, cell));
    if (cell && initializer) assign(context, cell, initializer);
  }
}

const isTypeOnly = ({ kind }: Syntax): boolean => /^(?:enum|struct|union)_specifier$/.test(kind);
export const isDeclaration = (node: Syntax): boolean =>
  node.kind === "declaration" || node.kind === "type_definition" || isTypeOnly(node);

/** A whole declaration is one step, unless it has nothing to do at run time. */
export function localDeclaration(context: StatementContext, node: Syntax): void {
  const automatic = !hasStorage(node, "static") && !hasStorage(node, "extern");
  const declarators = node.fields("declarator");
  const alwaysSteps = context.callers.length > 1 || declarators.some(({ kind }) => kind === "init_declarator");
  // A variable length is code, and needs its step before the declarator is read.
  const computes = declarators.some((it) => it.contains((inner) => inner.role === "size" && inner.contains(hasEffect)));
  if (computes) context.graph.step(node.position);
  let begun = !automatic || computes;
  declareAll(context, node, (declarator) => {
    if (!begun && declarator.type.kind !== "unusable") {
      context.graph.step(node.position, alwaysSteps ? "step" : "declaration");
      begun = true;
    }
    declareLocal(context, node, declarator);
  });
}

export function fileDeclaration(context: Context, node: Syntax): void {
  if (node.kind === "expression_statement" && node.children.length === 0) return;
  if (node.kind.endsWith("_statement")) node.refuse("a statement must be inside a function");
  if (!isDeclaration(node) && node.kind !== "function_definition") refuseConstruct(node);
  declareAll(context, node, (declarator) => declareGlobal(context, declarator, hasStorage(node, "extern")));
}
