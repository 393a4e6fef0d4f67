/**
 * Sarita, Singh, Gomber, Singh and Vishwanathan, "Syndicate: Synergistic Synthesis of Ranking Function and Invariants
 * for Termination Analysis". Ranks and invariants are both guessed from sample states. A counterexample to a rank
 * tells the search for invariants what to exclude, and an invariant frees the rank from the samples that it rules out.
 */
import { globalInvariants } from "../invariants.js";
import { firstOf } from "../linear.js";
import type { Plan, Prover } from "../prover.js";
import { type Shape, Synergy } from "./search.js";

const TEMPLATES = [
  { terms: 1, entries: 1 },
  { terms: 1, entries: 2 },
  { terms: 2, entries: 1 },
  { terms: 1, entries: 3 },
  { terms: 2, entries: 2 },
];
const SHAPES: readonly Shape[] = [1, 2, 4].flatMap((cap) => TEMPLATES.map((template) => ({ ...template, cap })));

function synergyProver(effort: number): Prover {
  return {
    method: "synergy",
    effort,
    propose(problem, { budget, z3 }) {
      const search = new Synergy(problem, budget, z3?.oracle);
      return firstOf(SHAPES, (shape) => budget.attempt(effort / 4, (share) => search.prove(shape, share)) ?? []);
    },
  };
}

/** For the default strategy. It uses Z3 if that is loaded, and otherwise the linear facts about each operation. */
export const synergyRanking: Prover = synergyProver(600_000);

const PATIENT = [synergyProver(2_400_000)];

/** An inner loop's entries are only the last paths into it. Forward invariants bring in what held before them. */
export const synergyPlan: Plan = [{ provers: [synergyRanking] }, { prepare: [globalInvariants], provers: PATIENT }];
