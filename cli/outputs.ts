/** Where `--certificate`, `--smtlib` and `--html` write. The paths are settled before any work, and none is an input. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { STATUS, UsageError } from "./command.js";
import { causeOf, type FileReport, statsOf } from "./files.js";

/** What is added to an input's name when the flag names a directory. */
const SUFFIXES = { certificate: ".cert.json", smtlib: ".smt2", html: ".html" } as const;
type OutputFlag = keyof typeof SUFFIXES;
const OUTPUT_FLAGS = Object.keys(SUFFIXES) as readonly OutputFlag[];

export interface Destination {
  readonly flag: OutputFlag;
  /** The input that it is about. */
  readonly file: string;
  readonly path: string;
  /** Whether the flag named the directory, which is then made if it is missing. */
  readonly inDirectory: boolean;
}

/** Equal for two names of one file, even through links. */
function identityOf(path: string): string {
  const stats = statsOf(path);
  if (stats) return `${stats.dev}:${stats.ino}`;
  const [whole, parent] = [resolve(path), dirname(resolve(path))];
  return parent === whole ? whole : `${identityOf(parent)}/${basename(whole)}`;
}

/** What outputs are named after, for the inputs where that is not the base name. */
type Names = ReadonlyMap<string, string>;

/** Obligations and transition systems share the extension `.smt2`, so there the content tells. */
function isSource(path: string): boolean {
  if (!statsOf(path)?.isFile()) return false;
  return (
    /\.([chi]|koat|ari)$/i.test(path) || (/\.smt2$/i.test(path) && readFileSync(path, "latin1").includes("next_main"))
  );
}

function destinationsFor(flag: OutputFlag, out: string, files: readonly string[], names?: Names): Destination[] {
  const inDirectory = out.endsWith("/") || out.endsWith(sep) || (statsOf(out)?.isDirectory() ?? false);
  if (!inDirectory && files.length > 1)
    throw new UsageError(
      `--${flag} ${out} is one file, but there are ${files.length} inputs; name a directory, such as out/`,
    );
  // In `--certificate *.c`, the first input is taken for the flag's value.
  if (!inDirectory && isSource(out))
    throw new UsageError(`--${flag} would overwrite the source file ${out}; name the file to write after the flag`);
  return files.map((file) => ({
    flag,
    file,
    path: inDirectory ? join(out, (names?.get(file) ?? basename(file)) + SUFFIXES[flag]) : out,
    inDirectory,
  }));
}

/** Gives each file's destinations. Throws `UsageError` if one would overwrite an input or another output. */
export function destinationsOf(
  files: readonly string[],
  outs: { readonly [flag in OutputFlag]?: string },
  otherInputs: readonly string[] = [],
  names?: Names,
): (file: string) => Destination[] {
  const all = OUTPUT_FLAGS.flatMap((flag) => {
    const out = outs[flag];
    return out === undefined ? [] : destinationsFor(flag, out, [...new Set(files)], names);
  });
  const taken = new Map([...files, ...otherInputs].map((input) => [identityOf(input), `the input ${input}`]));
  for (const { flag, file, path } of all) {
    const owner = taken.get(identityOf(path));
    if (owner) throw new UsageError(`--${flag} for ${file} would overwrite ${owner}`);
    taken.set(identityOf(path), `${path}, which --${flag} writes for ${file}`);
  }
  return (file) => all.filter((destination) => destination.file === file);
}

/** One level at a time: Node's own recursion spins forever on a file system that takes no new entries, such as /proc. */
function makeDirectory(path: string): void {
  if (statsOf(path) || dirname(path) === path) return;
  makeDirectory(dirname(path));
  try {
    mkdirSync(path);
  } catch (error) {
    // Another worker may have made it meanwhile.
    if (!statsOf(path)) throw error;
  }
}

export function save({ flag, path, inDirectory }: Destination, text: string): FileReport {
  try {
    if (inDirectory) makeDirectory(dirname(path));
    writeFileSync(path, text);
    return { status: STATUS.holds };
  } catch (error) {
    const complaint = `${path}: --${flag} cannot write the file: ${causeOf(error as NodeJS.ErrnoException)}`;
    return { status: STATUS.badInput, complaint };
  }
}

export function notSaved({ file, path }: Destination, reason: string): FileReport {
  const stale = statsOf(path)?.isFile() ? " and keeps its old content" : "";
  return { status: STATUS.holds, complaint: `${file}: ${reason}; ${path} is not written${stale}` };
}
