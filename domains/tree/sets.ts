/**
 * Sets of states as decision trees with Boolean leaves, for greatest fixpoints (Ueltschi, "Proving Temporal Properties
 * by Abstract Interpretation", 2017, §8). Every operation under-approximates.
 */
import type { NumericDomain } from "../../src/engine/lattice.js";
import type { DualLattice } from "../../src/engine/solver.js";
import { atLeast, Constraint, type Cube } from "../../src/math/constraint.js";
import { gist, halvesOf } from "../../src/math/cube.js";
import { and, type Region } from "../../src/math/formula.js";
import type { Meter } from "../../src/math/simplex.js";
import { Cell } from "./cell.js";
import { Forest, piecesOf, type Tree } from "./forest.js";

export type TreeSet = Tree<boolean>;

/** The dual widening drops leaves below this depth, so it can change a tree only finitely often. */
const MAX_DEPTH = 10;

export class TreeSets implements DualLattice<TreeSet> {
  readonly top: TreeSet;
  private readonly empty: TreeSet;
  private readonly forest: Forest<boolean>;
  private readonly root: Cell;

  constructor(
    private readonly nodeDomain: NumericDomain<unknown>,
    private readonly meter: Meter,
  ) {
    this.forest = new Forest(nodeDomain, String);
    this.root = new Cell([], meter);
    [this.top, this.empty] = [this.forest.leaf(true), this.forest.leaf(false)];
  }

  /** Leaves out the cubes that the node domain cannot express. */
  of(region: Region): TreeSet {
    return region.reduce((tree, cube) => this.including(tree, this.root, cube), this.empty);
  }

  regionOf(tree: TreeSet): Region {
    return piecesOf(tree, this.root).flatMap(({ cell, value }) => (value ? [cell.cube] : []));
  }

  leq(a: TreeSet, b: TreeSet): boolean {
    return a === b || piecesOf(a, this.root).every(({ cell, value }) => !value || this.covers(b, cell));
  }

  meet(a: TreeSet, b: TreeSet): TreeSet {
    return this.forest.map(a, this.root, (value, cell) =>
      value ? this.forest.map(b, cell, (other) => this.forest.leaf(other)) : this.empty,
    );
  }

  /** Where a border has moved inward, keeps only the states from which it would never move further. */
  dualWiden(old: TreeSet, next: TreeSet): TreeSet {
    const widened = this.forest.map(old, this.root, (value, cell) => {
      if (!value || this.covers(next, cell)) return this.forest.leaf(value);
      const survivors = piecesOf(next, cell).flatMap((piece) => (piece.value ? [piece.cell.cube] : []));
      const limitOf = (cube: Cube): Cube => [
        ...cube,
        ...halvesOf(gist(cube, and(cell.cube), this.meter)).map((border) => drift(border, cell.cube)),
      ];
      return survivors.reduce((tree, cube) => this.including(tree, cell, limitOf(cube)), this.empty);
    });
    return depthOf(widened) > MAX_DEPTH
      ? this.forest.map(old, this.root, (value, cell) => this.forest.leaf(value && this.covers(next, cell)))
      : widened;
  }

  private covers(tree: TreeSet, cell: Cell): boolean {
    return piecesOf(tree, cell).every(({ value }) => value);
  }

  private including(tree: TreeSet, cell: Cell, cube: Cube): TreeSet {
    if (
      cube.includes(Constraint.FALSE) ||
      !halvesOf(cube).every((test) => test.isConvex && this.nodeDomain.expresses(test))
    )
      return tree;
    return this.forest.mapAround(tree, cell, cube, () => this.top, Boolean);
  }
}

const depthOf = (tree: TreeSet): number => (tree.test ? 1 + Math.max(depthOf(tree.yes), depthOf(tree.no)) : 0);

/** That a new border is no nearer than the old one that is most like it. */
function drift(border: Constraint, old: Cube): Constraint {
  const changes = halvesOf(old).map(({ form }) => border.form.minus(form));
  const [least] = changes
    .filter(({ terms }) => terms.length < Math.max(2, border.form.terms.length))
    .sort((a, b) => a.terms.length - b.terms.length);
  return least && (least.isConstant || least.terms.length < border.form.terms.length)
    ? atLeast(least)
    : Constraint.TRUE;
}
