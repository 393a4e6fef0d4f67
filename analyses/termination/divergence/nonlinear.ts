/**
 * Recurrent sets of non-linear loops, in the manner of Le et al., "DynamiTe: Dynamic Termination and Non-termination
 * Proofs" (2020). A run that does not end suggests bounds. Those that a firing breaks are dropped until Z3 shows that
 * each state within the rest has a successor within them, and then as many more as can be spared.
 */
import { distinctBy, groupBy } from "../../../src/collections.js";
import { atLeast, type Constraint, type Cube } from "../../../src/math/constraint.js";
import { halvesOf, withoutRedundancy } from "../../../src/math/cube.js";
import { and, type Formula, or, type Region } from "../../../src/math/formula.js";
import type { Outcome } from "../../../src/math/integer.js";
import { Linear } from "../../../src/math/linear.js";
import type { Meter } from "../../../src/math/simplex.js";
import type { Point } from "../../../src/math/variable.js";
import { someFiring } from "../../../src/program/existence.js";
import type { TransitionSystem } from "../../../src/program/system.js";
import {
  cyclesOf,
  hasExactEdges,
  type Node,
  nodesOf,
  pulledBack,
  type Transition,
} from "../../../src/program/transition.js";
import { firingObligation, Judge } from "../../../src/proof/judge.js";
import type { Oracle } from "../../../src/proof/oracle.js";
import { pinOf, randomRuns, successorOf, type Visit } from "../runs.js";
import type { DivergingRegion } from "./region.js";

type Bounds = ReadonlyMap<Node, Cube>;

const RUNS = { runs: 40, steps: 24, largest: 1n << 256n };
const MAX_TAILS = 6;
/** A run may take a few steps before it settles. */
const SKIPPED_VISITS = [0, 3];
const THRESHOLDS = [0, 1, 2, 3];
const GROWTH_TURNS = 20;

/** Bounds that hold in all the states, those that are the least likely to matter first. */
function boundsOn(node: Node, states: readonly Point[], outgoing: readonly Transition[]): Constraint[] {
  const axes = node.variables.map(Linear.variable);
  const differences = axes.flatMap((a) => axes.filter((b) => b !== a).map((b) => a.minus(b)));
  const along = (form: Linear): Constraint[] => {
    const least = states.map((state) => form.evaluate(state)).reduce((a, b) => a.min(b));
    return [least, ...THRESHOLDS.toReversed()].map((bound) => atLeast(form, Linear.constant(bound)));
  };
  const tests = halvesOf(outgoing.flatMap(({ guard }) => guard)).filter(({ form }) =>
    form.variables.every((variable) => node.variables.includes(variable)),
  );
  const all = [...[...differences, ...axes.map((axis) => axis.negated()), ...axes].flatMap(along), ...tests];
  return distinctBy(all, ({ key }) => key).filter((bound) => states.every((state) => bound.holdsAt(state)));
}

class Recurrence {
  private readonly judge: Judge;

  constructor(
    private readonly outgoing: (node: Node) => readonly Transition[],
    oracle: Oracle,
    private readonly meter: Meter,
  ) {
    this.judge = new Judge(meter, undefined, oracle);
  }

  /** Cubes that hold the tail of a run, and in which each state has a successor. */
  around(tail: readonly Visit[]): Bounds | undefined {
    const bounds = new Map<Node, Cube>();
    for (const [node, visits] of groupBy(tail, (visit) => visit.node)) {
      const states = visits.map(({ state }) => state);
      bounds.set(node, boundsOn(node, states, this.outgoing(node)));
    }
    for (;;) {
      const leak = this.leakIn(bounds);
      if (!leak) return this.widened(bounds);
      const { node, state } = leak;
      if (typeof state === "string") return undefined;
      const next = this.outgoing(node)
        .flatMap((t) => (bounds.has(t.to) && successorOf(t, state, () => new Map(), this.meter)) || [])
        .at(0);
      const before = (next && bounds.get(next.node)) ?? [];
      const kept = before.filter((bound) => next && bound.holdsAt(next.state));
      if (!next || kept.length === before.length) return undefined;
      bounds.set(next.node, kept);
    }
  }

  /** A state within the bounds that is not known to have a successor within them. */
  private leakIn(bounds: Bounds): { node: Node; state: Outcome } | undefined {
    const cubes = new Map([...bounds].map(([node, cube]) => [node, withoutRedundancy(cube, this.meter)]));
    const within = (node: Node): Formula => (cubes.has(node) ? and(cubes.get(node) ?? []) : or([]));
    for (const node of bounds.keys()) {
      const existence = someFiring(this.outgoing(node), (t) => pulledBack(within(t.to), t));
      const state = this.judge.counterexampleTo(firingObligation("the bounds recur", within(node), existence));
      if (state !== "unsatisfiable") return { node, state };
    }
    return undefined;
  }

  /** Drops the bounds in one direction all at once if it can, and otherwise the tightest of them. */
  private widened(start: Bounds): Bounds {
    let bounds = start;
    const spares = (node: Node, dropped: Cube): boolean => {
      const fewer = new Map(bounds).set(node, bounds.get(node)?.filter((bound) => !dropped.includes(bound)) ?? []);
      if (this.leakIn(fewer)) return false;
      bounds = fewer;
      return true;
    };
    for (const [node, cube] of start)
      for (const parallel of groupBy(cube, ({ form }) => form.withConstant(0).key).values())
        for (let count = parallel.length; count > 0 && !spares(node, parallel.slice(0, count)); ) count--;
    return new Map([...bounds].map(([node, cube]) => [node, withoutRedundancy(cube, this.meter)]));
  }
}

/** Adds a recurrent set to the region, and a way to reach it, if some run suggests one. */
export function addNonlinearRecurrence(
  system: TransitionSystem,
  region: DivergingRegion,
  oracle: Oracle,
  meter: Meter,
): void {
  const problem = {
    entries: system.initial.filter(hasExactEdges),
    transitions: system.transitions.filter(hasExactEdges),
  };
  const loops = cyclesOf(problem.transitions).map(nodesOf);
  const recurrence = new Recurrence(region.outgoing, oracle, meter);
  let tails = 0;
  for (const { visits, hasEnded } of randomRuns(problem, RUNS, meter)) {
    const loop = loops.find((nodes) => nodes.some((node) => node === visits.at(-1)?.node));
    if (hasEnded || !loop) continue;
    const arrival = visits.findIndex(({ node }) => loop.includes(node));
    for (const start of SKIPPED_VISITS.map((skipped) => arrival + skipped).filter((index) => index < visits.length)) {
      const bounds = recurrence.around(visits.slice(start));
      if (!bounds) continue;
      region.add([...bounds].map(([node, cube]) => [node, [cube]]));
      region.grow(GROWTH_TURNS, meter);
      // Where linear reasoning cannot go back to the start, the run itself is the way.
      const pointAt = ({ node, state }: Visit): [Node, Region] => [node, [node.variables.map((v) => pinOf(v, state))]];
      if (!region.isReached) region.add(visits.slice(0, start).map(pointAt));
      return;
    }
    if (++tails === MAX_TAILS) return;
  }
}
