/** How each question's two sides are put, by the analyses and by the check of a certificate alike. */
import type { Question } from "../analyses/answer.js";
import { isDeterministic } from "../analyses/witness/determinism.js";
import type { Program } from "../src/program/program.js";

interface Wording {
  readonly holds: string;
  readonly fails: string;
  /** In place of `fails`, where the inputs settle the run. */
  readonly surelyFails?: string;
}

export const WORDINGS: Readonly<Record<Question, Wording>> = {
  termination: { holds: "terminates", fails: "can run forever", surelyFails: "runs forever" },
  "potential-termination": { holds: "can terminate", fails: "never terminates" },
  invariants: { holds: "the assertions hold", fails: "an assertion fails" },
  ctl: { holds: "the property holds", fails: "the property fails" },
  bound: { holds: "is bounded", fails: "has no bound" },
};

export interface Claims {
  readonly question: Question;
  /** C conditions, each left out if it is false. */
  readonly holdsWhen?: string;
  readonly failsWhen?: string;
  readonly exact: boolean;
  readonly hasPrecondition: boolean;
}

/** A sentence for each side that claims something. */
export function sentencesOf(program: Program, claims: Claims): { holds?: string; fails?: string } {
  const { question, exact, hasPrecondition } = claims;
  // A condition may have solutions, and yet none that is a floating-point value.
  const [holdsWhen, failsWhen] = [claims.holdsWhen, claims.failsWhen].map((it) => (it === "false" ? undefined : it));
  const { holds, fails, surelyFails } = WORDINGS[question];
  const always = `for every input${hasPrecondition ? " that meets the precondition" : ""}`;
  if (exact && !failsWhen) return { holds: `${holds} ${always}` };
  const failing = failsWhen && surelyFails && isDeterministic(program) ? surelyFails : fails;
  if (exact && !holdsWhen) return { fails: `${failing} ${always}` };
  return {
    holds: holdsWhen && `${holds} ${exact ? "exactly when" : "when"}  ${holdsWhen}`,
    fails: failsWhen && `${failing} when  ${failsWhen}`,
  };
}
