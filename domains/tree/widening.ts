/**
 * The widening of piecewise ranking functions (Urban and Miné, 2014, §3.3). Its results are guesses: only a tree that
 * is stable in both orders proves anything. It departs from the paper in three ways.
 * - An undefined cell is extrapolated along its distance from the border that has just moved.
 * - A leaf may grow a few times before it is given up.
 * - A leaf is given up only where it grows. A border that moves by `x - y` per round thus yields the test `x < y`,
 *   which the program never makes.
 */
import { atLeast, type Constraint } from "../../src/math/constraint.js";
import { halvesOf, withoutRedundancy } from "../../src/math/cube.js";
import { Linear } from "../../src/math/linear.js";
import type { Ranked } from "../ranking/leaf.js";
import type { Cell } from "./cell.js";
import { piecesOf } from "./forest.js";
import { isDefined, type RankingTrees, type RankTree, type Scope } from "./ranking.js";

/** How an undefined cell is filled: with `ω^degree · slope · distance` on top of a neighbour's rank. */
export interface Extrapolation {
  readonly degree: number;
  readonly slope: number;
  /** Whether the distance is from every defined neighbour, or only from one that is new. */
  readonly allBorders: boolean;
}

/** The rounds at which the widening becomes sterner. */
const FIRST_GUESS = 2;
const LAST_GROWTH = 4;
const LAST_SPLIT = 8;

export class Widening<R> {
  constructor(
    private readonly trees: RankingTrees<R>,
    private readonly scope: Scope,
    /** Without one, nothing is guessed, and the iteration only confirms what it starts from. */
    private readonly extrapolation: Extrapolation | undefined,
  ) {}

  /** After `LAST_SPLIT`, each change turns a whole leaf into `top`, so the iteration ends. */
  apply(old: RankTree<R>, next: RankTree<R>, round: number): RankTree<R> {
    const { trees, scope } = this;
    if (round < (this.extrapolation ? FIRST_GUESS : 1)) return next;
    return trees.forest.map(old, scope.cell, (value, cell) => {
      const [kept, part] = [trees.forest.leaf(value), trees.forest.map(next, cell, (leaf) => trees.forest.leaf(leaf))];
      if (trees.computationalLeq(part, kept, cell) && trees.approximationLeq(part, kept, cell)) return kept;
      if (round > LAST_SPLIT) return trees.top;
      if (isDefined(value)) return this.revise(value.rank, part, cell, round);
      if (!this.extrapolation) return trees.top;
      return trees.forest.map(part, cell, (leaf, open) =>
        leaf === "bottom" ? this.guess(old, next, open) : trees.forest.leaf(leaf),
      );
    });
  }

  /** Repairs a guess that the next iterate does not bear out. */
  private revise(rank: R, next: RankTree<R>, cell: Cell, round: number): RankTree<R> {
    const { trees } = this;
    const { forest } = trees;
    const parts = piecesOf(next, cell).flatMap(({ cell, value }) =>
      isDefined(value) ? [{ cube: cell.cube, rank: value.rank }] : [],
    );
    const raised = round <= LAST_GROWTH ? trees.cover({ ...this.scope, cell }, parts) : trees.top;
    const isUsable =
      !raised.test &&
      isDefined(raised.value) &&
      this.degreeOf(raised.value.rank) <= Math.max(...parts.map((p) => this.degreeOf(p.rank)));
    return forest.map(next, cell, (value) => {
      if (!isDefined(value)) return trees.top;
      if (isUsable) return raised;
      return forest.leaf(value) === trees.defined(rank) ? trees.defined(rank) : trees.top;
    });
  }

  private guess(old: RankTree<R>, next: RankTree<R>, cell: Cell): RankTree<R> {
    const { trees, extrapolation } = this;
    const walls = halvesOf(withoutRedundancy(cell.cube, trees.meter)).filter((wall) => wall.isConvex);
    const borders = walls.flatMap((wall) => {
      const beyond = this.cellBeyond(wall, walls);
      const neighbours = piecesOf(next, beyond).flatMap(({ cell, value }) =>
        isDefined(value) ? [{ cell, rank: value.rank }] : [],
      );
      const fresh = neighbours.find(({ cell }) => piecesOf(old, cell).some(({ value }) => value === "bottom"));
      const neighbour = fresh ?? neighbours[0];
      return neighbour ? [{ distance: wall.form.shifted(1), rank: neighbour.rank, isFresh: fresh !== undefined }] : [];
    });
    const moved = borders.find(({ isFresh }) => isFresh) ?? borders[0];
    if (!moved || !extrapolation) return trees.bottom;
    const { degree, slope, allBorders } = extrapolation;
    const distance = allBorders ? Linear.sum(borders.map((border) => border.distance)) : moved.distance;
    const rank = trees.leaves.extrapolate(moved.rank, distance.times(slope), degree);
    const parts: Ranked<R>[] = rank === undefined ? [] : [{ cube: cell.cube, rank }];
    return parts.length === 0 ? trees.top : trees.cover({ ...this.scope, cell }, parts);
  }

  /** The layer of states just across one wall of a cell. */
  private cellBeyond(wall: Constraint, walls: readonly Constraint[]): Cell | undefined {
    const layer = [...wall.negations(), atLeast(wall.form.shifted(1)), ...walls.filter((other) => other !== wall)];
    return layer.reduce<Cell | undefined>((cell, test) => cell?.where(test), this.scope.cell);
  }

  private degreeOf(rank: R): number {
    return Math.max(...this.trees.leaves.describe(rank).map((part) => part.rank.length));
  }
}
