/** The search for a termination proof: provers take turns on each strongly connected part, each using the others' steps. */
import { nodesOf } from "../../src/program/transition.js";
import type { NodeName, Part, Proof, Step } from "../../src/proof/certificate.js";
import { Judge, Rejection } from "../../src/proof/judge.js";
import { loopsOf, type Problem, pruned } from "../../src/proof/problem.js";
import { applySteps } from "../../src/proof/rules.js";
import type { Context, Plan, Prover, Stage } from "./prover.js";

export interface Outcome {
  /** Complete if nothing is open. */
  readonly proof: Proof;
  /** Any infinite run has a tail in one of these. */
  readonly open: readonly Problem[];
  readonly methods: readonly string[];
}

/** Removing firings can go on forever, one slice at a time. */
const MAX_DEPTH = 150;
const MAX_STALLED_STEPS = 3;
/** Applying steps may take this much work beyond what finding them may. */
const APPLICATION_UNITS = 200_000;

interface Branch {
  readonly used: readonly Prover[];
  /** The latest steps in a row that left no fewer transitions than they found. */
  readonly stalled: number;
}

const namesIn = (loop: Problem): NodeName[] => nodesOf(loop.transitions).map(({ name }) => name);

/** The problem after a proposal, or `undefined` if there is none, or it is wrong, or it takes too much work. */
function tryProposal(
  problem: Problem,
  context: Context,
  effort: number,
  propose: (context: Context) => readonly Step[],
): { steps: readonly Step[]; next: Problem } | undefined {
  const steps = context.budget.attempt(effort, (budget) => propose({ ...context, budget })) ?? [];
  if (steps.length === 0) return undefined;
  try {
    return context.budget.attempt(effort + APPLICATION_UNITS, (budget) => ({
      steps,
      next: applySteps(problem, steps, new Judge(budget, undefined, context.z3?.oracle)),
    }));
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    if (error.counterexample) context.warn(`internal: the checker rejected a proposed step: ${error.message}`);
    return undefined;
  }
}

function proveLoop(loop: Problem, provers: readonly Prover[], context: Context, { used, stalled }: Branch): Outcome {
  const stuck: Outcome = { proof: { steps: [], parts: [] }, open: [loop], methods: [] };
  if (used.length > MAX_DEPTH) return stuck;
  for (const prover of provers) {
    const isSpent =
      prover.reshapes !== undefined &&
      (used.at(-1) === prover || used.filter((earlier) => earlier === prover).length >= prover.reshapes);
    const result = isSpent
      ? undefined
      : tryProposal(loop, context, prover.effort, (share) => prover.propose(loop, share));
    if (!result) continue;
    const loops = loopsOf(result.next);
    const shrank = loops.every(({ transitions }) => transitions.length < loop.transitions.length);
    const branch = {
      used: [...used, prover],
      stalled: prover.reshapes !== undefined ? stalled : shrank ? 0 : stalled + 1,
    };
    if (branch.stalled > MAX_STALLED_STEPS) continue;

    const parts: Part[] = [];
    const open: Problem[] = [];
    const methods = prover.method ? [prover.method] : [];
    for (const inner of loops) {
      if (prover.reshapes !== undefined && open.length > 0) break;
      const outcome = proveLoop(inner, provers, context, branch);
      parts.push({ nodes: namesIn(inner), ...outcome.proof });
      open.push(...outcome.open);
      methods.push(...outcome.methods);
    }
    if (open.length === 0 || prover.reshapes === undefined)
      return { proof: { steps: result.steps, parts }, open, methods };
  }
  return stuck;
}

/** A proof in the making. It goes through the stages of a plan, and keeps the loops that are settled. */
export class Search {
  private readonly steps: Step[] = [];
  private readonly settled = new Map<NodeName, { part: Part; methods: readonly string[] }>();
  private current: Problem;
  private open: readonly Problem[];

  constructor(problem: Problem) {
    this.current = pruned(problem);
    this.open = loopsOf(this.current);
  }

  /** The whole problem, as the stages so far have prepared it. */
  get problem(): Problem {
    return this.current;
  }

  get outcome(): Outcome {
    const settled = [...new Set(this.settled.values())];
    return {
      proof: { steps: [...this.steps], parts: settled.map(({ part }) => part) },
      open: this.open,
      methods: [...new Set(settled.flatMap(({ methods }) => methods))],
    };
  }

  follow(plan: Plan, context: Context): Outcome {
    for (const stage of plan) if (this.open.length > 0) this.pass(stage, context);
    return this.outcome;
  }

  private pass({ prepare = [], provers }: Stage, context: Context): void {
    for (const preparation of prepare) {
      const result = tryProposal(this.current, context, preparation.effort, (share) =>
        preparation.propose(this.current, share, this.open),
      );
      if (!result) continue;
      this.current = result.next;
      this.steps.push(...result.steps);
      result.steps.forEach(this.reopen, this);
    }
    this.open = loopsOf(this.current).flatMap((loop) => {
      const nodes = namesIn(loop);
      if (nodes.every((name) => this.settled.has(name))) return [];
      const { proof, open, methods } = proveLoop(loop, provers, context, { used: [], stalled: 0 });
      const entry = { part: { nodes, ...proof }, methods };
      if (open.length === 0) for (const name of nodes) this.settled.set(name, entry);
      return open;
    });
  }

  /** A part's proof outlives any step but one that renames or removes its nodes. */
  private reopen(step: Step): void {
    const touched = step.rule === "refine" ? [...step.versions.keys()] : step.rule === "chain" ? step.nodes : [];
    for (const name of touched)
      for (const member of this.settled.get(name)?.part.nodes ?? []) this.settled.delete(member);
  }
}
