/** Strongly connected components (Tarjan, 1972) and the weak topological order built from them (Bourdoncle, 1993). */
import { present, remember } from "../collections.js";

/** A single node, or a cycle: a head and the order of what remains without it. */
export interface Element<N> {
  readonly head: N;
  readonly body?: readonly Element<N>[];
}

/**
 * Components in topological order, each starting with the node by which the search entered it. Successors outside
 * `nodes` are ignored. The search keeps its own stack, so long graphs cannot overflow the call stack.
 */
export function stronglyConnected<N>(nodes: readonly N[], successors: (node: N) => readonly N[]): N[][] {
  const FINISHED = Number.POSITIVE_INFINITY;
  const inside = new Set(nodes);
  const rank = new Map<N, number>();
  const open: N[] = [];
  const components: N[][] = [];
  const enter = (node: N): { node: N; place: number; low: number; rest: N[] } => {
    rank.set(node, open.length);
    const rest = successors(node).filter((next) => inside.has(next));
    return { node, place: open.length, low: open.push(node) - 1, rest: rest.reverse() };
  };
  for (const root of nodes) {
    const path = rank.has(root) ? [] : [enter(root)];
    for (let frame = path.at(-1); frame; frame = path.at(-1)) {
      if (frame.rest.length > 0) {
        const next = frame.rest.pop() as N;
        if (rank.has(next)) frame.low = Math.min(frame.low, present(rank.get(next)));
        else path.push(enter(next));
        continue;
      }
      path.pop();
      const caller = path.at(-1);
      if (caller) caller.low = Math.min(caller.low, frame.low);
      if (frame.low < frame.place) continue;
      const component = open.splice(frame.place);
      for (const member of component) rank.set(member, FINISHED);
      components.push(component);
    }
  }
  return components.reverse();
}

/** Orders nodes so that each comes after those it depends on, except around a head. Any graph will do. */
export function weakTopologicalOrder<N>(nodes: readonly N[], dependencies: (node: N) => readonly N[]): Element<N>[] {
  const dependents = new Map<N, N[]>();
  for (const node of nodes) for (const source of dependencies(node)) remember(dependents, source, () => []).push(node);
  const successors = (node: N): readonly N[] => dependents.get(node) ?? [];
  const order = (members: readonly N[]): Element<N>[] =>
    stronglyConnected(members, successors).map((component) => {
      const head = component[0] as N;
      return component.length > 1 || successors(head).includes(head)
        ? { head, body: order(component.slice(1)) }
        : { head };
    });
  return order(nodes);
}

/** The heads of all cycles, outer ones first. Every cycle of the graph passes through one. */
export function headsOf<N>(order: readonly Element<N>[]): N[] {
  return order.flatMap(({ head, body }) => (body ? [head, ...headsOf(body)] : []));
}

/** The nodes that some path from a root leads to, roots included, nearest first. */
export function reachable<N>(roots: Iterable<N>, successors: (node: N) => readonly N[]): Set<N> {
  const seen = new Set(roots);
  for (const node of seen) for (const next of successors(node)) seen.add(next);
  return seen;
}
