/** Multiphase ranking functions: each component falls for good once those before it are negative. */
import type { Meter } from "../../../src/math/simplex.js";
import { nodesOf, type Transition } from "../../../src/program/transition.js";
import type { Step } from "../../../src/proof/certificate.js";
import { globalInvariants, localInvariants } from "../invariants.js";
import { onIntegerHulls } from "../lexicographic/paths.js";
import type { Plan, Prover } from "../prover.js";
import { nestedForAll, nestedForOne } from "./nested.js";
import { successivePhases } from "./phases.js";

export { type Shrinking, shrinkLoop } from "./depth.js";

function onHulls(
  effort: number,
  fewestPaths: number,
  search: (paths: readonly Transition[], meter: Meter) => readonly Step[],
): Prover {
  return {
    method: "multiphase",
    effort,
    propose: ({ transitions }, { budget }) =>
      transitions.length < fewestPaths ? [] : search(onIntegerHulls(transitions, budget), budget),
  };
}

/** One nested function for the whole loop. For a single path it is complete, and of least depth. */
export const nestedRanking: Prover = onHulls(300_000, 1, nestedForAll);

/** A nested function for one path of several. Repeating this builds a lexicographic tuple of them. */
export const perTransitionNestedRanking: Prover = onHulls(600_000, 2, nestedForOne);

/** For several paths that no nested function ranks. */
export const phaseRanking: Prover = onHulls(600_000, 2, successivePhases);

const MAX_BYPASS_PATHS = 24;

/** Bypasses a node without a loop of its own. The exact test of depth applies only to paths from a node to itself. */
const bypassing: Prover = {
  effort: 1_000,
  reshapes: 2,
  propose({ transitions }) {
    const bypassed: string[] = [];
    let edges = transitions.map(({ from, to }) => ({ from, to }));
    for (const node of nodesOf(transitions)) {
      const [arriving, leaving] = [edges.filter(({ to }) => to === node), edges.filter(({ from }) => from === node)];
      if (leaving.some(({ to }) => to === node) || arriving.length * leaving.length > MAX_BYPASS_PATHS) continue;
      bypassed.push(node.name);
      edges = [
        ...edges.filter(({ from, to }) => from !== node && to !== node),
        ...arriving.flatMap(({ from }) => leaving.map(({ to }) => ({ from, to }))),
      ];
    }
    return bypassed.length > 0 ? [{ rule: "chain", nodes: bypassed }] : [];
  },
};

const PROVERS = [nestedRanking, perTransitionNestedRanking, phaseRanking, bypassing];

export const multiphasePlan: Plan = [
  { provers: PROVERS },
  { prepare: [globalInvariants], provers: [...PROVERS, localInvariants] },
];
