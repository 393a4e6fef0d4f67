/** For which inputs does every run end? */
import { polyhedra } from "../../domains/polyhedra.js";
import { ordinalLeaves } from "../../domains/ranking/ordinal.js";
import type { Budget } from "../../src/engine/budget.js";
import type { NumericDomain } from "../../src/engine/lattice.js";
import { and, EVERYWHERE, formulaOf, holdsAt } from "../../src/math/formula.js";
import type { Program } from "../../src/program/program.js";
import { type TransitionSystem, transitionSystem } from "../../src/program/system.js";
import { runsFrom } from "../../src/proof/checker.js";
import { type Answer, unknownAnswer } from "../answer.js";
import { inputsWithin } from "../inputs.js";
import { certified, type Findings } from "./certify.js";
import { PLANS } from "./methods.js";
import type { Context, Plan } from "./prover.js";
import { Search } from "./search.js";
import { DEFAULT_PLAN } from "./strategy.js";
import { TreeRanking } from "./tree/index.js";

export type Method = "tree" | keyof typeof PLANS;
export const METHODS: readonly Method[] = ["tree", ...(Object.keys(PLANS) as Method[])];

export interface TerminationOptions {
  readonly budget: Budget;
  /** Runs this method alone, in place of the default strategy. */
  readonly method?: Method;
  /** For the invariants, and for the tests in decision trees. */
  readonly domain?: NumericDomain<unknown>;
  readonly verdictOnly?: boolean;
  /** Hears of each answer that improves on the last. */
  onProgress?(answer: Answer): void;
}

function byPlan(system: TransitionSystem, plan: Plan, context: Context): Findings {
  const { proof, open, methods } = new Search(runsFrom(system, and([]))).follow(plan, context);
  return open.length > 0 ? { methods: [] } : { holds: { when: inputsWithin(system, EVERYWHERE), proof }, methods };
}

function byTrees(system: TransitionSystem, context: Context): Findings {
  const ranking = new TreeRanking(runsFrom(system, and([])), context);
  context.budget.within(() => ranking.solve());
  return {
    holds: { when: inputsWithin(system, ranking.regionAt(system.entry)), proof: { steps: ranking.steps, parts: [] } },
    methods: ["tree"],
    stepBound(state) {
      const rank = ranking.piecesAt(system.entry).find(({ cube }) => holdsAt(formulaOf([cube]), state))?.rank;
      return rank && rank.length <= 1 ? (rank[0]?.evaluate(state).ceiling() ?? 0n) : undefined;
    },
  };
}

export function terminate(
  program: Program,
  { budget, method, domain = polyhedra, onProgress }: TerminationOptions,
): Answer {
  const warnings: string[] = [];
  const context: Context = { budget, domain, leaves: ordinalLeaves, warn: (message) => warnings.push(message) };
  const analyse = (): Answer => {
    const system = transitionSystem(program, {}, budget);
    const findings =
      method === "tree" ? byTrees(system, context) : byPlan(system, method ? PLANS[method] : DEFAULT_PLAN, context);
    return certified(system, method ? { ...findings, methods: [method] } : findings, context);
  };
  const found = budget.within(analyse) ?? unknownAnswer();
  const answer = { ...found, timedOut: !found.exact && budget.timedOut, warnings: [...new Set(warnings)] };
  onProgress?.(answer);
  return answer;
}
