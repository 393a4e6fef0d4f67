/**
 * Termination of recursive programs. The provers see only a flat graph; this module tells it more and more about the
 * calls that return: nothing, then their summaries, then the exact ways to return from a few levels deep.
 */
import type { Budget } from "../../src/engine/budget.js";
import { Constraint } from "../../src/math/constraint.js";
import type { Call } from "../../src/program/procedures.js";
import { locationOf, type Program } from "../../src/program/program.js";
import { relevantVariables } from "../../src/program/relevance.js";
import { type TransitionSystem, transitionSystem } from "../../src/program/system.js";
import type { Recursion } from "../../src/proof/certificate.js";
import { Judge, unlessRejected } from "../../src/proof/judge.js";
import { requireOneOutcome, requireProgress, summarisedProgram } from "../../src/proof/summaries.js";
import { type Answer, type Question, unknownAnswer } from "../answer.js";
import { certified, type Findings } from "../certify.js";
import type { Context } from "../termination/prover.js";
import { findSummaries } from "./summaries.js";

export type Strategy = (system: TransitionSystem, context: Context) => Iterable<Findings>;

const UNFOLDINGS = [2, 3];

/** What each view gets in the first pass. */
const GLANCE_UNITS = 150_000;
/** Less, where a call matters and nothing is known of it: finding a summary is cheaper than failing without one. */
const BLIND_UNITS = 8_000;

/** Why a question about the steps of a run gets no answer. */
const STEPS_ARE_HIDDEN =
  "the program is recursive, and only termination of every run and invariants are analysed through recursion";

export const unknownForRecursion = (question: Question): Answer => ({
  ...unknownAnswer(question),
  warnings: [STEPS_ARE_HIDDEN],
});

/** Marks the calls that the checker will let an infinite run skip. */
function withExactCalls(program: Program, recursion: Recursion, budget: Budget): Recursion {
  const relevant = relevantVariables(summarisedProgram(program, recursion, budget));
  const judge = new Judge(budget);
  const isExact = ({ callee, resume }: Call): boolean | undefined =>
    unlessRejected(() => {
      const summary = recursion.summaries.get(callee.name)?.holds ?? Constraint.TRUE;
      requireOneOutcome(callee, summary, relevant(resume), judge);
      requireProgress(program, callee, judge);
      return true;
    });
  const exactCalls = (program.calls ?? []).filter(isExact).map(({ location }) => locationOf(program, location).name);
  return { ...recursion, exactCalls };
}

const skipsExactly = ({ calls }: Program, { exactCalls }: Recursion): boolean => exactCalls.length === calls?.length;

/** What to assume of calls, cheapest first. */
function* viewsOf(program: Program, { domain, budget }: Context): Generator<Recursion> {
  let view = withExactCalls(program, { summaries: new Map(), exactCalls: [], unfolding: 0 }, budget);
  yield view;
  const summarised = findSummaries(program, domain, budget);
  if (summarised) {
    view = withExactCalls(program, summarised, budget);
    yield view;
  }
  if (skipsExactly(program, view)) return;
  for (const unfolding of UNFOLDINGS) yield withExactCalls(program, { ...view, exactCalls: [], unfolding }, budget);
}

function* answersGiven(
  program: Program,
  recursion: Recursion,
  strategy: Strategy,
  context: Context,
): Generator<Answer> {
  const system = transitionSystem(summarisedProgram(program, recursion, context.budget), {}, context.budget);
  for (const { certificate, methods, blamed } of strategy(system, context)) {
    if (certificate.claim !== "termination") continue;
    const used = recursion.summaries.size > 0 ? ["summaries", ...methods] : methods;
    // A bound on the steps of the flat graph is no bound on those of the program, so none is passed on.
    yield certified(system, { certificate: { ...certificate, recursion }, methods: used, blamed }, context);
  }
}

/** Glances at each view in turn, and then spends what it takes on each, the summaries first. */
export function* recursiveAnswers(program: Program, strategy: Strategy, context: Context): Generator<Answer> {
  const views: Recursion[] = [];
  for (const view of viewsOf(program, context)) {
    views.push(view);
    const answers: Answer[] = [];
    const isBlind = view.summaries.size === 0 && !skipsExactly(program, view);
    context.budget.attempt(isBlind ? BLIND_UNITS : GLANCE_UNITS, (budget) => {
      for (const answer of answersGiven(program, view, strategy, { ...context, budget })) {
        answers.push(answer);
        if (answer.exact) return;
      }
    });
    yield* answers;
  }
  for (const view of [...views.slice(1), ...views.slice(0, 1)]) yield* answersGiven(program, view, strategy, context);
}
