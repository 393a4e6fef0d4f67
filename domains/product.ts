/**
 * The reduced product (Cousot and Cousot, "Systematic Design of Program Analysis Frameworks", 1979): two domains side
 * by side, of which each assumes what the other describes. Neither needs to know what the other is.
 */
import { fitted, type NumericDomain } from "../src/engine/lattice.js";
import { sharpened } from "../src/math/cube.js";
import type { Region } from "../src/math/formula.js";
import { intersection } from "../src/math/region.js";

/** The states that lie in both. */
export type Pair<A, B> = readonly [A, B];

/** Each side can sharpen the other without end. */
const REDUCTION_ROUNDS = 2;

/** Covers the states of the value that lie in the region, and is never larger than the value. */
function confined<T>(domain: NumericDomain<T>, value: T, region: Region): T {
  const parts = region.map((cube) => domain.assume(value, cube));
  const covering = parts.reduce((a, b) => domain.join(a, b), domain.bottom);
  return parts.length > 1 ? domain.meet(value, covering) : covering;
}

export function product<A, B>(left: NumericDomain<A>, right: NumericDomain<B>): NumericDomain<Pair<A, B>> {
  const bottom: Pair<A, B> = [left.bottom, right.bottom];
  const isBottom = ([a, b]: Pair<A, B>): boolean => left.isBottom(a) || right.isBottom(b);
  const describe = ([a, b]: Pair<A, B>): Region => intersection(left.describe(a), right.describe(b)).map(sharpened);
  const leq = (x: Pair<A, B>, y: Pair<A, B>): boolean => isBottom(x) || (left.leq(x[0], y[0]) && right.leq(x[1], y[1]));

  function reduce(pair: Pair<A, B>, rounds: number): Pair<A, B> {
    if (isBottom(pair)) return bottom;
    if (rounds === 0) return pair;
    const region = describe(pair);
    const smaller: Pair<A, B> = [confined(left, pair[0], region), confined(right, pair[1], region)];
    return leq(pair, smaller) ? pair : reduce(smaller, rounds - 1);
  }

  const covering =
    (operation: "join" | "widen") =>
    (x: Pair<A, B>, y: Pair<A, B>): Pair<A, B> =>
      isBottom(x) ? y : isBottom(y) ? x : [left[operation](x[0], y[0]), right[operation](x[1], y[1])];

  return {
    name: `product(${left.name}, ${right.name})`,
    bottom,
    top: [left.top, right.top],
    isBottom,
    leq,
    join: covering("join"),
    // Reducing here could undo the widening, and the iteration would not end.
    widen: covering("widen"),
    meet: (x, y) => [left.meet(x[0], y[0]), right.meet(x[1], y[1])],
    assume: ([a, b], cube) => reduce([left.assume(a, cube), right.assume(b, cube)], REDUCTION_ROUNDS),
    assign: ([a, b], update) => reduce([left.assign(a, update), right.assign(b, update)], REDUCTION_ROUNDS),
    forget: ([a, b], variables) => [left.forget(a, variables), right.forget(b, variables)],
    describe,
    expresses: (constraint) => left.expresses(constraint) || right.expresses(constraint),
    forProgram: (program) => product(fitted(left, program), fitted(right, program)),
  };
}
