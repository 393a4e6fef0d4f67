/** What all commands have in common: where they write, and how they end. */
import type { Argv } from "yargs";
import type { Outcome } from "../report/summary.js";

/** Each call writes one or more whole lines. A status says that the first line is a headline, which may be coloured. */
export interface Terminal {
  print(text: string, status?: Status): void;
  complain(text: string, status?: Status): void;
  /** Keeps one line in view below the output. An empty one removes it. */
  progress?(line: string): void;
  readonly colours?: { readonly print: boolean; readonly complain: boolean };
  /** Aborted once nobody reads the output any more. */
  readonly interruption?: AbortSignal;
  /** From now on, Ctrl-C aborts `interruption` too, and leaves the process running. */
  catchInterruption?(): void;
  /** The built `batch/worker.ts`. Without it, all files are analysed in this process. */
  readonly worker?: URL;
}

export const STATUS = { holds: 0, fails: 1, badInput: 2, unknown: 3, internalError: 4, interrupted: 130 } as const;
export type Status = (typeof STATUS)[keyof typeof STATUS];

const OUTCOMES: readonly Outcome[] = ["holds", "fails", "bad input", "unknown", "internal error"];

/** An interruption has none. */
export const outcomeOf = (status: Status): Outcome | undefined => OUTCOMES[status];

/** Whether a program reads the standard output, which then gets no colour and no summary. */
export const isForMachines = (flags: object): boolean =>
  Object.entries(flags).some(([name, value]) => value && ["json", "format", "dot"].includes(name));

const GRAVEST_FIRST: readonly Status[] = [
  STATUS.interrupted,
  STATUS.internalError,
  STATUS.badInput,
  STATUS.fails,
  STATUS.unknown,
];

/** The exit status of a call that covers several files. */
export const gravest = (statuses: readonly Status[]): Status =>
  GRAVEST_FIRST.find((status) => statuses.includes(status)) ?? STATUS.holds;

/** A fault in the arguments. */
export class UsageError extends Error {}

/** Adds itself to the parser. Its handler passes the exit status to `finish`. */
export type Command = (parser: Argv, terminal: Terminal, finish: (status: Status) => void) => Argv;
