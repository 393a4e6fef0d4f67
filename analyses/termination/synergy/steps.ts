/** A tuple of sums of maxima as proof steps: once the nodes are split by the signs of the terms, each sum is linear. */
import { present, remember } from "../../../src/collections.js";
import { above, atMost, Constraint } from "../../../src/math/constraint.js";
import { and, type Formula, or } from "../../../src/math/formula.js";
import { Linear } from "../../../src/math/linear.js";
import { isUnsatisfiable } from "../../../src/math/satisfy.js";
import type { Meter } from "../../../src/math/simplex.js";
import { type Node, nodesOf, primed, type Transition } from "../../../src/program/transition.js";
import type { NodeName, Step } from "../../../src/proof/certificate.js";
import { versionName } from "../refinement/versions.js";
import { subsetsOf, type Tuple } from "./guess.js";

export interface Ranking {
  rankAt(node: Node): Tuple<Linear>;
  invariantAt(node: Node): Formula;
  /** Whether the rank drops on arriving at the node. Elsewhere it only does not rise. */
  isHead(node: Node): boolean;
}

interface Piece {
  readonly name: NodeName;
  readonly when: Formula;
  readonly components: readonly Linear[];
}

function piecesOf(node: Node, { rankAt }: Ranking, meter: Meter): Piece[] {
  const rank = rankAt(node);
  const terms = rank.flat();
  const signs = subsetsOf(terms.map((_, index) => index)).map((indices) => {
    const positive = terms.filter((_, index) => indices.includes(index));
    return {
      when: and(terms.map((term, index) => (indices.includes(index) ? above(term) : atMost(term)))),
      components: rank.map((sum) => Linear.sum(sum.filter((term) => positive.includes(term)))),
    };
  });
  return signs
    .filter(({ when }) => !isUnsatisfiable(when, meter))
    .map((piece, index) => ({ ...piece, name: versionName(node.name, index) }));
}

/** That the rank descends from one piece to another, over `x` and `x'`. */
function lemmaBetween(from: Piece, to: Piece, target: Node, isStrict: boolean): Formula {
  const priming = new Map(target.variables.map((v) => [v, Linear.variable(primed(v))]));
  return from.components.reduceRight(
    (later: Formula, before, index) => {
      const fallsBy = (amount: number): Formula => {
        const after = present(to.components[index]).substitute(priming);
        return atMost(after.shifted(amount), before);
      };
      return or([fallsBy(1), and([fallsBy(0), later])]);
    },
    isStrict ? Constraint.FALSE : Constraint.TRUE,
  );
}

/** `nonlinear` holds the transitions on which the descent does not follow from the linear facts. */
export function stepsFor(
  loop: readonly Transition[],
  nonlinear: readonly Transition[],
  ranking: Ranking,
  meter: Meter,
): Step[] {
  const nodes = nodesOf(loop);
  const pieces = new Map(nodes.map((node) => [node, piecesOf(node, ranking, meter)]));
  const piecesAt = (node: Node): Piece[] => present(pieces.get(node));
  const stated = nodes.filter((node) => ranking.invariantAt(node) !== Constraint.TRUE);
  const lemmas = new Map<NodeName, Map<NodeName, Formula>>();
  for (const { from, to } of nonlinear)
    for (const source of piecesAt(from))
      for (const target of piecesAt(to))
        remember(lemmas, source.name, () => new Map()).set(
          target.name,
          lemmaBetween(source, target, to, ranking.isHead(to)),
        );
  const versionsAt = (node: Node): { name: NodeName; when: Formula }[] =>
    piecesAt(node).map(({ name, when }) => ({ name, when }));
  const steps: (Step | false)[] = [
    stated.length > 0 && { rule: "invariant", holds: new Map(stated.map((n) => [n.name, ranking.invariantAt(n)])) },
    { rule: "refine", versions: new Map(nodes.map((node) => [node.name, versionsAt(node)])) },
    lemmas.size > 0 && { rule: "lemma", holds: lemmas },
    {
      rule: "rank",
      shape: nodes.some((node) => ranking.rankAt(node).length > 1) ? "lexicographic" : "piecewise",
      components: new Map(nodes.flatMap(piecesAt).map(({ name, components }) => [name, components])),
    },
  ];
  return steps.filter((step) => step !== false);
}
