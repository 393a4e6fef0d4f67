/** Stops an analysis before it fills the heap, which would end the process and lose what is proved. */
import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { Budget } from "../src/engine/budget.js";

export const OUT_OF_MEMORY = "the analysis ran out of memory; --memory raises the limit";

const MILLISECONDS_BEFORE_FIRST_LOOK = 100;
const MILLISECONDS_BETWEEN_LOOKS = 10;
/** V8 counts this toward its limit, but keeps nothing there for long. */
const YOUNG_GENERATION_BYTES = 48 * 2 ** 20;
const SHARE_TO_COLLECT_AT = 0.75;
const SHARE_TO_STOP_AT = 0.6;

function isHeapFull(): boolean {
  const usedShare = (): number => {
    const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
    return used / (limit - YOUNG_GENERATION_BYTES);
  };
  if (usedShare() < SHARE_TO_COLLECT_AT) return false;
  // Garbage, perhaps of an earlier file, is no reason to stop.
  setFlagsFromString("--expose-gc");
  runInNewContext("gc()");
  return usedShare() > SHARE_TO_STOP_AT;
}

interface Ending {
  readonly timedOut: boolean;
  readonly warnings: readonly string[];
}

export interface Allowance {
  /** Runs out early if the heap is nearly full. */
  readonly budget: Budget;
  /** The answer, with the blame moved from the time to the memory if that is what stopped it. */
  explained<T extends Ending>(answer: T): T;
}

export function allowanceOf(seconds: number): Allowance {
  let nextLook = performance.now() + MILLISECONDS_BEFORE_FIRST_LOOK;
  let isFull = false;
  const mustStop = (): boolean => {
    if (!isFull && performance.now() > nextLook) {
      isFull = isHeapFull();
      nextLook = performance.now() + MILLISECONDS_BETWEEN_LOOKS;
    }
    return isFull;
  };
  return {
    budget: Budget.lasting(seconds, mustStop),
    explained: (answer) =>
      isFull ? { ...answer, timedOut: false, warnings: [...answer.warnings, OUT_OF_MEMORY] } : answer,
  };
}
