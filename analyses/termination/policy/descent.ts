/**
 * The greatest fixpoint of a policy below given bounds, with the reason why iteration converges to it.
 *
 * A policy σ is monotone and convex. So at the mean p of its first iterates, σ(p) < p in every bound that moves at all.
 * Either σ lowers p - t·d by a fixed amount for some direction d and all t >= 0, and those bounds fall without end; or
 * it shrinks the segment from its least fixpoint to p by a fixed factor, and that fixpoint is the only one below.
 */
import { present } from "../../../src/collections.js";
import { atLeast, atMost } from "../../../src/math/constraint.js";
import { Linear } from "../../../src/math/linear.js";
import { Rational } from "../../../src/math/rational.js";
import { type Meter, Simplex } from "../../../src/math/simplex.js";
import { type Point, Supply, type Variable } from "../../../src/math/variable.js";

/** Each bound is a real variable. Its next value is the greatest of its terms, whose coefficients are not negative. */
export type Policy = ReadonlyMap<Variable, readonly Linear[]>;

/** Infinitely many iterations at once. */
export interface Jump {
  /** Left out if the bounds that have a distance fall without end. */
  readonly limit?: Point;
  /** A form in one bound each. It is at most 1, and each iteration takes the greatest of them down at the rate. */
  readonly distances: ReadonlyMap<Variable, Linear>;
  readonly rate: Rational;
}

export interface Descent {
  /** Each comes from the one before by the policy. */
  readonly iterates: readonly Point[];
  /** From the last iterate, unless that is a fixpoint. */
  readonly jump?: Jump;
}

const valueAt = (point: Point, bound: Variable): Rational => present(point.get(bound));
const least = (values: readonly Rational[]): Rational => values.reduce((a, b) => a.min(b));

export const greatestAt = (terms: readonly Linear[], bounds: Point): Rational =>
  terms.map((term) => term.evaluate(bounds)).reduce((a, b) => a.max(b));

const applied = (policy: Policy, bounds: Point): Point =>
  new Map([...policy].map(([bound, terms]) => [bound, greatestAt(terms, bounds)]));

const lowered = (before: Point, after: Point): Variable[] =>
  [...after].flatMap(([bound, value]) => (before.get(bound)?.equals(value) ? [] : [bound]));

/** The policy must not raise `start`, and its terms may mention only bounds that have a value there. */
export function descend(policy: Policy, start: Point, meter: Meter): Descent {
  const first = applied(policy, start);
  const iterates = [first];
  let moving: Variable[] = [];
  // Once a round moves no further bound, no later one does.
  for (let last = first; ; ) {
    meter.spend(policy.size);
    const next = applied(policy, last);
    if (lowered(last, next).length === 0) return { iterates };
    const moved = lowered(first, next);
    if (moved.length === moving.length) break;
    [moving, last] = [moved, next];
    iterates.push(next);
  }
  const averaged = iterates.slice(0, -1);
  const meanOf = (bound: Variable): Rational =>
    averaged.reduce((sum, point) => sum.plus(valueAt(point, bound)), Rational.ZERO).over(Rational.of(averaged.length));
  const mean = new Map([...policy.keys()].map((bound) => [bound, meanOf(bound)]));
  const resting = new Map(
    [...mean].flatMap(([bound, value]) => (moving.includes(bound) ? [] : [[bound, Linear.constant(value)] as const])),
  );
  const active = new Map(moving.map((bound) => [bound, present(policy.get(bound)).map((t) => t.substitute(resting))]));
  return { iterates, jump: endlessFall(active, mean, meter) ?? convergence(active, mean, meter) };
}

/** The first linear program: a direction of largest support in which each term falls as fast as its bound. */
function endlessFall(policy: Policy, mean: Point, meter: Meter): Jump | undefined {
  const supply = Supply.above(policy.keys());
  const rows = [...policy].map(([bound, terms]) => {
    const [speed, counted] = [Linear.variable(bound), Linear.variable(supply.fresh("real"))];
    const keepUp = terms.map((term) => atLeast(term.withConstant(0), speed));
    return { counted, constraints: [atLeast(speed), atMost(counted, speed), atMost(counted, Linear.ONE), ...keepUp] };
  });
  const constraints = rows.flatMap((row) => row.constraints);
  const simplex = present(Simplex.feasible(constraints, meter));
  simplex.maximize(Linear.sum(rows.map(({ counted }) => counted)));
  const speeds = [...simplex.point()].filter(([bound, speed]) => policy.has(bound) && speed.sign > 0);
  if (speeds.length === 0) return undefined;
  const distances = new Map(speeds.map(([bound, speed]) => [bound, scaled(bound, valueAt(mean, bound), speed)]));
  const next = applied(policy, mean);
  return { distances, rate: least([...distances.values()].map((distance) => distance.evaluate(next).negated())) };
}

/** The second linear program: the least bounds that the policy does not raise. */
function convergence(policy: Policy, mean: Point, meter: Meter): Jump {
  const constraints = [...policy].flatMap(([bound, terms]) => terms.map((t) => atLeast(Linear.variable(bound), t)));
  const simplex = present(Simplex.feasible(constraints, meter));
  present(simplex.minimize(Linear.of([...policy.keys()].map((bound) => [bound, 1]))));
  const limit = new Map([...mean, ...simplex.point()]);
  const distances = new Map(
    [...policy.keys()].map((bound) => {
      const border = valueAt(limit, bound);
      return [bound, scaled(bound, border, valueAt(mean, bound).minus(border))];
    }),
  );
  const factor = greatestAt([...distances.values()], applied(policy, mean));
  // With a factor of 0 the next iterate is the limit, and any rate will do.
  return { limit, distances, rate: factor.isZero ? Rational.ONE : Rational.ONE.over(factor).minus(Rational.ONE) };
}

const scaled = (bound: Variable, origin: Rational, unit: Rational): Linear =>
  Linear.variable(bound).shifted(origin.negated()).times(Rational.ONE.over(unit));
