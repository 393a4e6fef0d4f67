/**
 * Recursion on a flat graph (Cook, Podelski and Rybalchenko, "Summarization for Termination: No Return!", 2009).
 *
 * A recursive function has one copy, whose return is a dead end. A call forks: one edge enters the callee for good, and
 * another skips it. An infinite run either returns from a call or does not, so it is an infinite path of this graph, and
 * every state that a run reaches lies on a path. The steps of skipped calls are lost, so the graph cannot count them.
 */

import { present, range } from "../collections.js";
import { reachable } from "../engine/order.js";
import { type Formula, substitute } from "../math/formula.js";
import { Linear } from "../math/linear.js";
import type { Meter } from "../math/simplex.js";
import { Supply, sortOf, type Variable } from "../math/variable.js";
import { conditionOf } from "./conditions.js";
import { read } from "./expression.js";
import { type Command, type Edge, type LocationId, locationOf, outgoingEdges, type Program } from "./program.js";
import { execute, IDENTITY } from "./symbolic.js";
import { primed } from "./transition.js";

export interface Procedure {
  readonly name: string;
  /** Only calls lead here. */
  readonly entry: LocationId;
  /** Where it returns. No edge leaves it. */
  readonly exit: LocationId;
  readonly parameters: readonly Variable[];
  readonly result?: Variable;
  /** What a call may change, the result included. A return restores every other variable. */
  readonly writes: readonly Variable[];
  /** The variables outside its frame that it only reads. */
  readonly reads: readonly Variable[];
  /** Gives each of `writes` any value of its type. */
  readonly forgetting: readonly Command[];
}

export interface Call {
  readonly callee: Procedure;
  /** Its edges lead to the callee's entry and to `resume`. */
  readonly location: LocationId;
  readonly resume: LocationId;
  /** One for each parameter. */
  readonly arguments: readonly Variable[];
}

/** What the edges that skip calls may assume. */
export interface CallFacts {
  /** Relates the values at the entry, written with primes, to those at the return. */
  summaryOf(procedure: Procedure): Formula;
  /** Whether the call's skip may be part of an infinite run. */
  isExact?(call: Call): boolean;
  /** Calls whose skip is not exact get exact ones, for the ways to return within this many levels. */
  readonly unfolding?: number;
}

export const MAX_UNFOLDING = 4;
const MAX_WAYS = 12;
const MAX_PATHS_TRIED = 400;

export const isRecursive = ({ calls = [] }: Program): boolean => calls.length > 0;

export const proceduresOf = ({ calls = [] }: Program): Procedure[] => [...new Set(calls.map(({ callee }) => callee))];

export function callsByLocation({ calls = [] }: Program): (location: LocationId) => Call | undefined {
  const table = new Map(calls.map((call) => [call.location, call]));
  return (location) => table.get(location);
}

/** The edges of a run with a stack, which makes every call. */
export function withoutSkips(program: Program): Program {
  const callAt = callsByLocation(program);
  return { ...program, edges: program.edges.filter(({ from, to }) => to !== callAt(from)?.resume) };
}

/** The variables whose values at the entry a summary may name. */
export const rememberedBy = ({ parameters, writes, result }: Procedure): Variable[] => [
  ...parameters,
  ...writes.filter((variable) => variable !== result),
];

/** The edges of one activation: it skips its calls, and enters none. */
export function bodyOf(program: Program, { entry }: Procedure): Edge[] {
  const [outgoing, callAt] = [outgoingEdges(program), callsByLocation(program)];
  const own = (location: LocationId): Edge[] =>
    outgoing(location).filter(({ to }) => to !== callAt(location)?.callee.entry);
  return [...reachable([entry], (location) => own(location).map(({ to }) => to))].flatMap(own);
}

export const calleesOf = (program: Program, procedure: Procedure): Procedure[] => {
  const callAt = callsByLocation(program);
  return [...new Set(bodyOf(program, procedure).flatMap(({ from }) => callAt(from)?.callee ?? []))];
};

const copy = (variable: Variable, source: Variable): Command => ({ kind: "assign", variable, value: read(source) });

