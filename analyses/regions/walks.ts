/** Closed walks through a graph of transitions, each also composed into one transition. */
import { isFeasible } from "../../src/math/satisfy.js";
import type { Meter } from "../../src/math/simplex.js";
import { compose, type Node, reduced, type Transition } from "../../src/program/transition.js";

export interface Walk {
  readonly path: readonly Transition[];
  readonly whole: Transition;
}

/** A wide graph has too many open walks to keep them all. */
const MAX_OPEN_WALKS = 40;

/** The walk with one more transition, or `undefined` if no run can take it. */
export function extendedWalk(walk: Walk | undefined, next: Transition, meter: Meter): Walk | undefined {
  if (!walk) return { path: [next], whole: next };
  meter.spend(1 + walk.whole.guard.length);
  const whole = reduced(compose(walk.whole, next), () => true);
  return isFeasible(whole.guard, meter) ? { path: [...walk.path, next], whole } : undefined;
}

/** The feasible walks from a node back to it, shortest first. They come back at most `laps` times. */
export function* closedWalks(
  node: Node,
  outgoing: (node: Node) => readonly Transition[],
  { laps, length }: { laps: number; length: number },
  meter: Meter,
): Generator<Walk> {
  const visits = ({ path }: Walk, place: Node): number => path.filter(({ to }) => to === place).length;
  let open: (Walk | undefined)[] = [undefined];
  for (let size = 1; size <= length && open.length > 0; size++) {
    const longer: Walk[] = [];
    for (const walk of open) {
      for (const next of outgoing(walk?.whole.to ?? node)) {
        const isWanted =
          next.to === node || (longer.length < MAX_OPEN_WALKS && (!walk || visits(walk, next.to) < laps));
        const extended = isWanted ? extendedWalk(walk, next, meter) : undefined;
        if (extended && next.to === node) yield extended;
        if (extended && longer.length < MAX_OPEN_WALKS && visits(extended, node) < laps) longer.push(extended);
      }
    }
    open = longer;
  }
}
