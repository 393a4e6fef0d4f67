/** A termination problem: no run that begins with an entry, from any state, goes on through the transitions forever. */
import { reachable } from "../engine/order.js";
import { cyclesOf, indexBy, type Node, nodesOf, type Transition } from "../program/transition.js";

export interface Problem {
  readonly entries: readonly Transition[];
  readonly transitions: readonly Transition[];
}

/** The targets of the entries come first. */
export const nodesIn = ({ entries, transitions }: Problem): Node[] => [
  ...new Set([...entries.map(({ to }) => to), ...nodesOf(transitions)]),
];

/** Drops what no path from an entry leads to. */
export function pruned({ entries, transitions }: Problem): Problem {
  const outgoing = indexBy(transitions, "from");
  const reached = reachable(
    entries.map(({ to }) => to),
    (node) => outgoing(node).map(({ to }) => to),
  );
  return { entries, transitions: transitions.filter(({ from }) => reached.has(from)) };
}

/** Gives the problem of the runs that stay among some nodes. Each way to arrive there from outside is an entry. */
export function subproblems({ entries, transitions }: Problem): (nodes: readonly Node[]) => Problem {
  const [entering, incoming] = [indexBy(entries, "to"), indexBy(transitions, "to")];
  return (nodes) => {
    const inside = new Set(nodes);
    const arriving = nodes.flatMap(incoming);
    return {
      entries: [...nodes.flatMap(entering), ...arriving.filter(({ from }) => !inside.has(from))],
      transitions: arriving.filter(({ from }) => inside.has(from)),
    };
  };
}

/** One problem per strongly connected part, in topological order. An infinite run ends up in one of them. */
export function loopsOf(problem: Problem): Problem[] {
  const among = subproblems(problem);
  return cyclesOf(problem.transitions).map((cycle) => among(nodesOf(cycle)));
}
