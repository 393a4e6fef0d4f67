/** Runs the checker on a certificate, and keeps the obligations that it meets on the way. */
import { Constraint } from "../src/math/constraint.js";
import type { Meter } from "../src/math/simplex.js";
import type { Program } from "../src/program/program.js";
import type { TransitionSystem } from "../src/program/system.js";
import type { Certificate } from "../src/proof/certificate.js";
import { check, type Finding, systemFor } from "../src/proof/checker.js";
import { Judge, type Obligation, Rejection } from "../src/proof/judge.js";

export interface Acceptance {
  readonly rejection?: undefined;
  readonly certificate: Certificate;
  readonly system: TransitionSystem;
  readonly finding: Finding;
}

/** After a rejection, the last obligation is the one that failed. */
export type Examination = (Acceptance | { readonly rejection: Rejection }) & {
  readonly obligations: readonly Obligation[];
};

/** The certificate comes as a function, since reading one can already reject it. */
export function examine(program: Program, read: () => Certificate, meter?: Meter): Examination {
  const obligations: Obligation[] = [];
  try {
    const certificate = read();
    const system = systemFor(program, certificate, meter);
    const finding = check(system, certificate, new Judge(meter, (obligation) => obligations.push(obligation)));
    return { certificate, system, finding, obligations };
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    // A fault in the proof's structure has no formula. Without one, a solver would confirm all that is on the list.
    const last = obligations.at(-1);
    if (!last || !error.message.endsWith(last.name))
      obligations.push({ name: error.message, premise: Constraint.TRUE, conclusion: Constraint.FALSE });
    return { rejection: error, obligations };
  }
}
