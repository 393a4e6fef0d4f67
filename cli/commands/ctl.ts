/** `wellfounded ctl FILE... --property P` */
import type { Options } from "yargs";
import { checkCtl } from "../../analyses/ctl/index.js";
import { analyseFiles } from "../analysis.js";
import { answered } from "../answers.js";
import type { Command } from "../command.js";
import { chosenDomain } from "../domain.js";
import { ANALYSIS_FLAGS, FILES, PROPERTY_FLAG } from "../flags.js";

const FLAGS = {
  property: { ...PROPERTY_FLAG, demandOption: "for example --property 'AG(x > 0 -> AF(x == 0))'" },
  ...ANALYSIS_FLAGS,
} as const satisfies Record<string, Options>;

export const ctlCommand: Command = (parser, terminal, finish) =>
  parser.command(
    "ctl <files..>",
    "Find the inputs for which a CTL property holds",
    (command) => command.positional("files", FILES).options(FLAGS),
    async (given) => {
      const flags = { ...given, purpose: "ctl" } as const;
      const choice = await chosenDomain(flags);
      finish(
        await analyseFiles(flags.files, flags, terminal, (file, program) =>
          answered(file, program, flags, (options) => checkCtl(program, { ...options, ...choice })),
        ),
      );
    },
  );
