/** What a termination method is: provers that propose proof steps, and a plan that says when to ask each. */

import type { RankingLeaf } from "../../domains/ranking/leaf.js";
import type { Budget } from "../../src/engine/budget.js";
import type { NumericDomain } from "../../src/engine/lattice.js";
import type { Step } from "../../src/proof/certificate.js";
import type { Oracle } from "../../src/proof/oracle.js";
import type { Problem } from "../../src/proof/problem.js";

/** Z3 is loaded on demand, and loading cannot happen in the middle of a search. */
export interface OracleAccess {
  readonly oracle?: Oracle;
  /** Pauses the analysis after the next answer that it yields. When it goes on, `oracle` is set, unless loading failed. */
  request(): void;
}

export interface Context {
  readonly budget: Budget;
  readonly domain: NumericDomain<unknown>;
  readonly leaves: RankingLeaf<unknown>;
  readonly z3?: OracleAccess;
  warn(message: string): void;
}

/** Provers are not trusted: each step that they propose goes through the checker's rules. */
export interface Prover {
  /** The method to which answers credit it. Provers that only prepare the way for others have none. */
  readonly method?: string;
  /** The work that one proposal may take, in budget units. */
  readonly effort: number;
  /**
   * For a prover that reshapes the problem without removing a firing: how often it may act along one branch of a proof.
   * If the proof then fails, the search goes back. The steps of other provers are progress, and are kept.
   */
  readonly reshapes?: number;
  /** Steps for a strongly connected problem, or none if it has nothing to offer. */
  propose(problem: Problem, context: Context): readonly Step[];
}

/** A pass over the loops that are still open. */
export interface Stage {
  /** These act first, in order, on the whole problem. `open` holds the loops that the last stage left. */
  readonly prepare?: readonly Preparation[];
  /** Cheapest first. */
  readonly provers: readonly Prover[];
}

export interface Preparation {
  readonly effort: number;
  propose(problem: Problem, context: Context, open: readonly Problem[]): readonly Step[];
}

export type Plan = readonly Stage[];
