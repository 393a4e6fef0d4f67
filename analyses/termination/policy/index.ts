/**
 * `--method policy`: Massé, "Policy Iteration-Based Conditional Termination and Ranking Functions" (2014). It computes
 * a set N that holds every state of every infinite run. All runs from outside N end.
 */
import { and, EVERYWHERE, not, type Region } from "../../../src/math/formula.js";
import { casesOf, simplify } from "../../../src/math/region.js";
import type { TransitionSystem } from "../../../src/program/system.js";
import type { Node } from "../../../src/program/transition.js";
import { runsFrom } from "../../../src/proof/checker.js";
import { loopsOf, type Problem } from "../../../src/proof/problem.js";
import { globalInvariants } from "../invariants.js";
import type { Attempt } from "../methods.js";
import type { Context, Prover } from "../prover.js";
import { Search } from "../search.js";
import { Confinement } from "./confinement.js";
import { asRanking } from "./ranking.js";

const UNITS_PER_LOOP = 300_000;

/** Proves a loop whose entries all miss N. */
export const policyIteration: Prover = {
  method: "policy",
  effort: UNITS_PER_LOOP + 50_000,
  propose(loop, { budget }) {
    const { problem, steps } = new Confinement(loop).solve(budget, UNITS_PER_LOOP);
    return loopsOf(problem).length > 0 ? [] : (asRanking(loop, steps, budget) ?? steps);
  },
};

/** N at each node of a loop: it over-approximates the states of the runs that stay in the loop forever. */
export function mayDivergeByPolicy(loop: Problem, { budget }: Context): (node: Node) => Region {
  const confinement = new Confinement(loop).solve(budget, UNITS_PER_LOOP);
  return ({ name }) => simplify(casesOf(confinement.setAt(name), [], budget), and([]), budget);
}

/** Tries the loops one by one. If one is left, N is carried through the whole program to its entry. */
export function byPolicyIteration(system: TransitionSystem, context: Context): Attempt {
  const search = new Search(runsFrom(system, and([])));
  const { proof, open } = search.follow([{ prepare: [globalInvariants], provers: [policyIteration] }], context);
  if (open.length === 0) return { ending: { region: EVERYWHERE, proof }, open };
  const confinement = new Confinement(search.problem).solve(context.budget, UNITS_PER_LOOP);
  return {
    ending: {
      region: casesOf(not(confinement.setAt(system.entry.name))),
      proof: { steps: [...proof.steps, ...confinement.steps], parts: [] },
    },
    open,
  };
}
