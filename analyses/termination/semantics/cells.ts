/** Partitions the states of a loop by its tests, so that a convex value need not span states that behave unlike. */

import { distinctBy } from "../../../src/collections.js";
import type { Constraint, Cube } from "../../../src/math/constraint.js";
import { cubeKey, halvesOf } from "../../../src/math/cube.js";
import { and, formulaOf, not, type Region } from "../../../src/math/formula.js";
import { shadowOf } from "../../../src/math/projection.js";
import { difference, includes, intersection } from "../../../src/math/region.js";
import type { Meter } from "../../../src/math/simplex.js";
import { indexBy, isLocal, type Node, nodesOf, type Transition } from "../../../src/program/transition.js";
import type { NodeName, Step, Version } from "../../../src/proof/certificate.js";
import type { Prover } from "../prover.js";
import { versionName } from "../refinement/versions.js";

export type Cells = ReadonlyMap<Node, Region>;

/** Per node. Past this, a test only adds the states that no cell has yet. */
const MAX_CELLS = 8;

/** Covers the states in which the transition can fire. */
const testOf = ({ guard }: Transition, meter: Meter): Cube =>
  shadowOf(guard, isLocal, meter).cube.filter(({ isConvex }) => isConvex);

/** The inequalities that the transitions test. */
export const boundsTestedBy = (transitions: readonly Transition[], meter: Meter): Constraint[] =>
  distinctBy(halvesOf(transitions.flatMap((t) => testOf(t, meter))), ({ key }) => key);

/** Disjoint cubes at each node, which cover the states that can stay in the loop for another step. */
export function cellsOf(transitions: readonly Transition[], meter: Meter): Cells {
  const outgoing = indexBy(transitions, "from");
  const cutBy = (cells: Region, test: Cube): Region => {
    const cut = (cell: Cube): Region =>
      includes([test], [cell], meter)
        ? [cell]
        : [...intersection([cell], [test], meter), ...difference([cell], [test], meter)];
    return [...(cells.length < MAX_CELLS ? cells.flatMap(cut) : cells), ...difference([test], cells, meter)];
  };
  const testsAt = (node: Node): Cube[] =>
    distinctBy(
      outgoing(node).map((t) => testOf(t, meter)),
      cubeKey,
    );
  return new Map(nodesOf(transitions).map((node) => [node, testsAt(node).reduce(cutBy, [])]));
}

export const cellName = ({ name }: Node, index: number): NodeName => versionName(name, index);

/** One version per cell, and a last one for the states outside the cells. */
export function splitInto(cells: Cells): Step {
  const versionsOf = (node: Node, region: Region): Version[] =>
    [...region.map(and), not(formulaOf(region))].map((when, index) => ({ name: cellName(node, index), when }));
  return {
    rule: "refine",
    versions: new Map([...cells].map(([node, region]) => [node.name, versionsOf(node, region)])),
  };
}

/** Cells that cannot follow each other in a cycle become loops of their own, and last laps leave the loop. */
export const testPartition: Prover = {
  effort: 100_000,
  reshapes: 1,
  propose: ({ transitions }, { budget }) => [splitInto(cellsOf(transitions, budget))],
};