/** Variables that hold a value for the length of one edge. */
const sparesFor = (variables: readonly Variable[], supply: Supply): [Variable, Variable][] =>
  variables.map((variable) => [variable, supply.fresh(sortOf(variable))]);

/** Over-approximates a call that returns. */
function summarised({ callee, arguments: actuals }: Call, summary: Formula, supply: Supply): Command[] {
  const saved = sparesFor(callee.writes, supply);
  const passed = callee.parameters.map((parameter, index) => [parameter, present(actuals[index])] as const);
  const before = new Map([...passed, ...saved].map(([own, holder]) => [primed(own), Linear.variable(holder)]));
  return [
    ...saved.map(([variable, spare]) => copy(spare, variable)),
    ...callee.forgetting,
    { kind: "guard", condition: conditionOf(substitute(summary, before)) },
  ];
}

/** The commands of some paths from a procedure's entry to its return. */
type Ways = (procedure: Procedure) => readonly (readonly Command[])[];

/** Runs one way through the callee in place, and then restores the caller's frame. */
function unfolded({ callee, arguments: actuals }: Call, way: readonly Command[], supply: Supply): Command[] {
  const commands = [...callee.parameters.map((parameter, index) => copy(parameter, present(actuals[index]))), ...way];
  const changed = new Set(commands.flatMap((command) => (command.kind === "guard" ? [] : [command.variable])));
  const frame = [...changed].filter((variable) => !callee.writes.includes(variable));
  const saved = sparesFor(frame, supply);
  return [
    ...saved.map(([variable, spare]) => copy(spare, variable)),
    ...commands,
    ...saved.map(([variable, spare]) => copy(variable, spare)),
  ];
}

/** Under-approximates: the shortest feasible ways over exact edges, with inner calls taken from `inner`. */
function deeperWays(program: Program, inner: Ways, supply: Supply, meter?: Meter): Ways {
  const [outgoing, callAt] = [outgoingEdges(program), callsByLocation(program)];
  const movesFrom = (location: LocationId): Pick<Edge, "to" | "commands">[] => {
    const call = callAt(location);
    return call
      ? inner(call.callee).map((way) => ({ to: call.resume, commands: unfolded(call, way, supply) }))
      : outgoing(location).filter(({ exact }) => exact);
  };
  const search = ({ entry, exit }: Procedure): Command[][] => {
    const paths = [{ at: entry, commands: [] as Command[], cases: [IDENTITY] }];
    const found: Command[][] = [];
    for (const { at, commands, cases } of paths) {
      if (at === exit) found.push(commands);
      if (found.length >= MAX_WAYS) break;
      for (const move of paths.length < MAX_PATHS_TRIED ? movesFrom(at) : []) {
        const after = cases.flatMap((before) => execute(before, move.commands, meter));
        if (after.length > 0 && after.length <= MAX_WAYS)
          paths.push({ at: move.to, commands: [...commands, ...move.commands], cases: after });
      }
    }
    return found;
  };
  const table = new Map(proceduresOf(program).map((procedure) => [procedure, search(procedure)]));
  return (procedure) => present(table.get(procedure));
}

/** The program with new edges to skip its calls. It is only as sound as the facts are. */
export function withCallFacts(program: Program, facts: CallFacts, meter?: Meter): Program {
  const { calls = [], declarations } = program;
  const supply = new Supply(declarations.length);
  const ways = range(facts.unfolding ?? 0).reduce<Ways>(
    (inner) => deeperWays(program, inner, supply, meter),
    () => [],
  );
  const skipsOf = (call: Call): Edge[] => {
    const ends = { from: call.location, to: call.resume, position: locationOf(program, call.location).position };
    const exact = facts.isExact?.(call) ?? false;
    return [
      { ...ends, commands: summarised(call, facts.summaryOf(call.callee), supply), exact },
      ...(exact ? [] : ways(call.callee)).map((way) => ({
        ...ends,
        commands: unfolded(call, way, supply),
        exact: true,
        unfolded: true,
      })),
    ];
  };
  return {
    ...program,
    edges: [...withoutSkips(program).edges, ...calls.flatMap(skipsOf)],
  };
}
