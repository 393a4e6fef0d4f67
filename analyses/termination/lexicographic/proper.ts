/**
 * Turns a weak ranking function into one whose components drop by 1 (Ben-Amram and Genaim, section 5.3). Over the reals
 * a component may fall by very little near its face. The next component must then take over near the face and not just
 * on it, which it does once enough of the earlier one and a constant are added to it.
 */
import { atMost } from "../../../src/math/constraint.js";
import { FarkasProblem, Template } from "../../../src/math/farkas.js";
import { Linear } from "../../../src/math/linear.js";
import { Rational } from "../../../src/math/rational.js";
import { type Meter, Simplex } from "../../../src/math/simplex.js";
import type { Transition } from "../../../src/program/transition.js";
import type { PerNode } from "../synthesis.js";
import type { Round } from "./faces.js";
import { dropOf } from "./paths.js";

type Component = PerNode<Linear>;

/** The components up to the last one that is sure to remove a path, or all of a path but its face. */
export function properRanking(paths: readonly Transition[], rounds: readonly Round[], meter: Meter): Component[] {
  const components: Component[] = [];
  let useful = 0;
  // Covers the firings on which no component so far drops by 1.
  let open = new Map(paths.map((path) => [path, path]));
  let fading: Component | undefined;
  for (const { component, faces } of rounds) {
    const alive = [...open.values()];
    const ranked = [...open].filter(([path]) => !faces.has(path)).map(([, part]) => part);
    const level: Component | undefined = fading ? neverRising(component, fading, alive, meter) : component;
    const steep: Component | undefined = level && droppingByOne(level, ranked, meter);
    const f: Component | undefined = steep && fading ? nonNegative(steep, fading, alive, meter) : steep;
    if (!f) break;
    components.push(f);
    open = new Map([...open].filter(([path]) => faces.has(path)));
    fading = [...open.values()].some((path) => canFade(f, path, meter)) ? f : undefined;
    if (!fading) open = new Map(faces);
    if (!fading || ranked.length > 0) useful = components.length;
  }
  return components.slice(0, useful);
}

/** Whether the function may fall by less than 1. */
function canFade(f: Component, path: Transition, meter: Meter): boolean {
  const drop = dropOf(f, path);
  return !drop.isIntegral && !Simplex.feasible(path.guard, meter)?.maximize(drop)?.isZero;
}

/** Adds a multiple of `earlier`, so that the sum falls at least as far as `earlier` does, on the whole of each path. */
function neverRising(
  f: Component,
  earlier: Component,
  paths: readonly Transition[],
  meter: Meter,
): Component | undefined {
  const problem = new FarkasProblem(meter);
  const weight = problem.nonNegativeUnknown();
  for (const path of paths)
    problem.requireNonNegative(
      path.guard,
      Template.of(dropOf(f, path)).plus(Template.of(dropOf(earlier, path), weight)),
    );
  const solution = problem.solve([weight]);
  return solution && ((node) => f(node).plus(earlier(node).times(weight.evaluate(solution).ceiling() + 1n)));
}

/** Scales up a function that falls everywhere on the paths. They are closed, so it has a least drop there. */
function droppingByOne(f: Component, paths: readonly Transition[], meter: Meter): Component | undefined {
  let smallest = Rational.ONE;
  for (const path of paths) {
    const drop = dropOf(f, path);
    const least = drop.isIntegral ? Rational.ONE : Simplex.feasible(path.guard, meter)?.minimize(drop);
    if (!least || least.sign <= 0) return undefined;
    smallest = smallest.min(least);
  }
  return (node) => f(node).times(Rational.ONE.over(smallest).ceiling());
}

/** Shifts a function up until it is non-negative wherever `earlier` drops by at most 1. */
function nonNegative(
  f: Component,
  earlier: Component,
  paths: readonly Transition[],
  meter: Meter,
): Component | undefined {
  let lowest = Rational.ZERO;
  for (const path of paths) {
    const nearFace = Simplex.feasible([...path.guard, atMost(dropOf(earlier, path), Linear.ONE)], meter);
    const least = nearFace ? nearFace.minimize(f(path.from)) : Rational.ZERO;
    if (!least) return undefined;
    lowest = lowest.min(least);
  }
  return (node) => f(node).shifted(-lowest.floor());
}
