/** Ways to reshape a problem around a loop that has no bound of the wanted degree. None changes the runs. */
import { cyclesOf, indexBy, type Node, nodesOf, type Transition } from "../../src/program/transition.js";
import type { Step } from "../../src/proof/certificate.js";
import type { Problem } from "../../src/proof/problem.js";
import { globalInvariants } from "../termination/invariants.js";
import type { Context } from "../termination/prover.js";
import {
  HEURISTICS,
  type Heuristic,
  phaseRefinement,
  propertiesOf,
  refineStep,
  unrolling,
} from "../termination/refinement/index.js";

export type Reshaper = (problem: Problem, loop: readonly Transition[], context: Context) => readonly Step[];

export const invariants: Reshaper = (problem, _loop, context) => globalInvariants.propose(problem, context, []);

/** With the first node bypassed, the first loops are entered straight from the inputs, so `n - i` stays in one piece. */
export const entrance: Reshaper = ({ entries, transitions }) => {
  const looping = new Set(nodesOf(cyclesOf(transitions).flat()));
  const first = entries[0]?.to;
  return first && !looping.has(first) && transitions.length > 0 ? [{ rule: "chain", nodes: [first.name] }] : [];
};

const refinement =
  (heuristics: readonly Heuristic[], everywhere: boolean): Reshaper =>
  (problem, loop, { budget }) => {
    const nodes = new Set(nodesOf(loop));
    const wanted = (head: Node): boolean => everywhere || nodes.has(head);
    const step = refineStep(problem, propertiesOf(problem, heuristics, budget, wanted), budget);
    return step ? [step] : [];
  };

function alone({ entries, transitions }: Problem, loop: readonly Transition[]): Problem {
  const nodes = new Set(nodesOf(loop));
  const entering = [...entries, ...transitions].filter(({ from, to }) => nodes.has(to) && !nodes.has(from));
  return { entries: entering, transitions: loop };
}

const phases: Reshaper = (problem, loop, context) => phaseRefinement.propose(alone(problem, loop), context);

/** The versions list their successors, and those outside the loop need no listing since they are not split. */
const unrolled: Reshaper = (problem, loop, context) => unrolling.propose(alone(problem, loop), context);

const MAX_BYPASSED_PATHS = 36;

/** Longer paths say more. Bypasses the node of the loop through which the fewest paths lead. */
const bypass: Reshaper = (_problem, loop) => {
  const [incoming, outgoing] = [indexBy(loop, "to"), indexBy(loop, "from")];
  const paths = (node: Node): number => incoming(node).length * outgoing(node).length;
  const [node] = nodesOf(loop)
    .filter((own) => paths(own) <= MAX_BYPASSED_PATHS && outgoing(own).every(({ to }) => to !== own))
    .sort((a, b) => paths(a) - paths(b));
  return node ? [{ rule: "chain", nodes: [node.name] }] : [];
};

/** The cheapest and likeliest come first. */
export const RECIPES: readonly Reshaper[] = [
  refinement(["hd", "c"], false),
  bypass,
  unrolled,
  refinement(["h"], false),
  phases,
  refinement(HEURISTICS, true),
];
