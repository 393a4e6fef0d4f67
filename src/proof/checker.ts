/**
 * The checker. It derives every obligation from the program itself and trusts nothing in a certificate. It rests on
 * the front end, the transition view and linear arithmetic, and on no domain and no analysis.
 */
import { Constraint } from "../math/constraint.js";
import { and, type Formula, or } from "../math/formula.js";
import { entails } from "../math/satisfy.js";
import type { Meter } from "../math/simplex.js";
import type { Program } from "../program/program.js";
import { type TransitionSystem, transitionSystem } from "../program/system.js";
import { restricted } from "../program/transition.js";
import type { Certificate } from "./certificate.js";
import { type Judge, Rejection } from "./judge.js";
import type { Problem } from "./problem.js";
import { checkProof } from "./termination.js";

export type Verdict = "holds" | "fails" | "unknown";

/** What a certificate was found to prove. */
export interface Finding {
  readonly verdict: Verdict;
  /** Whether it speaks of every first state. */
  readonly exact: boolean;
}

export const initialStates = ({ initial }: TransitionSystem): Formula => or(initial.map(({ guard }) => and(guard)));

/** The runs whose first state satisfies a condition. */
export function runsFrom({ initial, transitions }: TransitionSystem, when: Formula, meter?: Meter): Problem {
  return { entries: initial.flatMap((entry) => restricted(entry, when, meter)), transitions };
}

/** The view of the program that a certificate speaks of. */
export function systemFor(program: Program, { cutPoints }: Certificate, meter?: Meter): TransitionSystem {
  const ids = new Map(program.locations.map(({ name }, id) => [name, id]));
  const missing = cutPoints.find((name) => !ids.has(name));
  if (missing !== undefined) throw new Rejection(`the program has a location ${missing}`);
  return transitionSystem(
    program,
    { cutPoints: cutPoints.flatMap((name) => ids.get(name) ?? []), pathLimit: Number.POSITIVE_INFINITY },
    meter,
  );
}

/** Throws a `Rejection` that names the first obligation that is not met. */
export function check(system: TransitionSystem, { holds }: Certificate, judge: Judge): Finding {
  if (holds) checkProof(runsFrom(system, holds.when, judge.meter), holds.proof, judge);
  const [premise, conclusion] = [initialStates(system), holds?.when ?? Constraint.FALSE];
  const exact = entails(premise, conclusion, judge.meter);
  if (exact) judge.require({ name: "the conditions cover every input", premise, conclusion });
  return { verdict: exact ? "holds" : "unknown", exact };
}
