/** `wellfounded bound FILE...` */
import type { Options } from "yargs";
import { type BoundAnswer, type BoundOptions, bound, NO_BOUND } from "../../analyses/bounds/index.js";
import { boundAnswerJson, boundAnswerText, boundVerdict } from "../../report/bound.js";
import { boundRemarks } from "../../report/sarif.js";
import { termcompBound } from "../../report/termcomp.js";
import type { Program } from "../../src/program/program.js";
import { type Analysis, onWholeFile } from "../analysis.js";
import { runBatch } from "../batch/index.js";
import type { Performer, TaskFlags } from "../batch/task.js";
import { type Command, STATUS } from "../command.js";
import { withDeadline } from "../deadline.js";
import { chosenDomain } from "../domain.js";
import { ANALYSIS_FLAGS, FILES, FORMAT_FLAG } from "../flags.js";
import { allowanceOf } from "../memory.js";

const FLAGS = {
  ...ANALYSIS_FLAGS,
  "verdict-only": { type: "boolean", describe: "Stop at the first bound instead of lowering its degree" },
  format: FORMAT_FLAG,
} as const satisfies Record<string, Options>;

function bounded(file: string, program: Program, flags: TaskFlags, choice: Pick<BoundOptions, "domain">): Analysis {
  const started = performance.now();
  const { budget, explained } = allowanceOf(flags.timeout);
  const found =
    withDeadline<BoundAnswer>(budget, (_, onProgress) =>
      bound(program, { ...choice, verdictOnly: flags["verdict-only"], budget, onProgress }),
    ) ?? NO_BOUND;
  const seconds = Math.round(performance.now() - started) / 1000;
  const answer = explained({ ...found, timedOut: found.timedOut || seconds >= flags.timeout });
  const heading = flags.format === "termcomp" ? `${termcompBound(answer)}\n` : "";
  return {
    status: STATUS[boundVerdict(answer)],
    output: flags.json
      ? JSON.stringify(boundAnswerJson(file, program, answer, seconds))
      : heading + boundAnswerText(file, program, answer),
    remarks: flags.format === "sarif" ? boundRemarks(file, program, answer) : [],
    certificate: (answer.proved ?? answer.termination)?.certificate,
    result: { analysis: "bound", answer },
  };
}

export async function boundPerformer(flags: TaskFlags): Promise<Performer> {
  const choice = await chosenDomain(flags);
  return onWholeFile((file, program) => bounded(file, program, flags, choice));
}

export const boundCommand: Command = (parser, terminal, finish) =>
  parser.command(
    "bound <files..>",
    "Bound the steps of every run by a polynomial in the inputs",
    (command) =>
      command
        .positional("files", FILES)
        .options(FLAGS)
        .example([
          ["$0 bound sort.c", "How many steps at most?"],
          ["$0 bound gcd.koat --format termcomp", "Answer as in the competition"],
        ])
        .epilogue(
          "Exit status: 0 bounded, 1 can run forever, 2 bad input or usage, 3 no bound found, 4 internal error.",
        ),
    async (given) => {
      const flags = { ...given, purpose: "bound" } as const;
      finish(await runBatch(flags, terminal, await boundPerformer(flags)));
    },
  );
