/** Intervals (Cousot and Cousot, 1976): a lower and an upper bound for each variable, rational and possibly strict. */
import type { NumericDomain } from "../src/engine/lattice.js";
import {
  addBounds,
  type Bound,
  bounding,
  excludesZero,
  isWithin,
  looser,
  roundBound,
  scaleBound,
  tighter,
  weakBound,
  ZERO_BOUND,
} from "../src/math/bound.js";
import { Linear } from "../src/math/linear.js";
import { Rational } from "../src/math/rational.js";
import { lift, type State, type ValueDomain } from "./values.js";

/** The numbers `x` with `x` within `up` and `-x` within `down`, so that both ends are treated alike. */
export interface Interval {
  readonly down: Bound;
  readonly up: Bound;
}

const isEmpty = ({ down, up }: Interval): boolean => excludesZero(addBounds(down, up));

const endwise =
  (combine: (a: Bound, b: Bound) => Bound) =>
  (a: Interval, b: Interval): Interval => ({ down: combine(a.down, b.down), up: combine(a.up, b.up) });

const covering =
  (combine: (a: Bound, b: Bound) => Bound) =>
  (a: Interval, b: Interval): Interval =>
    isEmpty(a) ? b : isEmpty(b) ? a : endwise(combine)(a, b);

export const intervalValues: ValueDomain<Interval> = {
  name: "intervals",
  bottom: { down: weakBound(Rational.MINUS_ONE), up: weakBound(Rational.MINUS_ONE) },
  top: { down: undefined, up: undefined },
  leq: (a, b) => (isWithin(a.down, b.down) && isWithin(a.up, b.up)) || isEmpty(a),
  join: covering(looser),
  meet: endwise(tighter),
  widen: covering((old, next) => (isWithin(next, old) ? old : undefined)),
  constant: (value) => ({ down: weakBound(value.negated()), up: weakBound(value) }),
  add: endwise(addBounds),
  scale({ down, up }, factor) {
    const [near, far] = [scaleBound(down, factor.abs()), scaleBound(up, factor.abs())];
    return factor.sign > 0 ? { down: near, up: far } : { down: far, up: near };
  },
  satisfying: (relation) => ({
    down: relation === "multiple" ? undefined : { value: Rational.ZERO, strict: relation === ">" },
    up: relation === "==" ? ZERO_BOUND : undefined,
  }),
  integers: ({ down, up }) => ({ down: roundBound(down), up: roundBound(up) }),
  describe: ({ down, up }, variable) => [
    bounding(Linear.variable(variable).negated(), down),
    bounding(Linear.variable(variable), up),
  ],
  expresses: (constraint) => constraint.isConvex,
};

export const intervals: NumericDomain<State<Interval>> = lift(intervalValues);
