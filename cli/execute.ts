/** Parses the arguments and runs the command that they name. */
import yargs from "yargs";
import manifest from "../package.json" with { type: "json" };
import { type Command, STATUS, type Status, type Terminal, UsageError } from "./command.js";
import { boundCommand } from "./commands/bound.js";
import { checkCommand } from "./commands/check.js";
import { ctlCommand } from "./commands/ctl.js";
import { domainsCommand } from "./commands/domains.js";
import { invariantsCommand } from "./commands/invariants.js";
import { runCommand } from "./commands/run.js";
import { terminateCommand } from "./commands/terminate.js";
import { withValuesDetached } from "./flags.js";

const COMMANDS: readonly Command[] = [
  terminateCommand,
  ctlCommand,
  invariantsCommand,
  boundCommand,
  checkCommand,
  runCommand,
  domainsCommand,
];
const HELP_WIDTH = 100;

export async function execute(args: readonly string[], terminal: Terminal): Promise<Status> {
  let status: Status = STATUS.holds;
  const parser = yargs()
    .scriptName(manifest.name)
    .usage(`$0 COMMAND\n\n${manifest.description}.`)
    .epilogue("Exit status: 0 holds, 1 fails, 2 bad input or usage, 3 unknown, 4 internal error.")
    .version(manifest.version)
    .alias("help", "h")
    .locale("en")
    .parserConfiguration({
      "dot-notation": false,
      "nargs-eats-options": true,
      "populate--": true,
      "parse-positional-numbers": false,
    })
    .demandCommand(1, "name a command")
    .recommendCommands()
    .strict()
    .check((flags) => flags["--"] === undefined || "name files before '--', and write ./-a.c for a file called -a.c")
    .wrap(HELP_WIDTH)
    .fail((message, error) => {
      throw message ? new UsageError(message) : error;
    });
  for (const command of COMMANDS)
    command(parser, terminal, (outcome) => {
      status = outcome;
    });
  try {
    await parser.parseAsync(withValuesDetached(args), {}, (_error, _flags, help) => {
      if (help) terminal.print(help);
    });
    return status;
  } catch (error) {
    if (error instanceof UsageError) {
      terminal.complain(`${manifest.name}: ${error.message}\nSee '${manifest.name} --help'.`);
      return STATUS.badInput;
    }
    terminal.complain(`${manifest.name}: internal error: ${error instanceof Error ? error.stack : error}`);
    return STATUS.internalError;
  }
}
