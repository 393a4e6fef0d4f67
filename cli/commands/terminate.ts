/** `wellfounded terminate FILE...` */
import type { InferredOptionTypes, Options } from "yargs";
import { type Answer, unknownAnswer } from "../../analyses/answer.js";
import { METHODS, terminate } from "../../analyses/termination/index.js";
import { domainNamed } from "../../domains/registry.js";
import { answerJson } from "../../report/json.js";
import { answerText } from "../../report/text.js";
import type { Program } from "../../src/program/program.js";
import { type Analysis, analyseFiles } from "../analysis.js";
import { type Command, STATUS, UsageError } from "../command.js";
import { withDeadline } from "../deadline.js";
import { ANALYSIS_FLAGS, oneOf } from "../flags.js";

const FLAGS = {
  method: oneOf("method", "Run this method alone", METHODS),
  potential: { type: "boolean", describe: "Ask whether some run ends, not whether all do" },
  ...ANALYSIS_FLAGS,
} as const satisfies Record<string, Options>;

function analyse(file: string, program: Program, flags: InferredOptionTypes<typeof FLAGS>): Analysis {
  const started = performance.now();
  const { method, potential, "verdict-only": verdictOnly } = flags;
  const domain = flags.domain === undefined ? undefined : domainNamed(flags.domain);
  const found =
    withDeadline<Answer>(flags.timeout, (budget, onProgress) =>
      terminate(program, { method, potential, domain, verdictOnly, budget, onProgress }),
    ) ?? unknownAnswer(potential ? "potential-termination" : "termination");
  const seconds = Math.round(performance.now() - started) / 1000;
  const answer = { ...found, timedOut: found.timedOut || (!found.exact && seconds >= flags.timeout) };
  return {
    status: STATUS[answer.verdict],
    output: flags.json ? JSON.stringify(answerJson(file, program, answer, seconds)) : answerText(file, program, answer),
    certificate: answer.certificate,
  };
}

export const terminateCommand: Command = (parser, terminal, finish) =>
  parser.command(
    "terminate <files..>",
    "Find the inputs for which every run ends",
    (command) =>
      command
        .positional("files", { type: "string", array: true, demandOption: true, describe: "C files" })
        .options(FLAGS)
        .check(({ potential, method }) => {
          if (potential && method) throw new UsageError("--potential has one method of its own, and excludes --method");
          return true;
        }),
    async (flags) =>
      finish(await analyseFiles(flags.files, flags, terminal, (file, program) => analyse(file, program, flags))),
  );
