/** A temporal claim about the first states of a program, worked on with growing effort. */

import { Budget } from "../../src/engine/budget.js";
import { Constraint } from "../../src/math/constraint.js";
import { formulaOf, type Region } from "../../src/math/formula.js";
import { project } from "../../src/math/projection.js";
import { casesOf } from "../../src/math/region.js";
import type { TransitionSystem } from "../../src/program/system.js";
import { isLocal } from "../../src/program/transition.js";
import type { TemporalCertificate } from "../../src/proof/certificate.js";
import { initialStates } from "../../src/proof/checker.js";
import type { Claim, NodeSet } from "../../src/proof/claims.js";
import type { Graph } from "../../src/proof/temporal.js";
import { cutPointsOf, type Findings } from "../certify.js";
import { headsAmong } from "../heads.js";
import { inputsMeeting, inputsWithin } from "../inputs.js";
import type { Context } from "../termination/prover.js";
import { tacticsAt } from "../termination/strategy.js";
import { Evaluation } from "./evaluate.js";
import type { Side } from "./valuation.js";

/** Over-approximates the states in which runs begin. */
export function firstStates(system: TransitionSystem, budget: Budget): NodeSet {
  const { region, complete } = project(initialStates(system), isLocal, budget);
  return (node) => (node !== system.entry ? Constraint.FALSE : complete ? formulaOf(region) : Constraint.TRUE);
}

export function* temporalFindings(
  system: TransitionSystem,
  graph: Graph,
  header: Pick<TemporalCertificate, "claim" | "liveness">,
  claim: Claim,
  context: Context,
): Generator<Findings> {
  const demand = firstStates(system, context.budget);
  // The games also have loops that the program lacks: the exit, and the sink of an until.
  const loops = headsAmong(system).map(({ location }) => location);
  for (const level of [0, 1]) {
    const evaluation = new Evaluation(graph, tacticsAt(level), context);
    const { holds, fails } = evaluation.evaluate(claim, demand);
    const side = ({ evidence }: Side, when: Region): TemporalCertificate["holds"] =>
      when.length > 0 ? { when: formulaOf(when), evidence } : undefined;
    yield {
      certificate: {
        ...header,
        cutPoints: cutPointsOf(system),
        holds: side(holds, inputsWithin(system, casesOf(holds.at(system.entry)))),
        fails: side(fails, inputsMeeting(system, casesOf(fails.at(system.entry)), Budget.lasting())),
      },
      methods: ["fixpoint", ...evaluation.methods],
      blamed: loops.filter((location) => evaluation.blamed.has(location)),
    };
  }
}
