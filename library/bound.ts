/** Worst-case bounds, as plain data. */
import { bound as analyse } from "../analyses/bounds/index.js";
import { boundOf, boundVerdict, type StepBound } from "../report/bound.js";
import { writeCertificate } from "../src/proof/format.js";
import { type Result, requireNoProperty } from "./analyses.js";
import { analysisOptions, type Options } from "./options.js";
import type { ReadProgram } from "./parse.js";

/** It has no `bound` and no `degree` if none was found. The certificate is then about termination. */
export type BoundResult = Pick<Result, "verdict" | "certificate" | "timedOut" | "warnings"> & Partial<StepBound>;

/** How many steps can a run take? */
export function bound(program: ReadProgram, options: Options = {}): BoundResult {
  requireNoProperty(program);
  const answer = analyse(program, analysisOptions(options));
  const { proved, termination, timedOut, warnings } = answer;
  const proof = (proved ?? termination)?.certificate;
  const certificate = proof && writeCertificate(program, program.reading ?? {}, proof);
  return { verdict: boundVerdict(answer), ...(proved && boundOf(program, proved)), certificate, timedOut, warnings };
}
