/** The default strategy: cheap provers first, and invariants and refinement only for the loops that need them. */
import { globalInvariants, localInvariants } from "./invariants.js";
import { guardRanking, perLocationRanking, perTransitionRanking } from "./linear.js";
import type { Plan } from "./prover.js";
import { treeRanking } from "./tree/index.js";

const LINEAR = [guardRanking, perLocationRanking, perTransitionRanking];

export const DEFAULT_PLAN: Plan = [
  { provers: LINEAR },
  { prepare: [globalInvariants], provers: [...LINEAR, localInvariants, treeRanking] },
];
