/** Recurrent sets as greatest fixpoints on decision trees. */
import { type TreeSet, TreeSets } from "../../domains/tree/sets.js";
import { descending, type Equations, solve } from "../../src/engine/solver.js";
import { formulaOf, type Region } from "../../src/math/formula.js";
import { indexBy, type Node, nodesOf, type Transition } from "../../src/program/transition.js";
import type { Context } from "../termination/prover.js";
import { surePredecessors } from "./preimage.js";

/** Under-approximates the states that have an infinite run. Each has a successor among them. */
export function recurrentByTrees(
  transitions: readonly Transition[],
  { domain, budget }: Context,
): (node: Node) => Region {
  const sets = new TreeSets(domain, budget);
  const outgoing = indexBy(transitions, "from");
  const equations: Equations<Node, TreeSet> = {
    nodes: nodesOf(transitions),
    dependencies: (node) => outgoing(node).map(({ to }) => to),
    evaluate: (node, valueAt) =>
      sets.of(outgoing(node).flatMap((t) => surePredecessors(t, formulaOf(sets.regionOf(valueAt(t.to))), budget))),
  };
  const solution = solve(equations, descending(sets, { delay: 2, narrowingPasses: 0 }), budget);
  return (node) => sets.regionOf(solution.get(node, sets.of([])));
}
