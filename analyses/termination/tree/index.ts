/** `--method tree`: forward invariants, then piecewise ranking functions backward from the exit, as a proof. */
import type { Ordinal, Ranked } from "../../../domains/ranking/leaf.js";
import { piecesOf } from "../../../domains/tree/forest.js";
import { isDefined } from "../../../domains/tree/ranking.js";
import { range, remember } from "../../../src/collections.js";
import type { Cube } from "../../../src/math/constraint.js";
import { gist } from "../../../src/math/cube.js";
import { and, formulaOf, type Region } from "../../../src/math/formula.js";
import { Linear } from "../../../src/math/linear.js";
import { entails, isFeasible } from "../../../src/math/satisfy.js";
import { type Node, pulledBack, restricted } from "../../../src/program/transition.js";
import type { Step } from "../../../src/proof/certificate.js";
import { nodesIn, type Problem } from "../../../src/proof/problem.js";
import { inductiveInvariants, invariantSteps } from "../invariants.js";
import type { Context, Prover } from "../prover.js";
import { BackwardAnalysis } from "./backward.js";

/** Piecewise ranking functions for a problem, as far as they were found. */
export class TreeRanking {
  private readonly analysis: BackwardAnalysis<unknown>;
  private readonly nodes: readonly Node[];
  private readonly invariantSteps: readonly Step[];
  private readonly pieces = new Map<Node, Ranked<Ordinal>[]>();

  constructor(problem: Problem, context: Context) {
    const { leaves, domain, budget } = context;
    const invariants = inductiveInvariants(problem, context);
    const convexPart = (node: Node): Cube => invariants.get(node)?.filter((part) => part.kind === "constraint") ?? [];
    const transitions = problem.transitions.flatMap((t) => restricted(t, and(invariants.get(t.from) ?? []), budget));
    this.invariantSteps = invariantSteps(problem, invariants, budget);
    this.nodes = nodesIn({ ...problem, transitions });
    this.analysis = new BackwardAnalysis(leaves, domain, transitions, convexPart, budget);
  }

  /** If the budget runs out on the way, what was found by then stays. */
  solve(): this {
    this.analysis.run(this.nodes);
    return this;
  }

  /** Bounds on the steps that are left, valid for reachable states. */
  piecesAt(node: Node): readonly Ranked<Ordinal>[] {
    const { analysis } = this;
    const root = analysis.scopeOf(node).cell;
    return remember(this.pieces, node, () =>
      piecesOf(analysis.treeAt(node), root).flatMap(({ cell, value }) =>
        (isDefined(value) ? analysis.trees.leaves.describe(value.rank) : [])
          .filter(({ cube }) => cube.length === 0 || isFeasible([...cell.cube, ...cube]))
          .map(({ cube, rank }) => ({ cube: gist([...cell.cube, ...cube], and(root.cube)), rank })),
      ),
    );
  }

  /** Every run from a reachable state of this region ends. */
  regionAt(node: Node): Region {
    return this.piecesAt(node).map(({ cube }) => cube);
  }

  /** A whole proof, for entries that lead into the regions. Each piece becomes a version. */
  get steps(): Step[] {
    const named = this.nodes.map((node) =>
      this.piecesAt(node).map((piece, index) => ({ ...piece, name: `${node.name}#${index}` })),
    );
    const length = Math.max(1, ...named.flat().map(({ rank }) => rank.length));
    const padded = (rank: Ordinal): Linear[] => range(length).map((index) => rank[length - 1 - index] ?? Linear.ZERO);
    const versions = this.nodes.map(
      (node, index) => [node.name, named[index]?.map(({ name, cube }) => ({ name, when: and(cube) })) ?? []] as const,
    );
    return [
      ...this.invariantSteps,
      { rule: "refine", versions: new Map(versions) },
      {
        rule: "rank",
        shape: "ordinal",
        components: new Map(named.flat().map(({ name, rank }) => [name, padded(rank)])),
      },
    ];
  }
}

export const treeRanking: Prover = {
  method: "tree",
  effort: 600_000,
  propose(problem, context) {
    const ranking = new TreeRanking(problem, context).solve();
    const isCovered = problem.entries.every((entry) =>
      entails(and(entry.guard), pulledBack(formulaOf(ranking.regionAt(entry.to)), entry), context.budget),
    );
    return isCovered ? ranking.steps : [];
  },
};
