/** The one result type. An answer splits the inputs into those for which the property holds, fails, or is unknown. */

import { EVERYWHERE, NOWHERE, type Region } from "../src/math/formula.js";
import type { Point } from "../src/math/variable.js";
import type { LocationId } from "../src/program/program.js";
import type { Certificate } from "../src/proof/certificate.js";
import type { Verdict } from "../src/proof/checker.js";
import type { Oracle } from "../src/proof/oracle.js";
import type { Argument } from "./arguments.js";
import type { Eventuality } from "./ctl/eventualities.js";
import type { Witness } from "./witness/index.js";

export type Question = Certificate["claim"];

export interface Answer {
  readonly question: Question;
  /** `holds` for every input that meets the precondition, `fails` for some. */
  readonly verdict: Verdict;
  /** Over the inputs, and within the precondition. */
  readonly holdsWhen: Region;
  readonly failsWhen: Region;
  /** Left out if it takes long to describe. */
  readonly unknownWhen?: Region;
  /** Whether the two conditions cover every input that meets the precondition. */
  readonly exact: boolean;
  /** What settled it. */
  readonly method: string;
  /** Backs all that the answer claims, and has passed the checker. An answer that claims nothing has none. */
  readonly certificate?: Certificate;
  /** Whether the checker took Z3's word for an obligation. */
  readonly restsOnZ3?: boolean;
  readonly arguments: readonly Argument[];
  /** For `ctl`: how soon the goals of the property come. */
  readonly eventualities: readonly Eventuality[];
  /** For `ctl`: inputs, though not all, for which the property holds because `assume` discards every run. */
  readonly noRunWhen: Region;
  /** The loops that keep the answer from being exact. */
  readonly blamed: readonly LocationId[];
  /** Set if the verdict says nothing: no input meets the precondition, or `assume` discards every run. */
  readonly vacuous?: "precondition" | "assumptions";
  readonly timedOut: boolean;
  readonly warnings: readonly string[];
  /** At least the number of steps of any run from this first state, where a finite bound is known. */
  stepBound(state: Point): bigint | undefined;
  /** An example of failure. It is made on demand, so that it takes nothing from the analysis. */
  witness(): Witness | undefined;
  /** Set if the analysis has paused for Z3. Given the oracle, or the reason why there is none, it goes on. Call it once. */
  readonly resume?: (oracle: Oracle | string) => Answer;
}

export function unknownAnswer(question: Question = "termination"): Answer {
  return {
    question,
    verdict: "unknown",
    holdsWhen: NOWHERE,
    failsWhen: NOWHERE,
    unknownWhen: EVERYWHERE,
    exact: false,
    method: "none",
    arguments: [],
    eventualities: [],
    noRunWhen: NOWHERE,
    blamed: [],
    timedOut: false,
    warnings: [],
    stepBound: () => undefined,
    witness: () => undefined,
  };
}
