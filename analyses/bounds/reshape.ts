/** Ways to reshape a problem around a loop that has no bound of the wanted degree. None changes the runs. */
import { intervals } from "../../domains/intervals.js";
import { distinctBy } from "../../src/collections.js";
import type { Constraint } from "../../src/math/constraint.js";
import { halvesOf } from "../../src/math/cube.js";
import { cyclesOf, indexBy, isLocal, type Node, nodesOf, type Transition } from "../../src/program/transition.js";
import type { Step } from "../../src/proof/certificate.js";
import type { Problem } from "../../src/proof/problem.js";
import { globalInvariants } from "../termination/invariants.js";
import type { Context } from "../termination/prover.js";
import {
  HEURISTICS,
  type Heuristic,
  phaseRefinement,
  phaseStep,
  propertiesOf,
  refineStep,
  unrolling,
} from "../termination/refinement/index.js";
import { rankStep } from "../termination/synthesis.js";

export type Reshaper = (problem: Problem, loop: readonly Transition[], context: Context) => readonly Step[];

/** For programs on which a relational domain takes too long. */
export const ranges: Reshaper = (problem, loop, context) =>
  invariants(problem, loop, { ...context, domain: intervals });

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

/** Splits the nodes of a loop by the outcome of one of its branches. A potential can then be `min(x, y)`. */
const split =
  (choice: number): Reshaper =>
  (_problem, loop) => {
    const tests = distinctBy(halvesOf(loop.flatMap(({ guard }) => guard)), ({ key }) => key);
    const keys = new Set(tests.map(({ key }) => key));
    const isBranch = (test: Constraint): boolean =>
      test.isConvex &&
      !test.form.variables.some(isLocal) &&
      test.negations().some(({ key }) => keys.has(key) && key > test.key);
    const form = tests.filter(isBranch).sort((a, b) => b.form.terms.length - a.form.terms.length)[choice]?.form;
    const nodes = nodesOf(loop).filter(({ variables }) => form?.variables.every((v) => variables.includes(v)));
    return form && nodes.length > 0 ? [phaseStep(rankStep("piecewise", nodes, [() => form]))] : [];
  };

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
  split(0),
  split(1),
  bypass,
  unrolled,
  refinement(["h"], false),
  phases,
  refinement(HEURISTICS, true),
];
