/** The one way from what provers found to an answer: through the checker. */
import { lazily } from "../src/collections.js";
import type { Budget } from "../src/engine/budget.js";
import { Constraint } from "../src/math/constraint.js";
import { and, cubesOf, NOWHERE, type Region } from "../src/math/formula.js";
import { entails, solutionOf } from "../src/math/satisfy.js";
import { run } from "../src/program/interpreter.js";
import type { TransitionSystem } from "../src/program/system.js";
import type { Certificate } from "../src/proof/certificate.js";
import { check, initialStates, runsFrom } from "../src/proof/checker.js";
import { Judge, Rejection } from "../src/proof/judge.js";
import { type Answer, unknownAnswer } from "./answer.js";
import { argumentsOf } from "./arguments.js";
import { inputsOutside } from "./inputs.js";
import { forwardInvariants } from "./invariants/forward.js";
import { livenessIn } from "./temporal/support.js";
import type { Context } from "./termination/prover.js";
import { Search } from "./termination/search.js";
import { QUICK_PLAN } from "./termination/strategy.js";
import { witnessOf } from "./witness/index.js";

export interface Findings extends Partial<Pick<Answer, "blamed" | "stepBound">> {
  /** Its conditions are unions of cubes, as they are to be shown. */
  readonly certificate: Certificate;
  readonly methods: readonly string[];
}

const SAMPLE_STEPS = 50;
const VACUITY_UNITS = 20_000;

export const cutPointsOf = ({ nodes }: TransitionSystem): string[] => nodes.map(({ name }) => name);

/** If every run ends and none reaches the exit, there is no run. One sample run usually shows that there is. */
function leavesNoRun(system: TransitionSystem, certificate: Certificate, context: Context): boolean {
  const { domain, budget } = context;
  if (system.program.endsWhenStuck) return false;
  if (certificate.claim === "potential-termination") {
    const allEnd = (share: Budget): boolean =>
      new Search(runsFrom(system, and([]), share)).follow(QUICK_PLAN, { ...context, budget: share }).open.length === 0;
    return !certificate.holds && (budget.tryFor(VACUITY_UNITS, allEnd) ?? false);
  }
  if (certificate.claim === "ctl") return entails(initialStates(system), livenessIn(certificate).failsAt(system.entry));
  const first = solutionOf(initialStates(system));
  if (!first || run(system.program, first, { maxSteps: SAMPLE_STEPS }).outcome === "ended") return false;
  const reachingExit = (share: Budget): Region =>
    forwardInvariants(runsFrom(system, and([])), domain, share)(system.exit);
  return budget.tryFor(VACUITY_UNITS, reachingExit)?.length === 0;
}

function answerFor(
  system: TransitionSystem,
  { certificate, methods, blamed = [], stepBound }: Findings,
  context: Context,
): Answer {
  const judge = new Judge(undefined, undefined, context.z3?.oracle);
  const { verdict, exact } = check(system, certificate, judge);
  const refuted = cubesOf(certificate.fails?.when ?? Constraint.FALSE);
  // A failing side without a floating-point value in it is no side.
  const [holdsWhen, failsWhen] =
    verdict === "holds" && refuted.length > 0
      ? [inputsOutside(system, []) ?? cubesOf(certificate.holds?.when ?? Constraint.FALSE), NOWHERE]
      : [cubesOf(certificate.holds?.when ?? Constraint.FALSE), refuted];
  const isTermination = certificate.claim === "termination";
  const claimsNothing = !exact && holdsWhen.length + failsWhen.length === 0;
  return {
    ...unknownAnswer(certificate.claim),
    verdict,
    holdsWhen,
    failsWhen,
    unknownWhen: exact ? NOWHERE : inputsOutside(system, [...holdsWhen, ...failsWhen]),
    exact,
    method: claimsNothing ? "none" : [...new Set(methods)].join("+") || "graph",
    certificate: claimsNothing ? undefined : certificate,
    restsOnZ3: judge.restsOnOracle,
    arguments: isTermination && certificate.holds ? argumentsOf(system, certificate.holds.proof) : [],
    blamed: exact ? [] : blamed,
    vacuous:
      system.initial.length === 0
        ? "precondition"
        : (certificate.claim === "potential-termination" ? exact : verdict === "holds") &&
            leavesNoRun(system, certificate, context)
          ? "assumptions"
          : undefined,
    stepBound: (certificate.holds && stepBound) ?? (() => undefined),
    witness: lazily(() => witnessOf(system, certificate)),
  };
}

/** A side that the checker rejects becomes unknown. The check draws on no budget, so a timeout keeps what was proved. */
export function certified(system: TransitionSystem, findings: Findings, context: Context): Answer {
  const { certificate } = findings;
  for (const dropped of [{}, { fails: undefined }, { holds: undefined }]) {
    try {
      return answerFor(system, { ...findings, certificate: { ...certificate, ...dropped } }, context);
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      context.warn(`internal: the checker rejected a proof: ${error.message}`);
    }
  }
  return unknownAnswer(certificate.claim);
}
