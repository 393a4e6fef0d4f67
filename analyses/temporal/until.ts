/**
 * An until as a game on the program, cut off at the goal. `A[p U q]` is then termination, with a sink that runs forever
 * for the states where neither side holds, and its negation is a recurrent set. `E[p U q]` is reachability of the goal.
 */

import { remember } from "../../src/collections.js";
import { Budget } from "../../src/engine/budget.js";
import type { Cube } from "../../src/math/constraint.js";
import { tidy } from "../../src/math/cube.js";
import { and, type Formula, formulaOf, not, or } from "../../src/math/formula.js";
import type { Meter } from "../../src/math/simplex.js";
import type { Quantifier } from "../../src/program/property.js";
import {
  componentsOf,
  identityAt,
  indexBy,
  type Node,
  restricted,
  type Transition,
} from "../../src/program/transition.js";
import type { Evidence } from "../../src/proof/certificate.js";
import { dualOf, type NodeSet } from "../../src/proof/claims.js";
import { Judge } from "../../src/proof/judge.js";
import { type Problem, pruned } from "../../src/proof/problem.js";
import { applyStep } from "../../src/proof/rules.js";
import { GOAL, type Graph, untilTransitions } from "../../src/proof/temporal.js";
import { alongBorders } from "../games/borders.js";
import { GameSolver, type Tactics } from "../games/solver.js";
import { headsAmong } from "../heads.js";
import { shortened } from "../inputs.js";
import { convexInvariants } from "../termination/invariants.js";
import type { Context } from "../termination/prover.js";
import { before, shortest, tableOf } from "./valuation.js";

const VIOLATION: Node = { name: "(violation)", location: -1, variables: [] };
const MAX_PATHS = 40;
const MAX_PAIRS = 400;
const INVARIANT_UNITS = 500_000;
const UNITS_PER_NODE = 60_000;

/** Runs that begin in any state of a set. */
export const entriesInto = ({ nodes }: Graph, set: NodeSet, meter: Meter): Transition[] =>
  nodes.flatMap((node) => restricted(identityAt(node), set(node), meter));

const sizeOf = ({ entries, transitions }: Problem): number => entries.length + transitions.length;

/** Bypasses the nodes that head no loop and are not to be kept, unless paths would multiply. */
export function contracted(
  graph: Graph,
  whole: Problem,
  meter: Meter,
  kept: readonly Node[] = [],
): { problem: Problem; through: Node[] } {
  const heads = new Set([...headsAmong(graph), ...kept]);
  const ordered = componentsOf(
    graph.transitions.filter(({ to }) => !heads.has(to)),
    graph.nodes,
  ).flat();
  let problem = whole;
  const through: Node[] = [];
  for (const node of ordered.filter((candidate) => !heads.has(candidate))) {
    const count = (end: "from" | "to"): number =>
      problem.transitions.filter((transition) => transition[end] === node).length;
    const entering = problem.entries.filter(({ to }) => to === node).length;
    const [arriving, leaving] = [count("to") + entering, count("from")];
    if (arriving * leaving > MAX_PAIRS) continue;
    // Most pairs are infeasible, since neighbouring steps are split into the same cases.
    const shorter = applyStep(problem, { rule: "chain", nodes: [node.name] }, new Judge(meter));
    if (sizeOf(shorter) - sizeOf(problem) + arriving + leaving > MAX_PATHS) continue;
    problem = shorter;
    through.push(node);
  }
  return { problem, through };
}

export class UntilGame {
  readonly solver: GameSolver;
  readonly problem: Problem;
  private readonly through: readonly Node[];
  private readonly outgoing: (node: Node) => readonly Transition[];

  /** Only states that a run from `demand` reaches are of interest. */
  constructor(
    private readonly graph: Graph,
    private readonly quantifier: Quantifier,
    private readonly sets: Record<"stay" | "stop" | "demand", NodeSet>,
    /** Inductive, and true of the demand. */
    known: (node: Node) => Cube,
    tactics: Tactics,
    context: Context,
  ) {
    const { budget } = context;
    const { stay, stop, demand } = sets;
    const violating = (node: Node): Transition[] =>
      restricted({ ...identityAt(node), to: VIOLATION }, not(or([stay(node), stop(node)])), budget);
    const violations = quantifier === "A" ? [...graph.nodes.flatMap(violating), identityAt(VIOLATION)] : [];
    const whole = {
      entries: entriesInto(graph, demand, budget),
      transitions: [...untilTransitions(graph, stop, stay, budget), ...violations],
    };
    const { problem, through } = contracted(graph, pruned(whole), budget);
    [this.problem, this.through, this.outgoing] = [pruned(problem), through, indexBy(graph.transitions, "from")];
    const found = budget.attempt(INVARIANT_UNITS, (share) =>
      convexInvariants(this.problem, { ...context, budget: share }),
    );
    const invariantAt = (node: Node): Cube =>
      node === GOAL || node === VIOLATION ? [] : tidy([...known(node), ...(found?.(node) ?? [])]);
    const newGame = (): GameSolver => new GameSolver({ ...this.problem, quantifier, goal: GOAL }, invariantAt, tactics);
    const first = newGame().solve(context);
    this.solver = first.isSettled || tactics.firstCells ? first : (alongBorders(newGame(), first, context) ?? first);
  }

  /** Where the until holds, with evidence that lacks only its operands. */
  get won(): { at: NodeSet; evidence: Omit<Evidence, "operands"> } {
    const { stay, stop } = this.sets;
    const at = this.regions("won", (node, later, meter) =>
      or([stop(node), and([stay(node), before(this.quantifier, this.outgoing(node), later, meter)])]),
    );
    const [region, through] = [tableOf(this.graph.nodes, at), this.through.map(({ name }) => name)];
    if (this.quantifier === "E") return { at, evidence: { region, through, layers: this.solver.layers } };
    const { steps, parts } = this.solver.proof;
    return {
      at,
      evidence: { region, through, proof: { steps: [{ rule: "chain", nodes: through }, ...steps], parts } },
    };
  }

  /** Where the dual release holds, given where the two operands fail. */
  lost(notStay: NodeSet, notStop: NodeSet): { at: NodeSet; evidence: Omit<Evidence, "operands"> } {
    const dual = dualOf(this.quantifier);
    const at = this.regions("lost", (node, later, meter) =>
      and([notStop(node), or([notStay(node), before(dual, this.outgoing(node), later, meter)])]),
    );
    return { at, evidence: { region: tableOf(this.graph.nodes, at) } };
  }

  /** The cells of one status, and at the nodes that were bypassed, what follows from them step by step. */
  private regions(status: "won" | "lost", unfold: (node: Node, later: NodeSet, meter: Meter) => Formula): NodeSet {
    const known = new Map<Node, Formula>();
    const free = Budget.lasting();
    const at: NodeSet = (node) =>
      remember(known, node, () => formulaOf(shortened(this.solver.board.regionAt(node, status))));
    for (const node of this.through.toReversed()) {
      const formula = unfold(node, at, free);
      known.set(node, free.attempt(UNITS_PER_NODE, (share) => shortest(formula, share)) ?? formula);
    }
    return at;
  }
}
