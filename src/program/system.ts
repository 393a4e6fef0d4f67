/**
 * The program as transitions between cut points: its entry, its exit and its loop heads. Where paths would multiply,
 * a join becomes a cut point too.
 */
import { groupBy, present, remember } from "../collections.js";
import { headsOf, reachable, stronglyConnected, weakTopologicalOrder } from "../engine/order.js";
import type { Meter } from "../math/simplex.js";
import type { Variable } from "../math/variable.js";
import { type Edge, type LocationId, locationOf, outgoingEdges, type Program } from "./program.js";
import { relevantVariables, sliceCommands } from "./relevance.js";
import { execute, IDENTITY } from "./symbolic.js";
import { hasExactEdges, type Node, reduced, relationKey, type Transition } from "./transition.js";

export interface TransitionSystem {
  readonly program: Program;
  /** Stands before the entry. Its variables are the entry's and the inputs. */
  readonly start: Node;
  readonly entry: Node;
  readonly exit: Node;
  /** The cut points, which `start` is not one of. */
  readonly nodes: readonly Node[];
  /** From `start` to `entry`: they change nothing, and their guards are the cases of the initial condition. */
  readonly initial: readonly Transition[];
  readonly transitions: readonly Transition[];
}

export interface SystemOptions {
  /** Further locations to cut at. */
  readonly cutPoints?: Iterable<LocationId>;
  /** Cuts at the locations between source steps, and nowhere else. */
  readonly stepwise?: boolean;
  /** Variables to keep although no guard depends on them. */
  readonly observed?: readonly Variable[];
  /** A location where more paths than this arrive becomes a cut point. */
  readonly pathLimit?: number;
}

const PATH_LIMIT = 24;
/** Extending a path takes time in its length. */
const LONGEST_PATH = 1000;

type Path = Omit<Transition, "to">;

export function transitionSystem(program: Program, options: SystemOptions = {}, meter?: Meter): TransitionSystem {
  const {
    cutPoints = [],
    observed = [],
    stepwise,
    pathLimit = stepwise ? Number.POSITIVE_INFINITY : PATH_LIMIT,
  } = options;
  const steps = program.locations.flatMap(({ observable }, id) => (observable ? [id] : []));
  const relevant = relevantVariables(program, observed);
  const outgoing = outgoingEdges(program);
  const cuts = new Set([program.entry, program.exit, ...(stepwise ? steps : loopHeads(program)), ...cutPoints]);
  const nodes = new Map<LocationId, Node>();
  const nodeAt = (location: LocationId): Node =>
    remember(nodes, location, () => ({
      name: locationOf(program, location).name,
      location,
      variables: [...relevant(location)].sort((a, b) => a - b),
    }));

  const arrivals = new Map<LocationId, Map<string, Path>>();
  const follow = (paths: readonly Path[], edge: Edge): void => {
    const { kept } = sliceCommands(edge.commands, relevant(edge.to));
    const arrived = remember(arrivals, edge.to, () => new Map<string, Path>());
    for (const path of paths) {
      meter?.spend(1);
      const steps = path.steps + Number(locationOf(program, edge.to).observable);
      const edges = [...path.edges, edge];
      for (const outcome of execute(path, kept, meter)) {
        const relation = reduced(outcome, (variable) => relevant(edge.to).has(variable));
        const key = `${path.from.name}|${hasExactEdges({ edges })}|${relationKey(relation)}`;
        if (steps > (arrived.get(key)?.steps ?? -1)) arrived.set(key, { ...relation, from: path.from, steps, edges });
      }
    }
  };
  const arrivedAt = (location: LocationId): Path[] => [...(arrivals.get(location)?.values() ?? [])];

  const entry = nodeAt(program.entry);
  const forward = (location: LocationId): LocationId[] =>
    outgoing(location).flatMap(({ to }) => (cuts.has(to) ? [] : [to]));
  const live = [...reachable([program.entry], (location) => outgoing(location).map(({ to }) => to))];
  for (const location of stronglyConnected(live, forward).flat()) {
    const isLong = Number.isFinite(pathLimit) && arrivedAt(location).some(({ edges }) => edges.length >= LONGEST_PATH);
    if (isLong || arrivedAt(location).length > pathLimit) cuts.add(location);
    const paths = cuts.has(location)
      ? [{ ...IDENTITY, from: nodeAt(location), steps: 0, edges: [] }]
      : arrivedAt(location);
    for (const edge of outgoing(location)) follow(paths, edge);
    if (!cuts.has(location)) arrivals.delete(location);
  }

  const all = [...cuts].flatMap((cut) => arrivedAt(cut).map((path) => ({ ...path, to: nodeAt(cut) })));
  const leaving = groupBy(all, ({ from }) => from);
  const reached = [...reachable([entry], (node) => (leaving.get(node) ?? []).map(({ to }) => to))];
  const inputs = program.inputs.map(({ variable }) => variable);
  const start: Node = {
    name: "start",
    location: program.entry,
    variables: [...new Set([...inputs, ...entry.variables])],
  };
  const initial = execute(IDENTITY, [{ kind: "guard", condition: program.initial }], meter);
  return {
    program,
    start,
    entry,
    exit: nodeAt(program.exit),
    nodes: [...new Set([...reached, present(nodes.get(program.exit))])],
    initial: initial.map((relation) => ({
      ...reduced(relation, () => true),
      from: start,
      to: entry,
      steps: 0,
      edges: [],
    })),
    transitions: reached.flatMap((node) => leaving.get(node) ?? []),
  };
}

/** Outer loops first. Every cycle of the graph passes through one of these. */
export function loopHeads(program: Program): LocationId[] {
  const incoming = groupBy(program.edges, (edge) => edge.to);
  const predecessors = (location: LocationId): LocationId[] => (incoming.get(location) ?? []).map(({ from }) => from);
  return headsOf(weakTopologicalOrder([...new Set([program.entry, ...program.locations.keys()])], predecessors));
}
