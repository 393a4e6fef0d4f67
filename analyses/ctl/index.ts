/** For which inputs does a CTL property hold? */
import { present } from "../../src/collections.js";
import { Constraint } from "../../src/math/constraint.js";
import type { Program } from "../../src/program/program.js";
import type { TransitionSystem } from "../../src/program/system.js";
import { indexBy } from "../../src/program/transition.js";
import { claimOf, LIVENESS, stepwiseSystem, withRepeatingExit } from "../../src/proof/ctl.js";
import type { Graph } from "../../src/proof/temporal.js";
import type { Answer } from "../answer.js";
import { certified } from "../certify.js";
import { type AnalysisOptions, bestAnswer, optionsFor } from "../progress.js";
import { canFire } from "../regions/preimage.js";
import { Evaluation } from "../temporal/evaluate.js";
import { firstStates, temporalFindings } from "../temporal/index.js";
import { NO_EVIDENCE, tableOf, type Valuation } from "../temporal/valuation.js";
import type { Context } from "../termination/prover.js";
import { tacticsAt } from "../termination/strategy.js";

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

/** The program must have been read with a property. */
export function checkCtl(program: Program, options: AnalysisOptions): Answer {
  const property = present(program.property);
  return bestAnswer("ctl", optionsFor(program, options), function* (context) {
    const system = stepwiseSystem(program, property, context.budget);
    const graph = withRepeatingExit(system);
    const { holds: live, fails: dead } = liveness(system, graph, context);
    const claim = claimOf(property, system, { kind: "state", text: LIVENESS.text, holdsAt: live.at, failsAt: dead.at });
    const header = { claim: "ctl", liveness: { live: live.evidence, dead: dead.evidence } } as const;
    for (const findings of temporalFindings(system, graph, header, claim, context))
      yield certified(system, findings, context);
  });
}
