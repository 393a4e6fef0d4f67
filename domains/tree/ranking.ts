/**
 * Piecewise ranking functions: decision trees whose leaves bound the steps that are left (Urban and Miné, 2014, §3.2).
 * Where a tree is defined, every run ends. Each operation may only shrink that set and raise the bounds.
 */
import { remember } from "../../src/collections.js";
import type { NumericDomain } from "../../src/engine/lattice.js";
import type { Cube } from "../../src/math/constraint.js";
import { EMPTY_CUBE, substituteCube, tidy, withoutRedundancy } from "../../src/math/cube.js";
import { and, not, type Region } from "../../src/math/formula.js";
import { shadowOf } from "../../src/math/projection.js";
import { casesOf } from "../../src/math/region.js";
import { entails, isFeasible } from "../../src/math/satisfy.js";
import type { Meter } from "../../src/math/simplex.js";
import type { Variable } from "../../src/math/variable.js";
import { isLocal, type Transition } from "../../src/program/transition.js";
import type { Ranked, RankingLeaf } from "../ranking/leaf.js";
import type { Cell } from "./cell.js";
import { Forest, piecesOf, type Tree } from "./forest.js";

/** `bottom`: nothing is known yet. `top`: given up. */
export type Rank<R> = "bottom" | "top" | { readonly rank: R };
export type RankTree<R> = Tree<Rank<R>>;

/** The states for which a tree speaks. */
export interface Scope {
  readonly cell: Cell;
  readonly variables: readonly Variable[];
}

/** A way to leave, over the state before and the locals, with the rank that it needs. */
interface Departure<R> {
  readonly cube: Cube;
  readonly value: Rank<R>;
}

export const isDefined = <R>(value: Rank<R>): value is { readonly rank: R } => typeof value !== "string";

export function definedRegion<R>(tree: RankTree<R>, cell: Cell): Region {
  return piecesOf(tree, cell).flatMap((piece) => (isDefined(piece.value) ? [piece.cell.cube] : []));
}

export class RankingTrees<R> {
  readonly forest: Forest<Rank<R>>;
  readonly bottom: RankTree<R>;
  readonly top: RankTree<R>;
  private readonly comparisons = new Map<Cell, Map<string, boolean>>();

  constructor(
    nodeDomain: NumericDomain<unknown>,
    readonly leaves: RankingLeaf<R>,
    readonly meter: Meter,
  ) {
    this.forest = new Forest(nodeDomain, (value) => (isDefined(value) ? this.keyOf(value.rank) : value));
    this.bottom = this.forest.leaf("bottom");
    this.top = this.forest.leaf("top");
  }

  /** A leaf that is `top` if there is no rank. */
  defined(rank: R | undefined): RankTree<R> {
    return rank === undefined ? this.top : this.forest.leaf({ rank });
  }

  /** The order in which the iteration climbs: `bottom`, then the functions, then `top`. */
  computationalLeq(a: RankTree<R>, b: RankTree<R>, cell: Cell): boolean {
    return this.compare("computational", a, b, cell, (left, right) => left === "bottom" || right === "top");
  }

  /** The order of precision: `a` is defined wherever `b` is, and no greater there. */
  approximationLeq(a: RankTree<R>, b: RankTree<R>, cell: Cell): boolean {
    return this.compare("approximation", a, b, cell, (_, right) => !isDefined(right));
  }

  /** A leaf above all the parts, in both orders. */
  cover({ cell, variables }: Scope, parts: readonly Ranked<R>[]): RankTree<R> {
    return this.defined(this.leaves.cover({ cube: cell.cube, variables, meter: this.meter }, parts));
  }

