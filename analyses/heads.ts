/** The loop heads of a graph of transitions, outer loops first. Every cycle passes through one of them. */
import { headsOf, weakTopologicalOrder } from "../src/engine/order.js";
import type { TransitionSystem } from "../src/program/system.js";
import { indexBy, type Node, nodesOf } from "../src/program/transition.js";
import type { Problem } from "../src/proof/problem.js";

export function headsAmong({ nodes, transitions }: Pick<TransitionSystem, "nodes" | "transitions">): Node[] {
  const incoming = indexBy(transitions, "to");
  return headsOf(weakTopologicalOrder(nodes, (node) => incoming(node).map(({ from }) => from)));
}

export const headsIn = ({ entries, transitions }: Problem): Node[] =>
  headsAmong({ nodes: [...new Set([...entries.map(({ to }) => to), ...nodesOf(transitions)])], transitions });
