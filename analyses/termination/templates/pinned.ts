/**
 * Solves a Motzkin system by linear arithmetic alone. Each multiplier that occurs in products ranges over a few values,
 * which turns a refutation into a disjunction of linear systems. Every solution found is one of the system, but one
 * that needs other values is missed (Leike, Ex. 6.22).
 */
import { present } from "../../../src/collections.js";
import { atLeast, atMost, type Cube, equal } from "../../../src/math/constraint.js";
import { and, type Formula, implicantAt, or, variablesOf } from "../../../src/math/formula.js";
import { Linear } from "../../../src/math/linear.js";
import { Rational } from "../../../src/math/rational.js";
import { decide } from "../../../src/math/satisfy.js";
import { type Meter, Simplex } from "../../../src/math/simplex.js";
import { type Point, Supply } from "../../../src/math/variable.js";
import type { Bilinear, MotzkinSystem, Multiplier, Refutation } from "./motzkin.js";

/** The values for the multipliers that are left over, likeliest first. */
export interface Pins {
  readonly atom: readonly Rational[];
  /** With 1 alone, the invariants are the non-decreasing ones (Def. 6.18). */
  readonly hypothesis: readonly Rational[];
  /** Whether an invariant may rule a transition out, so that every claim about it has the multiplier 0. */
  readonly excludes: boolean;
}

const { ZERO, ONE } = Rational;

function valuesOf({ role, strict }: Multiplier, pins: Pins): readonly Rational[] {
  if (role === "atom" || role === "hypothesis") return pins[role];
  return role === "support" && !strict ? [ONE] : [ONE, ZERO];
}

/** The ways to pin a refutation's multipliers. Of those that differ by a factor, the one that begins with 1 stands for all. */
function pinnings(multipliers: readonly Multiplier[], pins: Pins, meter: Meter): Point[] {
  let points: Point[] = [new Map()];
  for (const multiplier of multipliers) {
    const values = valuesOf(multiplier, pins);
    meter.spend(points.length * values.length);
    points = points.flatMap((point) => {
      const leads = [...point.values()].every(({ isZero }) => isZero);
      const allowed = leads ? values.filter((value) => value.isZero || value.equals(ONE)) : values;
      return allowed.map((value) => new Map(point).set(multiplier.variable, value));
    });
  }
  const claims = multipliers.filter(({ role }) => role === "scaled" || role === "atom");
  const used = (point: Point): number => claims.filter(({ variable }) => !present(point.get(variable)).isZero).length;
  const direct = points.filter((point) => used(point) > 0).sort((a, b) => used(a) - used(b));
  return pins.excludes ? [...direct, ...points.filter((point) => used(point) === 0)] : direct;
}

function linearised({ multipliers, slopes, constant, strictness }: Refutation, pinning: Point): Cube {
  const pinned = ({ linear, products }: Bilinear): Linear =>
    products.reduce((sum, { multiplier, factor }) => sum.plus(factor, present(pinning.get(multiplier))), linear);
  const conditions = [...slopes.map((slope) => equal(pinned(slope))), atMost(pinned(constant))];
  if (multipliers.some(({ variable, strict }) => strict && !present(pinning.get(variable)).isZero)) return conditions;
  // Solutions can be scaled up, so a margin of 1 is as good as any, and it leaves a least solution.
  const margin = strictness.restrictedTo((variable) => !pinning.has(variable)).minus(pinned(constant));
  return [...conditions, atLeast(margin, Linear.ONE)];
}

/** A solution of a feasible cube that minimises the sum of absolute values of each group of forms in turn. */
function smallest(cube: Cube, groups: readonly (readonly Linear[])[], meter: Meter): Point {
  const simplex = present(Simplex.feasible(cube, meter));
  const supply = Supply.above([...variablesOf(cube), ...groups.flat().flatMap(({ variables }) => variables)]);
  for (const forms of groups) {
    const sizes = forms.map((form) => {
      const size = Linear.variable(supply.fresh("real"));
      for (const side of [form, form.negated()]) simplex.add(atLeast(size, side));
      return size;
    });
    const total = Linear.sum(sizes);
    simplex.check();
    simplex.add(atMost(total, Linear.constant(present(simplex.minimize(total)))));
  }
  return simplex.point();
}

/** Values for the unknown coefficients of the system's functions, if the pins allow any. */
export function solvePinned({ refutations, functions }: MotzkinSystem, pins: Pins, meter: Meter): Point | undefined {
  const formula = and(
    refutations.flatMap((refutation) => {
      const signs = refutation.weights.map((weight) => atLeast(Linear.variable(weight)));
      const cases = pinnings(refutation.multipliers, pins, meter).map((pinning) => linearised(refutation, pinning));
      meter.spend(cases.length * (1 + refutation.slopes.length));
      // A case that fails by itself would otherwise be tried again under each choice for the other refutations.
      const viable = cases.length > 1 ? cases.filter((cube) => Simplex.feasible([...signs, ...cube], meter)) : cases;
      return [...signs, or(viable.map(and))];
    }),
  );
  return simplest(formula, functions, meter);
}

/** The same for given values of all the multipliers. */
export function solveWith({ refutations, functions }: MotzkinSystem, pinning: Point, meter: Meter): Point | undefined {
  const signs = refutations
    .flatMap(({ weights, multipliers }) => [
      ...weights.map(Linear.variable),
      ...multipliers.map(({ variable }) => Linear.constant(present(pinning.get(variable)))),
    ])
    .map((form) => atLeast(form));
  return simplest(and([...signs, ...refutations.flatMap((r) => linearised(r, pinning))]), functions, meter);
}

function simplest(formula: Formula, functions: MotzkinSystem["functions"], meter: Meter): Point | undefined {
  const outcome = decide(formula, meter);
  if (typeof outcome === "string") return undefined;
  const slopes = functions.flatMap(({ coefficients }) => [...coefficients.values()]);
  return smallest(implicantAt(formula, outcome), [slopes, functions.map(({ constant }) => constant)], meter);
}
