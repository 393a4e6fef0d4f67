/** What a benchmark is, and where it finds its arguments and files. */
import { mkdtempSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export interface Benchmark {
  readonly usage: string;
  /** Prints the figures, and tells whether all results were right. */
  run(words: string[]): boolean | Promise<boolean>;
}

/** A fault in the arguments or on the machine, which the user can mend. */
export class Refusal extends Error {}

/** The bundle's folder, two levels below the project's root. scripts/bench.js removes it afterwards. */
export const BUNDLE: string = fileURLToPath(new URL(".", import.meta.url));
export const inProject = (path: string): string => join(BUNDLE, "..", "..", path);
export const scratchFolder = (): string => mkdtempSync(join(BUNDLE, "scratch-"));

export function requireFolder(path: string): void {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new Refusal(`${path}: there is no such folder`);
}

export function secondsIn(text: string): number {
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new Refusal(`--timeout takes a positive number of seconds, not '${text}'`);
}

export function countIn(flag: string, text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new Refusal(`--${flag} takes a whole number from 1, not '${text}'`);
}

export function nameIn<T extends string>(kind: string, names: readonly T[], text: string): T {
  const name = names.find((known) => known === text);
  if (name === undefined) throw new Refusal(`there is no ${kind} '${text}'; choose from ${names.join(", ")}`);
  return name;
}

/** At most `size` items, evenly spaced. */
export const sampleOf = <T>(items: readonly T[], size: number): T[] =>
  items.filter((_, index) => (index * size) % items.length < size);
