/** What all commands have in common: where they write, and how they end. */
import type { Argv } from "yargs";

/** Each call writes one or more whole lines. */
export interface Terminal {
  print(text: string): void;
  complain(text: string): void;
}

export const STATUS = { holds: 0, fails: 1, badInput: 2, unknown: 3, internalError: 4 } as const;
export type Status = (typeof STATUS)[keyof typeof STATUS];

const GRAVEST_FIRST: readonly Status[] = [STATUS.internalError, STATUS.badInput, STATUS.fails, STATUS.unknown];

/** The exit status of a call that covers several files. */
export const gravest = (statuses: readonly Status[]): Status =>
  GRAVEST_FIRST.find((status) => statuses.includes(status)) ?? STATUS.holds;

/** A fault in the arguments. */
export class UsageError extends Error {}

/** Adds itself to the parser. Its handler passes the exit status to `finish`. */
export type Command = (parser: Argv, terminal: Terminal, finish: (status: Status) => void) => Argv;
