/** Certificates written as JSON, by a test or by the analysis, and what the checker makes of them. */
import { terminate } from "../../analyses/termination/index.js";
import { examine } from "../../cli/examine.js";
import { Budget } from "../../src/engine/budget.js";
import { loopHeads } from "../../src/program/system.js";
import { readCertificate, writeCertificate } from "../../src/proof/format.js";

export const atLeastZero = (form) => ({ is: ">=", form });
export const TRUE = atLeastZero({});
export const FALSE = atLeastZero({ 1: "-1" });

export const rank = (components, unit) => ({ rule: "rank", shape: "lexicographic", components, unit });
export const invariant = (holds) => ({ rule: "invariant", holds });
export const refine = (versions) => ({ rule: "refine", versions });
export const chain = (...nodes) => ({ rule: "chain", nodes });
export const part = (nodes, steps = [], parts = []) => ({ nodes, steps, parts });

export const claim = ({ steps = [], parts = [], when = TRUE, cutPoints = [] }) => ({
  format: "wellfounded-certificate",
  version: 1,
  reading: {},
  claim: "termination",
  cutPoints,
  holds: { when, proof: { steps, parts } },
});

/** The names of the loop heads, in the order of the source. */
export const headsOf = (program) =>
  loopHeads(program)
    .map((id) => program.locations[id])
    .sort((a, b) => a.position.line - b.position.line || a.position.column - b.position.column)
    .map(({ name }) => name);

export const judged = (program, json) => examine(program, () => readCertificate(JSON.stringify(json)).about(program));

export function found(program, method) {
  const { certificate } = terminate(program, { method, budget: Budget.lasting() });
  return certificate && JSON.parse(writeCertificate(program, {}, certificate));
}
