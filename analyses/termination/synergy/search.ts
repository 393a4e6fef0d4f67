/** The search for a rank, which hands each counterexample to the search for invariants first (Syndicate, Algorithm 1). */

import { distinctBy, present, range, remember } from "../../../src/collections.js";
import type { Budget } from "../../../src/engine/budget.js";
import type { Template } from "../../../src/math/farkas.js";
import { and, type Formula } from "../../../src/math/formula.js";
import type { Linear } from "../../../src/math/linear.js";
import { Rational } from "../../../src/math/rational.js";
import { entails } from "../../../src/math/satisfy.js";
import { type Node, nodesOf, type Transition } from "../../../src/program/transition.js";
import type { Step } from "../../../src/proof/certificate.js";
import { Judge } from "../../../src/proof/judge.js";
import type { Oracle } from "../../../src/proof/oracle.js";
import type { Problem } from "../../../src/proof/problem.js";
import { endsOf, randomRuns, type Visit } from "../runs.js";
import { descends, Guesser, type Space, type Tuple } from "./guess.js";
import { Invariants } from "./invariants.js";
import { stepsFor } from "./steps.js";
import { violation } from "./violation.js";

/** The paper's T(terms, entries), with a cap on the slopes. */
export interface Shape {
  readonly terms: number;
  readonly entries: number;
  readonly cap: number;
}

type Pair = readonly [before: Visit, after: Visit];
type Rank = (node: Node) => Tuple<Linear>;

const SEEDS = { runs: 48, steps: 8, largest: 1000n };
const MAX_ROUNDS = 40;
/** Ever stronger invariants can exclude one counterexample after another without end. */
const MAX_EXCLUSIONS = 4;
const EXCLUSION_UNITS = 30_000;

const keyOf = ({ node, state }: Visit): string => `${node.name}:${[...state.values()]}`;

/** The cap leaves room for a few multiples of the constants that the problem mentions. */
function spaceOf({ entries, transitions }: Problem): Space {
  const formsIn = ({ guard, update, operations }: Transition): Linear[] => [
    ...guard.map(({ form }) => form),
    ...update.values(),
    ...operations.flatMap(({ left, right }) => [left, right]),
  ];
  const constants = [...entries, ...transitions].flatMap(formsIn).map(({ constant }) => constant.abs());
  return {
    usable: new Set(transitions.flatMap(formsIn).flatMap(({ variables }) => variables)),
    largestConstant: constants.reduce((most, constant) => most.max(constant), Rational.of(2)).times(Rational.of(4)),
  };
}

/** Samples and invariants outlive a shape, so each shape starts from what the earlier ones learnt. */
export class Synergy {
  private readonly judge: Judge;
  private readonly invariants: Invariants;
  private readonly space: Space;
  /** Firings that the rank must account for, until an invariant rules them out: the paper's `t` and `t?`. */
  private readonly pairs: Pair[];

  constructor(
    private readonly problem: Problem,
    budget: Budget,
    oracle?: Oracle,
  ) {
    this.space = spaceOf(problem);
    this.judge = new Judge(budget, undefined, oracle);
    this.invariants = new Invariants(problem, this.space.usable, this.judge);
    const runs = [...randomRuns(problem, SEEDS, budget)].map(({ visits }) => visits);
    this.invariants.reached.push(...distinctBy(runs.flat(), keyOf));
    this.pairs = distinctBy(
      runs.flatMap((visits) => visits.slice(1).map((after, index): Pair => [present(visits[index]), after])),
      (pair) => pair.map(keyOf).join(),
    );
  }

  /** Steps that rank the outermost loop. Its inner loops, which must not raise the rank, are left for later. */
  prove({ terms, entries, cap }: Shape, budget: Budget): Step[] {
    const { transitions } = this.problem;
    const guesser = new Guesser(this.space, cap);
    const unknowns = range(entries).map(() => range(terms).map(() => guesser.unknownOver(nodesOf(transitions))));
    const unknownsAt = (node: Node): Tuple<Template> =>
      unknowns.map((sum) => sum.map((term) => present(term.get(node))));
    const valuesAt = ({ node, state }: Visit): Tuple<Linear> =>
      unknownsAt(node).map((sum) => sum.map((term) => term.at(state)));
    const demands = new Map<Pair, Formula>();
    const demandOf = (pair: Pair): Formula =>
      remember(demands, pair, () => descends(valuesAt(pair[0]), valuesAt(pair[1]), this.isHead(pair[1].node)));

    for (const _ of range(MAX_ROUNDS)) {
      const possible = this.pairs.filter(([before]) => this.invariants.allows(before));
      const solution = guesser.solve(possible.map(demandOf), budget);
      if (!solution) return [];
      const rank: Rank = (node) => unknownsAt(node).map((sum) => sum.map((term) => term.instance(solution)));
      const pair = this.lastingCounterexample(rank, budget);
      if (pair === "undecided") return [];
      if (pair === "none") return this.steps(rank, budget);
      this.pairs.push(pair);
    }
    return [];
  }

  private isHead({ location }: Node): boolean {
    return location === this.problem.entries[0]?.to.location;
  }

  private descentOn({ from, to, update }: Transition, rank: Rank): Formula {
    const after = rank(to).map((sum) => sum.map((term) => term.substitute(update)));
    return descends(rank(from), after, this.isHead(to));
  }

  /** A firing on which the rank does not descend, and which no invariant was found to exclude. */
  private lastingCounterexample(rank: Rank, budget: Budget): Pair | "none" | "undecided" {
    for (const t of this.problem.transitions) {
      for (let excluded = 0; ; excluded++) {
        const point = violation(this.judge, t, this.invariants.at(t.from), this.descentOn(t, rank));
        if (point === "unsatisfiable") break;
        if (point === "undecided") return point;
        const pair = endsOf(t, point);
        if (excluded === MAX_EXCLUSIONS) return pair;
        if (!budget.attempt(EXCLUSION_UNITS, (share) => this.invariants.exclude(pair[0], share))) return pair;
      }
    }
    return "none";
  }

  private steps(rankAt: Rank, budget: Budget): Step[] {
    const { transitions } = this.problem;
    const invariantAt = (node: Node): Formula => this.invariants.at(node);
    const nonlinear = transitions.filter(
      (t) =>
        t.operations.length > 0 && !entails(and([invariantAt(t.from), ...t.guard]), this.descentOn(t, rankAt), budget),
    );
    return stepsFor(transitions, nonlinear, { rankAt, invariantAt, isHead: (node) => this.isHead(node) }, budget);
  }
}