  /**
   * One step backward: the join, in the approximation order, over every way to leave. A state with no way to leave
   * gets 0. A leaf of `known` that is high enough stays as it is, which spares splits and the loss in joins.
   */
  before(known: RankTree<R>, scope: Scope, successors: readonly [Transition, RankTree<R>, Cell][]): RankTree<R> {
    const departures = successors.flatMap(([transition, tree, cell]) => this.departures(transition, tree, cell));
    return this.forest.map(known, scope.cell, (value, cell) => {
      if (value === "top") return this.top;
      const uncovered = this.within(departures, cell).flatMap((departure) => this.excess(departure, value, cell));
      const start = isDefined(value) ? this.forest.leaf(value) : this.defined(this.leaves.of([]));
      const urgency = ({ value: needed }: Departure<R>): number => (needed === "top" ? 0 : needed === "bottom" ? 1 : 2);
      return uncovered
        .sort((a, b) => urgency(a) - urgency(b))
        .reduce((tree, next) => this.join(tree, { ...scope, cell }, next), start);
    });
  }

  private departures(transition: Transition, tree: RankTree<R>, target: Cell): Departure<R>[] {
    const { guard, update, steps } = transition;
    return piecesOf(tree, target).flatMap(({ cell, value }) => {
      const cube = tidy([...guard, ...substituteCube(cell.cube, update)]);
      if (cube === EMPTY_CUBE || !isFeasible(cube, this.meter)) return [];
      return [
        { cube, value: isDefined(value) ? { rank: this.leaves.step(value.rank, update, Math.max(1, steps)) } : value },
      ];
    });
  }

  /** The parts of a departure that need more than the cell's leaf gives. */
  private excess(departure: Departure<R>, value: Rank<R>, cell: Cell): Departure<R>[] {
    const { cube, value: needed } = departure;
    if (!isDefined(value) || !isDefined(needed)) return [departure];
    const cases = casesOf(not(this.leaves.atMost(needed.rank, value.rank)), [...cell.cube, ...cube], this.meter);
    return cases.map((part) => ({ cube: part, value: needed }));
  }

  private within(departures: readonly Departure<R>[], cell: Cell): Departure<R>[] {
    return departures.filter(({ cube }) => isFeasible(tidy([...cell.cube, ...cube]), this.meter));
  }

  private join(tree: RankTree<R>, scope: Scope, departure: Departure<R>): RankTree<R> {
    const { cube, value: needed } = departure;
    const shadow = withoutRedundancy(shadowOf(cube, isLocal, this.meter).cube, this.meter);
    const joinLeaf = (value: Rank<R>, cell: Cell): RankTree<R> => {
      if (!isDefined(value) || this.within([departure], cell).length === 0) return this.forest.leaf(value);
      if (!isDefined(needed)) return this.forest.leaf(needed);
      const parts = [{ cube: tidy([...cell.cube, ...cube]), rank: needed.rank }];
      const isZero = this.forest.leaf(value) === this.defined(this.leaves.of([]));
      return this.cover({ ...scope, cell }, isZero ? parts : [...parts, { cube: cell.cube, rank: value.rank }]);
    };
    return this.forest.mapAround(tree, scope.cell, shadow, joinLeaf, (value) => !isDefined(value));
  }

  private compare(
    order: string,
    a: RankTree<R>,
    b: RankTree<R>,
    cell: Cell,
    isBelow: (left: Rank<R>, right: Rank<R>) => boolean,
  ): boolean {
    if (a === b) return true;
    return remember(
      remember(this.comparisons, cell, () => new Map()),
      `${order} ${a.id} ${b.id}`,
      () =>
        piecesOf(a, cell).every(({ cell: outer, value: left }) =>
          piecesOf(b, outer).every(
            ({ cell: inner, value: right }) =>
              left === right ||
              isBelow(left, right) ||
              (isDefined(left) &&
                isDefined(right) &&
                entails(and(inner.cube), this.leaves.atMost(left.rank, right.rank), this.meter)),
          ),
        ),
    );
  }

  private keyOf(rank: R): string {
    const partKey = ({ cube, rank: ordinal }: ReturnType<RankingLeaf<R>["describe"]>[number]): string =>
      `${cube.map(({ key }) => key).join()}:${ordinal.map(({ key }) => key).join()}`;
    return this.leaves.describe(rank).map(partKey).join(";");
  }
}
