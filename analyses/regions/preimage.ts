/** One step backward, from either side. */
import type { Cube } from "../../src/math/constraint.js";
import { EMPTY_CUBE, withoutRedundancy } from "../../src/math/cube.js";
import { and, type Formula, formulaOf, NOWHERE, not, type Region } from "../../src/math/formula.js";
import { project, shadowOf } from "../../src/math/projection.js";
import { counterexample } from "../../src/math/quantified.js";
import { casesOf } from "../../src/math/region.js";
import { isFeasible } from "../../src/math/satisfy.js";
import type { Meter } from "../../src/math/simplex.js";
import { isChoice, isComputed, someFiring } from "../../src/program/existence.js";
import { firingFrom } from "../../src/program/instances.js";
import { isExact, isLocal, pulledBack, type Transition } from "../../src/program/transition.js";

const MAX_CASES = 12;
const MAX_INSTANCES = 4;

/** Under-approximates the states in which the transition can fire and arrive in the target. */
export function surePredecessors(transition: Transition, target: Formula, meter: Meter): Region {
  if (isExact(transition)) {
    return casesOf(pulledBack(target, transition), transition.guard, meter).flatMap((cube) => {
      const shadow = shadowOf(cube, isLocal, meter);
      return shadow.exact
        ? [withoutRedundancy(shadow.cube, meter)]
        : project(and(cube), isLocal, meter, MAX_CASES).region;
    });
  }
  const { facts, firing } = someFiring([transition], (t) => pulledBack(target, t));
  const good = project(firing, isChoice, meter, MAX_CASES).region;
  if (good.length === 0) return NOWHERE;
  const doubtful = project(and([facts, not(formulaOf(good))]), isComputed, meter);
  return doubtful.complete ? casesOf(not(formulaOf(doubtful.region)), [], meter) : NOWHERE;
}

/** Over-approximates the states in which the transition can fire. */
export function domainOf({ guard }: Transition, meter: Meter): Cube {
  const { cube } = shadowOf(guard, isLocal, meter);
  return isFeasible(cube, meter) ? withoutRedundancy(cube, meter) : EMPTY_CUBE;
}

/** True only if each state of the premise can fire one of the transitions and meet its demand. */
export function canFire(
  premise: Formula,
  transitions: readonly Transition[],
  demandOn: (t: Transition) => Formula,
  meter: Meter,
): boolean {
  const { facts, firing } = firingFrom(premise, transitions, demandOn, meter, MAX_INSTANCES);
  return counterexample(and([premise, facts]), firing, isChoice, meter) === "unsatisfiable";
}
