/** What the analyses have in common: their options, and the way in which answers get better until time is up. */
import { polyhedra } from "../domains/polyhedra.js";
import type { RankingLeaf } from "../domains/ranking/leaf.js";
import { ordinalLeaves } from "../domains/ranking/ordinal.js";
import type { Budget } from "../src/engine/budget.js";
import { fitted, type NumericDomain } from "../src/engine/lattice.js";
import type { Program } from "../src/program/program.js";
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
  budget.within(() => {
    for (const answer of answers({ budget, domain, leaves, warn: (message) => warnings.add(message) })) {
      if (strength(answer) >= strength(best)) best = { ...answer, warnings: [...warnings, ...answer.warnings] };
      onProgress?.(best);
      if (best.exact || (verdictOnly && best.verdict !== "unknown")) return;
    }
  });
  return { ...best, timedOut: !best.exact && budget.timedOut, warnings: [...new Set([...warnings, ...best.warnings])] };
}
