/**
 * Checks evidence for branching-time claims in negation normal form. Each subclaim comes with a region per node. A
 * release is a greatest fixpoint, so its region need only be closed. An until is a least one, so runs must also leave
 * its region: all of them, by a termination proof, or one of them, by layers of moves that have such a proof.
 */
import { present } from "../collections.js";
import { Constraint } from "../math/constraint.js";
import { and, type Formula, not, or } from "../math/formula.js";
import type { Meter } from "../math/simplex.js";
import type { Quantifier } from "../program/property.js";
import {
  cyclesOf,
  identityAt,
  indexBy,
  type Node,
  onFiring,
  pulledBack,
  restricted,
  type Transition,
} from "../program/transition.js";
import type { ByNode, Evidence, Layer } from "./certificate.js";
import type { Claim, NodeSet } from "./claims.js";
import { type Judge, pathName, Rejection } from "./judge.js";
import type { Problem } from "./problem.js";
import { applyStep } from "./rules.js";
import { checkProof } from "./termination.js";

export interface Graph {
  readonly nodes: readonly Node[];
  readonly transitions: readonly Transition[];
}

export const nodeSet =
  (table: ByNode<Formula>): NodeSet =>
  ({ name }) =>
    table.get(name) ?? Constraint.FALSE;

/** Where an existential until is fulfilled. The brackets keep its name apart from those of locations. */
export const GOAL: Node = { name: "(goal)", location: -1, variables: [] };

/** Gives the states in which the evidence shows the claim to hold. */
export function checkEvidence(graph: Graph, claim: Claim, evidence: Evidence | undefined, judge: Judge): NodeSet {
  if (claim.kind === "state") return claim.holdsAt;
  if (!evidence) return () => Constraint.FALSE;
  const operands = claim.operands.map((operand, index) =>
    checkEvidence(graph, operand, evidence.operands[index], judge),
  );
  if (!("quantifier" in claim))
    return (node) => (claim.kind === "and" ? and : or)(operands.map((operand) => operand(node)));

  const region = nodeSet(evidence.region ?? new Map());
  const [first, second = first] = [present(operands[0]), operands[1]];
  const [stop, stay] = claim.kind === "until" ? [second, first] : [first, second];
  const going: NodeSet = (node) => (claim.kind === "next" ? region(node) : and([region(node), not(stop(node))]));
  for (const node of claim.kind === "next" ? [] : graph.nodes) {
    const premise = claim.kind === "until" ? going(node) : region(node);
    if (premise !== Constraint.FALSE)
      judge.require({
        name: `the region of ${claim.text} at ${node.name} satisfies its operands`,
        premise,
        conclusion: stay(node),
      });
  }
  requireSuccessors(graph, claim.quantifier, going, claim.kind === "next" ? first : region, claim.text, judge);
  if (claim.kind !== "until") return region;

  if (claim.quantifier === "E") checkLayers(graph, { region, stop, stay }, evidence, judge);
  else {
    // Allowing more firings is sound, and keeps the region's cases from multiplying along a chain.
    const bypassed = new Set(evidence.through);
    const firing: NodeSet = (node) => (bypassed.has(node.name) ? and([stay(node), not(stop(node))]) : going(node));
    const from = (transition: Transition): Transition[] => restricted(transition, firing(transition.from), judge.meter);
    const entries = graph.nodes.flatMap((node) => restricted(identityAt(node), region(node), judge.meter));
    checkProof(
      { entries, transitions: graph.transitions.flatMap(from) },
      evidence.proof ?? { steps: [], parts: [] },
      judge,
    );
  }
  return region;
}

/** Requires that all successors, or some successor, of each state of `from` lie in `to`. */
export function requireSuccessors(
  graph: Graph,
  quantifier: Quantifier,
  from: NodeSet,
  to: NodeSet,
  subject: string,
  judge: Judge,
): void {
  const outgoing = indexBy(graph.transitions, "from");
  const arrives = (transition: Transition): Formula => pulledBack(to(transition.to), transition);
  for (const node of graph.nodes) {
    const premise = from(node);
    if (premise === Constraint.FALSE) continue;
    if (quantifier === "E")
      judge.requireFiring(
        `each state at ${node.name} has a successor that bears out ${subject}`,
        premise,
        outgoing(node),
        arrives,
      );
    for (const t of quantifier === "A" ? outgoing(node) : [])
      judge.require({
        name: `${pathName(t)} bears out ${subject}`,
        premise: and([premise, ...t.guard]),
        conclusion: arrives(t),
      });
  }
}

