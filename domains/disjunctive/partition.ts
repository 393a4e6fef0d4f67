/**
 * What decision trees of states have in common. The paths of a tree cut the space into cells, and each cell has a leaf
 * from another domain. A state belongs to the tree if it lies in the leaf of its cell. The operations need only the
 * paths, so a tree is kept as the list of them, and a `Layout` says which tests it makes.
 */
import { present } from "../../src/collections.js";
import type { NumericDomain } from "../../src/engine/lattice.js";
import type { Cube } from "../../src/math/constraint.js";
import { cubeKey, EMPTY_CUBE, tidy } from "../../src/math/cube.js";
import { isFeasible } from "../../src/math/satisfy.js";
import type { Variable } from "../../src/math/variable.js";

/** The states that lie in both the cell and the leaf. */
export interface Case<T> {
  readonly cell: Cube;
  readonly leaf: T;
  /** Whether the leaf has grown since it was first filled. Leaves fill at different times, so each has its own delay. */
  readonly hasGrown?: boolean;
}

/** The cells are disjoint and cover the space. */
export type Partition<T> = readonly Case<T>[];

export interface Layout<T> {
  /** Disjoint cells that cover the space, and suit these cases. The cases may overlap. */
  cellsFor(cases: readonly Case<T>[]): readonly Cube[];
  /** Whether the tests come from a finite stock. If not, only joins and writes may choose new cells. */
  readonly isFinite: boolean;
}

/** Covers the states of a case that satisfy a cube. */
export function partOf<T>(leaves: NumericDomain<T>, { cell, leaf }: Case<T>, cube: Cube = []): T {
  const both = tidy([...cell, ...cube]);
  if (both === EMPTY_CUBE || leaves.isBottom(leaf)) return leaves.bottom;
  const part = leaves.assume(leaf, both);
  return leaves.isBottom(part) || both.every((test) => leaves.expresses(test)) || isFeasible(both)
    ? part
    : leaves.bottom;
}

export function partitioned<T>(name: string, leaves: NumericDomain<T>, layout: Layout<T>): NumericDomain<Partition<T>> {
  const bottom: Partition<T> = [{ cell: [], leaf: leaves.bottom }];
  const filled = (cases: readonly Case<T>[]): Case<T>[] => cases.filter(({ leaf }) => !leaves.isBottom(leaf));
  const isBottom = (tree: Partition<T>): boolean => filled(tree).length === 0;
  const cellsOf = (tree: Partition<T>): Cube[] => tree.map(({ cell }) => cell);
  const hasCells = (tree: Partition<T>, cells: readonly Cube[]): boolean =>
    tree.length === cells.length && tree.every(({ cell }, index) => cubeKey(cell) === cubeKey(cells[index] ?? []));

  /** Meeting comes before joining: the other order would lose the disjunction. */
  const gathered = (cases: readonly Case<T>[], cell: Cube): T =>
    cases.reduce((leaf, other) => leaves.join(leaf, partOf(leaves, other, cell)), leaves.bottom);
  const spread = (cases: readonly Case<T>[], cells: readonly Cube[]): Partition<T> =>
    cells.map((cell) => ({ cell, leaf: gathered(cases, cell) }));
  const arranged = (cases: readonly Case<T>[]): Partition<T> =>
    cases.length === 0 ? bottom : spread(cases, layout.cellsFor(cases));

  /** A write can carry states across a test, so they are dealt out to the cells again. */
  function write(tree: Partition<T>, written: readonly Variable[], change: (leaf: T) => T): Partition<T> {
    const moved = tree.map((old) => ({
      cell: old.cell.filter(({ form }) => !written.some((variable) => form.mentions(variable))),
      leaf: leaves.isBottom(old.leaf) ? old.leaf : change(partOf(leaves, old)),
    }));
    return hasCells(moved, cellsOf(tree)) ? moved : arranged(filled(moved));
  }

  /** A widened leaf may stick out of its cell. Cutting it back could undo the widening, so that waits for its use. */
  function widen(old: Partition<T>, next: Partition<T>): Partition<T> {
    if (isBottom(old)) return next;
    const cells = layout.isFinite ? layout.cellsFor([...old, ...next]) : cellsOf(old);
    // Cutting `next` to the same cells again could shrink it, and hide growth that `leq` sees.
    const over = (tree: Partition<T>): Partition<T> => (hasCells(tree, cells) ? tree : spread(tree, cells));
    const arrivals = over(next);
    return over(old).map((before, index) => {
      const { cell, leaf, hasGrown } = before;
      const arrived = present(arrivals[index]).leaf;
      if (leaves.leq(arrived, leaf)) return before;
      const joined = leaves.join(leaf, arrived);
      return { cell, leaf: hasGrown ? leaves.widen(leaf, joined) : joined, hasGrown: !leaves.isBottom(leaf) };
    });
  }

  return {
    name,
    bottom,
    top: [{ cell: [], leaf: leaves.top }],
    isBottom,
    leq: (a, b) =>
      filled(a).every((inner) =>
        b.every(({ cell, leaf }) => leaf === inner.leaf || leaves.leq(partOf(leaves, inner, cell), leaf)),
      ),
    join: (a, b) => (isBottom(a) ? b : isBottom(b) ? a : arranged(filled([...a, ...b]))),
    widen,
    meet: (a, b) =>
      a.flatMap((left) =>
        b.flatMap((right) => {
          const cell = right.cell.length === 0 ? left.cell : tidy([...left.cell, ...right.cell]);
          return isFeasible(cell) ? [{ ...left, cell, leaf: leaves.meet(left.leaf, right.leaf) }] : [];
        }),
      ),
    assume(tree, cube) {
      const passing = tree.map((old) => ({ cell: old.cell, leaf: partOf(leaves, old, cube) }));
      if (!layout.isFinite || cube.every((test) => leaves.expresses(test))) return passing;
      // What the leaves cannot express, a test of the tree may.
      return arranged(filled(passing).map(({ cell, leaf }) => ({ cell: [...cell, ...cube], leaf })));
    },
    assign: (tree, assignments) => write(tree, [...assignments.keys()], (leaf) => leaves.assign(leaf, assignments)),
    forget: (tree, variables) => write(tree, variables, (leaf) => leaves.forget(leaf, variables)),
    describe: (tree) =>
      filled(tree)
        .flatMap(({ cell, leaf }) => leaves.describe(leaf).map((cube) => tidy([...cell, ...cube])))
        .filter((cube) => isFeasible(cube)),
    expresses: (constraint) => leaves.expresses(constraint),
  };
}
