/** A temporal claim about the first states of a program, worked on with growing effort. */

import { Budget } from "../../src/engine/budget.js";
import { Constraint } from "../../src/math/constraint.js";
import { formulaOf, NOWHERE, type Region } from "../../src/math/formula.js";
import { project } from "../../src/math/projection.js";
import { casesOf, includes } from "../../src/math/region.js";
import type { TransitionSystem } from "../../src/program/system.js";
import { isLocal } from "../../src/program/transition.js";
import type { Evidence, TemporalCertificate } from "../../src/proof/certificate.js";
import { initialStates } from "../../src/proof/checker.js";
import type { Claim, NodeSet } from "../../src/proof/claims.js";
import type { Graph } from "../../src/proof/temporal.js";
import { cutPointsOf, type Findings } from "../certify.js";
import { reachableModes } from "../games/modes.js";
import type { Tactics } from "../games/solver.js";
import { headsAmong } from "../heads.js";
import { inputsMeeting, inputsWithin } from "../inputs.js";
import type { Context } from "../termination/prover.js";
import { tacticsAt } from "../termination/strategy.js";
import { Evaluation } from "./evaluate.js";
import type { Side, Valuation } from "./valuation.js";

const COMPARING_UNITS = 60_000;
const MANY_MODES = 10;
const MODES_UNITS = 200_000;

/** The inputs of one side, with the evidence for them. */
interface Found {
  readonly when: Region;
  readonly evidence: Evidence;
}

/** Over-approximates the states in which runs begin. */
export function firstStates(system: TransitionSystem, budget: Budget): NodeSet {
  const { region, complete } = project(initialStates(system), isLocal, budget);
  return (node) => (node !== system.entry ? Constraint.FALSE : complete ? formulaOf(region) : Constraint.TRUE);
}

/** Says nothing of the nodes that the games add to those of the program. */
function modesOf({ nodes, initial, transitions }: TransitionSystem, budget: Budget): Tactics["firstCells"] {
  const modesAt = budget.attempt(MODES_UNITS, (share) => reachableModes({ entries: initial, transitions }, share));
  const own = new Set(nodes);
  return (node) => (own.has(node) ? modesAt?.(node) : undefined);
}

export function* temporalFindings(
  system: TransitionSystem,
  graph: Graph,
  header: Pick<TemporalCertificate, "claim" | "liveness">,
  claim: Claim,
  context: Context,
): Generator<Findings> {
  const demand = firstStates(system, context.budget);
  const heads = headsAmong(system);
  // The games also have loops that the program lacks: the exit, and the sink of an until.
  const loops = heads.map(({ location }) => location);
  const [methods, best] = [new Set(["fixpoint"]), new Map<keyof Valuation, Found>()];
  const sideOf = (which: keyof Valuation): TemporalCertificate["holds"] => {
    const found = best.get(which);
    return found && { when: formulaOf(found.when), evidence: found.evidence };
  };
  const modesAt = modesOf(system, context.budget);
  // Without its modes, most states of a protocol are out of reach and yet take work.
  const isProtocol = heads.some((head) => (modesAt?.(head)?.length ?? 0) >= MANY_MODES);
  for (const level of [0, 1])
    for (const byModes of [isProtocol, !isProtocol]) {
      // Conditions that are still open by now are seldom linear, so the last round is for a verdict alone.
      if (level > 0 && byModes !== isProtocol && best.has("fails")) return;
      const firstCells = byModes ? modesAt : undefined;
      const evaluation = new Evaluation(graph, { ...tacticsAt(level), byModes, firstCells }, context);
      const { holds, fails } = evaluation.evaluate(claim, demand);
      // Each side has its own evidence, so a round that does worse on one need not lose it.
      const offer = (which: keyof Valuation, { evidence }: Side, when: Region): void => {
        const isCovered = (meter: Budget): boolean => includes(best.get(which)?.when ?? NOWHERE, when, meter);
        if (when.length > 0 && !Budget.lasting().attempt(COMPARING_UNITS, isCovered))
          best.set(which, { when, evidence });
      };
      offer("holds", holds, inputsWithin(system, casesOf(holds.at(system.entry))));
      offer("fails", fails, inputsMeeting(system, casesOf(fails.at(system.entry)), Budget.lasting()));
      for (const method of evaluation.methods) methods.add(method);
      yield {
        certificate: { ...header, cutPoints: cutPointsOf(system), holds: sideOf("holds"), fails: sideOf("fails") },
        methods: [...methods],
        blamed: loops.filter((location) => evaluation.blamed.has(location)),
      };
      if (context.budget.isSpent) return;
    }
}
