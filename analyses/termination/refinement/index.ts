/**
 * Control-flow refinement (Doménech, "Termination Analysis of Programs with Complex Control-Flow", 2020). It proves
 * nothing by itself: it splits nodes until the phases of a loop are loops of their own, for which simple ranking
 * functions and convex invariants suffice. The schemes of section 3.2 differ in how much of the program they refine.
 */
import type { Meter } from "../../../src/math/simplex.js";
import { type Node, nodesOf } from "../../../src/program/transition.js";
import type { Step } from "../../../src/proof/certificate.js";
import type { Problem } from "../../../src/proof/problem.js";
import { globalInvariants, localInvariants } from "../invariants.js";
import { firstOf, nestedFunctions, perLocationRanking, perTransitionRanking } from "../linear.js";
import { nestedRanking, perTransitionNestedRanking } from "../multiphase/index.js";
import type { Plan, Preparation, Prover } from "../prover.js";
import { guardRanking } from "../shortcuts.js";
import { HEURISTICS, type Heuristic, propertiesOf } from "./properties.js";
import { unrolling } from "./unroll.js";
import { MAX_VERSIONS, phaseStep, refineStep } from "./versions.js";

export { HEURISTICS, type Heuristic, type Properties, propertiesOf } from "./properties.js";
export { unrolling, unrollSteps } from "./unroll.js";
export { phaseStep, refineStep } from "./versions.js";

export interface Settings {
  /** By default `hd` and `c`, the pair that did best in the thesis. */
  readonly heuristics?: readonly Heuristic[];
  /** Per node. */
  readonly maxVersions?: number;
}

const NESTED_DEPTHS = [2, 3];

function refinement(
  problem: Problem,
  { heuristics = ["hd", "c"], maxVersions = MAX_VERSIONS }: Settings,
  meter: Meter,
  wanted?: (head: Node) => boolean,
): Step[] {
  const step = refineStep(problem, propertiesOf(problem, heuristics, meter, wanted), meter, maxVersions);
  return step ? [step] : [];
}

/** Scheme S refines what is left of one loop. The transitions that were ranked before are among its entries. */
export const schemeS = (settings: Settings = {}): Prover => ({
  method: "refinement",
  effort: 300_000,
  reshapes: 2,
  propose: (loop, { budget }) => refinement(loop, settings, budget),
});

/** Scheme A refines the loops that are still open, in place, so that what one establishes reaches the next. */
export const schemeA = (settings: Settings = {}): Preparation => ({
  effort: 600_000,
  propose(problem, { budget }, open) {
    // An open loop may consist of versions that only its own proof knows, but they share their origin's location.
    const locations = new Set(open.flatMap(({ transitions }) => nodesOf(transitions).map(({ location }) => location)));
    return refinement(problem, settings, budget, ({ location }) => locations.has(location));
  },
});

/** Scheme B refines every loop. */
export const schemeB = (settings: Settings = {}): Preparation => ({
  effort: 1_000_000,
  propose: (problem, { budget }) => refinement(problem, settings, budget),
});

/** Turns the phases of a nested ranking function into loops with linear ones. */
export const phaseRefinement: Prover = {
  method: "refinement",
  effort: 300_000,
  reshapes: 1,
  propose: ({ transitions }, { budget }) =>
    firstOf(NESTED_DEPTHS, (depth) => nestedFunctions(transitions, transitions, depth, budget)).flatMap((step) =>
      step.rule === "rank" ? [phaseStep(step)] : [],
    ),
};

const LINEAR = [guardRanking, perLocationRanking, perTransitionRanking];
const NESTED = [...LINEAR, nestedRanking, perTransitionNestedRanking];

/** A scheme on the whole problem cannot be taken back, so those come last. */
export const refinementPlan: Plan = [
  { provers: LINEAR },
  { prepare: [globalInvariants], provers: [...LINEAR, phaseRefinement, schemeS(), localInvariants] },
  { provers: [...NESTED, unrolling] },
  { provers: [...NESTED, schemeS({ heuristics: HEURISTICS }), localInvariants] },
  { prepare: [schemeA(), globalInvariants], provers: NESTED },
  { prepare: [schemeB(), globalInvariants], provers: [...NESTED, localInvariants] },
];
