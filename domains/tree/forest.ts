/**
 * Decision trees over linear constraints, with any kind of leaf (Urban and Miné, "A Decision Tree Abstract Domain for
 * Proving Conditional Termination", 2014, §3.1). A numeric domain says which constraints a node may test.
 *
 * The paper keeps one constraint per level, which makes trees full. Here a path holds only tests that it leaves open,
 * a node whose children agree is dropped, and equal subtrees are one object.
 */
import { present, remember } from "../../src/collections.js";
import type { NumericDomain } from "../../src/engine/lattice.js";
import type { Constraint, Cube } from "../../src/math/constraint.js";
import { halvesOf } from "../../src/math/cube.js";
import type { Point } from "../../src/math/variable.js";
import type { Cell } from "./cell.js";

export type Tree<L> =
  | { readonly id: number; readonly test?: undefined; readonly value: L }
  | { readonly id: number; readonly test: Constraint; readonly yes: Tree<L>; readonly no: Tree<L> };

export interface Piece<L> {
  readonly cell: Cell;
  readonly value: L;
}

export type Rewrite<L> = (value: L, cell: Cell) => Tree<L>;

const opposite = (test: Constraint): Constraint => present(test.negations()[0]);

export function valueAt<L>(tree: Tree<L>, state: Point): L {
  return tree.test ? valueAt(tree.test.holdsAt(state) ? tree.yes : tree.no, state) : tree.value;
}

/** The leaves that some state of the cell reaches. */
export function piecesOf<L>(tree: Tree<L>, cell: Cell | undefined): Piece<L>[] {
  if (!cell) return [];
  if (!tree.test) return [{ cell, value: tree.value }];
  const [passing, failing] = [cell.where(tree.test), cell.where(opposite(tree.test))];
  return [
    ...piecesOf(tree.yes, passing && (failing ? passing : cell)),
    ...piecesOf(tree.no, failing && (passing ? failing : cell)),
  ];
}

/** Makes and owns the trees of one analysis. */
export class Forest<L> {
  private readonly shared = new Map<string, Tree<L>>();

  constructor(
    private readonly nodeDomain: NumericDomain<unknown>,
    private readonly keyOf: (value: L) => string,
  ) {}

  leaf(value: L): Tree<L> {
    return remember(this.shared, `=${this.keyOf(value)}`, () => ({ id: this.shared.size, value }));
  }

  /** Replaces each leaf that the cell reaches. */
  map(tree: Tree<L>, cell: Cell, rewrite: Rewrite<L>): Tree<L> {
    if (!tree.test) return rewrite(tree.value, cell);
    return this.split(
      cell,
      tree.test,
      (part) => this.map(tree.yes, part, rewrite),
      (part) => this.map(tree.no, part, rewrite),
    );
  }

  /** Rewrites a region that covers the cube: the cube itself if the node domain can express it. */
  mapAround(tree: Tree<L>, cell: Cell, cube: Cube, rewrite: Rewrite<L>, leave?: (value: L) => boolean): Tree<L> {
    const tests = this.testsAround(cube, cell);
    if (!tests) return tree;
    return this.map(tree, cell, (value, whole) => {
      const untouched = this.leaf(value);
      if (leave?.(value) || !tests.reduce<Cell | undefined>((part, test) => part?.where(test), whole)) return untouched;
      const descend = (part: Cell, index: number): Tree<L> => {
        const test = tests[index];
        if (!test) return rewrite(value, part);
        return this.split(
          part,
          test,
          (inner) => descend(inner, index + 1),
          () => untouched,
        );
      };
      return descend(whole, 0);
    });
  }

  private testsAround(cube: Cube, cell: Cell): Cube | undefined {
    const domain = this.nodeDomain;
    const convex = halvesOf(cube).filter((test) => test.isConvex);
    if (convex.every((test) => domain.expresses(test))) return convex;
    const cubes = domain.describe(domain.assume(domain.top, [...cell.cube, ...cube]));
    if (cubes.length === 0) return undefined;
    const implied = cubes.length === 1 ? halvesOf(present(cubes[0])) : [];
    return [...convex, ...implied].filter((test) => test.isConvex && domain.expresses(test));
  }

  private split(cell: Cell, test: Constraint, ifYes: (part: Cell) => Tree<L>, ifNo: (part: Cell) => Tree<L>): Tree<L> {
    const [passing, failing] = [cell.where(test), cell.where(opposite(test))];
    if (!failing) return ifYes(cell);
    if (!passing) return ifNo(cell);
    const [yes, no] = [ifYes(passing), ifNo(failing)];
    if (yes === no) return yes;
    // A test is idle if one child alone would already send the other side's states to the right leaves.
    if (yes.test && this.restrict(yes, failing) === no) return yes;
    if (no.test && this.restrict(no, passing) === yes) return no;
    return remember(this.shared, `${test.key}?${yes.id}:${no.id}`, () => ({ id: this.shared.size, test, yes, no }));
  }

  /** The subtree at which the cell first meets a test that it leaves open. */
  private restrict(tree: Tree<L>, cell: Cell): Tree<L> {
    if (!tree.test) return tree;
    if (!cell.where(tree.test)) return this.restrict(tree.no, cell);
    return cell.where(opposite(tree.test)) ? tree : this.restrict(tree.yes, cell);
  }
}
