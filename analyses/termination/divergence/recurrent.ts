/**
 * Recurrent sets of one closed walk (Ben-Amram, Doménech and Genaim, "Multiphase-Linear Ranking Functions and Their
 * Relation to Recurrent Sets", 2019). Whatever an iteration suggests is checked over the variables' own sorts, so a set
 * that is recurrent over the rationals only is never reported.
 */
import { atLeast, type Constraint, type Cube, equal } from "../../../src/math/constraint.js";
import { halvesOf, tidy } from "../../../src/math/cube.js";
import { and, holdsAt } from "../../../src/math/formula.js";
import { Linear } from "../../../src/math/linear.js";
import { isFeasible } from "../../../src/math/satisfy.js";
import type { Meter } from "../../../src/math/simplex.js";
import type { Point } from "../../../src/math/variable.js";
import { isExact, pulledBack, type Transition, valueAfter } from "../../../src/program/transition.js";
import { variablesBehind } from "../../regions/acceleration.js";
import { canFire, surePredecessors } from "../../regions/preimage.js";
import { shrinkLoop } from "../multiphase/depth.js";

/** What to demand of a lap so that a border that it may cross holds after it. */
type Repair = (border: Constraint, lap: Transition) => Cube;

const MAX_ROUNDS = 5;

const neverFalls = (form: Linear, { update }: Transition): Constraint => atLeast(form.substitute(update), form);
const holdsAfter: Repair = (border, { update }) => [border.substitute(update)];
const neverNears: Repair = (border, lap) =>
  border.isConvex ? [neverFalls(border.form, lap)] : holdsAfter(border, lap);
/** For variables that grow at different rates, where the iteration on their sum would never settle. */
const noTermNears: Repair = (border, lap) =>
  border.isConvex
    ? border.form.terms.map(({ variable, coefficient }) =>
        neverFalls(Linear.variable(variable).times(coefficient), lap),
      )
    : holdsAfter(border, lap);

function shrink(
  lap: Transition,
  repairAt: (round: number) => Repair,
  through: Point | undefined,
  meter: Meter,
): Cube | undefined {
  let demands: Cube = [];
  for (let round = 0; round <= MAX_ROUNDS; round++) {
    const states = enabled({ ...lap, guard: tidy([...lap.guard, ...demands]) }, through, meter);
    if (!states) return undefined;
    const keeps = (cube: Cube): boolean => canFire(and(states), [lap], (t) => pulledBack(and(cube), t), meter);
    if (keeps(states)) return states;
    const borders = halvesOf(states);
    const crossed = borders.filter((border) => !keeps([border]));
    demands = [
      ...demands,
      ...(crossed.length > 0 ? crossed : borders).flatMap((border) => repairAt(round)(border, lap)),
    ];
  }
  return undefined;
}

function enabled(lap: Transition, through: Point | undefined, meter: Meter): Cube | undefined {
  if (!isFeasible(lap.guard, meter)) return undefined;
  return surePredecessors(lap, and([]), meter).find((cube) => !through || holdsAt(and(cube), through));
}

/** The paper's own iteration, which cuts along every border at once and rounds nothing on the way. */
function monotonic(lap: Transition, through: Point | undefined, meter: Meter): Cube | undefined {
  const outcome = isExact(lap) ? shrinkLoop(lap, meter, MAX_ROUNDS) : undefined;
  return outcome?.kind === "stable"
    ? shrink({ ...lap, guard: outcome.guard }, () => holdsAfter, through, meter)
    : undefined;
}

/** Cubes of states that the lap can keep inside forever, the largest kinds first. With a state, only those that hold it. */
export function* recurrentSets(lap: Transition, meter: Meter, through?: Point): Generator<Cube> {
  const still = variablesBehind(lap.guard, lap).map((variable) =>
    equal(valueAfter(lap, variable), Linear.variable(variable)),
  );
  const attempts = [
    () => shrink(lap, () => neverNears, through, meter),
    () => shrink(lap, (round) => (round < 2 ? holdsAfter : neverNears), through, meter),
    () => shrink(lap, () => noTermNears, through, meter),
    () => monotonic(lap, through, meter),
    () => shrink({ ...lap, guard: tidy([...lap.guard, ...still]) }, () => holdsAfter, through, meter),
  ];
  for (const attempt of attempts) {
    const found = attempt();
    if (found) yield found;
  }
}
