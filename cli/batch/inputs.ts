/** From the paths on the command line to the files that this run analyses. */
import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { itsFormatOf } from "../../frontend/read.js";
import { causeOf, statsOf } from "../files.js";
import type { Shard } from "../flags.js";

export interface Input {
  readonly file: string;
  /** What its outputs are named after: its path within the folder that was given, else its base name. */
  readonly name: string;
  /** Set for a folder that gives no files. */
  readonly fault?: string;
}

export const isFolder = (path: string): boolean => statsOf(path)?.isDirectory() ?? false;

/** By code unit and with `/` between the parts, so that all machines agree on the shards. */
export function byPath(a: { readonly file: string }, b: { readonly file: string }): number {
  const [left, right] = [a.file.replaceAll("\\", "/"), b.file.replaceAll("\\", "/")];
  return left < right ? -1 : Number(left > right);
}

const isProgram = (name: string): boolean => /\.c$/i.test(name) || itsFormatOf(name) !== undefined;

/** Leaves out hidden entries, and links to folders, which may form cycles. */
function programsIn(root: string, within: string = ""): Input[] {
  try {
    return readdirSync(join(root, within), { withFileTypes: true }).flatMap((entry): Input[] => {
      const name = join(within, entry.name);
      const file = join(root, name);
      if (entry.name.startsWith(".")) return [];
      if (entry.isDirectory()) return programsIn(root, name);
      const isFile = entry.isFile() || (entry.isSymbolicLink() && !isFolder(file));
      return isFile && isProgram(entry.name) ? [{ file, name }] : [];
    });
  } catch (error) {
    const fault = `cannot read the directory: ${causeOf(error as NodeJS.ErrnoException)}`;
    return [{ file: join(root, within), name: within, fault }];
  }
}

export const inputsAt = (paths: readonly string[]): Input[] =>
  paths.flatMap((file) => {
    const name = basename(file);
    if (!isFolder(file)) return { file, name };
    const found = programsIn(file).sort(byPath);
    return found.length > 0 ? found : { file, name, fault: "the directory holds no .c, .smt2, .koat or .ari file" };
  });

/** Deals the sorted files out in turn, since neighbours tend to be alike in cost. */
export const shardOf = (inputs: readonly Input[], { index, count }: Shard): Input[] =>
  inputs.toSorted(byPath).filter((_, place) => place % count === index - 1);
