/**
 * Linear facts say too little of `x * y` or `x & y` to show that a particular run goes on. But where an operand is fixed,
 * the operation is linear and exact. An instance is the part of a transition in which enough operands are fixed.
 */

import { present } from "../collections.js";
import { type Constraint, equal } from "../math/constraint.js";
import { narrow } from "../math/floating.js";
import { and, constraintsOf, type Formula, implicantAt, variablesOf } from "../math/formula.js";
import { Linear } from "../math/linear.js";
import { counterexample } from "../math/quantified.js";
import { Rational } from "../math/rational.js";
import { entails, solutionOf } from "../math/satisfy.js";
import type { Meter } from "../math/simplex.js";
import type { Point } from "../math/variable.js";
import { type Existence, isChoice, someFiring } from "./existence.js";
import { applyOperator } from "./expression.js";
import { isComputable, type Operation } from "./nonlinear.js";
import { isFloating, partsOf } from "./rounding.js";
import { hasExactEdges, isLocal, isNonlinear, type Transition } from "./transition.js";

const MAX_INSTANCES = 300;

/** Implies that the operation's result is right. A product needs one factor fixed: one that is fixed already, if there is one. */
function pins(
  { result, operator, left, right }: Operation,
  point: Point,
  isFixed: (pin: Constraint) => boolean,
): Constraint[] | undefined {
  const [a, b, value] = [left.evaluate(point), right.evaluate(point), Linear.variable(result)];
  const [leftPin, rightPin] = [equal(left, Linear.constant(a)), equal(right, Linear.constant(b))];
  if (operator === "*")
    return isFixed(leftPin) || (!isFixed(rightPin) && a.abs().compare(b.abs()) <= 0)
      ? [leftPin, equal(value, right.times(a))]
      : [rightPin, equal(value, left.times(b))];
  // A choice of a floating-point number moves to the nearest value of its format.
  const floating = isFloating(operator) ? partsOf(operator) : undefined;
  if (floating?.action === "gap") return [equal(left, Linear.constant(narrow(floating.format, a))), equal(value)];
  return isComputable(operator, b)
    ? [leftPin, rightPin, equal(value, Linear.constant(applyOperator(operator, a, b)))]
    : undefined;
}

/** An instance that fires in the state and meets the demand. `around` describes states like this one. */
export function instanceAt(
  transition: Transition,
  state: Point,
  demand: Formula,
  around: Formula,
  meter?: Meter,
): Transition | undefined {
  const operands = transition.operations.flatMap(({ left, right }) => [...left.variables, ...right.variables]);
  const known = [...variablesOf([...transition.guard, ...constraintsOf(demand)]), ...operands].filter(
    (variable) => !isLocal(variable),
  );
  const values = new Map(known.map((variable) => [variable, state.get(variable) ?? Rational.ZERO]));
  const here = and([
    demand,
    ...[...values].map(([variable, value]) => equal(Linear.variable(variable), Linear.constant(value))),
  ]);
  const guard = [...transition.guard];
  for (const operation of transition.operations) {
    const point = solutionOf(and([here, ...guard]), meter);
    const fixed = point && pins(operation, point, (pin) => entails(and([around, ...guard]), pin, meter));
    if (!fixed) return undefined;
    guard.push(...fixed);
  }
  return solutionOf(and([here, ...guard]), meter) && { ...transition, guard, operations: [] };
}

/** Like `someFiring`, with the instances that it takes to cover the premise, as far as a few do. */
export function firingFrom(
  premise: Formula,
  transitions: readonly Transition[],
  demandOn: (transition: Transition) => Formula,
  meter?: Meter,
  limit: number = MAX_INSTANCES,
): Existence {
  const origins = new Map(transitions.map((transition) => [transition, transition]));
  const nonlinear = transitions.filter((t) => isNonlinear(t) && hasExactEdges(t));
  for (;;) {
    const existence = someFiring([...origins.keys()], (option) => demandOn(present(origins.get(option))));
    if (nonlinear.length === 0 || origins.size > transitions.length + limit) return existence;
    const state = counterexample(and([premise, existence.facts]), existence.firing, isChoice, meter);
    if (typeof state === "string") return existence;
    const around = and(implicantAt(premise, state));
    const isNew = nonlinear.some((transition) => {
      const instance = instanceAt(transition, state, demandOn(transition), around, meter);
      return instance !== undefined && origins.set(instance, transition);
    });
    if (!isNew) return existence;
  }
}
