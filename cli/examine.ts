/** Runs the checker on a certificate, and keeps the obligations that it meets on the way. */
import { loadZ3 } from "../analyses/z3/index.js";
import type { Budget } from "../src/engine/budget.js";
import { Constraint } from "../src/math/constraint.js";
import type { Meter } from "../src/math/simplex.js";
import type { Program } from "../src/program/program.js";
import type { TransitionSystem } from "../src/program/system.js";
import type { Certificate } from "../src/proof/certificate.js";
import { check, type Finding, systemFor } from "../src/proof/checker.js";
import { Judge, type Obligation, Rejection, UNLOADED_ORACLE } from "../src/proof/judge.js";
import type { Oracle } from "../src/proof/oracle.js";
import { withDeadline } from "./deadline.js";

export interface Acceptance {
  readonly rejection?: undefined;
  readonly certificate: Certificate;
  readonly system: TransitionSystem;
  readonly finding: Finding;
  readonly restsOnZ3: boolean;
}

/** After a rejection, the last obligation is the one that failed. */
export type Examination = (Acceptance | { readonly rejection: Rejection }) & {
  readonly obligations: readonly Obligation[];
  /** Why Z3 is missing, if the rejection may be for want of it. */
  readonly warning?: string;
};

/** The certificate comes as a function, since reading one can already reject it. */
export function examine(program: Program, read: () => Certificate, meter?: Meter, oracle?: Oracle): Examination {
  const obligations: Obligation[] = [];
  try {
    const certificate = read();
    const system = systemFor(program, certificate, meter);
    const judge = new Judge(meter, (obligation) => obligations.push(obligation), oracle);
    const finding = check(system, certificate, judge);
    return { certificate, system, finding, restsOnZ3: judge.restsOnOracle, obligations };
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    // A fault in the proof's structure has no formula. Without one, a solver would confirm all that is on the list.
    const last = obligations.at(-1);
    if (!last || !error.message.endsWith(last.name))
      obligations.push({ name: error.message, premise: Constraint.TRUE, conclusion: Constraint.FALSE });
    return { rejection: error, obligations };
  }
}

/** Loads Z3 only if the certificate needs it. Gives `undefined` if the time runs out. */
export async function examineWithin(
  program: Program,
  read: () => Certificate,
  budget: Budget,
): Promise<Examination | undefined> {
  const first = withDeadline<Examination>(budget, () => examine(program, read, budget, UNLOADED_ORACLE));
  if (!first?.rejection?.wantsOracle) return first;
  const oracle = await loadZ3(budget);
  if (typeof oracle === "string") {
    const linear = withDeadline<Examination>(budget, () => examine(program, read, budget));
    return linear?.rejection?.wantsOracle ? { ...linear, warning: oracle } : linear;
  }
  const second = withDeadline<Examination>(budget, () => examine(program, read, budget, oracle));
  return second?.rejection && budget.timedOut ? undefined : second;
}
