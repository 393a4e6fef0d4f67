/** How many steps can a run take, in terms of its inputs? */
import { polyhedra } from "../../domains/polyhedra.js";
import { ordinalLeaves } from "../../domains/ranking/ordinal.js";
import type { Budget } from "../../src/engine/budget.js";
import { isRecursive } from "../../src/program/procedures.js";
import type { LocationId, Program } from "../../src/program/program.js";
import { loopHeads, type TransitionSystem, transitionSystem } from "../../src/program/system.js";
import type { BoundCertificate } from "../../src/proof/bounds/certificate.js";
import { type Cost, checkBound } from "../../src/proof/bounds/checker.js";
import { Judge, Rejection } from "../../src/proof/judge.js";
import type { Answer } from "../answer.js";
import { cutPointsOf } from "../certify.js";
import type { AnalysisOptions } from "../progress.js";
import { terminate } from "../termination/index.js";
import type { Context } from "../termination/prover.js";
import { growsSlower } from "./counting.js";
import { seemsToReach } from "./growth.js";
import { invariants, ranges } from "./reshape.js";
import { type Proposal, Strategy } from "./strategy.js";

export interface BoundOptions extends Omit<AnalysisOptions, "onProgress"> {
  /** Hears of each answer that improves on the last. */
  onProgress?(answer: BoundAnswer): void;
}

export interface BoundAnswer {
  /** The bound, with its certificate, which has passed the checker. */
  readonly proved?: Cost & { readonly certificate: BoundCertificate };
  /** Where no bound was found: what is known of termination. */
  readonly termination?: Answer;
  /** Where no bound was found: the loops at which the search stopped. */
  readonly blamed: readonly LocationId[];
  /** Set if no input meets the precondition. */
  readonly vacuous?: "precondition";
  readonly timedOut: boolean;
  readonly warnings: readonly string[];
}

export const NO_BOUND: BoundAnswer = { blamed: [], timedOut: false, warnings: [] };

/** Beyond this the polynomials have too many terms to be of use. */
const MAX_DEGREE = 12;
const UNITS = {
  firstTry: 40_000,
  /** For a first look at termination, which spares a program that can run forever the long search. */
  glance: 40_000,
  sampling: 30_000,
  firstBound: 20_000_000,
  improvement: 3_000_000,
  unlikelyImprovement: 20_000,
  sharpening: 300_000,
} as const;

/** The system as the checker will build it. The bound's constants depend on the order of the transitions. */
function systemOf(program: Program, budget: Budget): TransitionSystem {
  const system = transitionSystem(program, {}, budget);
  const usual = new Set([program.entry, program.exit, ...loopHeads(program)]);
  const cutPoints = system.nodes.map(({ location }) => location);
  if (cutPoints.every((location) => usual.has(location))) return system;
  const options = { cutPoints: cutPoints.sort((a, b) => a - b), pathLimit: Number.POSITIVE_INFINITY };
  return transitionSystem(program, options, budget);
}

/** The check draws on no budget, so a timeout keeps what was proved. */
function certified(system: TransitionSystem, { steps, measures }: Proposal, context: Context): BoundAnswer["proved"] {
  const cutPoints = cutPointsOf({ ...system, nodes: system.nodes.toSorted((a, b) => a.location - b.location) });
  const certificate: BoundCertificate = { claim: "bound", cutPoints, degree: MAX_DEGREE, steps, measures };
  try {
    const cost = checkBound(system, certificate, new Judge());
    return { ...cost, certificate: { ...certificate, degree: cost.steps.polynomial.degree } };
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    context.warn(`internal: the checker rejected a proof: ${error.message}`);
    return undefined;
  }
}

/** With `verdictOnly`, the first bound is the answer, although a lower one may exist. */
export function bound(program: Program, options: BoundOptions): BoundAnswer {
  const { budget, domain = polyhedra, verdictOnly, onProgress } = options;
  const warnings = new Set<string>();
  const context: Context = { budget, domain, leaves: ordinalLeaves, warn: (message) => warnings.add(message) };
  let best = NO_BOUND;
  const learn = (news: Partial<BoundAnswer>): void => {
    best = { ...best, ...news, warnings: [...warnings] };
    onProgress?.(best);
  };
  const degree = (): number => best.proved?.certificate.degree ?? MAX_DEGREE + 1;
  const askTermination = (share: Budget): void => {
    if (best.proved || (best.termination && best.termination.verdict !== "unknown")) return;
    learn({ termination: terminate(program, { budget: share, domain, verdictOnly: true }) });
  };

  budget.within(() => {
    // The graph skips recursive calls, and their steps with them.
    if (isRecursive(program)) return askTermination(budget);
    const system = systemOf(program, budget);
    if (system.initial.length === 0) learn({ vacuous: "precondition" });
    const strategy = new Strategy(system, context);
    const offer = (proposal: Proposal | undefined): boolean => {
      const proved = proposal && certified(system, proposal, context);
      const isLower = proved && (!best.proved || growsSlower(proved.steps.polynomial, best.proved.steps.polynomial));
      if (isLower) learn({ proved, termination: undefined, blamed: [] });
      else if (!best.proved) learn({ blamed: strategy.blamed });
      return Boolean(isLower);
    };
    const isSettled = (): boolean =>
      degree() === 0 || best.termination?.verdict === "fails" || Boolean(verdictOnly && best.proved);
    const effort = (): number => {
      if (!best.proved) return UNITS.firstBound;
      const seemsTight = budget.attempt(UNITS.sampling, (share) => seemsToReach(program, degree(), share));
      return seemsTight ? UNITS.unlikelyImprovement : UNITS.improvement;
    };

    offer(strategy.quickly(MAX_DEGREE, budget));
    for (const reshaper of [ranges, invariants])
      if (!isSettled() && strategy.strengthen(reshaper, budget)) offer(strategy.quickly(degree() - 1, budget));
    if (!best.proved) offer(budget.attempt(UNITS.firstTry, (share) => strategy.thoroughly(MAX_DEGREE, share)));
    budget.attempt(UNITS.glance, askTermination);
    while (!isSettled() && offer(budget.attempt(effort(), (share) => strategy.thoroughly(degree() - 1, share))));
    const measures = best.proved?.certificate.measures;
    if (measures && degree() > 1 && !verdictOnly)
      offer(budget.attempt(UNITS.sharpening, (share) => strategy.sharply(measures, share)));
    askTermination(budget);
  });
  return { ...best, timedOut: budget.timedOut, warnings: [...warnings] };
}
