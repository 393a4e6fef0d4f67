/** Linear and lexicographic ranking functions of least dimension, with one function per node and component. */
import { closureOf } from "../../../src/math/hull/cuts.js";
import type { Meter } from "../../../src/math/simplex.js";
import { nodesOf, type Transition } from "../../../src/program/transition.js";
import type { Step } from "../../../src/proof/certificate.js";
import { globalInvariants, localInvariants } from "../invariants.js";
import { perLocationRanking, perTransitionRanking } from "../linear.js";
import type { Plan, Prover } from "../prover.js";
import { rankStep } from "../synthesis.js";
import { weakRanking } from "./faces.js";
import { onIntegerHulls } from "./paths.js";
import { properRanking } from "./proper.js";

/** If the paths have no such function, the step still removes what the first components rank. */
function lexicographicFunction(transitions: readonly Transition[], meter: Meter): Step[] {
  const paths = transitions.map((transition) => ({ ...transition, guard: closureOf(transition.guard) }));
  const components = properRanking(paths, weakRanking(paths, meter), meter);
  if (components.length === 0) return [];
  return [rankStep(components.length > 1 ? "lexicographic" : "linear", nodesOf(paths), components)];
}

/** Complete over the integers and over the rationals, as far as the hulls can be found. */
export const leastDimensionRanking: Prover = {
  method: "lexicographic",
  effort: 600_000,
  propose: ({ transitions }, { budget }) => lexicographicFunction(onIntegerHulls(transitions, budget), budget),
};

/** Needs a bound only on the path that it ranks, which some loops without a function of the first kind allow. */
const perTransitionHullRanking: Prover = {
  ...perTransitionRanking,
  propose: ({ entries, transitions }, context) =>
    perTransitionRanking.propose({ entries, transitions: onIntegerHulls(transitions, context.budget) }, context),
};

/** Alias et al.'s functions are a special case of the first prover's, with smaller programs for when it runs out. */
const PROVERS = [leastDimensionRanking, perLocationRanking, perTransitionHullRanking];

export const lexicographicPlan: Plan = [
  { provers: PROVERS },
  { prepare: [globalInvariants], provers: [...PROVERS, localInvariants] },
];
