/** Cousot and Cousot, "An Abstract Interpretation Framework for Termination" (2012). */
import { globalInvariants } from "../invariants.js";
import type { Plan } from "../prover.js";

export const transitionInvariantsPlan: Plan = [{ prepare: [globalInvariants], provers: [] }];
export const stepCounterPlan: Plan = [{ prepare: [globalInvariants], provers: [] }];
