/**
 * The measures that bound one stretch of a run at a time. A stretch begins at a reset, and lasts while the firings keep
 * to the measure's law. Its counted firings are bounded in terms of the values with which it begins.
 */
import { present } from "../../collections.js";
import { atLeast, atMost, Constraint } from "../../math/constraint.js";
import { and, type Formula } from "../../math/formula.js";
import { Linear } from "../../math/linear.js";
import { Polynomial } from "../../math/polynomial.js";
import { Rejection } from "../judge.js";
import type { Measure, Race } from "./certificate.js";
import { imageLaw } from "./image.js";

type Forms = readonly Linear[];

export interface Law {
  /** How many forms a node needs to take part. */
  readonly width: number;
  /** What a counted firing does. */
  advances(old: Forms, next: Forms): Formula;
  /** What any other firing of the stretch does. */
  keeps(old: Forms, next: Forms): Formula;
  /** The values on which the length of a stretch depends. */
  stakes(forms: Forms): Forms;
  /** Bounds the counted firings of a stretch whose stakes begin at no more than these heights, in order. */
  length(heights: readonly Polynomial[]): Polynomial;
}

/** After `n` firings the last of `k` forms is at most `Σ (M · C(n, j) - C(n, j + 1))` over `j < k`: negative from `k · (M + 1)` on. */
function nestedLaw({ forms }: Measure): Law {
  const width = Math.max(1, ...[...forms.values()].map(({ length }) => length));
  return {
    width,
    advances: (old, next) =>
      and([
        atLeast(present(old.at(-1))),
        ...next.map((value, i) => atMost(value, Linear.sum(old.slice(Math.max(0, i - 1), i + 1)).shifted(-1))),
      ]),
    keeps: (old, next) => and(next.map((value, i) => atMost(value, present(old[i])))),
    stakes: (all) => all,
    length: (heights) => Polynomial.envelope(heights).plus(Polynomial.ONE).times(width),
  };
}

/** After `n` firings the leader is still ahead only if `M >= (fast / slow)^n >= 1 + n · (fast / slow - 1)`. */
function raceLaw({ slow, fast }: Race): Law {
  if (slow.sign <= 0 || fast.compare(slow) <= 0) throw new Rejection("the rates of a race have 0 < slow < fast");
  const keeps = ([leader, pursuer]: Forms, [nextLeader, nextPursuer]: Forms): Formula =>
    leader && pursuer && nextLeader && nextPursuer
      ? and([
          atLeast(pursuer, Linear.ONE),
          atMost(nextLeader, leader.times(slow)),
          atLeast(nextPursuer, pursuer.times(fast)),
        ])
      : Constraint.FALSE;
  return {
    width: 2,
    advances: (old, next) => and([keeps(old, next), atLeast(present(old[0]), present(old[1]))]),
    keeps,
    stakes: (forms) => forms.slice(0, 1),
    length: (heights) =>
      Polynomial.envelope(heights)
        .times(slow.over(fast.minus(slow)))
        .plus(Polynomial.ONE),
  };
}

export function lawOf(measure: Measure): Law | undefined {
  if (measure.rule === "image") return imageLaw(measure);
  return measure.rule === "race" ? raceLaw(measure) : measure.rule === "phases" ? nestedLaw(measure) : undefined;
}
