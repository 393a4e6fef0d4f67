/** Runs an analysis under the shared flags, and reports its answer. */
import { type Answer, type Question, unknownAnswer } from "../analyses/answer.js";
import type { AnalysisOptions } from "../analyses/progress.js";
import { answerJson } from "../report/json.js";
import { termcompVerdict } from "../report/termcomp.js";
import { answerText } from "../report/text.js";
import type { Program } from "../src/program/program.js";
import type { Analysis } from "./analysis.js";
import { STATUS } from "./command.js";
import { withDeadline } from "./deadline.js";
import type { AnalysisFlags } from "./flags.js";

export function answered(
  file: string,
  program: Program,
  flags: AnalysisFlags & { readonly purpose: Question; readonly format?: "termcomp" },
  analyse: (options: AnalysisOptions) => Answer,
): Analysis {
  const started = performance.now();
  const found =
    withDeadline<Answer>(flags.timeout, (budget, onProgress) =>
      analyse({ verdictOnly: flags["verdict-only"], budget, onProgress }),
    ) ?? unknownAnswer(flags.purpose);
  const seconds = Math.round(performance.now() - started) / 1000;
  const answer = { ...found, timedOut: found.timedOut || (!found.exact && seconds >= flags.timeout) };
  const heading = flags.format === "termcomp" ? `${termcompVerdict(answer)}\n` : "";
  return {
    status: STATUS[answer.verdict],
    output: flags.json
      ? JSON.stringify(answerJson(file, program, answer, seconds))
      : heading + answerText(file, program, answer),
    certificate: answer.certificate,
  };
}
