/** From sets of first states to conditions over the inputs alone. */
import { Budget } from "../src/engine/budget.js";
import { and, EVERYWHERE, type Formula, formulaOf, NOWHERE, not, type Region } from "../src/math/formula.js";
import { project } from "../src/math/projection.js";
import { difference, simplify } from "../src/math/region.js";
import type { Meter } from "../src/math/simplex.js";
import type { Variable } from "../src/math/variable.js";
import type { TransitionSystem } from "../src/program/system.js";
import { initialStates } from "../src/proof/checker.js";
import { surePredecessors } from "./regions/preimage.js";

const MAX_CUBES = 200;
const SIMPLIFYING_UNITS = 60_000;

/** In its shortest form, unless that takes long to find. */
export const shortened = (region: Region): Region =>
  Budget.lasting().attempt(SIMPLIFYING_UNITS, (share) => simplify(region, and([]), share)) ?? region;

/** The inputs that meet the precondition and lie outside a region, or `undefined` if they take long to describe. */
export function inputsOutside(system: TransitionSystem, region: Region): Region | undefined {
  const rest = Budget.lasting().attempt(SIMPLIFYING_UNITS, (share) =>
    difference(inputsWithin(system, EVERYWHERE, share), region, share),
  );
  return rest && shortened(rest);
}

/** Under-approximates the inputs of which every first state lies in the region. */
export function inputsWithin(system: TransitionSystem, region: Region, meter?: Meter): Region {
  const inputs = new Set(system.program.inputs.map(({ variable }) => variable));
  const inputsOf = (states: Formula): ReturnType<typeof project> =>
    project(and([initialStates(system), states]), (variable) => !inputs.has(variable), meter, MAX_CUBES);
  const outside = inputsOf(not(formulaOf(region)));
  return outside.complete ? shortened(difference(inputsOf(and([])).region, outside.region, meter)) : NOWHERE;
}

/** Under-approximates the inputs of which some first state lies in the region. */
export function inputsMeeting({ program, initial }: TransitionSystem, region: Region, meter: Meter): Region {
  const inputs = new Set(program.inputs.map(({ variable }) => variable));
  const states = initial.flatMap((transition) => surePredecessors(transition, formulaOf(region), meter));
  const hidden = (variable: Variable): boolean => !inputs.has(variable);
  return shortened(states.flatMap((cube) => project(and(cube), hidden, meter).region));
}
