/**
 * How soon the goal of an until comes. The program is cut off at the goal, so a piecewise ranking function for what is
 * left bounds the steps to it (Urban and Miné, "Proving Guarantee and Recurrence Temporal Properties by Abstract
 * Interpretation", 2015).
 */

import { groupBy, present } from "../../src/collections.js";
import type { Budget } from "../../src/engine/budget.js";
import { atLeast, Constraint } from "../../src/math/constraint.js";
import { and, type Formula, formulaOf, not } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { casesOf, simplify } from "../../src/math/region.js";
import type { LocationId } from "../../src/program/program.js";
import type { TransitionSystem } from "../../src/program/system.js";
import { pulledBack } from "../../src/program/transition.js";
import type { Evidence, Proof, Step } from "../../src/proof/certificate.js";
import { type NodeSet, sourceOf } from "../../src/proof/claims.js";
import { withRepeatingExit } from "../../src/proof/ctl.js";
import { Judge, pathName, unlessRejected } from "../../src/proof/judge.js";
import { type Problem, pruned } from "../../src/proof/problem.js";
import { applySteps } from "../../src/proof/rules.js";
import { GOAL, untilTransitions } from "../../src/proof/temporal.js";
import { checkProof } from "../../src/proof/termination.js";
import { type Argument, argumentsOf, type RankPiece } from "../arguments.js";
import { headsAmong } from "../heads.js";
import type { Support } from "../temporal/support.js";
import { contracted, entriesInto } from "../temporal/until.js";
import type { Context } from "../termination/prover.js";
import { TreeRanking } from "../termination/tree/index.js";

export interface StepBound {
  /** A loop's head, or `undefined` for the first state. */
  readonly location?: LocationId;
  /** Ordinals. One with a single component is a number of steps that no run exceeds. */
  readonly pieces: readonly RankPiece[];
}

export interface Eventuality {
  /** The part of the property that comes to hold, or to fail. */
  readonly goal: { readonly text: string; readonly holds: boolean };
  readonly onEveryRun: boolean;
  readonly bounds: readonly StepBound[];
  /** Why the loops on the way are left, where no bound was found. */
  readonly arguments: readonly Argument[];
}

const UNITS_PER_BOUND = 500_000;

/** The value of an ordinal, most significant first, unless it reaches ω. */
const finitePart = (rank: readonly Linear[]): Linear | undefined =>
  rank.slice(0, -1).every((form) => form.equals(Linear.ZERO)) ? (rank.at(-1) ?? Linear.ZERO) : undefined;

/** The checker asks only that runs end. A finite rank is a bound if it also pays for every step. */
function checkBounds(problem: Problem, steps: readonly Step[], judge: Judge): void {
  checkProof(problem, { steps, parts: [] }, judge);
  const ranks = present(steps.findLast((step) => step.rule === "rank")).components;
  for (const t of applySteps(problem, steps.slice(0, -1), judge).transitions) {
    const [before, after] = [t.from, t.to].map(({ name }) => finitePart(ranks.get(name) ?? []));
    if (!before) continue;
    const isPaid = after && [
      atLeast(before, after.substitute(t.update).shifted(t.steps)),
      pulledBack(atLeast(after), t),
    ];
    const conclusion = isPaid ? and(isPaid) : Constraint.FALSE;
    judge.require({ name: `the bound covers ${pathName(t)}`, premise: and(t.guard), conclusion });
  }
}

/** With `first`, the bound from those first states. Without, the bounds from the loop heads. */
function boundsOf(system: TransitionSystem, until: Support, first: Formula | undefined, context: Context): StepBound[] {
  const { budget } = context;
  const graph = withRepeatingExit(system);
  const [region, goal] = [until.at, present(until.operands[1]).at];
  const from: NodeSet = (node) =>
    first ? and([node === system.entry ? first : Constraint.FALSE, region(node)]) : region(node);
  // Arrival at the goal counts as one more step, since a ranking function must drop on every transition.
  const transitions = untilTransitions(graph, goal, region, budget).map((t) =>
    t.to === GOAL ? { ...t, steps: 1 } : t,
  );
  const whole = { entries: entriesInto(graph, from, budget), transitions };
  const places = first ? [system.entry] : headsAmong(system);
  const problem = pruned(contracted(graph, pruned(whole), budget, places).problem);
  const ranking = new TreeRanking(problem, context).solve();
  checkBounds(problem, ranking.steps, new Judge(budget));
  return places.flatMap((node) => {
    const pending = first ? region(node) : and([region(node), not(goal(node))]);
    const pieces = ranking.piecesAt(node).flatMap(({ cube, rank }): RankPiece[] => {
      const steps = finitePart(rank.toReversed())?.shifted(-1);
      const components = steps ? [steps] : rank.toReversed();
      const arrives = steps ? atLeast(steps) : Constraint.TRUE;
      const when = simplify(casesOf(and([pending, arrives]), cube, budget), first, budget);
      return when.length > 0 ? [{ when: formulaOf(when), shape: "ordinal", components }] : [];
    });
    return pieces.length > 0 ? [{ location: first ? undefined : node.location, pieces: merged(pieces, first) }] : [];
  });

  function merged(pieces: readonly RankPiece[], within?: Formula): RankPiece[] {
    return [...groupBy(pieces, ({ components }) => components.map(({ key }) => key).join()).values()].map((alike) => {
      const cases = alike.flatMap(({ when }) => casesOf(when, [], budget));
      return { ...present(alike[0]), when: formulaOf(simplify(cases, within, budget)) };
    });
  }
}

/** The layers of an existential until, as one proof about the nodes that their pieces belong to. */
function proofOfLayers({ layers = [] }: Evidence): Proof {
  const versions = groupBy(
    layers.flatMap(({ pieces }) => pieces),
    ({ node }) => node,
  );
  return { steps: [{ rule: "refine", versions }], parts: layers.map(({ proof }) => ({ ...proof, nodes: [] })) };
}

/** `first` gives the first states of interest, as long as the claim is about those alone. */
export function eventualitiesOf(
  system: TransitionSystem,
  support: Support,
  first: Formula | undefined,
  context: Context,
): Eventuality[] {
  const { claim, evidence, operands } = support;
  const inner = operands.flatMap((operand) =>
    eventualitiesOf(system, operand, "quantifier" in claim ? undefined : first, context),
  );
  if (claim.kind !== "until" || !evidence.region?.size) return inner;
  const onEveryRun = claim.quantifier === "A";
  const search = (budget: Budget): StepBound[] => boundsOf(system, support, first, { ...context, budget });
  // The trees may cover less than the evidence does.
  const bounds = onEveryRun ? unlessRejected(() => context.budget.tryFor(UNITS_PER_BOUND, search)) : undefined;
  const found = {
    goal: sourceOf(present(claim.operands[1])),
    onEveryRun,
    bounds: bounds ?? [],
    arguments: bounds ? [] : argumentsOf(system, evidence.proof ?? proofOfLayers(evidence)),
  };
  return found.bounds.length + found.arguments.length > 0 ? [found, ...inner] : inner;
}
