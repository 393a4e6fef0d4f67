/** The loop heads of a graph of transitions, outer loops first. Every cycle passes through one of them. */
import { headsOf, weakTopologicalOrder } from "../src/engine/order.js";
import type { TransitionSystem } from "../src/program/system.js";
import { indexBy, type Node } from "../src/program/transition.js";
import { nodesIn, type Problem } from "../src/proof/problem.js";

export function headsAmong({ nodes, transitions }: Pick<TransitionSystem, "nodes" | "transitions">): Node[] {
  const incoming = indexBy(transitions, "to");
  return headsOf(weakTopologicalOrder(nodes, (node) => incoming(node).map(({ from }) => from)));
}

export const headsIn = (problem: Problem): Node[] => headsAmong({ ...problem, nodes: nodesIn(problem) });
