/** The polyhedra around policy iteration: hulls, and the cells into which a node is split where one convex set fails. */
import { distinctBy, present } from "../../../src/collections.js";
import type { Constraint, Cube } from "../../../src/math/constraint.js";
import { halvesOf, substituteCube } from "../../../src/math/cube.js";
import { and, not, or, type Region } from "../../../src/math/formula.js";
import { Polyhedron } from "../../../src/math/polyhedron.js";
import { casesOf } from "../../../src/math/region.js";
import { isFeasible } from "../../../src/math/satisfy.js";
import type { Meter } from "../../../src/math/simplex.js";
import { isLocal, type Node, type Transition } from "../../../src/program/transition.js";
import { domainOf } from "../../regions/preimage.js";

const MAX_CELLS = 8;
/** Polyhedra have no meter of their own. */
const HULL_UNITS_PER_CONSTRAINT = 40;

export const inequalitiesOf = (cube: Cube): Constraint[] => halvesOf(cube).filter(({ isConvex }) => isConvex);

export function hullOf(region: Region, meter: Meter): Polyhedron {
  return region.reduce((hull, cube) => {
    meter.spend(HULL_UNITS_PER_CONSTRAINT * (1 + cube.length + hull.constraints.length));
    return hull.join(Polyhedron.of(cube));
  }, Polyhedron.EMPTY);
}

/**
 * Over-approximates the states from which a run can take one of the transitions that leave the nodes. A greatest
 * fixpoint cannot tell these from the states that circle before they leave by another way, so they get their own cell.
 */
export function statesThatCanLeave(
  nodes: readonly Node[],
  transitions: readonly Transition[],
  meter: Meter,
): (node: Node) => Cube {
  const found = new Map(nodes.map((node) => [node, Polyhedron.EMPTY]));
  const sources = (t: Transition): Cube =>
    domainOf({ ...t, guard: [...t.guard, ...substituteCube(found.get(t.to)?.constraints ?? [], t.update)] }, meter);
  const pending = new Set(nodes.toReversed());
  for (const node of pending) {
    pending.delete(node);
    const known = present(found.get(node));
    const next = hullOf(transitions.filter(({ from }) => from === node).map(sources), meter);
    if (next.leq(known)) continue;
    found.set(node, known.widen(next));
    for (const { from, to } of transitions) if (to === node) pending.add(from);
  }
  return (node) => present(found.get(node)).constraints;
}

/** Covers all states. It sets one cube apart, and cuts along the tests that tell the guards apart (Example 14). */
export function cellsOf(apart: Cube, guards: Region, meter: Meter): Region {
  let cells: Region = [...casesOf(and(apart), [], meter), ...casesOf(not(and(apart)), [], meter)];
  const isUsed = (cell: Cube): boolean => guards.some((guard) => isFeasible([...guard, ...cell], meter));
  for (const test of distinctBy(inequalitiesOf(guards.flat()), ({ key }) => key)) {
    if (test.form.variables.some(isLocal)) continue;
    const cut = cells.flatMap((cell) => {
      const sides = casesOf(or([test, not(test)]), cell, meter);
      return sides.length > 1 && sides.every(isUsed) ? sides : [cell];
    });
    if (cut.length <= MAX_CELLS) cells = cut;
  }
  return cells;
}
