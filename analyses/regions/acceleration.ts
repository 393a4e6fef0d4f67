/**
 * Any number of laps of a counting loop in one step. If a lap moves the state by a constant vector `d` within a convex
 * guard, then `n` laps are possible from `x` exactly when the guard holds at `x` and at `x + (n - 1)·d`. A loop that is
 * no such translation is restricted to a part that is one, so the result under-approximates.
 */
import { reachable } from "../../src/engine/order.js";
import { atLeast, type Constraint, type Cube, equal } from "../../src/math/constraint.js";
import { substituteCube } from "../../src/math/cube.js";
import { and, NOWHERE, not, type Region, variablesOf } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { caseAround, project } from "../../src/math/projection.js";
import { decide } from "../../src/math/satisfy.js";
import type { Meter } from "../../src/math/simplex.js";
import type { Variable } from "../../src/math/variable.js";
import {
  compose,
  freshLocals,
  isExact,
  isLocal,
  pulledBack,
  type Transition,
  valueAfter,
} from "../../src/program/transition.js";

const MAX_CASES = 4;

/** The variables that the constraints read, now or after some laps. */
export function variablesBehind(constraints: Cube, lap: Transition): Variable[] {
  const found = reachable(variablesOf(constraints), (variable) => lap.update.get(variable)?.variables ?? []);
  return [...found].filter((variable) => !isLocal(variable));
}

/** Whether each step is a constant, and does not depend on the state as in `x += y`, unless the guard fixes `y`. */
export function hasFixedStride(lap: Transition, target: Cube): boolean {
  const fixed = variablesOf(lap.guard.filter(({ form, relation }) => relation === "==" && form.terms.length === 1));
  const isConstant = (variable: Variable): boolean =>
    isLocal(variable) || (fixed.has(variable) && valueAfter(lap, variable).variables.every((v) => v === variable));
  return variablesBehind([...lap.guard, ...target], lap).every((variable) => {
    const value = valueAfter(lap, variable);
    return !value.mentions(variable) || value.minus(Linear.variable(variable)).variables.every(isConstant);
  });
}

/** Under-approximates the states from which one or more laps lead into the target. */
export function acceleratedPredecessors(lap: Transition, target: Cube, meter: Meter): Region {
  if (!isExact(lap)) return NOWHERE;
  const variables = variablesBehind([...lap.guard, ...target], lap);
  const stride = (variable: Variable): Linear => valueAfter(lap, variable).minus(Linear.variable(variable));
  const twice = compose(lap, lap);
  const steady = variables.map((v) => equal(valueAfter(twice, v).minus(valueAfter(lap, v)), stride(v)));
  const sample = decide(
    and([...twice.guard, ...steady, pulledBack(and(target), twice), not(pulledBack(and(target), lap))]),
    meter,
  );
  if (typeof sample === "string") return NOWHERE;

  const vector = new Map(variables.map((variable) => [variable, stride(variable).evaluate(sample)]));
  const moves = [...vector].map(([variable, step]) => equal(stride(variable), Linear.constant(step)));
  const guard = caseAround(and([...lap.guard, ...moves]), isLocal, sample, meter);
  const survivesLaps = ({ form, modulus }: Constraint): boolean =>
    form.withConstant(0).evaluate(vector).numerator % modulus === 0n;
  if (!guard.every((constraint) => constraint.isConvex || survivesLaps(constraint))) return NOWHERE;

  const laps = Linear.variable(freshLocals(lap).fresh("integer"));
  const after = (cube: Cube, count: Linear): Cube =>
    substituteCube(cube, new Map([...vector].map(([v, step]) => [v, Linear.variable(v).plus(count, step)])));
  const reaches = [atLeast(laps, Linear.ONE), ...guard, ...after(guard, laps.shifted(-1)), ...after(target, laps)];
  return project(and(reaches), isLocal, meter, MAX_CASES).region;
}
