/**
 * Tail invariants: what holds once a run has stayed in a loop for some rounds. They do not hold on entry, so they are
 * proved by unrolling: each round gets a version of every node, and only the last round's versions form a loop.
 */
import { polyhedra } from "../../../domains/polyhedra.js";
import { present } from "../../../src/collections.js";
import { and } from "../../../src/math/formula.js";
import { Polyhedron } from "../../../src/math/polyhedron.js";
import { entails } from "../../../src/math/satisfy.js";
import type { Meter } from "../../../src/math/simplex.js";
import { indexBy, type Node, nodesOf, type Transition } from "../../../src/program/transition.js";
import type { Version } from "../../../src/proof/certificate.js";
import { image } from "../../invariants/forward.js";
import type { Prover } from "../prover.js";

type Round = ReadonlyMap<Node, Polyhedron>;

/** Every round is closed under the transitions, so the descent may stop anywhere. */
const MAX_ROUNDS = 4;
const IMAGE_COST_PER_VARIABLE = 12;

/** Covers the states that the transitions lead to. */
export function statesAfter(
  transitions: readonly Transition[],
  before: (node: Node) => Polyhedron,
  meter: Meter,
): Polyhedron {
  return transitions.reduce((states, transition) => {
    meter.spend(IMAGE_COST_PER_VARIABLE * (1 + transition.to.variables.length));
    return states.join(image(polyhedra, before(transition.from), transition));
  }, Polyhedron.EMPTY);
}

function roundsOf(transitions: readonly Transition[], nodes: readonly Node[], meter: Meter): Round[] {
  const incoming = indexBy(transitions, "to");
  const rounds: Round[] = [new Map(nodes.map((node) => [node, Polyhedron.UNIVERSE]))];
  while (rounds.length <= MAX_ROUNDS) {
    const last = present(rounds.at(-1));
    const before = (node: Node): Polyhedron => present(last.get(node));
    const next = new Map(nodes.map((node) => [node, before(node).meet(statesAfter(incoming(node), before, meter))]));
    const isNews = ({ from, guard }: Transition): boolean =>
      !entails(and([...guard, ...before(from).constraints]), and(present(next.get(from)).constraints), meter);
    if (!transitions.some(isNews)) break;
    rounds.push(next);
  }
  return rounds;
}

export const tailInvariants: Prover = {
  method: "cones",
  effort: 200_000,
  reshapes: 3,
  propose({ transitions }, { budget }) {
    const nodes = nodesOf(transitions);
    const rounds = roundsOf(transitions, nodes, budget);
    if (rounds.length === 1) return [];
    const nameOf = (node: Node, round: number): string => `${node.name}#${Math.min(round, rounds.length - 1)}`;
    const versionsOf = (node: Node): Version[] =>
      rounds.map((states, round) => ({
        name: nameOf(node, round),
        when: and(present(states.get(node)).constraints),
        next: nodes.map((successor) => nameOf(successor, round + 1)),
        initial: round === 0,
      }));
    return [{ rule: "refine", versions: new Map(nodes.map((node) => [node.name, versionsOf(node)])) }];
  },
};
