/** The one way from what provers found to an answer: through the checker. */

import type { Budget } from "../../src/engine/budget.js";
import { and, formulaOf, NOWHERE, type Region } from "../../src/math/formula.js";
import { solutionOf } from "../../src/math/satisfy.js";
import { run } from "../../src/program/interpreter.js";
import type { TransitionSystem } from "../../src/program/system.js";
import type { Certificate, Proof } from "../../src/proof/certificate.js";
import { check, initialStates, runsFrom } from "../../src/proof/checker.js";
import { Judge, Rejection } from "../../src/proof/judge.js";
import { type Answer, unknownAnswer } from "../answer.js";
import { argumentsOf } from "../arguments.js";
import { forwardInvariants } from "../invariants/forward.js";
import type { Context } from "./prover.js";

export interface Findings {
  readonly holds?: { readonly when: Region; readonly proof: Proof };
  readonly methods: readonly string[];
  readonly stepBound?: Answer["stepBound"];
}

const SAMPLE_STEPS = 50;
const VACUITY_UNITS = 20_000;

/** If every run ends and none reaches the exit, there is no run. One sample run usually shows that there is. */
function vacuity(system: TransitionSystem, { domain, budget }: Context): Answer["vacuous"] {
  const first = solutionOf(initialStates(system));
  if (!first) return system.initial.length === 0 ? "precondition" : undefined;
  if (run(system.program, first, { maxSteps: SAMPLE_STEPS }).outcome === "ended") return undefined;
  const reachingExit = (share: Budget): Region =>
    forwardInvariants(runsFrom(system, and([])), domain, share)(system.exit);
  return budget.within(() => budget.attempt(VACUITY_UNITS, reachingExit))?.length === 0 ? "assumptions" : undefined;
}

/** The check draws on no budget, so that what was proved before a timeout still counts. */
export function certified(system: TransitionSystem, { holds, methods, stepBound }: Findings, context: Context): Answer {
  if (!holds || (holds.when.length === 0 && system.initial.length > 0)) return unknownAnswer();
  const certificate: Certificate = {
    claim: "termination",
    cutPoints: system.nodes.map(({ name }) => name),
    holds: { when: formulaOf(holds.when), proof: holds.proof },
  };
  try {
    const { verdict, exact } = check(system, certificate, new Judge());
    return {
      ...unknownAnswer(),
      verdict,
      holdsWhen: holds.when,
      failsWhen: NOWHERE,
      exact,
      method: methods.join("+") || "graph",
      certificate,
      arguments: argumentsOf(system, holds.proof),
      vacuous: verdict === "holds" ? vacuity(system, context) : undefined,
      stepBound: stepBound ?? (() => undefined),
    };
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    context.warn(`internal: the checker rejected a proof: ${error.message}`);
    return unknownAnswer();
  }
}
