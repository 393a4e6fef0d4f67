/** Says what is wrong with a command line, where yargs would say it poorly or not at all. */
import { suggestion } from "./suggest.js";

export const unknownCommand = (word: string, commands: readonly string[]): string =>
  `there is no command '${word}'${suggestion(word, commands) || `; the commands are ${commands.join(", ")}`}`;

function unknownFlagIn(words: readonly string[], known: readonly string[]): string | undefined {
  const unknown = words
    .map((word): readonly string[] => /^--?([a-z][a-z_-]*)(?==|$)/i.exec(word) ?? [])
    .find(([, name]) => name !== undefined && !known.includes(name) && !known.includes(name.replace(/^no-/, "")));
  const [typed, name] = unknown ?? [];
  if (typed === undefined || name === undefined) return undefined;
  const long = known.filter((flag) => flag.length > 1 && !/^files?$/.test(flag));
  return `there is no flag ${typed}${suggestion(name, long, "--")}`;
}

/** An unknown flag may have taken the file for its value, so it is blamed before whatever else seems wrong. */
export function reworded(message: string, words: readonly string[], knownFlags: readonly string[]): string {
  const mistyped = /^(?:Unknown|Not enough|Missing)/.test(message) && unknownFlagIn(words, knownFlags);
  if (mistyped) return mistyped;
  if (!message.startsWith("Not enough non-option")) return message;
  return message.endsWith("2") ? "name the program's file, and then its certificate" : "name the program's file";
}

/** yargs drops these words without a complaint, and the answer would then be to another question. */
export function droppedIn(words: readonly string[], flags: Readonly<Record<string, unknown>>): string | undefined {
  if (flags["--"] !== undefined) return "name files before '--', and write ./-a.c for a file called -a.c";
  if (words.includes("-")) return "'-' names no file; write /dev/stdin to read the standard input";
  const positionals = ["file", "files", ...(words[0] === "check" ? ["certificate"] : [])];
  const timesGiven = (name: string): number => words.filter((word) => word.split("=")[0] === `--${name}`).length;
  const flagged = positionals.find((name) => timesGiven(name) > 0);
  if (flagged) return `there is no flag --${flagged}; name the file without it`;
  const repeated = ["property", "precondition"].find((name) => timesGiven(name) > 1);
  if (repeated) return `give --${repeated} once, and join its parts with &&`;
  const valuedSwitch = words
    .flatMap((word) => /^--([\w-]+)=(?!true$|false$)/.exec(word)?.[1] ?? [])
    .find((name) => typeof flags[name] === "boolean");
  return valuedSwitch && `--${valuedSwitch} takes no value`;
}
