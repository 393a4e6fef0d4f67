/**
 * The checker. It derives every obligation from the program itself and trusts nothing in a certificate. It rests on
 * the front end, the transition view and linear arithmetic, and on no domain and no analysis.
 */

import { Constraint } from "../math/constraint.js";
import { and, constraintsOf, type Formula, or, variablesOf } from "../math/formula.js";
import { entails, solutionOf } from "../math/satisfy.js";
import type { Meter } from "../math/simplex.js";
import type { Variable } from "../math/variable.js";
import { isComputed, someFiring } from "../program/existence.js";
import type { Program } from "../program/program.js";
import type { Property } from "../program/property.js";
import { representableSearch } from "../program/representable.js";
import { type TransitionSystem, transitionSystem } from "../program/system.js";
import { restricted } from "../program/transition.js";
import { type Cost, checkBound } from "./bounds/checker.js";
import type { Certificate, TemporalCertificate, TerminationCertificate } from "./certificate.js";
import { negation, type StateClaim, someRunEnds } from "./claims.js";
import { claimOf, LIVENESS, stepwiseSystem, withRepeatingExit } from "./ctl.js";
import { checkInvariants, invariantsSystem } from "./invariants.js";
import { type Judge, Rejection } from "./judge.js";
import type { Problem } from "./problem.js";
import { checkRecursion, recursionIn, summarisedProgram } from "./summaries.js";
import { checkEvidence, nodeSet, requireSuccessors } from "./temporal.js";
import { checkProof } from "./termination.js";

export type Verdict = "holds" | "fails" | "unknown";

/** What a certificate was found to prove. */
export interface Finding {
  readonly verdict: Verdict;
  /** Whether it speaks of every first state. */
  readonly exact: boolean;
  /** For a bound. */
  readonly cost?: Cost;
}

export const initialStates = ({ initial }: TransitionSystem): Formula => or(initial.map(({ guard }) => and(guard)));

/** The runs whose first state satisfies a condition. */
export function runsFrom({ initial, transitions }: TransitionSystem, when: Formula, meter?: Meter): Problem {
  return { entries: initial.flatMap((entry) => restricted(entry, when, meter)), transitions };
}

/** The view of the program that a certificate speaks of. */
export function systemFor(source: Program, certificate: Certificate, meter?: Meter): TransitionSystem {
  const { claim, cutPoints } = certificate;
  const program = summarisedProgram(source, recursionIn(certificate), meter);
  if (claim === "ctl") return stepwiseSystem(program, propertyOf(program), meter);
  const ids = new Map(program.locations.map(({ name }, id) => [name, id]));
  const missing = cutPoints.find((name) => !ids.has(name));
  if (missing !== undefined) throw new Rejection(`the program has a location ${missing}`);
  return (claim === "invariants" ? invariantsSystem : transitionSystem)(
    program,
    { cutPoints: cutPoints.flatMap((name) => ids.get(name) ?? []), pathLimit: Number.POSITIVE_INFINITY },
    meter,
  );
}

/** Throws a `Rejection` that names the first obligation that is not met. */
export function check(system: TransitionSystem, certificate: Certificate, judge: Judge): Finding {
  checkRecursion(system.program, certificate, judge);
  if (certificate.claim === "bound")
    return { verdict: "holds", exact: true, cost: checkBound(system, certificate, judge) };
  if (certificate.claim === "invariants") {
    const exact = checkInvariants(system, certificate, judge);
    return { verdict: exact ? "holds" : "unknown", exact };
  }
  const inputs = new Set(system.program.inputs.map(({ variable }) => variable));
  const [holds, fails] = [certificate.holds?.when ?? Constraint.FALSE, certificate.fails?.when ?? Constraint.FALSE];
  if (![...variablesOf([holds, fails].flatMap(constraintsOf))].every((variable) => inputs.has(variable)))
    throw new Rejection("the conditions speak of inputs alone");

  const { proved, refuted } =
    certificate.claim === "termination"
      ? checkTermination(system, certificate, judge)
      : checkTemporal(system, certificate, judge);
  const initial = initialStates(system);
  if (proved)
    judge.require({
      name: "each first state of the inputs that are said to hold is covered",
      premise: and([initial, holds]),
      conclusion: proved,
    });
  if (refuted) {
    const isChosen = (variable: Variable): boolean => !inputs.has(variable) && !isComputed(variable);
    const { facts, firing } = someFiring(system.initial, () => refuted, isChosen);
    judge.require({
      name: "each input that is said to fail has a first state that does",
      premise: and([fails, facts]),
      conclusion: firing,
      isChosen,
    });
  }

  const covers = (conclusion: Formula): boolean => entails(initial, conclusion, judge.meter);
  const exact = covers(or([holds, fails]));
  if (exact)
    judge.require({ name: "the conditions cover every input", premise: initial, conclusion: or([holds, fails]) });
  const { solution, cuts } = representableSearch(system.program, fails, (formula) => solutionOf(formula, judge.meter));
  if (solution) return { verdict: "fails", exact };
  // The failing side may lie wholly between the values of a floating-point input.
  return { verdict: exact && entails(and([initial, ...cuts]), holds, judge.meter) ? "holds" : "unknown", exact };
}

/** The first states of which each side's evidence speaks, unless it starts from the condition itself. */
interface Sides {
  readonly proved?: Formula;
  readonly refuted?: Formula;
}

function checkTermination(system: TransitionSystem, { holds, fails }: TerminationCertificate, judge: Judge): Sides {
  if (holds) checkProof(runsFrom(system, holds.when, judge.meter), holds.proof, judge);
  if (!fails) return {};
  const recurrent = nodeSet(fails.recurrent);
  requireSuccessors(system, "E", recurrent, recurrent, "the recurrent set", judge);
  return { refuted: recurrent(system.entry) };
}

function checkTemporal(
  system: TransitionSystem,
  { claim: question, liveness, holds, fails }: TemporalCertificate,
  judge: Judge,
): Sides {
  // Such a graph lacks the edges to the exit, so a run that ends would pass for one that is discarded.
  if (system.program.endsWhenStuck)
    throw new Rejection(`the program was read with its exits, which the claim ${question} needs`);
  const graph = question === "ctl" ? withRepeatingExit(system) : system;
  const live = (): StateClaim => ({
    kind: "state",
    text: LIVENESS.text,
    holdsAt: checkEvidence(graph, LIVENESS, liveness?.live, judge),
    failsAt: checkEvidence(graph, negation(LIVENESS), liveness?.dead, judge),
  });
  const claim = question === "ctl" ? claimOf(propertyOf(system.program), system, live()) : someRunEnds(system);
  return {
    proved: holds && checkEvidence(graph, claim, holds.evidence, judge)(system.entry),
    refuted: fails && checkEvidence(graph, negation(claim), fails.evidence, judge)(system.entry),
  };
}

function propertyOf({ property }: Program): Property {
  if (!property) throw new Rejection("the certificate names its property");
  return property;
}
