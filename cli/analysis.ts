/** What every analysis command does with its files: read each, analyse it, print the answer and export its proof. */
import type { Program } from "../src/program/program.js";
import type { Certificate } from "../src/proof/certificate.js";
import { writeCertificate } from "../src/proof/format.js";
import { obligationsText } from "../src/proof/smtlib.js";
import { gravest, STATUS, type Status, type Terminal } from "./command.js";
import { withDeadline } from "./deadline.js";
import { type Examination, examine } from "./examine.js";
import { combined, type FileReport, show, withProgram } from "./files.js";
import { type AnalysisFlags, type Request, readingOf } from "./flags.js";
import { type Destination, destinationsOf, notSaved, save } from "./outputs.js";

export interface Analysis extends FileReport {
  readonly certificate?: Certificate;
}

function exported(
  to: Destination,
  program: Program,
  { certificate }: Analysis,
  flags: AnalysisFlags & Request,
): FileReport {
  if (!certificate) return notSaved(to, "the answer has no certificate, since nothing was proved");
  if (to.flag === "certificate") return save(to, writeCertificate(program, readingOf(flags), certificate));
  const examined = withDeadline<Examination>(flags.timeout, (budget) => examine(program, () => certificate, budget));
  if (!examined) return notSaved(to, "the time ran out while the obligations were listed");
  if (examined.rejection)
    return {
      ...notSaved(to, `internal error: a second check rejected the proof: ${examined.rejection.message}`),
      status: STATUS.internalError,
    };
  return save(to, obligationsText(program, examined.obligations));
}

export async function analyseFiles(
  files: readonly string[],
  flags: AnalysisFlags & Request,
  terminal: Terminal,
  analyse: (file: string, program: Program) => Analysis,
): Promise<Status> {
  const destinations = destinationsOf(files, flags);
  const statuses: Status[] = [];
  for (const file of files) {
    const report = await withProgram(file, flags, (program) => {
      const analysis = analyse(file, program);
      return combined(analysis, ...destinations(file).map((to) => exported(to, program, analysis, flags)));
    });
    statuses.push(show(report, terminal));
  }
  return gravest(statuses);
}
