/** Transitions as the polyhedra that linear programs see. */
import { integerHull } from "../../../src/math/integer-hull.js";
import type { Linear } from "../../../src/math/linear.js";
import { type Meter, Simplex } from "../../../src/math/simplex.js";
import type { Transition } from "../../../src/program/transition.js";
import type { PerNode } from "../synthesis.js";

/** The same firings, with each guard replaced by its integer hull. Updates map integers to integers, so need none. */
export function onIntegerHulls(transitions: readonly Transition[], meter: Meter): Transition[] {
  return transitions
    .map((transition) => ({ ...transition, guard: integerHull(transition.guard, meter) }))
    .filter(({ guard }) => Simplex.feasible(guard, meter));
}

/** The function before the transition, less the function after it. */
export const dropOf = (f: PerNode<Linear>, { from, to, update }: Transition): Linear =>
  f(from).minus(f(to).substitute(update));
