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
import { suggestion } from "./suggest.js";

const COMMANDS: readonly Command[] = [
  terminateCommand,
  ctlCommand,
  invariantsCommand,
  boundCommand,
  checkCommand,
  runCommand,
  domainsCommand,
  playgroundCommand,
];
const HELP_WIDTH = 100;

/** Those of the command that is being parsed. */
const flagsOf = (parser: Argv): string[] =>
  Object.keys((parser as Argv & { getOptions(): { key: object } }).getOptions().key);

/** yargs lays out a command's help on every call, in case the command fails. We never show it then, and it is slow to make. */
function skipAdvanceHelp(parser: Argv): void {
  const internals = parser as Argv & { getInternalMethods(): { getUsageInstance(): { cacheHelpMessage(): void } } };
  internals.getInternalMethods().getUsageInstance().cacheHelpMessage = () => undefined;
}

/** An unknown flag may have taken the file for its value, so it is blamed before whatever else seems wrong. */
function unknownFlagIn(args: readonly string[], known: readonly string[]): string | undefined {
  const unknown = args
    .map((word): readonly string[] => /^--?([a-z][\w-]+)(?==|$)/i.exec(word) ?? [])
    .find(([, name]) => name !== undefined && !known.includes(name) && !known.includes(name.replace(/^no-/, "")));
  const [typed, name] = unknown ?? [];
  if (typed === undefined || name === undefined) return undefined;
  const long = known.filter((flag) => flag.length > 1 && !/^files?$/.test(flag));
  return `there is no flag ${typed}${suggestion(name, long, "--")}`;
}

export async function execute(args: readonly string[], terminal: Terminal): Promise<Status> {
  let status: Status = STATUS.holds;
  let isPlain = false;
  const words = withValuesDetached(args);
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
    .recommendCommands()
    .strict()
    .check((flags) => flags["--"] === undefined || "name files before '--', and write ./-a.c for a file called -a.c")
    .wrap(HELP_WIDTH)
    .middleware((flags) => {
      isPlain = isForMachines(flags);
    })
    .fail((message, error) => {
      const known = flagsOf(parser);
      const isInCommand = known.length > generalFlags.length;
      const mistyped = isInCommand && /^(?:Unknown|Not enough|Missing)/.test(message) && unknownFlagIn(words, known);
      if (mistyped) throw new UsageError(mistyped);
      throw message ? new UsageError(message) : error;
    });
  skipAdvanceHelp(parser);
  const generalFlags = flagsOf(parser);
  const print: Terminal["print"] = (text, outcome) => terminal.print(text, isPlain ? undefined : outcome);
  for (const command of COMMANDS)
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
      terminal.complain(`${manifest.name}: ${error.message}\nSee '${manifest.name} --help'.`);
      return STATUS.badInput;
    }
    terminal.complain(`${manifest.name}: internal error: ${error instanceof Error ? error.stack : error}`);
    return STATUS.internalError;
  }
}
