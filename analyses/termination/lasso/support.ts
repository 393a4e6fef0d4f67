/**
 * The linear program. As a premise, an unknown invariant `s >= 0` would be multiplied by an unknown Farkas factor. So
 * it joins the conclusion instead, with weight 1: the stem makes `s` non-negative, the loop never lowers it, and the
 * ranking function drops by `s + 1`. Nothing is lost among the invariants that the loop never lowers.
 */
import { distinctBy, present, remember } from "../../../src/collections.js";
import { atLeast, Constraint } from "../../../src/math/constraint.js";
import type { Template } from "../../../src/math/farkas.js";
import { and, type Formula } from "../../../src/math/formula.js";
import { Linear } from "../../../src/math/linear.js";
import type { Meter } from "../../../src/math/simplex.js";
import type { Point, Variable } from "../../../src/math/variable.js";
import { type Node, nodesOf, type Transition } from "../../../src/program/transition.js";
import type { Step } from "../../../src/proof/certificate.js";
import type { Problem } from "../../../src/proof/problem.js";
import { firstOf } from "../linear.js";
import { type PerNode, Synthesis, variablesThatMatter } from "../synthesis.js";

/** Up to so many paths get an invariant each. The program grows with the square of this. */
const MAX_SUPPORTS = 4;

const NO_STEM: Problem = { entries: [], transitions: [] };

/** Which paths of the loop must drop, and which share an invariant: those with the same key. */
interface Goal {
  readonly targets: readonly Transition[];
  keyOf(transition: Transition): unknown;
}

/** The paper's goal first. Then one path at a time, as a component of a lexicographic function. */
function goalsFor(paths: readonly Transition[]): Goal[] {
  const whole: Goal = { targets: paths, keyOf: () => true };
  if (paths.length <= 1) return [whole];
  const single = (target: Transition): Goal => ({
    targets: [target],
    keyOf: (path) => (paths.length <= MAX_SUPPORTS ? path : path === target),
  });
  return [whole, ...paths.map(single)];
}

type Support = ReadonlyMap<Node, Template>;

/** An invariant of the loop, and one of the stem that it rests on. */
interface Supports {
  readonly loop: Support;
  readonly stem: Support;
}

/** An unknown `s` per node that starts no lower than `base`, or than 0 where that has no node, and never falls. */
function unknownSupport(
  synthesis: Synthesis,
  { entries, transitions }: Problem,
  variablesAt: PerNode<readonly Variable[]>,
  base: Support = new Map(),
): Support {
  const nodes = new Set([...entries.map(({ to }) => to), ...nodesOf(transitions)]);
  const support = new Map([...nodes].map((node) => [node, synthesis.problem.template(variablesAt(node))]));
  const requireGrowth = (transition: Transition, before: Template | undefined): void => {
    const after = present(support.get(transition.to)).substitute(transition.update);
    synthesis.requireOn(transition, before ? after.minus(before) : after);
  };
  for (const entry of entries) requireGrowth(entry, base.get(entry.from));
  for (const transition of transitions) requireGrowth(transition, support.get(transition.from));
  return support;
}

function invariantStep(supports: readonly Support[], solution: Point): Step[] {
  const holds = new Map<string, Formula>();
  for (const node of supports[0]?.keys() ?? []) {
    const bounds = supports.map((support) => atLeast(present(support.get(node)).instance(solution)));
    const invariant = and(distinctBy(bounds, ({ key }) => key));
    if (invariant !== Constraint.TRUE) holds.set(node.name, invariant);
  }
  return holds.size > 0 ? [{ rule: "invariant", holds }] : [];
}

function solveFor({ targets, keyOf }: Goal, loop: Problem, stem: Problem, meter: Meter): Step[] {
  const usable = variablesThatMatter([loop, stem].flatMap(({ entries, transitions }) => [...entries, ...transitions]));
  const variablesAt = (node: Node): Variable[] => node.variables.filter((variable) => usable.has(variable));
  const synthesis = new Synthesis(loop.transitions, meter, nodesOf(loop.transitions), variablesAt);
  const f = synthesis.unknownFunction();
  const supports = new Map<unknown, Supports>();
  for (const path of loop.transitions) {
    const support = remember(supports, keyOf(path), () => {
      const base = unknownSupport(synthesis, stem, variablesAt);
      return { stem: base, loop: unknownSupport(synthesis, loop, variablesAt, base) };
    });
    const isTarget = targets.includes(path);
    synthesis.requireOn(path, Synthesis.drop(f, path).minus(present(support.loop.get(path.from))), isTarget ? 1 : 0);
    if (isTarget) synthesis.requireOn(path, f(path.from));
  }

  const found = [...supports.values()].map((support) => (stem === NO_STEM ? support.loop : support.stem));
  const [invariants, ranks] = [found.flatMap((support) => [...support.values()]), synthesis.nodes.map(f)];
  const { problem } = synthesis;
  const solution = problem.solve([], () => [
    problem.size([...ranks, ...invariants].flatMap(({ coefficients }) => [...coefficients.values()])),
    problem.size(ranks.map(({ constant }) => constant)),
  ]);
  if (!solution) return [];
  // With no function, the invariant alone rules out the targets.
  const isRanked = stem === NO_STEM && ranks.some((rank) => !rank.instance(solution).equals(Linear.ZERO));
  return [...invariantStep(found, solution), ...(isRanked ? [synthesis.step("linear", [f], solution)] : [])];
}

/** Supporting invariants, and a function that ranks some paths of the loop. Only its entries serve as the stem. */
export const supportedRanking = (loop: Problem, meter: Meter): readonly Step[] =>
  firstOf(goalsFor(loop.transitions), (goal) => solveFor(goal, loop, NO_STEM, meter));

/** Invariants of a longer stem, which may have loops of its own, that let `supportedRanking` succeed. */
export const stemSupport = (loop: Problem, stem: Problem, meter: Meter): readonly Step[] =>
  firstOf(goalsFor(loop.transitions), (goal) => solveFor(goal, loop, stem, meter));
