/**
 * The backward analysis of Urban and Miné ("A Decision Tree Abstract Domain for Proving Conditional Termination",
 * 2014): a least fixpoint of piecewise ranking functions, within the forward invariants. Strongly connected parts are
 * solved from the exit upward, each with several extrapolations in turn.
 */
import type { RankingLeaf } from "../../../domains/ranking/leaf.js";
import { Cell } from "../../../domains/tree/cell.js";
import { piecesOf } from "../../../domains/tree/forest.js";
import { definedRegion, isDefined, RankingTrees, type RankTree, type Scope } from "../../../domains/tree/ranking.js";
import { type Extrapolation, Widening } from "../../../domains/tree/widening.js";
import { present, remember } from "../../../src/collections.js";
import type { Budget } from "../../../src/engine/budget.js";
import type { NumericDomain } from "../../../src/engine/lattice.js";
import { type Element, weakTopologicalOrder } from "../../../src/engine/order.js";
import { type Equations, type Iteration, solve } from "../../../src/engine/solver.js";
import type { Cube } from "../../../src/math/constraint.js";
import { substituteCube } from "../../../src/math/cube.js";
import { and, type Region } from "../../../src/math/formula.js";
import { includes, simplify } from "../../../src/math/region.js";
import type { Meter } from "../../../src/math/simplex.js";
import { componentsOf, indexBy, type Node, type Transition } from "../../../src/program/transition.js";
import { guessedTrees } from "./guess.js";

type Strategy = (node: Node) => Extrapolation | undefined;
const NO_EXTRAPOLATION: Strategy = () => undefined;

/** The work that one extrapolation may take on one strongly connected part. */
const ATTEMPT_UNITS = 400_000;

export class BackwardAnalysis<R> {
  private readonly solved = new Map<Node, RankTree<R>>();
  private readonly scopes = new Map<Node, Scope>();
  readonly outgoing: (node: Node) => readonly Transition[];

  readonly trees: RankingTrees<R>;
  /** What the trees draw on: the share of the attempt under way, if there is one. */
  private share: Meter | undefined;

  constructor(
    leaves: RankingLeaf<R>,
    nodeDomain: NumericDomain<unknown>,
    private readonly transitions: readonly Transition[],
    private readonly invariantAt: (node: Node) => Cube,
    private readonly budget: Budget,
  ) {
    this.trees = new RankingTrees(nodeDomain, leaves, { spend: (units) => this.share?.spend(units) });
    this.outgoing = indexBy(transitions, "from");
  }

  /** Sound at any moment, also after the budget has run out. */
  treeAt(node: Node): RankTree<R> {
    return this.solved.get(node) ?? this.trees.bottom;
  }

  scopeOf(node: Node): Scope {
    return remember(this.scopes, node, () => ({
      cell: new Cell(this.invariantAt(node), this.trees.meter),
      variables: node.variables,
    }));
  }

  run(nodes: readonly Node[]): void {
    for (const component of componentsOf(this.transitions, nodes).reverse()) {
      const strategies = this.strategies(component);
      const extrapolate = (strategy: Strategy): boolean => this.improve(component, () => new Map(), strategy);
      if (strategies.length === 0) extrapolate(NO_EXTRAPOLATION);
      else this.synthesise(component, (node) => this.testsFrom(node, component, false));
      if (strategies.length > 0) this.synthesise(component, (node) => this.testsFrom(node, component, true));
      for (const strategy of strategies) {
        if (!extrapolate(strategy)) continue;
        this.synthesise(component, () => []);
        this.compact(component);
      }
    }
  }

  /** Iterates from the proved trees and some guesses, and tells whether that proved more. */
  private improve(
    component: readonly Node[],
    guess: () => ReadonlyMap<Node, RankTree<R>> | undefined,
    strategy: Strategy,
  ): boolean {
    if (component.every((node) => this.isTotal(node))) return false;
    const before = component.map((node) => this.reopened(node));
    this.attempt((share) => {
      const guessed = guess();
      if (guessed) this.iterate(component, (node) => this.reopened(node, guessed.get(node)), strategy, share);
    });
    return component.some((node, index) => this.reopened(node) !== before[index]);
  }

  private synthesise(component: readonly Node[], testsAt: (node: Node) => Cube): void {
    const guess = (): ReadonlyMap<Node, RankTree<R>> | undefined => {
      const guessed = guessedTrees(this, component, testsAt);
      return component.some((node) => guessed.get(node) !== this.treeAt(node)) ? guessed : undefined;
    };
    this.improve(component, guess, NO_EXTRAPOLATION);
  }

  /** The guards of the ways out of a component, and if asked for, of the other transitions too. */
  private testsFrom(node: Node, component: readonly Node[], inner: boolean): Cube {
    const exits = this.outgoing(node).filter(({ to }) => !component.includes(to));
    const targets = exits.flatMap(({ to, update }) => substituteCube(simplify(this.regionAt(to)).flat(), update));
    return [...(inner ? this.outgoing(node) : exits).flatMap(({ guard }) => guard), ...targets];
  }

