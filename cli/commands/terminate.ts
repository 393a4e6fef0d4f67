/** `wellfounded terminate FILE...` */

import type { InferredOptionTypes, Options } from "yargs";
import { METHODS, terminate } from "../../analyses/termination/index.js";
import { onWholeFile } from "../analysis.js";
import { answered } from "../answers.js";
import { runBatch } from "../batch/index.js";
import type { Performer, TaskFlags } from "../batch/task.js";
import { type Command, UsageError } from "../command.js";
import { chosenDomain } from "../domain.js";
import { ANALYSIS_FLAGS, FILES, FORMAT_FLAG, oneOf } from "../flags.js";
import { onEachFunction } from "../functions.js";

const FLAGS = {
  method: oneOf("method", "Run this method alone", METHODS),
  potential: { type: "boolean", describe: "Ask whether some run ends, not whether all do" },
  "all-functions": { type: "boolean", describe: "Start in each function in turn, and give one line for each" },
  ...ANALYSIS_FLAGS,
  format: FORMAT_FLAG,
} as const satisfies Record<string, Options>;

export async function terminatePerformer(
  flags: TaskFlags & Partial<InferredOptionTypes<typeof FLAGS>>,
): Promise<Performer> {
  const { method, potential } = flags;
  const choice = await chosenDomain(flags);
  const asked = { ...flags, purpose: potential ? "potential-termination" : "termination" } as const;
  return (flags["all-functions"] ? onEachFunction : onWholeFile)((file, program) =>
    answered(file, program, asked, (options) => terminate(program, { ...options, ...choice, method, potential })),
  );
}

export const terminateCommand: Command = (parser, terminal, finish) =>
  parser.command(
    "terminate <files..>",
    "Find the inputs for which every run ends",
    (command) =>
      command
        .positional("files", FILES)
        .options(FLAGS)
        .example([
          ["$0 terminate flow.c", "For which inputs does it end?"],
          ["$0 terminate a.c --certificate a.json", "Keep the proof"],
          ["$0 terminate src/ --jobs 4 --timeout 10", "Analyse a folder"],
          ["$0 terminate src/ --format sarif", "Report to a code scanner"],
        ])
        .check(({ potential, method, ...flags }) => {
          const single = ["entry", "certificate", "smtlib", "html", "format"].find((name) => flags[name] !== undefined);
          if (flags["all-functions"] && single) throw new UsageError(`--all-functions excludes --${single}`);
          if (potential && method) throw new UsageError("--potential has one method of its own, and excludes --method");
          if (potential && flags.format === "termcomp")
            throw new UsageError("--potential excludes --format termcomp, whose YES says that every run ends");
          return true;
        }),
    async (given) => {
      const flags = { ...given, purpose: given.potential ? "potential-termination" : "termination" } as const;
      finish(await runBatch(flags, terminal, await terminatePerformer(flags)));
    },
  );
