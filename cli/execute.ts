/** Parses the arguments and runs the command that they name. */
import yargs, { type Argv } from "yargs";
import manifest from "../package.json" with { type: "json" };
import { type Command, isForMachines, STATUS, type Status, type Terminal, UsageError } from "./command.js";
import { boundCommand } from "./commands/bound.js";
import { checkCommand } from "./commands/check.js";
import { ctlCommand } from "./commands/ctl.js";
import { domainsCommand } from "./commands/domains.js";
import { invariantsCommand } from "./commands/invariants.js";
import { playgroundCommand } from "./commands/playground.js";
import { runCommand } from "./commands/run.js";
import { terminateCommand } from "./commands/terminate.js";
import { withValuesDetached } from "./flags.js";
import { droppedIn, reworded, unknownCommand } from "./usage.js";

const COMMANDS: Readonly<Record<string, Command>> = {
  terminate: terminateCommand,
  ctl: ctlCommand,
  invariants: invariantsCommand,
  bound: boundCommand,
  check: checkCommand,
  run: runCommand,
  domains: domainsCommand,
  playground: playgroundCommand,
};
const HELP_WIDTH = 100;

/** Those of the command that is being parsed. */
const flagsOf = (parser: Argv): string[] =>
  Object.keys((parser as Argv & { getOptions(): { key: object } }).getOptions().key);

/** yargs lays out a command's help on every call, in case the command fails. We never show it then, and it is slow to make. */
function skipAdvanceHelp(parser: Argv): void {
  const internals = parser as Argv & { getInternalMethods(): { getUsageInstance(): { cacheHelpMessage(): void } } };
  internals.getInternalMethods().getUsageInstance().cacheHelpMessage = () => undefined;
}

/** We read each value ourselves, so the help would call every number a string. */
function hideTypes(parser: Argv): void {
  (parser as Argv & { usageConfiguration(settings: object): void }).usageConfiguration({ "hide-types": true });
}

export async function execute(args: readonly string[], terminal: Terminal): Promise<Status> {
  let status: Status = STATUS.holds;
  let isPlain = false;
  const words = withValuesDetached(args[0] === "help" ? [...args.slice(1), "--help"] : args);
  const names = Object.keys(COMMANDS);
  const named = words.find((word) => names.includes(word));
  const parser: Argv = yargs()
    .scriptName(manifest.name)
    .usage(`$0 COMMAND\n\n${manifest.description}.`)
    .example([
      ["$0 terminate flow.c", "For which inputs does it end?"],
      ["$0 terminate --help", "The flags and examples of a command"],
    ])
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
    .strict()
    .check((flags) => droppedIn(words, flags) ?? true)
    .wrap(HELP_WIDTH)
    .middleware((flags) => {
      isPlain = isForMachines(flags);
    })
    .fail((message, error) => {
      if (!message) throw error;
      const [first = "-"] = words;
      if (!names.includes(first) && !first.startsWith("-")) throw new UsageError(unknownCommand(first, names));
      if (named && named !== first)
        throw new UsageError(`put the command first, as in: ${manifest.name} ${named} ${first}`);
      throw new UsageError(named ? reworded(message, words, flagsOf(parser)) : message);
    });
  skipAdvanceHelp(parser);
  hideTypes(parser);
  const print: Terminal["print"] = (text, outcome) => terminal.print(text, isPlain ? undefined : outcome);
  for (const command of Object.values(COMMANDS))
    command(parser, { ...terminal, print }, (outcome) => {
      status = outcome;
    });
  try {
    await parser.parseAsync(words, {}, (_error, _flags, help) => {
      if (help) terminal.print(help);
    });
    return status;
  } catch (error) {
    if (error instanceof UsageError) {
      terminal.complain(
        `${manifest.name}: ${error.message}\nSee '${manifest.name}${named ? ` ${named}` : ""} --help'.`,
      );
      return STATUS.badInput;
    }
    terminal.complain(`${manifest.name}: internal error: ${error instanceof Error ? error.stack : error}`);
    return STATUS.internalError;
  }
}
