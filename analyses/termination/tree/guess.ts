/**
 * Where extrapolation gives up, synthesis guesses. The undefined cells of the trees form a graph; from its bottom up,
 * each strongly connected part that leads only to ranked cells gets functions from a linear program. Like any guess,
 * these count only once the iteration is stable on them.
 */
import type { Ordinal } from "../../../domains/ranking/leaf.js";
import type { Cell } from "../../../domains/tree/cell.js";
import { piecesOf } from "../../../domains/tree/forest.js";
import { isDefined, type RankingTrees, type RankTree, type Scope } from "../../../domains/tree/ranking.js";
import { distinctBy, present, range } from "../../../src/collections.js";
import { atLeast, atMost, type Cube } from "../../../src/math/constraint.js";
import { halvesOf } from "../../../src/math/cube.js";
import { Template } from "../../../src/math/farkas.js";
import { and } from "../../../src/math/formula.js";
import { Linear } from "../../../src/math/linear.js";
import type { Meter } from "../../../src/math/simplex.js";
import {
  componentsOf,
  isLocal,
  type Node,
  pulledBack,
  restricted,
  type Transition,
} from "../../../src/program/transition.js";
import { type PerNode, Synthesis } from "../synthesis.js";

/** What a guess needs to know of the analysis. */
export interface Situation<R> {
  readonly trees: RankingTrees<R>;
  treeAt(node: Node): RankTree<R>;
  scopeOf(node: Node): Scope;
  outgoing(node: Node): readonly Transition[];
}

/** A cell as a node of the graph. */
interface Vertex extends Node {
  readonly owner: Node;
  readonly cube: Cube;
}

const MAX_CELLS_PER_NODE = 12;

/** The trees with guesses in their undefined cells, which are first split by the given tests. */
export function guessedTrees<R>(
  situation: Situation<R>,
  component: readonly Node[],
  testsAt: PerNode<Cube>,
): Map<Node, RankTree<R>> {
  const { trees } = situation;
  const ranks = new Map<Node, Ordinal>();
  const vertices = new Map<Node, Vertex[]>();
  for (const owner of new Set([
    ...component,
    ...component.flatMap((node) => situation.outgoing(node).map(({ to }) => to)),
  ])) {
    const pieces = piecesOf(situation.treeAt(owner), situation.scopeOf(owner).cell);
    const open = pieces.flatMap(({ cell, value }) => (isDefined(value) ? [] : [cell]));
    const cells = component.includes(owner) ? splitBy(open, testsAt(owner)) : open;
    const all = cells.map(({ cube }): Vertex => ({ ...owner, owner, cube }));
    for (const { cell, value } of pieces) {
      for (const { cube, rank } of isDefined(value) ? trees.leaves.describe(value.rank) : []) {
        all.push({ ...owner, owner, cube: [...cell.cube, ...cube] });
        ranks.set(present(all.at(-1)), rank);
      }
    }
    vertices.set(owner, all);
  }

  const open = component.flatMap((node) => present(vertices.get(node))).filter((vertex) => !ranks.has(vertex));
  const edges = open.flatMap((from) =>
    situation
      .outgoing(from.owner)
      .flatMap((t) =>
        present(vertices.get(t.to)).flatMap((to) =>
          restricted({ ...t, from, to }, and([...from.cube, pulledBack(and(to.cube), t)]), trees.meter),
        ),
      ),
  );
  const guessed = new Map(component.map((node) => [node, situation.treeAt(node)]));
  for (const members of componentsOf(edges, open).reverse() as Vertex[][]) {
    const leaving = edges.filter(({ from }) => members.includes(from as Vertex));
    if (leaving.some(({ to }) => !ranks.has(to) && !members.includes(to as Vertex))) continue;
    const found =
      finiteRanks(members, leaving, ranks, trees.meter) ?? ordinalRanks(members, leaving, ranks, trees.meter);
    for (const vertex of found ? members : []) {
      const { owner, cube } = vertex;
      const [scope, ordinal] = [situation.scopeOf(owner), present(found)(vertex)];
      const rank = trees.leaves.of(ordinal);
      const leafFor = (_: unknown, cell: Cell): RankTree<R> =>
        rank === undefined ? trees.top : trees.cover({ ...scope, cell }, [{ cube: cell.cube, rank }]);
      ranks.set(vertex, ordinal);
      guessed.set(owner, trees.forest.mapAround(present(guessed.get(owner)), scope.cell, cube, leafFor, isDefined));
    }
  }
  return guessed;
}

function splitBy(cells: readonly Cell[], constraints: Cube): readonly Cell[] {
  const tests = halvesOf(constraints).filter((c) => c.isConvex && !c.form.variables.some(isLocal));
  return distinctBy(tests, ({ key }) => key).reduce((current, test) => {
    const finer = current.flatMap((cell) => [test, ...test.negations()].flatMap((side) => cell.where(side) ?? []));
    return finer.length > MAX_CELLS_PER_NODE ? current : finer;
  }, cells);
}

/** An unknown function that is non-negative on every member's cell. */
function unknownRank(synthesis: Synthesis, members: readonly Vertex[]): PerNode<Template> {
  const f = synthesis.unknownFunction();
  for (const member of members) synthesis.problem.requireNonNegative(member.cube, f(member));
  return f;
}

/** Affine functions that count the steps, those after the part included. */
function finiteRanks(
  members: readonly Vertex[],
  leaving: readonly Transition[],
  ranks: ReadonlyMap<Node, Ordinal>,
  meter: Meter,
): PerNode<Ordinal> | undefined {
  if (leaving.some(({ to }) => (ranks.get(to)?.length ?? 0) > 1)) return undefined;
  const synthesis = new Synthesis(leaving, meter, members, (node) => node.variables);
  const f = unknownRank(synthesis, members);
  for (const t of leaving) {
    const after = ranks.has(t.to) ? Template.of(ranks.get(t.to)?.[0] ?? Linear.ZERO) : f(t.to);
    synthesis.requireOn(t, f(t.from).minus(after.substitute(t.update)), Math.max(1, t.steps));
  }
  const solution = synthesis.solve();
  return solution && ((node) => [f(node).instance(solution)]);
}

/** A lexicographic tuple, placed above every rank that follows the part. */
function ordinalRanks(
  members: readonly Vertex[],
  leaving: readonly Transition[],
  ranks: ReadonlyMap<Node, Ordinal>,
  meter: Meter,
): PerNode<Ordinal> | undefined {
  const floor = Math.max(1, ...leaving.map(({ to }) => ranks.get(to)?.length ?? 0));
  const components: PerNode<Linear>[] = [];
  for (let left = leaving.filter(({ to }) => !ranks.has(to)); left.length > 0; ) {
    const synthesis = new Synthesis(leaving, meter, members, (node) => node.variables);
    const f = unknownRank(synthesis, members);
    const gains = left.map((t) => {
      const gain = synthesis.problem.nonNegativeUnknown();
      synthesis.problem.require(atMost(gain, Linear.ONE));
      synthesis.requireOn(t, Synthesis.drop(f, t).shifted(gain.negated()));
      return gain;
    });
    synthesis.problem.require(atLeast(Linear.sum(gains), Linear.ONE));
    const solution = synthesis.solve([Linear.sum(gains).negated()]);
    if (!solution) return undefined;
    components.unshift((node) => f(node).instance(solution));
    left = left.filter((_, index) => present(gains[index]).evaluate(solution).isZero);
  }
  return (node) => {
    const [lowest = Linear.ZERO, ...higher] = components.map((at) => at(node));
    return [...range(floor).map(() => Linear.ZERO), lowest.shifted(1), ...higher];
  };
}
