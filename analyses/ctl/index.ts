/** For which inputs does a CTL property hold? */
import { present } from "../../src/collections.js";
import { Constraint } from "../../src/math/constraint.js";
import { and, NOWHERE, not } from "../../src/math/formula.js";
import { casesOf } from "../../src/math/region.js";
import { isUnsatisfiable } from "../../src/math/satisfy.js";
import { isRecursive } from "../../src/program/procedures.js";
import type { Program } from "../../src/program/program.js";
import type { TransitionSystem } from "../../src/program/system.js";
import { indexBy } from "../../src/program/transition.js";
import { LIVENESS, stepwiseSystem, withRepeatingExit } from "../../src/proof/ctl.js";
import type { Graph } from "../../src/proof/temporal.js";
import type { Answer } from "../answer.js";
import { certified } from "../certify.js";
import { inputsWithin } from "../inputs.js";
import { type AnalysisOptions, bestAnswer, optionsFor } from "../progress.js";
import { unknownForRecursion } from "../recursion/index.js";
import { canFire } from "../regions/preimage.js";
import { Evaluation } from "../temporal/evaluate.js";
import { firstStates, temporalFindings } from "../temporal/index.js";
import { claimIn, livenessIn, supportOf } from "../temporal/support.js";
import { NO_EVIDENCE, tableOf, type Valuation } from "../temporal/valuation.js";
import type { Context } from "../termination/prover.js";
import { tacticsAt } from "../termination/strategy.js";
import { eventualitiesOf } from "./eventualities.js";
import { vacuityWarnings } from "./vacuity.js";

const EXPLANATION_UNITS = 2_000_000;

/** Which states have a run that is not discarded. In most programs all do. */
function liveness(system: TransitionSystem, graph: Graph, context: Context): Valuation {
  const outgoing = indexBy(graph.transitions, "from");
  const always = (): Constraint => Constraint.TRUE;
  if (graph.nodes.every((node) => canFire(Constraint.TRUE, outgoing(node), always, context.budget)))
    return {
      holds: { at: always, evidence: { operands: [], region: tableOf(graph.nodes, always) } },
      fails: { at: () => Constraint.FALSE, evidence: NO_EVIDENCE },
    };
  return new Evaluation(graph, tacticsAt(0), context).evaluate(LIVENESS, firstStates(system, context.budget));
}

/** Adds why the property holds. What the budget does not suffice for is left out. */
function explained(answer: Answer, system: TransitionSystem, context: Context): Answer {
  const { certificate } = answer;
  if (certificate?.claim !== "ctl" || !certificate.holds || answer.vacuous) return answer;
  const { when, evidence } = certificate.holds;
  const live = livenessIn(certificate);
  const dead = live.failsAt(system.entry);
  const { budget } = context;
  const first = and([firstStates(system, budget)(system.entry), when, not(dead)]);
  const noRunWhen = dead === Constraint.FALSE ? NOWHERE : inputsWithin(system, casesOf(dead, [], budget), budget);
  if (isUnsatisfiable(first, budget)) return { ...answer, noRunWhen };
  const warnings = [...answer.warnings, ...vacuityWarnings(system, live, first, context)];
  const eventualities = eventualitiesOf(system, supportOf(claimIn(system, certificate), evidence), first, context);
  return { ...answer, noRunWhen, warnings, eventualities };
}

/** The program must have been read with a property. */
export function checkCtl(program: Program, options: AnalysisOptions): Answer {
  if (isRecursive(program)) return unknownForRecursion("ctl");
  let explain = (answer: Answer): Answer => answer;
  const answer = bestAnswer("ctl", optionsFor(program, options), function* (context) {
    const system = stepwiseSystem(program, present(program.property), context.budget);
    const graph = withRepeatingExit(system);
    const { holds: live, fails: dead } = liveness(system, graph, context);
    const header = { claim: "ctl", liveness: { live: live.evidence, dead: dead.evidence } } as const;
    explain = (best) =>
      context.budget.tryFor(EXPLANATION_UNITS, (budget) => explained(best, system, { ...context, budget })) ?? best;
    for (const findings of temporalFindings(system, graph, header, claimIn(system, header), context)) {
      const found = certified(system, findings, context);
      yield options.verdictOnly ? { ...found, witness: () => undefined } : found;
    }
  });
  if (options.verdictOnly) return answer;
  options.onProgress?.(answer);
  try {
    return explain(answer);
  } catch (error) {
    // The answer is checked, and stands whatever becomes of its explanation.
    return { ...answer, warnings: [...answer.warnings, `internal: the explanation failed: ${error}`] };
  }
}
