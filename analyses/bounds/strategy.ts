/** The order of attempts: any bound first, and then one of lower degree for as long as some reshaping gives one. */
import type { Budget } from "../../src/engine/budget.js";
import type { LocationId } from "../../src/program/program.js";
import type { TransitionSystem } from "../../src/program/system.js";
import { nodesOf, type Transition } from "../../src/program/transition.js";
import type { Measure, Reshaping } from "../../src/proof/bounds/certificate.js";
import { finiteRuns, reshaped } from "../../src/proof/bounds/runs.js";
import type { Step } from "../../src/proof/certificate.js";
import { Judge, Rejection } from "../../src/proof/judge.js";
import type { Problem } from "../../src/proof/problem.js";
import type { Context } from "../termination/prover.js";
import { entrance, invariants, RECIPES, type Reshaper } from "./reshape.js";
import { findMeasures, type Goal, type Outcome } from "./search.js";
import { sharpened } from "./sharpen.js";

export interface Proposal {
  readonly steps: readonly Reshaping[];
  readonly measures: readonly Measure[];
}

/** A problem, and how the program's runs were reshaped into it. */
interface View {
  readonly steps: readonly Reshaping[];
  readonly problem: Problem;
}

type Attempt = View & Outcome;

const RESHAPING_UNITS = 2_000_000;
const SEARCH_UNITS = 8_000_000;
const MAX_TRANSITIONS = 400;

const isReshaping = (step: Step): step is Reshaping => ["invariant", "refine", "chain"].includes(step.rule);

const locationsOf = (loop: readonly Transition[]): LocationId[] => nodesOf(loop).map(({ location }) => location);

export class Strategy {
  private view: View;
  /** The loops at which the latest attempt stopped. */
  blamed: readonly LocationId[] = [];

  constructor(
    private readonly system: TransitionSystem,
    private readonly context: Context,
  ) {
    const runs = { steps: [], problem: finiteRuns(system) };
    this.view = this.apply(runs, entrance, [], context.budget) ?? runs;
  }

  /** With the cheap measures alone. */
  quickly(maxDegree: number, budget: Budget): Proposal | undefined {
    return succeeded(this.attempt(this.view, { maxDegree, thorough: false }, budget));
  }

  /** Adds invariants for all later attempts, and tells whether there were any. */
  strengthen(reshaper: Reshaper, budget: Budget): boolean {
    const stronger = this.apply(this.view, reshaper, [], budget);
    this.view = stronger ?? this.view;
    return stronger !== undefined;
  }

  /** Reshapes one loop after another. A recipe is kept if the search then gets past the loop at which it had stopped. */
  thoroughly(maxDegree: number, budget: Budget): Proposal | undefined {
    const goal = { maxDegree, thorough: true };
    const passed = new Set<LocationId>();
    let current = this.attempt(this.view, goal, budget);
    while (current && current.unbounded.length > 0) {
      for (const location of locationsOf(current.unbounded)) passed.add(location);
      current = this.getPast(current, passed, goal, budget);
    }
    this.view = current ?? this.view;
    return current;
  }

  /** The latest proof with smaller counts, if images give any. They draw on the invariants that were added since. */
  sharply(measures: readonly Measure[], budget: Budget): Proposal | undefined {
    const better = sharpened(this.system, this.view.problem, measures, budget);
    return better && { steps: this.view.steps, measures: better };
  }

  private getPast(stuck: Attempt, passed: ReadonlySet<LocationId>, goal: Goal, budget: Budget): Attempt | undefined {
    const { blamed } = this;
    const frontier = [stuck];
    // What one recipe leaves of the loop gets a second, but no third.
    for (const from of frontier)
      for (const recipe of RECIPES) {
        const view = this.apply(from, recipe, from.unbounded, budget);
        if (!view || view.problem.transitions.length > Math.max(MAX_TRANSITIONS, 2 * stuck.problem.transitions.length))
          continue;
        const next = this.attempt(this.apply(view, invariants, [], budget) ?? view, goal, budget);
        if (next && !locationsOf(next.unbounded).some((location) => passed.has(location))) return next;
        this.blamed = blamed;
        if (next && from === stuck) frontier.push(next);
      }
    return undefined;
  }

  private attempt(view: View, goal: Goal, budget: Budget): Attempt | undefined {
    const { steps, problem } = view;
    const outcome = budget.attempt(SEARCH_UNITS, (share) => findMeasures(this.system, problem, goal, share));
    if (outcome) this.blamed = locationsOf(outcome.unbounded);
    return outcome && { steps, problem, ...outcome };
  }

  /** Gives nothing if the reshaper has nothing to offer, or if it takes too much work. */
  private apply(view: View, reshaper: Reshaper, loop: readonly Transition[], budget: Budget): View | undefined {
    try {
      return budget.attempt(RESHAPING_UNITS, (share) => {
        const steps = reshaper(view.problem, loop, { ...this.context, budget: share }).filter(isReshaping);
        const problem = steps.reduce((now, step) => reshaped(this.system, now, step, new Judge(share)), view.problem);
        return steps.length > 0 ? { steps: [...view.steps, ...steps], problem } : undefined;
      });
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      if (error.counterexample) this.context.warn(`internal: the checker rejected a proposed step: ${error.message}`);
      return undefined;
    }
  }
}

const succeeded = (attempt: Attempt | undefined): Attempt | undefined =>
  attempt?.unbounded.length === 0 ? attempt : undefined;
