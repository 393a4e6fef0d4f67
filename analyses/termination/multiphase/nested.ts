/**
 * Algorithm C: nested functions, the multiphase functions that one linear program finds. They are all that a single
 * path needs. With several paths or nodes they are sound, but miss what `phases.ts` looks for.
 */
import { range } from "../../../src/collections.js";
import type { Meter } from "../../../src/math/simplex.js";
import type { Transition } from "../../../src/program/transition.js";
import type { Step } from "../../../src/proof/certificate.js";
import { firstOf, nestedFunctions } from "../linear.js";
import { Synthesis } from "../synthesis.js";
import { leastDepth, MAX_DEPTH } from "./depth.js";

/** How many depths to try, from the least that the paths allow one by one. Each takes a linear program. */
const DEPTHS_FOR_ALL = 4;
const DEPTHS_FOR_ONE = 3;

/** A function that ranks several paths ranks each, so it is at least as deep as each needs by itself. */
function depthNeeded(targets: readonly Transition[], meter: Meter): number {
  const depths = targets.filter(({ from, to }) => from === to).map((loop) => leastDepth(loop, meter));
  return Math.max(1, ...depths.map((depth) => depth ?? Number.POSITIVE_INFINITY));
}

/** Whether some function falls on the targets and rises nowhere. If none does, no depth can help. */
function hasFirstPhase(paths: readonly Transition[], targets: readonly Transition[], meter: Meter): boolean {
  const synthesis = new Synthesis(paths, meter);
  const f = synthesis.unknownFunction();
  for (const path of paths) synthesis.requireOn(path, Synthesis.drop(f, path), targets.includes(path) ? 1 : 0);
  return synthesis.problem.solve() !== undefined;
}

function depthsToTry(
  paths: readonly Transition[],
  targets: readonly Transition[],
  count: number,
  meter: Meter,
): number[] {
  const least = depthNeeded(targets, meter);
  if (least > MAX_DEPTH) return [];
  if (paths.length === 1) return [least];
  return hasFirstPhase(paths, targets, meter) ? range(count).map((extra) => least + extra) : [];
}

/** The shallowest nested function that ranks every path. */
export function nestedForAll(paths: readonly Transition[], meter: Meter): readonly Step[] {
  return firstOf(depthsToTry(paths, paths, DEPTHS_FOR_ALL, meter), (depth) =>
    nestedFunctions(paths, paths, depth, meter),
  );
}

/** The shallowest nested function that ranks one path, and that the others do not raise. */
export function nestedForOne(paths: readonly Transition[], meter: Meter): readonly Step[] {
  const attempts = paths.flatMap((target) =>
    depthsToTry(paths, [target], DEPTHS_FOR_ONE, meter).map((depth) => ({ target, depth })),
  );
  attempts.sort((a, b) => a.depth - b.depth);
  return firstOf(attempts, ({ target, depth }) => nestedFunctions(paths, [target], depth, meter));
}