  /** Iteration leaves a slice per round. Once the region is known, a few functions usually cover all of it. */
  private compact(component: readonly Node[]): void {
    const size = (): number => component.reduce((sum, node) => sum + this.regionAt(node).length, 0);
    const [trees, regions, pieces] = [
      component.map((node) => this.treeAt(node)),
      component.map((node) => this.regionAt(node)),
      size(),
    ];
    for (const node of component) this.solved.delete(node);
    let isBetter = false;
    try {
      const outlines = new Map(
        component.map((node, index) => [
          node,
          simplify(present(regions[index]), and(this.invariantAt(node)), this.budget).flat(),
        ]),
      );
      this.synthesise(component, (node) => [...present(outlines.get(node)), ...this.testsFrom(node, component, false)]);
      isBetter =
        size() < pieces &&
        component.every((node, index) => includes(this.regionAt(node), present(regions[index]), this.budget));
    } finally {
      if (!isBetter) for (const [index, node] of component.entries()) this.solved.set(node, present(trees[index]));
    }
  }

  /** Where every run is proved to end. */
  regionAt(node: Node): Region {
    return definedRegion(this.treeAt(node), this.scopeOf(node).cell);
  }

  /** The tree with all that was given up open again. */
  private reopened(node: Node, tree: RankTree<R> = this.treeAt(node)): RankTree<R> {
    const { forest, bottom } = this.trees;
    return forest.map(tree, this.scopeOf(node).cell, (value) => (isDefined(value) ? forest.leaf(value) : bottom));
  }

  private attempt(task: (share: Budget) => void): void {
    try {
      this.budget.attempt(ATTEMPT_UNITS, (share) => {
        this.share = share;
        task(share);
      });
    } finally {
      this.share = undefined;
    }
  }

  private isTotal(node: Node): boolean {
    return piecesOf(this.treeAt(node), this.scopeOf(node).cell).every(({ value }) => isDefined(value));
  }

  private iterate(
    component: readonly Node[],
    start: (node: Node) => RankTree<R>,
    strategy: Strategy,
    budget: Budget,
  ): void {
    const { trees } = this;
    const inside = new Set(component);
    const starts = new Map<Node, RankTree<R>>();
    const equations: Equations<Node, RankTree<R>> = {
      nodes: component,
      dependencies: (node) => this.outgoing(node).map(({ to }) => to),
      evaluate: (node, valueAt) =>
        trees.before(
          valueAt(node),
          this.scopeOf(node),
          this.outgoing(node).map((t) => [
            t,
            inside.has(t.to) ? valueAt(t.to) : this.treeAt(t.to),
            this.scopeOf(t.to).cell,
          ]),
        ),
    };
    const iteration: Iteration<Node, RankTree<R>> = {
      restartsInnerCycles: true,
      start: (node) => remember(starts, node, () => start(node)),
      isStable: (current, computed, node) =>
        trees.computationalLeq(computed, current, this.scopeOf(node).cell) &&
        trees.approximationLeq(computed, current, this.scopeOf(node).cell),
      advance: (current, computed, round, node) =>
        new Widening(trees, this.scopeOf(node), strategy(node)).apply(current, computed, round),
    };
    for (const [node, tree] of solve(equations, iteration, budget)) this.solved.set(node, tree);
  }

  /** Finite guesses come first. An ordinal guess lies above the code that follows, and above the loops inside. */
  private strategies(component: readonly Node[]): Strategy[] {
    const leaving = component.flatMap(this.outgoing);
    const inner = leaving.filter(({ to }) => component.includes(to));
    if (inner.length === 0) return [];
    const heights = new Map<Node, number>();
    const measure = ({ head, body }: Element<Node>): number =>
      present(heights.set(head, body ? 1 + Math.max(0, ...body.map(measure)) : 0).get(head));
    weakTopologicalOrder(component, (node) => this.outgoing(node).map(({ to }) => to)).forEach(measure);
    const following = Math.max(0, ...leaving.flatMap(({ to }) => this.degreesAt(to)));
    const lap = component.reduce((sum, node) => sum + Math.max(1, ...this.outgoing(node).map(({ steps }) => steps)), 0);
    return [false, true].flatMap((allBorders): Strategy[] => [
      (node) => ({ degree: 0, slope: lap * present(heights.get(node)) ** 2, allBorders }),
      (node) => ({ degree: following + present(heights.get(node)), slope: 1, allBorders }),
    ]);
  }

  private degreesAt(node: Node): number[] {
    return piecesOf(this.treeAt(node), this.scopeOf(node).cell).flatMap(({ value }) =>
      isDefined(value) ? this.trees.leaves.describe(value.rank).map(({ rank }) => rank.length - 1) : [],
    );
  }
}
