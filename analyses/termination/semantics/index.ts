/** Two provers from Cousot and Cousot, "An Abstract Interpretation Framework for Termination" (2012). */
import { globalInvariants, localInvariants } from "../invariants.js";
import type { Plan } from "../prover.js";
import { testPartition } from "./cells.js";
import { stepCounterRanking } from "./counter.js";
import { sizeChangeInvariant, transitionInvariant } from "./relations.js";

export { sizeChangeInvariant, stepCounterRanking, testPartition, transitionInvariant };

export const transitionInvariantsPlan: Plan = [
  { provers: [transitionInvariant] },
  { prepare: [globalInvariants], provers: [transitionInvariant, sizeChangeInvariant, testPartition, localInvariants] },
];

/** Without invariants, a cell of an inner loop holds states from which the outer one has no lap left to count. */
export const stepCounterPlan: Plan = [
  { prepare: [globalInvariants], provers: [stepCounterRanking, testPartition, localInvariants] },
];
