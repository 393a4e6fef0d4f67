/**
 * The one fixpoint solver: chaotic iteration along a weak topological order (Bourdoncle, "Efficient Chaotic Iteration
 * Strategies with Widenings", 1993). It sees equations only. A forward analysis makes a node depend on its
 * predecessors, a backward one on its successors; a greatest fixpoint is a least one in the dual order.
 */
import { Map as PersistentMap } from "immutable";
import type { Budget } from "./budget.js";
import type { BoundedLattice, Lattice } from "./lattice.js";
import { type Element, weakTopologicalOrder } from "./order.js";

export interface Equations<N, T> {
  /** The unknowns. Listing first those that depend on no other gives the best order. */
  readonly nodes: readonly N[];
  /** The nodes whose values `evaluate` reads. */
  dependencies(node: N): readonly N[];
  evaluate(node: N, valueAt: (node: N) => T): T;
}

/** How values move toward a fixpoint at the head of a cycle. */
export interface Iteration<N, T> {
  start(node: N): T;
  /** Whether `current` already accounts for what the equation gave. */
  isStable(current: T, computed: T, node: N): boolean;
  /** The next value. `round` counts from 0 each time the cycle is entered. Repeating this must end in stability. */
  advance(current: T, computed: T, round: number, node: N): T;
  /** Improves a stable value with what the equation gave, or gives `undefined` if nothing is gained. */
  narrow?(current: T, computed: T): T | undefined;
  /** At most this many decreasing passes follow each outermost cycle. */
  readonly narrowingPasses?: number;
  /** Whether an inner cycle forgets its values whenever it is entered anew. */
  readonly restartsInnerCycles?: boolean;
}

export type Solution<N, T> = PersistentMap<N, T>;

export function solve<N, T>(equations: Equations<N, T>, iteration: Iteration<N, T>, budget: Budget): Solution<N, T> {
  const values = new Map<N, T>();
  const valueAt = (node: N): T => (values.has(node) ? (values.get(node) as T) : iteration.start(node));
  const compute = (node: N): T => {
    budget.spend();
    return equations.evaluate(node, valueAt);
  };

  function stabilise(element: Element<N>): void {
    const { head, body } = element;
    if (!body) {
      values.set(head, compute(head));
      return;
    }
    if (iteration.restartsInnerCycles) for (const node of nodesOf(element)) values.delete(node);
    for (let round = 0; ; round++) {
      const computed = compute(head);
      const stable = iteration.isStable(valueAt(head), computed, head);
      if (stable && round > 0) return;
      if (!stable) values.set(head, iteration.advance(valueAt(head), computed, round, head));
      body.forEach(stabilise);
    }
  }

  function narrow({ head, body }: Element<N>): boolean {
    const better = body ? iteration.narrow?.(valueAt(head), compute(head)) : compute(head);
    if (better !== undefined) values.set(head, better);
    return body !== undefined && [better !== undefined, ...body.map(narrow)].includes(true);
  }

  for (const element of weakTopologicalOrder(equations.nodes, (node) => equations.dependencies(node))) {
    stabilise(element);
    let passes = element.body ? (iteration.narrowingPasses ?? 0) : 0;
    while (passes > 0 && narrow(element)) passes--;
  }
  return PersistentMap(equations.nodes.map((node): [N, T] => [node, valueAt(node)]));
}

function nodesOf<N>({ head, body = [] }: Element<N>): N[] {
  return [head, ...body.flatMap(nodesOf)];
}

export interface Tuning<N, T> {
  /** Rounds of plain joins before widening starts. */
  readonly delay?: number;
  /** Values at which widening stops if they cover both of its arguments. Needs `meet`. */
  readonly thresholds?: (node: N) => readonly T[];
  readonly narrowingPasses?: number;
  readonly restartsInnerCycles?: boolean;
}

/** Meeting after widening can undo it, as with octagons, so thresholds apply for this many rounds only. */
const THRESHOLD_ROUNDS = 12;

/** Climbs from bottom to a value above the least fixpoint. */
export function ascending<N, T>(
  lattice: Lattice<T> & Partial<Pick<BoundedLattice<T>, "meet">>,
  { delay = 2, thresholds, narrowingPasses = 2, restartsInnerCycles = false }: Tuning<N, T> = {},
): Iteration<N, T> {
  return {
    narrowingPasses,
    restartsInnerCycles,
    start: () => lattice.bottom,
    isStable: (current, computed) => lattice.leq(computed, current),
    advance(current, computed, round, node) {
      const joined = lattice.join(current, computed);
      if (round < delay) return joined;
      const stops = round < delay + THRESHOLD_ROUNDS ? (thresholds?.(node) ?? []) : [];
      return stops
        .filter((stop) => lattice.leq(joined, stop))
        .reduce((value, stop) => lattice.meet?.(value, stop) ?? value, lattice.widen(current, joined));
    },
    narrow: (current, computed) =>
      lattice.leq(computed, current) && !lattice.leq(current, computed) ? computed : undefined,
  };
}

/** A lattice seen from above. Both operations may only lose elements. */
export interface DualLattice<T> {
  readonly top: T;
  leq(a: T, b: T): boolean;
  /** Lies within both arguments. */
  meet(a: T, b: T): T;
  /** Lies within both arguments; feeding the result back as `old` must stabilise. */
  dualWiden(old: T, next: T): T;
}

/** Descends from top to a value below the greatest fixpoint. */
export function descending<N, T>(lattice: DualLattice<T>, tuning: Tuning<N, T> = {}): Iteration<N, T> {
  const upsideDown: Lattice<T> = {
    bottom: lattice.top,
    leq: (a, b) => lattice.leq(b, a),
    join: (a, b) => lattice.meet(a, b),
    widen: (old, next) => lattice.dualWiden(old, next),
  };
  return ascending(upsideDown, tuning);
}

/** Rechecks a solution: every equation is accounted for. */
export function isSolution<N, T>(
  equations: Equations<N, T>,
  iteration: Iteration<N, T>,
  solution: Solution<N, T>,
): boolean {
  const valueAt = (node: N): T => solution.get(node, iteration.start(node));
  return equations.nodes.every((node) => iteration.isStable(valueAt(node), equations.evaluate(node, valueAt), node));
}
