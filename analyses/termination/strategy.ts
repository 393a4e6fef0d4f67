/** The order in which the default strategy asks the provers: cheap ones first, invariants and refinement on demand. */

import type { LocationId } from "../../src/program/program.js";
import type { Tactics } from "../games/solver.js";
import { polynomialIdentities, settledProducts } from "../invariants/polynomial/index.js";
import { signInvariants } from "../invariants/polynomial/signs.js";
import { recurrentByTrees } from "../regions/closure.js";
import { symbolicStepRanking, tailInvariants } from "./cones/index.js";
import { globalInvariants, localInvariants } from "./invariants.js";
import { lassoRanking } from "./lasso/index.js";
import { leastDimensionRanking } from "./lexicographic/index.js";
import { perLocationRanking, perTransitionRanking } from "./linear.js";
import { nestedRanking, perTransitionNestedRanking, phaseRanking } from "./multiphase/index.js";
import { mayDivergeByPolicy, policyIteration } from "./policy/index.js";
import { shrinkingFactor } from "./polynomial/factors.js";
import { finiteDifferences, nonlinearDifferences } from "./polynomial/index.js";
import type { Plan, Prover } from "./prover.js";
import { schemeA, schemeS, unrolling } from "./refinement/index.js";
import { transitionInvariant } from "./semantics/index.js";
import { guardRanking, inheritedInvariants, slicedRanking } from "./shortcuts.js";
import { synergyRanking } from "./synergy/index.js";
import { multiphaseTemplate, splitTemplate, supportedAffineTemplate } from "./templates/index.js";
import { TreeRanking, treeRanking } from "./tree/index.js";

const LINEAR = [guardRanking, slicedRanking, perLocationRanking, perTransitionRanking];
const PHASED = [...LINEAR, nestedRanking, leastDimensionRanking];
const HARDER = [...PHASED, perTransitionNestedRanking, symbolicStepRanking, localInvariants, splitTemplate, schemeS()];

const HASTY_EFFORT = 40_000;

/** A linear program that takes long usually has no solution, so the first tries are short. */
const hasty = (provers: readonly Prover[]): Prover[] =>
  provers.map((prover) => ({ ...prover, effort: Math.min(prover.effort, HASTY_EFFORT) }));

export const QUICK_PLAN: Plan = [
  { provers: [...hasty(LINEAR), inheritedInvariants] },
  { prepare: [globalInvariants], provers: hasty(PHASED) },
];

/** Stands in for the quick plan where variables are multiplied. Identities come early, since they rule out sign cases. */
export const PRODUCTS_PLAN: Plan = [
  { provers: [guardRanking] },
  {
    prepare: [polynomialIdentities, signInvariants],
    provers: hasty([...LINEAR, shrinkingFactor, settledProducts, nonlinearDifferences]),
  },
  { prepare: [globalInvariants], provers: [...hasty(PHASED), nonlinearDifferences, settledProducts] },
];

export const THOROUGH_PLAN: Plan = [
  { provers: [...PHASED, perTransitionNestedRanking, phaseRanking, lassoRanking, symbolicStepRanking, splitTemplate] },
  { provers: HARDER },
  { provers: [...PHASED, localInvariants, unrolling, tailInvariants] },
  {
    provers: [
      finiteDifferences,
      treeRanking,
      transitionInvariant,
      supportedAffineTemplate,
      multiphaseTemplate,
      policyIteration,
    ],
  },
  { prepare: [schemeA(), globalInvariants], provers: [...PHASED, perTransitionNestedRanking, localInvariants] },
];

/** Guessing from samples comes last. It alone can use what Z3 knows of products, quotients and bits. */
export const GUESSING_PLAN: Plan = [{ provers: [...hasty(LINEAR), synergyRanking] }];

const HINTS: Tactics["hints"] = [
  ({ transitions }, context) => recurrentByTrees(transitions, context),
  (loop, context) => {
    const ranking = new TreeRanking(loop, context).solve();
    return (node) => ranking.regionAt(node);
  },
  mayDivergeByPolicy,
];

/** How hard to try to split the states of a loop. One that is not suspect is known to need no split. */
export function tacticsAt(level: number, isSuspect: (location: LocationId) => boolean = () => true): Tactics {
  return {
    planFor: (cells, depth) =>
      depth === 0 && !cells.some(({ location }) => isSuspect(location))
        ? QUICK_PLAN
        : [{ provers: depth === 0 ? LINEAR : [...LINEAR, nestedRanking] }],
    hints: level === 0 ? [] : HINTS,
    effort: level === 0 ? 150_000 : 1_200_000,
    maxDepth: level === 0 ? 6 : 12,
  };
}
