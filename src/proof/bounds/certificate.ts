/** Certificates of worst-case bounds. They give functions by node, and the checker works out what those bound. */
import type { Linear } from "../../math/linear.js";
import type { Rational } from "../../math/rational.js";
import type { ByNode, NodeName, Step } from "../certificate.js";

/** The steps that keep every finite run, with its inputs and its length. The others keep only tails of infinite runs. */
export type Reshaping = Extract<Step, { rule: "invariant" | "refine" | "chain" }>;

export const MEASURE_RULES = ["size", "potential", "phases"] as const;

interface Forms {
  readonly forms: ByNode<readonly Linear[]>;
}

export interface PlainMeasure extends Forms {
  /**
   * - `size` bounds how large the forms get.
   * - `potential` bounds the firings that lower the greatest of the forms while it is at least 1.
   * - `phases` bounds the firings for which the forms, in order, are a nested ranking function.
   */
  readonly rule: (typeof MEASURE_RULES)[number];
}

/** Bounds the firings in which a leader, the first form, is not yet passed by a pursuer that multiplies faster. */
export interface Race extends Forms {
  readonly rule: "race";
  /** A firing multiplies the leader by at most `slow`, and the pursuer by at least `fast`. */
  readonly slow: Rational;
  readonly fast: Rational;
}

/** Bounds the firings that lower a tuple by the points of a nest of ranges. A node has the tuple, then as many limits. */
export interface Image extends Forms {
  readonly rule: "image";
  /** For each range, how far its end moves with each of the outer components. */
  readonly slopes: readonly (readonly Rational[])[];
}

export type Measure = PlainMeasure | Race | Image;

export interface BoundCertificate {
  readonly claim: "bound";
  readonly cutPoints: readonly NodeName[];
  /** The steps of every run are bounded by a polynomial in the sizes of the inputs, of at most this degree. */
  readonly degree: number;
  readonly steps: readonly Reshaping[];
  /** Each may use what the earlier ones have shown. */
  readonly measures: readonly Measure[];
  /** It speaks of all inputs, so it has no sides. */
  readonly holds?: undefined;
  readonly fails?: undefined;
}
