/** A whole C file to a `Program`: picks the entry, translates it, and works out the inputs and the first state. */

import { present } from "../../src/collections.js";
import { indexOf } from "../../src/math/variable.js";
import { ALWAYS, type Condition, variablesRead } from "../../src/program/expression.js";
import type { Input, Program } from "../../src/program/program.js";
import { observedVariables, type Property } from "../../src/program/property.js";
import { InputError } from "../diagnostic.js";
import { compare, connect, read } from "../terms.js";
import { builtinNamed } from "./builtins.js";
import { type Context, fileContext } from "./context.js";
import { declareAutomatic, fileDeclaration } from "./declarations.js";
import { functionName, signatureOf } from "./declarators.js";
import { finish } from "./finish.js";
import { Graph } from "./graph.js";
import { hoistChoices, readBeforeWritten } from "./inputs.js";
import { declareStaticAggregate } from "./memory/aggregates.js";
import { lowerMemory } from "./memory/lower.js";
import { layProcedures, withCalls } from "./recursion.js";
import { Scope } from "./scope.js";
import { functionBody } from "./statements.js";
import type { Syntax } from "./syntax.js";
import { formatOf, holdsAddress } from "./types.js";
import { contentOf, withinType } from "./values.js";
import type { Cell, NamedCell } from "./variables.js";

export interface TranslationOptions {
  /** The function to start in. By default `main`, or else the one function that nothing calls. */
  readonly entry?: string;
  /** Globals start anywhere, not as in C. */
  readonly freeGlobals?: boolean;
  /** A variable given an arbitrary value before the first branch is an input too. */
  readonly chosenInputs?: boolean;
  /**
   * The question is only which paths runs take. An edge then stays exact if no branch depends on what it guesses, and
   * an element of an array may be chosen before it is read.
   */
  readonly pathsOnly?: boolean;
}

/** Readers of what the user says about the program, in the scope of its variables. */
export interface Annotations {
  readonly precondition?: (context: Context) => Condition;
  readonly property?: (context: Context) => Property;
}

export function definitionsIn(file: Syntax): Map<string, Syntax> {
  const definitions = new Map<string, Syntax>();
  for (const node of file.children.filter(({ kind }) => kind === "function_definition")) {
    const name = functionName(node);
    if (definitions.has(name.text)) name.refuse(`'${name.text}' is defined twice`);
    definitions.set(name.text, node);
  }
  return definitions;
}

const calledIn = (node: Syntax): string[] =>
  node.descendants("call_expression").map((call) => call.field("function").text);

function entryName(definitions: ReadonlyMap<string, Syntax>, requested: string | undefined): string {
  const names = [...definitions.keys()];
  if (names.length === 0) throw new InputError("the file defines no function");
  if (definitions.has(requested ?? "main")) return requested ?? "main";
  if (requested !== undefined)
    throw new InputError(`there is no function '${requested}'; the file defines ${names.join(", ")}`);
  const called = new Set(
    [...definitions].flatMap(([name, node]) => calledIn(node).filter((callee) => callee !== name)),
  );
  const roots = names.filter((name) => !called.has(name) && !builtinNamed(name, true));
  if (roots.length === 1) return present(roots[0]);
  throw new InputError(`there is no main: pick one of ${(roots.length > 0 ? roots : names).join(", ")} with --entry`);
}

/** Builds the graph, and gives the entry's parameters. */
function translateEntry(file: Context, name: string): Cell[] {
  const definition = present(file.definitions.get(name));
  const context = { ...file, scope: new Scope(file.fileScope), callers: [name] };
  const parameters = signatureOf(context, definition).parameters.flatMap(({ name, type }) => {
    if (!name) return [];
    if (type.kind !== "record") return declareAutomatic(context, name, type, "entry") ?? [];
    // A struct by value starts anywhere, as an `extern` one does, and so its members are inputs.
    declareStaticAggregate(context, { name, type }, "entry", true);
    return [];
  });
  for (const cell of parameters) if (holdsAddress(cell.type)) file.memory.foreign.add(cell);
  functionBody(context, definition);
  file.graph.moveTo(file.graph.exit);
  // A pointer, such as `argv`, is an input only if it is read.
  return parameters.filter(({ type }) => !holdsAddress(type));
}

