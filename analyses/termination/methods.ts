/** The methods that `--method` names, each as a plan. `tree` is not among them: it finds conditions by itself. */
import { globalInvariants } from "./invariants.js";
import { perLocationRanking, perTransitionRanking } from "./linear.js";
import type { Plan } from "./prover.js";

export const PLANS = {
  lexicographic: [{ prepare: [globalInvariants], provers: [perLocationRanking, perTransitionRanking] }],
} as const satisfies Record<string, Plan>;
