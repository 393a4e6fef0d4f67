/**
 * Steers the interpreter through regions of states. At each cut point it executes the paths onward from the concrete
 * state, and has the solver pick the choices of one that arrives where it should.
 */
import { distinctBy, remember } from "../../src/collections.js";
import type { Meter } from "../../src/math/simplex.js";
import type { Point } from "../../src/math/variable.js";
import type { Guide, Move } from "../../src/program/interpreter.js";
import type { TransitionSystem } from "../../src/program/system.js";
import { hasExactEdges, indexBy, type Node, type Transition } from "../../src/program/transition.js";
import type { NodeSet } from "../../src/proof/claims.js";
import { type Leg, legInto } from "./legs.js";

export interface SteeringOptions {
  readonly meter?: Meter;
  /** Sees each leg before it is run. */
  onLeg?(leg: Leg): void;
}

/**
 * A guide for one run, along exact edges. Each leg goes to the earliest of the regions that it can reach. So the run
 * stays in a single region that is recurrent, and descends a sequence in which each region leads to an earlier one.
 * Where no region can be reached, the guide gives no advice.
 */
export function steering(
  { nodes, transitions }: TransitionSystem,
  regions: readonly NodeSet[],
  { meter, onLeg }: SteeringOptions = {},
): Guide {
  const nodeAt = new Map(nodes.map((node) => [node.location, node]));
  const outgoing = indexBy(transitions.filter(hasExactEdges), "from");
  const paths = new Map<Node, Transition[]>();
  const legFrom = (node: Node, state: Point): Leg | undefined => {
    for (const region of regions)
      for (const transition of remember(paths, node, () => distinctBy(outgoing(node), ({ edges }) => edges))) {
        const leg = legInto(region(transition.to), transition, state, meter);
        if (leg) return leg;
      }
    return undefined;
  };
  let ahead: Move[] = [];
  return ({ location, state }) => {
    const node = nodeAt.get(location);
    if (node) {
      const leg = legFrom(node, state);
      if (leg) onLeg?.(leg);
      ahead = leg?.moves.toReversed() ?? [];
    }
    return ahead.pop();
  };
}
