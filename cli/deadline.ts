/** Holds an analysis to its timeout, even inside one long operation that never consults the budget. */
import { runInNewContext } from "node:vm";
import { Budget } from "../src/engine/budget.js";

const GRACE_SECONDS = 1;
const LONGEST_TIMER_MILLISECONDS = 2 ** 31 - 1;

/** Whether Ctrl-C cut a task of `withDeadline` short, or the terminal's `interruption` any task. */
export function isInterruption(error: unknown): boolean {
  const { code, name } = (error ?? {}) as Partial<NodeJS.ErrnoException>;
  return code === "ERR_SCRIPT_EXECUTION_INTERRUPTED" || name === "AbortError";
}

/** The task's result, or else the last that it reported in time, or else `undefined`. The limit is seconds, or a running budget. */
export function withDeadline<T>(
  limit: number | Budget,
  task: (budget: Budget, onProgress: (partial: T) => void) => T,
): T | undefined {
  const budget = typeof limit === "number" ? Budget.lasting(limit) : limit;
  const seconds = Math.max(budget.secondsLeft, 0);
  let latest: T | undefined;
  const onProgress = (partial: T): void => {
    latest = partial;
  };
  const work = (): unknown => budget.within(() => onProgress(task(budget, onProgress)));
  const timeout = Math.min(Math.ceil(1000 * (seconds + GRACE_SECONDS)), LONGEST_TIMER_MILLISECONDS);
  try {
    runInNewContext("work()", { work }, { timeout, breakOnSigint: true });
  } catch (error) {
    if ((error as NodeJS.ErrnoException | undefined)?.code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
  }
  return latest;
}
