/**
 * The least depth of a multiphase ranking function for one transition from a node to itself, in the two ways of
 * Ben-Amram, Doménech and Genaim, "Multiphase-Linear Ranking Functions and Their Relation to Recurrent Sets" (2019).
 * Both reason over the rationals. Rounding on the way would be wrong: `x >= 0, x' = 1 - x` shrinks to `x = 1/2`, which
 * holds no integer, and yet has an infinite run.
 */
import { atLeast, type Cube } from "../../../src/math/constraint.js";
import { halvesOf, substituteCube, tidy, withoutRedundancy } from "../../../src/math/cube.js";
import { variablesOf } from "../../../src/math/formula.js";
import { closureOf } from "../../../src/math/hull/cuts.js";
import { integerHull } from "../../../src/math/integer-hull.js";
import { Linear } from "../../../src/math/linear.js";
import { shadowOf } from "../../../src/math/projection.js";
import { type Meter, Simplex } from "../../../src/math/simplex.js";
import { indexOf, Supply, type Variable, variableAt } from "../../../src/math/variable.js";
import { isLocal, type Transition, valueAfter } from "../../../src/program/transition.js";

/** The depth that a loop needs grows with its coefficients, so no cap is complete. */
export const MAX_DEPTH = 12;

export type Shrinking =
  /** The loop has a multiphase function of this depth, and of no smaller one. */
  | { readonly kind: "ranked"; readonly depth: number }
  /**
   * `stable`: the loop has no multiphase function, and over the rationals the closure of `states` is recurrent. Strict
   * guards, integers and inexact transitions can all spoil that, so the set is a candidate, and may be empty.
   * `capped`: the last iterate, which covers every set in which no non-negative function ever falls.
   */
  | {
      readonly kind: "stable" | "capped";
      readonly states: Cube;
      /** The firings that are left, as a stronger guard over the state and the locals. */
      readonly guard: Cube;
    };

/** The guard's variables, and those that flow into them. */
function variablesRead(loop: Transition): Variable[] {
  const read = variablesOf(loop.guard);
  for (const variable of read) for (const source of valueAfter(loop, variable).variables) read.add(source);
  return [...read];
}

const polyhedronOf = (guard: Cube): Cube => closureOf(guard.filter(({ isConvex }) => isConvex));

/** Algorithm A: on the integer hull, drops again and again the firings on which some non-negative function falls. */
export function shrinkLoop(transition: Transition, meter: Meter, cap: number = MAX_DEPTH): Shrinking {
  const loop = { ...transition, guard: integerHull(transition.guard, meter) };
  const variables = variablesRead(loop);
  const standIn = (variable: Variable): Variable => variableAt(variable, "real");
  const toReal = new Map(variables.map((v) => [v, Linear.variable(standIn(v))]));
  const fromReal = new Map(variables.map((v) => [standIn(v), Linear.variable(v)]));
  const update = new Map(variables.map((v) => [standIn(v), valueAfter(loop, v).substitute(toReal)]));

  let firings: Cube = substituteCube(polyhedronOf(loop.guard), toReal);
  for (let depth = 0; ; depth++) {
    const simplex = Simplex.feasible(firings, meter);
    if (!simplex) return { kind: "ranked", depth };
    const enabled = withoutRedundancy(shadowOf(firings, (v) => isLocal(indexOf(v)), meter).cube, meter);
    // The rows of the projection generate the functions that are non-negative where the loop can fire.
    const rises = halvesOf(enabled).map(({ form }) => form.substitute(update).minus(form));
    const cuts = rises.filter((rise) => (simplex.minimize(rise)?.sign ?? -1) < 0).map((rise) => atLeast(rise));
    if (cuts.length === 0 || depth >= cap) {
      const guard = tidy([...transition.guard, ...substituteCube(firings, fromReal)]);
      const states = withoutRedundancy(shadowOf(guard, isLocal, meter).cube, meter);
      return { kind: cuts.length === 0 ? "stable" : "capped", states, guard };
    }
    firings = withoutRedundancy([...firings, ...cuts], meter);
  }
}

/**
 * Algorithm B, which needs no projection. Write a firing as a state and its displacement. A witness against depth `d`
 * is a firing and `d` rays of the relation, each of which has the displacement of the one before as its state. The
 * least depth is the first without a witness. For integers, pass the hull.
 */
export function leastDepth(loop: Transition, meter: Meter, cap: number = MAX_DEPTH): number | undefined {
  const variables = variablesRead(loop);
  const rows = polyhedronOf(loop.guard);
  const supply = new Supply();
  const simplex = new Simplex(meter);
  let displacement = new Map<Variable, Linear>();
  for (let depth = 0; depth <= cap; depth++) {
    meter.spend(variables.length + rows.length);
    const values = new Map(variables.map((v) => [v, displacement.get(v) ?? Linear.variable(supply.fresh("real"))]));
    const evaluated = (form: Linear): Linear => (depth === 0 ? form : form.withConstant(0)).substitute(values);
    const clashes = rows.some((row) => simplex.add(row.withForm(evaluated(row.form))) !== undefined);
    if (clashes || simplex.check() !== undefined) return depth;
    displacement = new Map(
      variables.filter((v) => !isLocal(v)).map((v) => [v, evaluated(valueAfter(loop, v).minus(Linear.variable(v)))]),
    );
  }
  return undefined;
}
