/**
 * Multiphase functions that are not nested. With several paths, each may lean on an earlier phase by its own factor, or
 * have phases of its own, and no one linear program covers that. So the phases are fixed one at a time: each is the
 * first of a nested function for one path, and rises on no path. The paths on which it falls go on where it is negative,
 * which the next linear program may use as it does any guard. The choice is greedy, and so not complete.
 */
import { present, range } from "../../../src/collections.js";
import { atLeast, below } from "../../../src/math/constraint.js";
import { tidy } from "../../../src/math/cube.js";
import { and } from "../../../src/math/formula.js";
import { Linear } from "../../../src/math/linear.js";
import { entails, isFeasible } from "../../../src/math/satisfy.js";
import type { Meter } from "../../../src/math/simplex.js";
import { indexBy, type Node, nodesOf, type Transition } from "../../../src/program/transition.js";
import type { Step } from "../../../src/proof/certificate.js";
import { dropOf } from "../lexicographic/paths.js";
import { type PerNode, rankStep, Synthesis } from "../synthesis.js";
import { leastDepth, MAX_DEPTH } from "./depth.js";

type Phase = PerNode<Linear>;

/** Phases that remove at least one path, and all paths if they can. */
export function successivePhases(paths: readonly Transition[], meter: Meter): Step[] {
  const nodes = nodesOf(paths);
  let phases: Phase[] = [];
  let left = paths;
  while (left.length > 0 && phases.length < MAX_DEPTH) {
    const next = nextPhase(left, nodes, meter);
    if (!next) break;
    phases.push(next.phase);
    left = next.left;
  }
  if (left.length === paths.length) return [];
  // A later phase can make an earlier one needless, and the last ones may have led nowhere.
  for (const phase of [...phases].reverse()) {
    const others = phases.filter((other) => other !== phase);
    if ((afterPhases(paths, others, meter) ?? paths).length <= left.length) phases = others;
  }
  return [rankStep(phases.length > 1 ? "multiphase" : "linear", nodes, phases)];
}

/** Covers the firings that the phases leave, or is `undefined` if one of them may rise before its time is up. */
function afterPhases(
  paths: readonly Transition[],
  [phase, ...later]: readonly Phase[],
  meter: Meter,
): readonly Transition[] | undefined {
  if (!phase) return paths;
  const left: Transition[] = [];
  for (const path of paths) {
    const fallsBy = (amount: Linear): boolean => entails(and(path.guard), atLeast(dropOf(phase, path), amount), meter);
    if (!fallsBy(Linear.ZERO)) return undefined;
    const guard = tidy([...path.guard, below(phase(path.from))]);
    if (!fallsBy(Linear.ONE) || entails(and(path.guard), and(guard), meter)) left.push(path);
    else if (isFeasible(guard, meter)) left.push({ ...path, guard });
  }
  return afterPhases(left, later, meter);
}

/** Serves the path that is closest to its end first. */
function nextPhase(
  paths: readonly Transition[],
  nodes: readonly Node[],
  meter: Meter,
): { phase: Phase; left: readonly Transition[] } | undefined {
  const needs = paths.flatMap((target) => {
    const depth = target.from === target.to ? leastDepth(target, meter) : 1;
    return depth ? [{ target, depth }] : [];
  });
  needs.sort((a, b) => a.depth - b.depth);
  // The other paths may raise the function that a path would start with by itself, and yet allow a deeper one.
  for (const extra of [0, 1])
    for (const { target, depth } of needs) {
      const phase = firstPhase(paths, nodes, target, depth + extra, meter);
      const left = phase && afterPhases(paths, [phase], meter);
      if (phase && left && paths.some((path) => !left.includes(path))) return { phase, left };
    }
  return undefined;
}

/** The first of some nested functions for the target. The later ones must also hold their level round a cycle through it. */
function firstPhase(
  paths: readonly Transition[],
  nodes: readonly Node[],
  target: Transition,
  depth: number,
  meter: Meter,
): Phase | undefined {
  const synthesis = new Synthesis(paths, meter, nodes);
  const functions = range(depth).map(() => synthesis.unknownFunction());
  const cycle = wayBack(paths, target);
  for (const [index, f] of functions.entries()) {
    const [drop, earlier] = [Synthesis.drop(f, target), functions[index - 1]];
    synthesis.requireOn(target, earlier ? drop.plus(earlier(target.from)) : drop, 1);
    for (const path of earlier ? cycle : paths) if (path !== target) synthesis.requireOn(path, Synthesis.drop(f, path));
  }
  synthesis.requireOn(target, present(functions.at(-1))(target.from));
  const solution = synthesis.solve();
  const step = solution && synthesis.step("multiphase", functions, solution);
  return step && ((node) => present(step.components.get(node.name)?.[0]));
}

/** A shortest way from the end of a transition to its start, if there is one. */
function wayBack(paths: readonly Transition[], { from, to }: Transition): readonly Transition[] {
  const outgoing = indexBy(paths, "from");
  const ways = new Map<Node, readonly Transition[]>([[to, []]]);
  for (const [node, way] of ways)
    for (const path of outgoing(node)) if (!ways.has(path.to)) ways.set(path.to, [...way, path]);
  return ways.get(from) ?? [];
}
