/** The flags that several commands share, and the readers of flag values. */
import type { InferredOptionTypes, Options } from "yargs";
import { DOMAIN_NAMES } from "../domains/registry.js";
import type { Purpose } from "../frontend/read.js";
import type { Reading } from "../src/proof/certificate.js";
import { UsageError } from "./command.js";
import { suggestion } from "./suggest.js";

const DEFAULT_TIMEOUT_SECONDS = 60;

interface ValuedFlag<T> {
  readonly type: "string";
  readonly requiresArg: true;
  readonly describe: string;
  coerce(given: unknown): T;
}

/** A flag with a value; if it is repeated, the last counts. `read` gives `undefined` for a bad value. */
function valued<T>(
  name: string,
  describe: string,
  expected: string,
  read: (text: string) => T | undefined,
  names: readonly string[] = [],
): ValuedFlag<T> {
  const coerce = (given: unknown): T => {
    if (given === false) throw new UsageError(`there is no flag --no-${name}`);
    const text = String([given].flat().at(-1));
    const value = read(text);
    if (value === undefined)
      throw new UsageError(`--${name} takes ${expected}, not '${text}'${suggestion(text, names)}`);
    return value;
  };
  return { type: "string", requiresArg: true, describe, coerce };
}

export const wholeNumber = (
  name: string,
  describe: string,
  fallback: number,
): ValuedFlag<number> & { readonly default: number } => ({
  ...valued(name, `${describe} (default: ${fallback})`, "a whole number of up to 15 digits", (text) =>
    /^\d{1,15}$/.test(text) ? Number(text) : undefined,
  ),
  default: fallback,
});

export function oneOf<T extends string>(name: string, describe: string, names: readonly T[]): ValuedFlag<T> {
  const list = names.join(", ");
  const expected = names.length > 1 ? `one of ${list}` : list;
  return valued(name, `${describe}: ${list}`, expected, (text) => names.find((known) => known === text), names);
}

const nonBlank = (text: string): string | undefined => (text.trim() === "" ? undefined : text);
const positive = (text: string): number | undefined => (Number(text) > 0 ? Number(text) : undefined);

export const inputPath = (name: string, describe: string): ValuedFlag<string> =>
  valued(name, describe, "the name of a file", nonBlank);

const outputPath = (name: string, describe: string): ValuedFlag<string> =>
  valued(name, describe, "the name of a file or a directory", (text) => (text === "-" ? undefined : nonBlank(text)));

export const timeoutFlag = (describe: string): ValuedFlag<number> & { readonly default: number } => ({
  ...valued("timeout", `${describe} (default: ${DEFAULT_TIMEOUT_SECONDS})`, "a positive number of seconds", positive),
  default: DEFAULT_TIMEOUT_SECONDS,
});

export const FILES = {
  type: "string",
  array: true,
  demandOption: true,
  describe: "C files, transition systems (.smt2, .koat, .ari), or folders of them",
} as const;

export const PROPERTY_FLAG: ValuedFlag<string> = valued("property", "The CTL formula", "a CTL formula", nonBlank);

export const domainText = (name: string, describe: string): ValuedFlag<string> =>
  valued(name, describe, "a domain, a module's path or a package", nonBlank);

/** It may be given twice: for a domain of states, and for a ranking leaf. `chosenDomain` reads it. */
const DOMAIN_FLAG = repeatable(
  domainText("domain", `${DOMAIN_NAMES.join(", ")}, a composition, or a plug-in such as ./my-domain.js`),
);

type Format = "sarif" | "termcomp";

const formatFlag = (...formats: Format[]): ValuedFlag<Format> & { readonly conflicts: "json" } => ({
  ...oneOf("format", "Print in another tool's format", formats),
  conflicts: "json",
});

/** For the questions that the Termination Competition asks. */
export const FORMAT_FLAG = formatFlag("sarif", "termcomp");

const atLeast = (least: number, name: string, describe: string): ValuedFlag<number> =>
  valued(name, describe, `a whole number from ${least}`, (text) =>
    /^\d{1,9}$/.test(text) && Number(text) >= least ? Number(text) : undefined,
  );

/** `index` counts from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

function shardIn(text: string): Shard | undefined {
  const [index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  return index >= 1 && index <= count ? { index, count } : undefined;
}

/** A flag whose values all count, in order. */
function repeatable(one: ValuedFlag<string>): ValuedFlag<readonly string[]> {
  return { ...one, coerce: (given) => [given].flat().map(one.coerce) };
}

/** As for a compiler, the value may follow `-D` and `-I` without a space. */
export const withValuesDetached = (words: readonly string[]): string[] =>
  words.map((word, index) =>
    words.slice(0, index).includes("--")
      ? word
      : word.replace(/^-D=?(?=.)/s, "--define=").replace(/^-I=?(?=.)/s, "--include-dir="),
  );

/** For every command that reads a program. */
export const PROGRAM_FLAGS = {
  entry: valued(
    "entry",
    "The function to start in (default: main, else the one that nothing calls)",
    "a function's name",
    nonBlank,
  ),
  precondition: valued("precondition", "A C condition that the inputs satisfy", "a C condition", nonBlank),
  define: {
    ...repeatable(valued("define", "Define a macro: NAME or NAME=VALUE", "NAME or NAME=VALUE", nonBlank)),
    alias: "D",
  },
  "include-dir": {
    ...repeatable(valued("include-dir", "Look for included files here too", "a directory", nonBlank)),
    alias: "I",
  },
  "free-globals": { type: "boolean", describe: "Let globals start with any value" },
  json: { type: "boolean", describe: "Print one JSON object per file, one per line" },
} as const satisfies Record<string, Options>;

/** For every command that analyses programs. */
export const ANALYSIS_FLAGS = {
  ...PROGRAM_FLAGS,
  domain: DOMAIN_FLAG,
  timeout: timeoutFlag("Seconds per file; what is proved by then is reported"),
  "verdict-only": { type: "boolean", describe: "Stop at the verdict instead of refining the conditions" },
  certificate: outputPath("certificate", "Write the proof to this file, or into this directory"),
  smtlib: outputPath("smtlib", "Write the proof's obligations as SMT-LIB to this file, or into this directory"),
  html: outputPath("html", "Write a page that shows the answer to this file, or into this directory"),
  format: formatFlag("sarif"),
  jobs: { ...atLeast(1, "jobs", "Files to analyse at once (default: one for each core)"), alias: "j" },
  shard: valued("shard", "Take every n-th of the sorted files, from the i-th: i/n", "i/n with 1 <= i <= n", shardIn),
  memory: atLeast(64, "memory", "Megabytes of heap for each file, which then runs in a worker"),
} as const satisfies Record<string, Options>;

export type ProgramFlags = InferredOptionTypes<typeof PROGRAM_FLAGS>;
export type AnalysisFlags = InferredOptionTypes<typeof ANALYSIS_FLAGS>;

/** How to read a file, and what for. */
export type Request = ProgramFlags & { readonly purpose: Purpose; readonly property?: string };

export const readingOf = ({
  entry,
  precondition,
  "free-globals": freeGlobals,
  property,
  ...flags
}: Request): Reading => ({
  entry,
  precondition,
  freeGlobals,
  property,
  defines: flags.define,
  includeDirectories: flags["include-dir"],
});
