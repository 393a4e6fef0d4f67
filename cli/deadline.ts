/** Holds an analysis to its timeout, even inside one long operation that never consults the budget. */
import { runInNewContext } from "node:vm";
import type { Budget } from "../src/engine/budget.js";

const GRACE_SECONDS = 1;
const LONGEST_TIMER_MILLISECONDS = 2 ** 31 - 1;

/** For a timer, which would take a longer delay for none. */
export const millisecondsIn = (seconds: number): number =>
  Math.min(Math.ceil(1000 * seconds), LONGEST_TIMER_MILLISECONDS);

/** Whether Ctrl-C cut a task of `withDeadline` short, or the terminal's `interruption` any task. */
export function isInterruption(error: unknown): boolean {
  const { code, name } = (error ?? {}) as Partial<NodeJS.ErrnoException>;
  return code === "ERR_SCRIPT_EXECUTION_INTERRUPTED" || name === "AbortError";
}

/** The task's result, or else the last that it reported in time, or else `undefined`. */
export function withDeadline<T>(
  budget: Budget,
  task: (budget: Budget, onProgress: (partial: T) => void) => T,
): T | undefined {
  const seconds = Math.max(budget.secondsLeft, 0);
  let latest: T | undefined;
  const onProgress = (partial: T): void => {
    latest = partial;
  };
  const work = (): unknown => budget.within(() => onProgress(task(budget, onProgress)));
  const timeout = millisecondsIn(seconds + GRACE_SECONDS);
  try {
    runInNewContext("work()", { work }, { timeout, breakOnSigint: true });
  } catch (error) {
    if ((error as NodeJS.ErrnoException | undefined)?.code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
  }
  return latest;
}
