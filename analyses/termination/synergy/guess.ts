/**
 * Guesses from samples (Syndicate, §6.2). States are constants here, so the queries are linear in the unknown
 * coefficients whatever the program does. Slopes are whole and their size is capped, which makes their number finite.
 */
import { present, range } from "../../../src/collections.js";
import { atLeast, atMost, type Constraint } from "../../../src/math/constraint.js";
import { Template } from "../../../src/math/farkas.js";
import { and, type Formula, holdsAt, or } from "../../../src/math/formula.js";
import { Linear } from "../../../src/math/linear.js";
import { decide } from "../../../src/math/satisfy.js";
import type { Meter } from "../../../src/math/simplex.js";
import { type Point, Supply, type Variable } from "../../../src/math/variable.js";
import type { Node } from "../../../src/program/transition.js";

/** Unknown affine functions, and values for them that meet a growing list of demands. */
export class Guesser {
  private readonly supply = new Supply();
  private readonly limits: Constraint[] = [];
  /** The demands that an earlier guess missed. The others are only evaluated. */
  private readonly active = new Set<Formula>();

  constructor(
    private readonly usable: ReadonlySet<Variable>,
    private readonly cap: number,
  ) {}

  /** A function whose slopes add up, in absolute value, to at most the cap. */
  unknownAt({ variables }: Node): Template {
    const unknown = (sort: "integer" | "real"): Linear => Linear.variable(this.supply.fresh(sort));
    const slopes = new Map(variables.filter((v) => this.usable.has(v)).map((v) => [v, unknown("integer")]));
    const sizes = [...slopes.values()].map((slope) => {
      const size = unknown("real");
      this.limits.push(atLeast(size, slope), atLeast(size, slope.negated()));
      return size;
    });
    this.limits.push(atMost(Linear.sum(sizes), Linear.constant(this.cap)));
    return new Template(slopes, unknown("real"));
  }

  /** Solves for a few demands, evaluates the rest, and takes in one that is violated. */
  solve(demands: readonly Formula[], meter: Meter): Point | undefined {
    for (;;) {
      const point = decide(and([...this.limits, ...demands.filter((demand) => this.active.has(demand))]), meter);
      if (typeof point === "string") return undefined;
      meter.spend(demands.length);
      const missed = demands.findLast((demand) => !holdsAt(demand, point));
      if (!missed) return point;
      this.active.add(missed);
    }
  }
}

/** A lexicographic tuple. Each entry is a sum of terms `max(f, 0)`, and is given by those `f`. */
export type Tuple<F> = readonly (readonly F[])[];

export const subsetsOf = <T>(items: readonly T[]): T[][] =>
  range(1 << items.length).map((omitted) => items.filter((_, index) => ((omitted >> index) & 1) === 0));

/** A sum of terms `max(f, 0)` is the greatest of the sums of some of the `f`. */
function fallsBy(before: readonly Linear[], after: readonly Linear[], amount: number): Formula {
  const [highs, lows] = [subsetsOf(before).map(Linear.sum), subsetsOf(after).map(Linear.sum)];
  return or(highs.map((high) => and(lows.map((low) => atLeast(high, low.shifted(amount))))));
}

/** One entry drops by 1 and no earlier one rises. Unless strict, it is enough that none rises. */
export function descends(before: Tuple<Linear>, after: Tuple<Linear>, isStrict: boolean): Formula {
  return range(before.length).reduceRight(
    (later, index) => {
      const falls = (amount: number): Formula => fallsBy(present(before[index]), present(after[index]), amount);
      return or([falls(1), and([falls(0), later])]);
    },
    isStrict ? or([]) : and([]),
  );
}
