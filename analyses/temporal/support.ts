/** A claim side by side with evidence that the checker has accepted, for those who read it to explain an answer. */

import { present } from "../../src/collections.js";
import { Constraint } from "../../src/math/constraint.js";
import { and, or } from "../../src/math/formula.js";
import type { TransitionSystem } from "../../src/program/system.js";
import type { Evidence, TemporalCertificate } from "../../src/proof/certificate.js";
import type { Claim, NodeSet, StateClaim } from "../../src/proof/claims.js";
import { claimOf, LIVENESS } from "../../src/proof/ctl.js";
import { nodeSet } from "../../src/proof/temporal.js";
import { NO_EVIDENCE } from "./valuation.js";

export interface Support {
  readonly claim: Claim;
  readonly evidence: Evidence;
  /** Where the evidence shows the claim. */
  readonly at: NodeSet;
  readonly operands: readonly Support[];
}

const regionOf = (evidence?: Evidence): NodeSet => nodeSet(evidence?.region ?? new Map());

export function supportOf(claim: Claim, evidence: Evidence | undefined): Support {
  if (claim.kind === "state") return { claim, evidence: NO_EVIDENCE, at: claim.holdsAt, operands: [] };
  if (!evidence) return { claim, evidence: NO_EVIDENCE, at: () => Constraint.FALSE, operands: [] };
  const operands = claim.operands.map((operand, index) => supportOf(operand, evidence.operands[index]));
  const joined: NodeSet = (node) => (claim.kind === "and" ? and : or)(operands.map(({ at }) => at(node)));
  return { claim, evidence, at: "quantifier" in claim ? regionOf(evidence) : joined, operands };
}

export const livenessIn = ({ liveness }: Pick<TemporalCertificate, "liveness">): StateClaim => ({
  kind: "state",
  text: LIVENESS.text,
  holdsAt: regionOf(liveness?.live),
  failsAt: regionOf(liveness?.dead),
});

/** The program's property, as a `ctl` certificate means it. */
export const claimIn = (system: TransitionSystem, certificate: Pick<TemporalCertificate, "liveness">): Claim =>
  claimOf(present(system.program.property), system, livenessIn(certificate));
