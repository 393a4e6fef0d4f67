/**
 * Guesses ranks from samples (Syndicate, §6.2). States are constants here, so the queries are linear in the unknown
 * coefficients whatever the program does. Coefficients are capped, or guesses could approach the right one forever.
 */
import { present, range, remember } from "../../../src/collections.js";
import { atLeast, atMost } from "../../../src/math/constraint.js";
import { Template } from "../../../src/math/farkas.js";
import { and, type Formula, holdsAt, or } from "../../../src/math/formula.js";
import { Linear } from "../../../src/math/linear.js";
import type { Rational } from "../../../src/math/rational.js";
import { solutionOf } from "../../../src/math/satisfy.js";
import type { Meter } from "../../../src/math/simplex.js";
import { type Point, Supply, type Variable } from "../../../src/math/variable.js";
import type { Node } from "../../../src/program/transition.js";

export interface Space {
  readonly usable: ReadonlySet<Variable>;
  readonly largestConstant: Rational;
}

/** Unknown affine functions with whole slopes, and values for them that meet a growing list of demands. */
export class Guesser {
  private readonly supply = new Supply();
  private readonly limits: Formula[] = [];
  /** The demands that an earlier guess missed. The others are only evaluated. */
  private readonly active = new Set<Formula>();

  constructor(
    private readonly space: Space,
    private readonly largestSlope: number,
  ) {}

  /** One function for a whole loop. Each node has a constant of its own, and leaves out the variables that it lacks. */
  unknownOver(nodes: readonly Node[]): Map<Node, Template> {
    const { usable, largestConstant } = this.space;
    const shared = new Map<Variable, Linear>();
    const slopesAt = ({ variables }: Node): Map<Variable, Linear> =>
      new Map(variables.filter((v) => usable.has(v)).map((v) => [v, remember(shared, v, () => this.unknownSlope())]));
    return new Map(nodes.map((node) => [node, new Template(slopesAt(node), this.unknownUpTo(largestConstant))]));
  }

  /** Solves for the active demands, evaluates the rest, and takes in one that is violated. */
  solve(demands: readonly Formula[], meter: Meter): Point | undefined {
    for (;;) {
      const point = solutionOf(and([...this.limits, ...demands.filter((demand) => this.active.has(demand))]), meter);
      meter.spend(demands.length);
      const missed = point && demands.findLast((demand) => !holdsAt(demand, point));
      if (!missed) return point;
      this.active.add(missed);
    }
  }

  private unknownUpTo(size: Rational | number): Linear {
    const unknown = Linear.variable(this.supply.fresh("real"));
    this.limits.push(atLeast(unknown.shifted(size)), atLeast(unknown.negated().shifted(size)));
    return unknown;
  }

  /** A real with a disjunction for each gap between whole numbers, which is much faster to solve for than an integer. */
  private unknownSlope(): Linear {
    const slope = this.unknownUpTo(this.largestSlope);
    for (const k of range(this.largestSlope))
      for (const side of [slope, slope.negated()])
        this.limits.push(or([atMost(side.shifted(-k)), atLeast(side.shifted(-k - 1))]));
    return slope;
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
