/** The one result type. An answer splits the inputs into those for which the property holds, fails, or is unknown. */
import type { Cube } from "../src/math/constraint.js";
import { NOWHERE, type Region } from "../src/math/formula.js";
import type { Linear } from "../src/math/linear.js";
import type { Point } from "../src/math/variable.js";
import type { LocationId } from "../src/program/program.js";

export type Verdict = "holds" | "fails" | "unknown";

/** Why a loop ends: a ranking function in pieces, each with its most significant component first. */
export interface Argument {
  readonly location: LocationId;
  readonly shape: "ordinal";
  readonly pieces: readonly { readonly when: Cube; readonly components: readonly Linear[] }[];
}

export interface Answer {
  /** `holds` for every input that meets the precondition, `fails` for some. */
  readonly verdict: Verdict;
  /** Over the inputs, and within the precondition. */
  readonly holdsWhen: Region;
  readonly failsWhen: Region;
  /** Whether the two conditions cover every input that meets the precondition. */
  readonly exact: boolean;
  /** What settled it. */
  readonly method: string;
  readonly arguments: readonly Argument[];
  /** Set if the verdict says nothing: no input meets the precondition, or `assume` discards every run. */
  readonly vacuous?: "precondition" | "assumptions";
  readonly timedOut: boolean;
  readonly warnings: readonly string[];
  /** At least the number of steps of any run from this first state, where a finite bound is known. */
  stepBound(state: Point): bigint | undefined;
}

export function unknownAnswer(): Answer {
  return {
    verdict: "unknown",
    holdsWhen: NOWHERE,
    failsWhen: NOWHERE,
    exact: false,
    method: "none",
    arguments: [],
    timedOut: false,
    warnings: [],
    stepBound: () => undefined,
  };
}
