/**
 * Summaries of recursive functions, by Hoare's rule for recursion ("Procedures and Parameters: An Axiomatic Approach",
 * 1971): each body must establish its summary, and may assume the summaries of the calls in it. By induction on the
 * depth of the stack, every call that returns satisfies its summary.
 */

import { reachable } from "../engine/order.js";
import { Constraint, equal } from "../math/constraint.js";
import { and, constraintsOf, type Formula, substitute, variablesOf } from "../math/formula.js";
import { Linear } from "../math/linear.js";
import type { Meter } from "../math/simplex.js";
import { Supply, sortOf, type Variable } from "../math/variable.js";
import { conditionOf } from "../program/conditions.js";
import {
  bodyOf,
  type Call,
  calleesOf,
  callsByLocation,
  isRecursive,
  type Procedure,
  proceduresOf,
  rememberedBy,
  withCallFacts,
} from "../program/procedures.js";
import { type LocationId, locationOf, outgoingEdges, type Program } from "../program/program.js";
import { relevantVariables } from "../program/relevance.js";
import { execute, IDENTITY } from "../program/symbolic.js";
import { type SystemOptions, type TransitionSystem, transitionSystem } from "../program/system.js";
import { identityAt, primed } from "../program/transition.js";
import type { Certificate, Recursion } from "./certificate.js";
import { type Judge, Rejection } from "./judge.js";
import { applyStep } from "./rules.js";

const summaryIn = ({ summaries }: Recursion, { name }: Procedure): Formula =>
  summaries.get(name)?.holds ?? Constraint.TRUE;

const nameOf = (program: Program, { location }: Call): string => locationOf(program, location).name;

export const recursionIn = (certificate: Certificate): Recursion | undefined =>
  certificate.claim === "termination" || certificate.claim === "invariants" ? certificate.recursion : undefined;

/** What a summary may speak of. */
const vocabularyOf = (procedure: Procedure): Variable[] => [
  ...rememberedBy(procedure).map(primed),
  ...procedure.writes,
  ...procedure.reads,
];

/** The program that a certificate speaks of. It stands for the source once `checkRecursion` has passed. */
export function summarisedProgram(program: Program, recursion: Recursion | undefined, meter?: Meter): Program {
  if (!recursion) return program;
  const summaryOf = (procedure: Procedure): Formula => summaryIn(recursion, procedure);
  for (const procedure of proceduresOf(program)) {
    const allowed = new Set(vocabularyOf(procedure));
    if (![...variablesOf(constraintsOf(summaryOf(procedure)))].every((variable) => allowed.has(variable)))
      throw new Rejection(`the summary of ${procedure.name} speaks only of its arguments, its result and its globals`);
  }
  const isExact = (call: Call): boolean => recursion.exactCalls.includes(nameOf(program, call));
  return withCallFacts(program, { summaryOf, isExact, unfolding: recursion.unfolding }, meter);
}

/** One activation, from any state to its return. Primed variables keep the values of the entry. */
export function bodySystem(
  program: Program,
  procedure: Procedure,
  options: SystemOptions,
  meter?: Meter,
): TransitionSystem {
  const { entry, exit } = procedure;
  const remembering = rememberedBy(procedure).map((v) => equal(Linear.variable(primed(v)), Linear.variable(v)));
  const edges = bodyOf(program, procedure);
  const body = { ...program, entry, exit, edges, inputs: [], initial: conditionOf(and(remembering)) };
  return transitionSystem(body, { ...options, observed: vocabularyOf(procedure) }, meter);
}

function checkSummaries(program: Program, recursion: Recursion, judge: Judge): void {
  const assuming = summarisedProgram(program, { ...recursion, unfolding: 0 }, judge.meter);
  for (const [name, { holds, invariants }] of recursion.summaries) {
    const procedure = proceduresOf(program).find((candidate) => candidate.name === name);
    if (!procedure) throw new Rejection(`the program calls a recursive function ${name}`);
    const cutPoints = program.locations.flatMap((location, id) => (invariants.has(location.name) ? [id] : []));
    const body = bodySystem(assuming, procedure, { cutPoints, pathLimit: Number.POSITIVE_INFINITY }, judge.meter);
    const problem = { entries: body.initial, transitions: body.transitions };
    applyStep(problem, { rule: "invariant", holds: new Map(invariants).set(body.exit.name, holds) }, judge);
  }
}

/** Requires that from any state some run of the procedure returns or goes on forever: it need not exit or get stuck. */
export function requireProgress(program: Program, procedure: Procedure, judge: Judge): void {
  const [outgoing, callAt] = [outgoingEdges(program), callsByLocation(program)];
  for (const active of reachable([procedure], (caller) => calleesOf(program, caller))) {
    const onward = (location: LocationId): LocationId[] => {
      const call = callAt(location);
      return call ? [call.resume] : outgoing(location).flatMap(({ to, exact }) => (exact ? [to] : []));
    };
    for (const location of reachable([active.entry], onward)) {
      if (location === active.exit || callAt(location)) continue;
      const node = { name: locationOf(program, location).name, location, variables: [] };
      const moves = outgoing(location).flatMap((edge) =>
        execute(IDENTITY, edge.commands, judge.meter).map((move) => ({ ...identityAt(node), ...move, edges: [edge] })),
      );
      judge.requireFiring(`${active.name} can go on at ${node.name}`, Constraint.TRUE, moves, () => Constraint.TRUE);
    }
  }
}

/** Requires that the summary leaves one value at most to each variable that matters after the call. */
export function requireOneOutcome(
  { name, writes }: Procedure,
  summary: Formula,
  mattering: ReadonlySet<Variable>,
  judge: Judge,
): void {
  const supply = Supply.above([...variablesOf(constraintsOf(summary)), ...writes.map(primed)]);
  const other = new Map(writes.map((variable) => [variable, Linear.variable(supply.fresh(sortOf(variable)))]));
  const agreeing = [...other].flatMap(([v, twin]) => (mattering.has(v) ? [equal(Linear.variable(v), twin)] : []));
  judge.require({
    name: `the summary of ${name} settles what the call gives`,
    premise: and([summary, substitute(summary, other)]),
    conclusion: and(agreeing),
  });
}

/**
 * `program` is the summarised one. A run that takes an exact skip is matched by one that makes the call: that either
 * never returns, and is infinite already, or returns to the same state as far as any guard can tell.
 */
export function checkRecursion(program: Program, certificate: Certificate, judge: Judge): void {
  if (isRecursive(program) && certificate.claim !== "termination" && certificate.claim !== "invariants")
    throw new Rejection(`the program has no recursion, which the claim ${certificate.claim} needs`);
  const recursion = recursionIn(certificate);
  if (!recursion) return;
  checkSummaries(program, recursion, judge);
  const exact = (program.calls ?? []).filter((call) => recursion.exactCalls.includes(nameOf(program, call)));
  const relevant = relevantVariables(program);
  for (const callee of new Set(exact.map((call) => call.callee))) requireProgress(program, callee, judge);
  for (const { callee, resume } of exact)
    requireOneOutcome(callee, summaryIn(recursion, callee), relevant(resume), judge);
}
