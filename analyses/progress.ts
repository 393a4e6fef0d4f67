/** What the analyses have in common: their options, and the way in which answers get better until time is up. */

import { polyhedra } from "../domains/polyhedra.js";
import type { RankingLeaf } from "../domains/ranking/leaf.js";
import { ordinalLeaves } from "../domains/ranking/ordinal.js";
import type { Budget } from "../src/engine/budget.js";
import { fitted, type NumericDomain } from "../src/engine/lattice.js";
import type { Program } from "../src/program/program.js";
import type { Oracle } from "../src/proof/oracle.js";
import { type Answer, type Question, unknownAnswer } from "./answer.js";
import type { Context } from "./termination/prover.js";

export interface AnalysisOptions {
  readonly budget: Budget;
  /** For the invariants, and for the tests in decision trees. */
  readonly domain?: NumericDomain<unknown>;
  /** The ranking functions at the leaves of decision trees. */
  readonly leaves?: RankingLeaf<unknown>;
  /** Stops at the verdict instead of refining the conditions. */
  readonly verdictOnly?: boolean;
  /** Z3, if it is loaded already. */
  readonly oracle?: Oracle;
  /** Set if the caller will `resume` an answer. Otherwise the analysis never pauses, and does without Z3. */
  readonly mayPause?: boolean;
  /** Hears of each answer that improves on the last. */
  onProgress?(answer: Answer): void;
}

/** Lets the domain see the program. */
export const optionsFor = (program: Program, options: AnalysisOptions): AnalysisOptions => ({
  ...options,
  domain: options.domain && fitted(options.domain, program),
});

const strength = ({ exact, verdict, holdsWhen, failsWhen }: Answer): number =>
  8 * Number(exact) + 4 * Number(verdict !== "unknown") + Number(holdsWhen.length > 0) + Number(failsWhen.length > 0);

/** Draws answers until one settles what was asked, and gives the best. */
export function bestAnswer(
  question: Question,
  options: AnalysisOptions,
  answers: (context: Context) => Iterable<Answer>,
): Answer {
  const { budget, domain = polyhedra, leaves = ordinalLeaves, verdictOnly, onProgress } = options;
  const warnings = new Set<string>();
  let best = unknownAnswer(question);
  let [isWanted, mayPause] = [false, Boolean(options.mayPause) && !options.oracle];
  const z3 = {
    oracle: options.oracle,
    request(): void {
      isWanted = mayPause;
    },
  };
  let stream: Iterator<Answer> | undefined;
  /** Tells whether it paused. */
  const draw = (): boolean => {
    stream ??= answers({ budget, domain, leaves, z3, warn: (message) => warnings.add(message) })[Symbol.iterator]();
    for (let next = stream.next(); !next.done; next = stream.next()) {
      const answer = next.value;
      if (strength(answer) >= strength(best)) best = { ...answer, warnings: [...warnings, ...answer.warnings] };
      onProgress?.(best);
      if (best.exact || (verdictOnly && best.verdict !== "unknown")) break;
      if (isWanted) return true;
    }
    return false;
  };
  const resume = (loaded: Oracle | string): Answer => {
    [isWanted, mayPause] = [false, false];
    if (typeof loaded === "string") warnings.add(loaded);
    else z3.oracle = loaded;
    return proceed();
  };
  const proceed = (): Answer => {
    const isPaused = budget.within(draw);
    return {
      ...best,
      timedOut: !best.exact && budget.timedOut,
      warnings: [...new Set([...warnings, ...best.warnings])],
      resume: isPaused ? resume : undefined,
    };
  };
  return proceed();
}
