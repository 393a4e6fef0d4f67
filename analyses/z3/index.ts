/** Z3 takes an `await` and most of a second to start, so it is loaded only once something has asked for it. */
import { remember } from "../../src/collections.js";
import type { Budget } from "../../src/engine/budget.js";
import type { Oracle, Reply } from "../../src/proof/oracle.js";
import type { Answer } from "../answer.js";
import { startSession } from "./session.js";

/** The oracle, or a sentence that says why there is none. */
export type Loader = (budget: Budget) => Promise<Oracle | string>;

/** A proof that is found at the last moment still has to be checked. */
const GRACE_SECONDS = 0.5;

/** The oracle keeps to the budget's deadline, and answers a query that it has seen from memory. */
export const loadZ3: Loader = async (budget) => {
  try {
    const shared = (await import("./loaded.js")).session;
    const session = shared.isIntact ? shared : await startSession();
    const replies = new Map<string, Reply>();
    return {
      solve: (query) =>
        remember(replies, JSON.stringify(query), () =>
          session.solve(query, Math.max(budget.secondsLeft + GRACE_SECONDS, 0.001)),
        ),
    };
  } catch (error) {
    return `Z3 could not be loaded: ${error instanceof Error ? error.message.split("\n")[0] : error}`;
  }
};

/** If the analysis has paused for Z3, loads it and gives the rest of the analysis. */
export async function remainderOf(
  { resume }: Answer,
  budget: Budget,
  load: Loader = loadZ3,
): Promise<(() => Answer) | undefined> {
  if (!resume || budget.timedOut) return undefined;
  const oracle = await load(budget);
  return () => resume(oracle);
}
