/**
 * Colón and Sipma, "Synthesis of Linear Ranking Functions" (2001) and "Practical Methods for Proving Program
 * Termination" (2002). A function that no transition of a loop raises removes those that bound and lower it, and the
 * loops that are left are treated in turn. Ranking each cycle alone would be unsound, since cycles can interleave.
 */
import { globalInvariants } from "../invariants.js";
import type { Plan, Stage } from "../prover.js";
import { onePassInvariants, singleVariableRanking } from "./fast.js";
import { coneRanking, symbolicStepRanking } from "./general.js";
import { tailInvariants } from "./tail.js";

export { coneRanking, onePassInvariants, singleVariableRanking, symbolicStepRanking, tailInvariants };

export const fastCones: Stage = { prepare: [onePassInvariants], provers: [singleVariableRanking] };

export const generalCones: Stage = {
  prepare: [globalInvariants],
  provers: [coneRanking, symbolicStepRanking, tailInvariants],
};

export const conesPlan: Plan = [fastCones, generalCones];