/** An input that feeds a variable goes by that variable's name, if no other input does. */
function nameInputs({ variables }: Context, cells: readonly NamedCell[]): Input[] {
  const declarations = variables.declarations();
  const declaredName = ({ variable }: Cell): string => present(declarations[indexOf(variable)]).name;
  const taken = new Set(cells.map(declaredName));
  return cells.map((cell) => {
    const name = cell.owner === "input" && !taken.has(cell.name) ? cell.name : declaredName(cell);
    taken.add(name);
    return { name, variable: cell.variable, ...formatOf(cell.type) };
  });
}

const isVisible = ({ owner }: NamedCell): boolean => owner === "entry" || owner === "file" || owner === "block";

/** A precondition or a property sees the inputs, then the variables of the entry function, then everything in the file. */
function preconditionScope(context: Context, inputs: readonly Input[]): Scope {
  const scope = new Scope(context.fileScope);
  const { cells } = context.variables;
  const visible = context.variables.declarations().filter((_, index) => isVisible(present(cells[index])));
  for (const { name, variable } of [...visible, ...inputs])
    scope.set(name, { kind: "variable", cell: present(cells[indexOf(variable)]), automatic: false });
  return scope;
}

export function translate(
  file: Syntax,
  options: TranslationOptions,
  { precondition, property }: Annotations = {},
): Program {
  const definitions = definitionsIn(file);
  const entry = entryName(definitions, options.entry);
  const body = present(definitions.get(entry)).field("body");
  const context = fileContext(new Graph(entry, body.position, body.end), definitions);
  const { variables, statics } = context;
  for (const node of file.children) fileDeclaration(context, node);
  const parameters = translateEntry(context, entry);
  layProcedures(context, entry);
  lowerMemory(context, options);
  const skeleton = withCalls(context, finish(context.graph));

  const named = variables.cells.filter(({ owner }) => owner !== "temporary");
  if (options.freeGlobals) for (const cell of named) if (cell.owner === "file") statics.set(cell, undefined);
  const isFixed = (cell: Cell): boolean => statics.get(cell) !== undefined;
  const readFirst = new Set(readBeforeWritten(skeleton, named));
  const free = named.filter(
    (cell) => !isFixed(cell) && (parameters.includes(cell) || statics.has(cell) || readFirst.has(cell)),
  );
  const { edges, chosen } = options.chosenInputs
    ? hoistChoices(skeleton, variables, free)
    : { ...skeleton, chosen: [] };
  for (const cell of chosen) statics.delete(cell);

  const given = new Set([...free, ...chosen]);
  const outside = { ...context, scope: preconditionScope(context, nameInputs(context, [...given])) };
  const [assumed, claimed] = [precondition?.(outside) ?? ALWAYS, property?.(outside)];
  for (const variable of [...variablesRead(assumed), ...(claimed ? observedVariables(claimed) : [])]) {
    const cell = present(variables.cells[indexOf(variable)]);
    if (!isFixed(cell)) given.add(cell);
  }
  const firstValue = (cell: NamedCell): Condition => {
    const value = statics.get(cell);
    if (value) return compare("==", read(cell.variable), value);
    return given.has(cell) || isVisible(cell) ? withinType(contentOf(cell)) : ALWAYS;
  };
  return {
    ...skeleton,
    edges,
    declarations: variables.declarations(),
    initial: connect("and", [...variables.cells.map(firstValue), assumed]),
    inputs: nameInputs(context, [...given]).sort((a, b) => a.variable - b.variable),
    assumedFunctions: [...context.assumedFunctions],
    property: claimed,
  };
}
