/** `wellfounded bound FILE...` */
import type { InferredOptionTypes, Options } from "yargs";
import { type BoundAnswer, type BoundOptions, bound, NO_BOUND } from "../../analyses/bounds/index.js";
import { boundAnswerJson, boundAnswerText, boundVerdict } from "../../report/bound.js";
import { termcompBound } from "../../report/termcomp.js";
import type { Program } from "../../src/program/program.js";
import { type Analysis, analyseFiles } from "../analysis.js";
import { type Command, STATUS } from "../command.js";
import { withDeadline } from "../deadline.js";
import { chosenDomain } from "../domain.js";
import { ANALYSIS_FLAGS, FILES, FORMAT_FLAG } from "../flags.js";

const FLAGS = {
  ...ANALYSIS_FLAGS,
  "verdict-only": { type: "boolean", describe: "Stop at the first bound instead of lowering its degree" },
  format: FORMAT_FLAG,
} as const satisfies Record<string, Options>;

type Flags = InferredOptionTypes<typeof FLAGS>;

function bounded(file: string, program: Program, flags: Flags, choice: Pick<BoundOptions, "domain">): Analysis {
  const started = performance.now();
  const found =
    withDeadline<BoundAnswer>(flags.timeout, (budget, onProgress) =>
      bound(program, { ...choice, verdictOnly: flags["verdict-only"], budget, onProgress }),
    ) ?? NO_BOUND;
  const seconds = Math.round(performance.now() - started) / 1000;
  const answer = { ...found, timedOut: found.timedOut || seconds >= flags.timeout };
  const heading = flags.format === "termcomp" ? `${termcompBound(answer)}\n` : "";
  return {
    status: STATUS[boundVerdict(answer)],
    output: flags.json
      ? JSON.stringify(boundAnswerJson(file, program, answer, seconds))
      : heading + boundAnswerText(file, program, answer),
    certificate: (answer.proved ?? answer.termination)?.certificate,
  };
}

export const boundCommand: Command = (parser, terminal, finish) =>
  parser.command(
    "bound <files..>",
    "Bound the steps of every run by a polynomial in the inputs",
    (command) =>
      command
        .positional("files", FILES)
        .options(FLAGS)
        .epilogue(
          "Exit status: 0 bounded, 1 can run forever, 2 bad input or usage, 3 no bound found, 4 internal error.",
        ),
    async (given) => {
      const flags = { ...given, purpose: "bound" } as const;
      const choice = await chosenDomain(flags);
      finish(
        await analyseFiles(flags.files, flags, terminal, (file, program) => bounded(file, program, flags, choice)),
      );
    },
  );
