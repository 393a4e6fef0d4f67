/** For which inputs does every run end? */
import { polyhedra } from "../../domains/polyhedra.js";
import type { Budget } from "../../src/engine/budget.js";
import type { NumericDomain } from "../../src/engine/lattice.js";
import type { Program } from "../../src/program/program.js";
import { transitionSystem } from "../../src/program/system.js";
import { type Answer, unknownAnswer } from "../answer.js";
import { terminateByTrees } from "./tree/index.js";

export const METHODS = ["tree"] as const;
export type Method = (typeof METHODS)[number];

export interface TerminationOptions {
  readonly budget: Budget;
  readonly method?: Method;
  /** For the invariants, and for the tests in decision trees. */
  readonly domain?: NumericDomain<unknown>;
  readonly verdictOnly?: boolean;
  /** Hears of each answer that improves on the last. */
  onProgress?(answer: Answer): void;
}

export function terminate(program: Program, { budget, domain = polyhedra, onProgress }: TerminationOptions): Answer {
  const found =
    budget.within(() => terminateByTrees(transitionSystem(program, {}, budget), domain, budget)) ?? unknownAnswer();
  const answer = { ...found, timedOut: !found.exact && budget.timedOut };
  onProgress?.(answer);
  return answer;
}
