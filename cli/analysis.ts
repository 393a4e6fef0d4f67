/** What every analysis command does with a file: read it, analyse it, print the answer and export its proof. */

import type { Result } from "../report/html/view.js";
import { Budget } from "../src/engine/budget.js";
import type { Program } from "../src/program/program.js";
import type { Certificate } from "../src/proof/certificate.js";
import { writeCertificate } from "../src/proof/format.js";
import { obligationsText } from "../src/proof/smtlib.js";
import type { Performer } from "./batch/task.js";
import { STATUS } from "./command.js";
import { examineWithin } from "./examine.js";
import { combined, type FileReport, withProgram } from "./files.js";
import { type AnalysisFlags, type Request, readingOf } from "./flags.js";
import { type Destination, notSaved, save } from "./outputs.js";

export interface Analysis extends FileReport {
  readonly certificate?: Certificate;
  readonly result: Result;
}

async function exported(
  to: Destination,
  program: Program,
  source: string,
  { certificate, result }: Analysis,
  flags: AnalysisFlags & Request,
): Promise<FileReport> {
  if (to.flag === "html") {
    const subject = { file: to.file, source, program, reading: readingOf(flags), domain: flags.domain?.join(", ") };
    return save(to, (await import("./html.js")).htmlReport(subject, result));
  }
  if (!certificate) return notSaved(to, "the answer has no certificate, since nothing was proved");
  if (to.flag === "certificate") return save(to, writeCertificate(program, readingOf(flags), certificate));
  const examined = await examineWithin(program, () => certificate, Budget.lasting(flags.timeout));
  if (!examined) return notSaved(to, "the time ran out while the obligations were listed");
  if (examined.rejection)
    return {
      ...notSaved(to, `internal error: a second check rejected the proof: ${examined.rejection.message}`),
      status: STATUS.internalError,
    };
  return save(to, obligationsText(program, examined.obligations));
}

export type Analyser = (file: string, program: Program) => Analysis | Promise<Analysis>;

export const onWholeFile =
  (analyse: Analyser): Performer =>
  ({ file, flags, destinations }) =>
    withProgram(file, flags, async (program, source) => {
      const analysis = await analyse(file, program);
      const reports: FileReport[] = [analysis];
      for (const to of destinations) reports.push(await exported(to, program, source, analysis, flags));
      return combined(...reports);
    });
