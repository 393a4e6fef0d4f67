/** Worst-case bounds, as plain data. */
import { bound as analyse } from "../analyses/bounds/index.js";
import { boundVerdict, costJson } from "../report/bound.js";
import { writeCertificate } from "../src/proof/format.js";
import { type Result, requireProgram } from "./analyses.js";
import { analysisOptions, type Options } from "./options.js";
import type { ReadProgram } from "./parse.js";

export interface BoundResult extends Pick<Result, "verdict" | "certificate" | "timedOut" | "warnings"> {
  /** At least the number of steps of any run, as an expression over the inputs. Absent if none was found. */
  readonly bound?: string;
  readonly degree?: number;
}

/** How many steps can a run take? */
export function bound(program: ReadProgram, options: Options = {}): BoundResult {
  requireProgram(program);
  const answer = analyse(program, analysisOptions(options));
  const { proved, timedOut, warnings } = answer;
  const cost = proved && (costJson(program, proved) as Pick<BoundResult, "bound" | "degree">);
  const certificate = proved && writeCertificate(program, program.reading ?? {}, proved.certificate);
  return { verdict: boundVerdict(answer), bound: cost?.bound, degree: cost?.degree, certificate, timedOut, warnings };
}