/** The transitions from where a run may stay, and one to `GOAL` from where it may stop. */
export function untilTransitions(
  { nodes, transitions }: Graph,
  stop: NodeSet,
  stay: NodeSet,
  meter?: Meter,
): Transition[] {
  return [
    ...transitions.flatMap((t) => restricted(t, and([stay(t.from), not(stop(t.from))]), meter)),
    ...nodes.flatMap((node) => restricted({ ...identityAt(node), to: GOAL }, stop(node), meter)),
  ];
}

/** Each state of a layer has a move to the goal, to an earlier layer or within the layer, and moves within it run out. */
function checkLayers(
  graph: Graph,
  sets: Record<"region" | "stop" | "stay", NodeSet>,
  { through = [], layers = [] }: Evidence,
  judge: Judge,
): void {
  const skipped = new Set(through);
  const circular = cyclesOf(graph.transitions.filter(({ from }) => skipped.has(from.name)))[0]?.[0];
  if (circular) throw new Rejection(`${pathName(circular)} lies on no cycle of bypassed nodes`);
  const direct = { entries: [], transitions: untilTransitions(graph, sets.stop, sets.stay, judge.meter) };
  const outgoing = indexBy(applyStep(direct, { rule: "chain", nodes: through }, judge).transitions, "from");
  const nodes = new Map(graph.nodes.map((node) => [node.name, node]));
  const earlier = new Map<Node, Formula>([[GOAL, Constraint.TRUE]]);
  const settled: NodeSet = (node) => earlier.get(node) ?? Constraint.FALSE;
  for (const layer of layers) {
    const pieces = layer.pieces.flatMap(({ node, ...piece }) =>
      nodes.has(node) ? [{ ...piece, node: present(nodes.get(node)) }] : [],
    );
    const inner = movesWithin(pieces, outgoing, judge.meter);
    for (const [copy, { name, node, when }] of inner.origins) {
      const moves = inner.transitions.filter(({ from }) => from === copy);
      const demandOn = (t: Transition): Formula => (moves.includes(t) ? Constraint.TRUE : pulledBack(settled(t.to), t));
      judge.requireFiring(
        `each state of ${name} has a move toward the goal`,
        when,
        [...outgoing(node), ...moves],
        demandOn,
      );
    }
    checkProof(inner, layer.proof, judge);
    for (const { node, when } of pieces) earlier.set(node, or([settled(node), when]));
  }
  for (const node of graph.nodes.filter(({ name }) => !skipped.has(name))) {
    const conclusion = or([sets.stop(node), settled(node)]);
    judge.require({ name: `the layers cover the region at ${node.name}`, premise: sets.region(node), conclusion });
  }
}

export type Piece = Omit<Layer["pieces"][number], "node"> & { readonly node: Node };

/** The problem of the runs that go from piece to piece by the moves that a layer allows. */
export function movesWithin(
  pieces: readonly Piece[],
  outgoing: (node: Node) => readonly Transition[],
  meter?: Meter,
): Problem & { origins: ReadonlyMap<Node, Piece> } {
  const origins = new Map(pieces.map((piece): [Node, Piece] => [{ ...piece.node, name: piece.name }, piece]));
  const transitions = [...origins].flatMap(([from, { node, when, moves }]) =>
    outgoing(node).flatMap((t) =>
      [...origins].flatMap(([to, target]) => {
        const allowed = target.node === t.to ? moves.get(to.name) : undefined;
        if (!allowed) return [];

        return restricted({ ...t, from, to }, and([when, onFiring(allowed, t), pulledBack(target.when, t)]), meter);
      }),
    ),
  );
  return {
    entries: [...origins].flatMap(([node, { when }]) => restricted(identityAt(node), when, meter)),
    transitions,
    origins,
  };
}
