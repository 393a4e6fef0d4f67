/** Two iterations as one. A value that swings, as `x` does under `x = 1 - x`, may be steady on every second one. */

import { and } from "../../../src/math/formula.js";
import { indexBy, type Node, nodesOf } from "../../../src/program/transition.js";
import type { Step, Version } from "../../../src/proof/certificate.js";
import type { Problem } from "../../../src/proof/problem.js";
import { headsIn } from "../../heads.js";
import type { Prover } from "../prover.js";
import { versionName } from "./versions.js";

/** Unrolling squares the number of paths through the head. */
const MAX_UNROLLED_PATHS = 16;

/** Copies the loop for even and for odd visits to the head, and bypasses the odd head. */
export function unrollSteps({ transitions }: Problem, head: Node): Step[] {
  const outgoing = indexBy(transitions, "from");
  const copy = (node: Node, parity: number): Version => ({
    name: versionName(node.name, parity),
    when: and([]),
    next: [...new Set(outgoing(node).map(({ to }) => versionName(to.name, to === head ? 1 - parity : parity)))],
    initial: parity === 0,
  });
  const versions = new Map(nodesOf(transitions).map((node) => [node.name, [copy(node, 0), copy(node, 1)]]));
  return [
    { rule: "refine", versions },
    { rule: "chain", nodes: [versionName(head.name, 1)] },
  ];
}

export const unrolling: Prover = {
  method: "refinement",
  effort: 20_000,
  reshapes: 1,
  propose(loop) {
    const [head] = headsIn(loop);
    const count = (end: "from" | "to"): number => loop.transitions.filter((t) => t[end] === head).length;
    return head && count("from") * count("to") <= MAX_UNROLLED_PATHS ? unrollSteps(loop, head) : [];
  },
};
