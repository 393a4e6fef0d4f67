/** `wellfounded terminate FILE...` */

import type { Options } from "yargs";
import { METHODS, terminate } from "../../analyses/termination/index.js";
import { analyseFiles } from "../analysis.js";
import { answered } from "../answers.js";
import { type Command, UsageError } from "../command.js";
import { chosenDomain } from "../domain.js";
import { ANALYSIS_FLAGS, FILES, FORMAT_FLAG, oneOf } from "../flags.js";
import { analyseFunctions } from "../functions.js";

const FLAGS = {
  method: oneOf("method", "Run this method alone", METHODS),
  potential: { type: "boolean", describe: "Ask whether some run ends, not whether all do" },
  "all-functions": { type: "boolean", describe: "Start in each function in turn, and give one line for each" },
  ...ANALYSIS_FLAGS,
  format: FORMAT_FLAG,
} as const satisfies Record<string, Options>;

export const terminateCommand: Command = (parser, terminal, finish) =>
  parser.command(
    "terminate <files..>",
    "Find the inputs for which every run ends",
    (command) =>
      command
        .positional("files", FILES)
        .options(FLAGS)
        .check(({ potential, method, ...flags }) => {
          const single = ["entry", "certificate", "smtlib", "html", "format"].find((name) => flags[name] !== undefined);
          if (flags["all-functions"] && single) throw new UsageError(`--all-functions excludes --${single}`);
          if (potential && method) throw new UsageError("--potential has one method of its own, and excludes --method");
          return true;
        }),
    async (given) => {
      const { method, potential } = given;
      const flags = { ...given, purpose: potential ? "potential-termination" : "termination" } as const;
      const choice = await chosenDomain(flags);
      const analyseAll = flags["all-functions"] ? analyseFunctions : analyseFiles;
      finish(
        await analyseAll(flags.files, flags, terminal, (file, program) =>
          answered(file, program, flags, (options) => terminate(program, { ...options, ...choice, method, potential })),
        ),
      );
    },
  );
