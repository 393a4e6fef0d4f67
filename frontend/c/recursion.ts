/** Recursive functions. Each is laid down once, after the entry; src/program/procedures.ts explains the graph. */
import { groupBy, present, remember } from "../../src/collections.js";
import { reachable } from "../../src/engine/order.js";
import { indexOf, type Variable } from "../../src/math/variable.js";
import type { Call, Procedure } from "../../src/program/procedures.js";
import type { Command, Edge, LocationId } from "../../src/program/program.js";
import { read } from "../terms.js";
import type { Context } from "./context.js";
import { declareAutomatic } from "./declarations.js";
import { signatureOf } from "./declarators.js";
import { withoutParentheses } from "./expressions.js";
import type { Skeleton } from "./finish.js";
import { inComputedRange, representableGuard } from "./floats.js";
import type { Place } from "./graph.js";
import { readBy } from "./inputs.js";
import { Scope } from "./scope.js";
import { functionBody } from "./statements.js";
import type { Syntax } from "./syntax.js";
import type { Type } from "./types.js";
import { contentOf, havoc, placeholder, store, type Value } from "./values.js";
import type { Cell, NamedCell } from "./variables.js";

interface Site {
  readonly name: string;
  readonly place: Place;
  readonly resume: Place;
  readonly arguments: readonly Cell[];
}

interface Body {
  readonly entry: Place;
  readonly exit: Place;
  readonly parameters: readonly Cell[];
  /** The variables of which each activation has its own. */
  readonly frame: readonly NamedCell[];
}

/** What the translation has met of recursion so far. */
export interface Recursions {
  readonly isRecursive: Map<string, boolean>;
  readonly sites: Site[];
  /** Where each function leaves its value. */
  readonly results: Map<string, Cell | undefined>;
  readonly bodies: Map<string, Body>;
}

/** Whether the text of the function leads back to it. */
export function isRecursive({ definitions, recursions }: Context, name: string): boolean {
  const calledBy = (caller: string): string[] =>
    (definitions.get(caller)?.descendants("call_expression") ?? []).map(
      (call) => withoutParentheses(call.field("function")).text,
    );
  return remember(recursions.isRecursive, name, () => reachable(calledBy(name), calledBy).has(name));
}

/** Holds an argument until the call. An arbitrary one may become an input, which goes by the parameter's name. */
export function argumentCell(context: Context, name: Syntax, type: Type, actual: Syntax): Cell | undefined {
  if (type.kind === "unusable") return undefined;
  const node = withoutParentheses(actual);
  const isUndefinedCall = node.kind === "call_expression" && !context.definitions.has(node.field("function").text);
  return node.kind === "arbitrary_value" || isUndefinedCall
    ? context.variables.fresh(name.text, type, "input")
    : context.variables.temporary(type);
}

/** Lays down the edge that skips the call. The one that enters it has to wait for the body. */
export function recursiveCall(context: Context, node: Syntax, name: string, type: Type, cells: readonly Cell[]): Value {
  const { graph, variables, recursions } = context;
  const [place, resume] = [graph.boundary(node.position), graph.boundary(node.position)];
  graph.moveTo(place);
  graph.moveTo(resume);
  recursions.sites.push({ name, place, resume, arguments: cells });
  const result = remember(recursions.results, name, () =>
    type.kind === "unusable" ? undefined : variables.fresh(`${name}_result`, type, "temporary"),
  );
  return result ? store(context, variables.temporary(type), contentOf(result), node) : placeholder(type);
}

function layBody(file: Context, name: string, entryName: string): Body {
  const { graph, variables, statics } = file;
  const definition = present(file.definitions.get(name));
  const context = { ...file, scope: new Scope(file.fileScope), callers: [entryName, name] };
  const known = variables.cells.length;
  const parameters = signatureOf(context, definition).parameters.flatMap(
    (parameter) => (parameter.name && declareAutomatic(context, parameter.name, parameter.type, "callee")) ?? [],
  );
  const entry = graph.activate(name, definition.position);
  functionBody(context, definition, file.recursions.results.get(name));
  const exit = graph.boundary(definition.field("body").end);
  graph.moveTo(exit);
  // A recursive entry function has declared its variables already.
  const isOwn = ({ owner }: NamedCell, index: number): boolean =>
    index >= known || (name === entryName && (owner === "entry" || owner === "block"));
  const frame = variables.cells.filter((cell, index) => isOwn(cell, index) && !statics.has(cell));
  return { entry, exit, parameters, frame };
}

