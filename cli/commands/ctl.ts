/** `wellfounded ctl FILE... --property P` */
import type { Options } from "yargs";
import { checkCtl } from "../../analyses/ctl/index.js";
import { onWholeFile } from "../analysis.js";
import { answered } from "../answers.js";
import { runBatch } from "../batch/index.js";
import type { Performer, TaskFlags } from "../batch/task.js";
import type { Command } from "../command.js";
import { chosenDomain } from "../domain.js";
import { ANALYSIS_FLAGS, FILES, PROPERTY_FLAG } from "../flags.js";

const FLAGS = {
  property: { ...PROPERTY_FLAG, demandOption: "for example --property 'AG(x > 0 -> AF(x == 0))'" },
  ...ANALYSIS_FLAGS,
} as const satisfies Record<string, Options>;

export async function ctlPerformer(flags: TaskFlags): Promise<Performer> {
  const choice = await chosenDomain(flags);
  return onWholeFile((file, program) =>
    answered(file, program, flags, (options) => checkCtl(program, { ...options, ...choice })),
  );
}

export const ctlCommand: Command = (parser, terminal, finish) =>
  parser.command(
    "ctl <files..>",
    "Find the inputs for which a CTL property holds",
    (command) =>
      command
        .positional("files", FILES)
        .options(FLAGS)
        .example([
          ["$0 ctl a.c --property 'AF(x == 0)'", "Does every run reach x == 0?"],
          ["$0 ctl a.c --property 'AG(x -> AF(y))'", "Is every request answered?"],
        ]),
    async (given) => {
      const flags = { ...given, purpose: "ctl" } as const;
      finish(await runBatch(flags, terminal, await ctlPerformer(flags)));
    },
  );
