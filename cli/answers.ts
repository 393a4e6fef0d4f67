/** Runs an analysis under the shared flags, and reports its answer. */

import { type Answer, type Question, unknownAnswer } from "../analyses/answer.js";
import type { AnalysisOptions } from "../analyses/progress.js";
import { remainderOf } from "../analyses/z3/index.js";
import { answerJson } from "../report/json.js";
import { answerRemarks } from "../report/sarif.js";
import { termcompVerdict } from "../report/termcomp.js";
import { answerText } from "../report/text.js";
import type { Budget } from "../src/engine/budget.js";
import type { Program } from "../src/program/program.js";
import type { Analysis } from "./analysis.js";
import { STATUS } from "./command.js";
import { withDeadline } from "./deadline.js";
import type { AnalysisFlags } from "./flags.js";
import { allowanceOf } from "./memory.js";

/** The best answer in the time given. Loading Z3, if the analysis asks for it, counts toward that time. */
async function answerWithin(
  budget: Budget,
  analyse: (options: AnalysisOptions) => Answer,
): Promise<Answer | undefined> {
  let latest: Answer | undefined;
  const onProgress = (answer: Answer): void => {
    latest = answer;
  };
  const first = withDeadline<Answer>(budget, () => analyse({ budget, onProgress, mayPause: true }));
  const remainder = first && (await remainderOf(first, budget));
  return (remainder ? withDeadline<Answer>(budget, remainder) : first) ?? latest;
}

export async function answered(
  file: string,
  program: Program,
  flags: AnalysisFlags & { readonly purpose: Question },
  analyse: (options: AnalysisOptions) => Answer,
): Promise<Analysis> {
  const started = performance.now();
  const { budget, explained } = allowanceOf(flags.timeout);
  const found =
    (await answerWithin(budget, (options) => analyse({ ...options, verdictOnly: flags["verdict-only"] }))) ??
    unknownAnswer(flags.purpose);
  const seconds = Math.round(performance.now() - started) / 1000;
  const answer = explained({ ...found, timedOut: found.timedOut || (!found.exact && seconds >= flags.timeout) });
  const heading = flags.format === "termcomp" ? `${termcompVerdict(answer)}\n` : "";
  return {
    status: STATUS[answer.verdict],
    output: flags.json
      ? JSON.stringify(answerJson(file, program, answer, seconds))
      : heading + answerText(file, program, answer),
    remarks: flags.format === "sarif" ? answerRemarks(file, program, answer) : [],
    certificate: answer.certificate,
    result: { analysis: flags.purpose === "ctl" ? "ctl" : "terminate", answer },
  };
}