/** Lays down the functions that were called recursively, and the edges that enter them. */
export function layProcedures(file: Context, entryName: string): void {
  const { sites, bodies } = file.recursions;
  // The list grows as bodies are laid down.
  for (const site of sites) {
    const { entry, parameters } = remember(bodies, site.name, () => layBody(file, site.name, entryName));
    const passing = parameters.map(
      ({ variable }, index): Command => ({
        kind: "assign",
        variable,
        value: read(present(site.arguments[index]).variable),
      }),
    );
    file.graph.link(site.place, entry, undefined, passing, site.place.position);
  }
}

/** Allows every value that a callee may leave in the variable. */
function anyComputed({ variable, type }: Cell): Command[] {
  if (type.kind !== "floating") return havoc({ variable, type });
  const condition = inComputedRange(read(variable));
  return [{ kind: "choose", variable }, { kind: "guard", condition }, representableGuard(type.format, read(variable))];
}

function describe({ graph, variables, memory, recursions }: Context, edges: readonly Edge[], name: string): Procedure {
  const idOf = (place: Place): LocationId => present(graph.ids.get(place));
  const { entry, exit, parameters } = present(recursions.bodies.get(name));
  const outgoing = groupBy(edges, ({ from }) => from);
  const inside = reachable([idOf(entry)], (location) => (outgoing.get(location) ?? []).map(({ to }) => to));
  const commands = edges.flatMap((edge) => (inside.has(edge.from) ? edge.commands : []));
  const active = [...recursions.bodies.values()].filter((body) => inside.has(graph.ids.get(body.entry) ?? -1));
  const framed = new Set(active.flatMap(({ frame }) => frame));
  const shared = (used: readonly Variable[]): Variable[] =>
    [...new Set(used)].filter((variable) => {
      const cell = present(variables.cells[indexOf(variable)]);
      return memory.variables.has(variable) || (cell.owner !== "temporary" && !framed.has(cell));
    });
  const result = recursions.results.get(name)?.variable;
  const assigned = shared(commands.flatMap((command) => (command.kind === "guard" ? [] : [command.variable])));
  const writes = result === undefined ? assigned : [...assigned, result];
  return {
    name,
    entry: idOf(entry),
    exit: idOf(exit),
    parameters: parameters.map(({ variable }) => variable),
    result,
    writes,
    reads: shared(commands.flatMap(readBy)).filter((variable) => !writes.includes(variable)),
    forgetting: writes.flatMap((variable) => anyComputed(present(variables.cells[indexOf(variable)]))),
  };
}

/** Describes the calls that can be reached, and makes each skip forget what its callee may write. */
export function withCalls(context: Context, skeleton: Skeleton): Skeleton & { calls?: readonly Call[] } {
  const { graph, recursions } = context;
  const left = new Set(skeleton.edges.map(({ from }) => from));
  const procedures = new Map<string, Procedure>();
  const calls = recursions.sites
    .map((site) => ({ ...site, location: present(graph.ids.get(site.place)) }))
    .filter(({ location }) => left.has(location))
    .map((site) => ({
      callee: remember(procedures, site.name, () => describe(context, skeleton.edges, site.name)),
      location: site.location,
      resume: present(graph.ids.get(site.resume)),
      arguments: site.arguments.map(({ variable }) => variable),
    }));
  if (calls.length === 0) return skeleton;
  const resuming = new Map(calls.map(({ resume, callee }) => [resume, callee]));
  const edges = skeleton.edges.map((edge) => {
    const callee = resuming.get(edge.to);
    return callee ? { ...edge, commands: callee.forgetting, exact: false } : edge;
  });
  return { ...skeleton, edges, calls };
}
