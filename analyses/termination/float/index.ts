/**
 * Maurica, Mesnard and Payet, "On the Linear Ranking Problem for Simple Floating-Point Loops". The transitions already
 * hold the relaxed loop, with a relative error for each rounding. A range turns that into an absolute error (§6), and
 * keeps out overflow, the infinities and NaN. What is left is to rank a rational loop.
 */
import { intervals } from "../../../domains/intervals.js";
import { isFloating } from "../../../src/program/rounding.js";
import type { Transition } from "../../../src/program/transition.js";
import { globalInvariants, localInvariants } from "../invariants.js";
import { perLocationRanking, perTransitionRanking } from "../linear.js";
import type { Plan, Preparation, Prover } from "../prover.js";
import { schemeS } from "../refinement/index.js";
import { guardRanking } from "../shortcuts.js";

const rounds = ({ operations }: Transition): boolean => operations.some(({ operator }) => isFloating(operator));

/** Intervals, which the long coefficients of a relaxation do not slow down. It leaves other programs alone. */
const rangeInvariants: Preparation = {
  effort: 1_000_000,
  propose: (problem, context, open) =>
    problem.transitions.some(rounds) ? globalInvariants.propose(problem, { ...context, domain: intervals }, open) : [],
};

const RANKING = [guardRanking, perLocationRanking, perTransitionRanking].map(
  (prover): Prover => ({ ...prover, method: "float" }),
);

export const floatPlan: Plan = [
  { prepare: [rangeInvariants], provers: RANKING },
  { prepare: [globalInvariants], provers: [...RANKING, localInvariants, schemeS()] },
];
