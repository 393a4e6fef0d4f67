/** The claim `invariants`: inductive assertions (Floyd, 1967). An `assert` is proved if `false` holds where it fails. */
import { Constraint } from "../math/constraint.js";
import { constraintsOf, type Formula, variablesOf } from "../math/formula.js";
import type { Meter } from "../math/simplex.js";
import type { Assertion, LocationId, Program } from "../program/program.js";
import { type SystemOptions, type TransitionSystem, transitionSystem } from "../program/system.js";
import type { InvariantsCertificate } from "./certificate.js";
import { type Judge, Rejection } from "./judge.js";
import { applyStep } from "./rules.js";

export const labelled = ({ locations }: Program): LocationId[] =>
  locations.flatMap(({ labels }, id) => (labels.length > 0 ? [id] : []));

/** Keeps every source variable, and also cuts at the labels and where assertions fail. */
export function invariantsSystem(program: Program, options: SystemOptions, meter?: Meter): TransitionSystem {
  const failures = program.assertions.map(({ failure }) => failure);
  const cutPoints = [...(options.cutPoints ?? []), ...labelled(program), ...failures];
  const observed = program.declarations.flatMap(({ variable, temporary }) => (temporary ? [] : [variable]));
  return transitionSystem(program, { ...options, cutPoints, observed }, meter);
}

/** What the certificate says of a cut point. One that the system lacks has no feasible path to it. */
export function invariantAt(
  { nodes }: TransitionSystem,
  { invariants }: InvariantsCertificate,
  location: LocationId,
): Formula {
  const node = nodes.find((candidate) => candidate.location === location);
  return node ? (invariants.get(node.name) ?? Constraint.TRUE) : Constraint.FALSE;
}

export const isProved = (
  system: TransitionSystem,
  certificate: InvariantsCertificate,
  { failure }: Assertion,
): boolean => invariantAt(system, certificate, failure) === Constraint.FALSE;

/** Whether every assertion is proved. Throws a `Rejection` unless the invariants hold. */
export function checkInvariants(system: TransitionSystem, certificate: InvariantsCertificate, judge: Judge): boolean {
  // Transitions do not track the other variables, so a claim about one could be inductive and yet false.
  for (const { name, location, variables } of system.nodes) {
    const mentioned = variablesOf(constraintsOf(invariantAt(system, certificate, location)));
    if (![...mentioned].every((variable) => variables.includes(variable)))
      throw new Rejection(`the invariant of ${name} speaks only of variables that have a value there`);
  }
  const problem = { entries: system.initial, transitions: system.transitions };
  applyStep(problem, { rule: "invariant", holds: certificate.invariants }, judge);
  return system.program.assertions.every((assertion) => isProved(system, certificate, assertion));
}
