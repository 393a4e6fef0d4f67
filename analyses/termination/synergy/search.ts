/** The search for a rank, which hands each counterexample to the search for invariants first (Syndicate, Algorithm 1). */
import { distinctBy, present, range, remember } from "../../../src/collections.js";
import type { Budget } from "../../../src/engine/budget.js";
import { equal } from "../../../src/math/constraint.js";
import { and, type Formula, not, variablesOf } from "../../../src/math/formula.js";
import type { Linear } from "../../../src/math/linear.js";
import { entails, solutionOf } from "../../../src/math/satisfy.js";
import type { Variable } from "../../../src/math/variable.js";
import { type Node, nodesOf, type Transition } from "../../../src/program/transition.js";
import type { Step } from "../../../src/proof/certificate.js";
import { Judge } from "../../../src/proof/judge.js";
import type { Oracle } from "../../../src/proof/oracle.js";
import type { Problem } from "../../../src/proof/problem.js";
import { endsOf, randomRuns, type Visit } from "../runs.js";
import { variablesThatMatter } from "../synthesis.js";
import { descends, Guesser, type Tuple } from "./guess.js";
import { Invariants, violation } from "./invariants.js";
import { stepsFor } from "./steps.js";

/** The paper's T(terms, entries), with a cap on the slopes of each term. */
export interface Shape {
  readonly terms: number;
  readonly entries: number;
  readonly cap: number;
}

type Pair = readonly [before: Visit, after: Visit];
type Rank = (node: Node) => Tuple<Linear>;

const SEEDS = { runs: 24, steps: 8, largest: 1000n };
const MAX_ROUNDS = 40;
/** Ever stronger invariants can exclude one counterexample after another without end. */
const MAX_EXCLUSIONS = 4;
const EXCLUSION_UNITS = 30_000;

const keyOf = ({ node, state }: Visit): string => `${node.name}:${[...state.values()]}`;

/** Samples and invariants outlive a shape, so each shape starts from what the earlier ones learnt. */
export class Synergy {
  private readonly judge: Judge;
  private readonly invariants: Invariants;
  private readonly usable: ReadonlySet<Variable>;
  /** Firings that the rank must account for, until an invariant rules them out: the paper's `t` and `t?`. */
  private readonly pairs: Pair[];

  constructor(
    private readonly problem: Problem,
    budget: Budget,
    oracle?: Oracle,
  ) {
    const { transitions } = problem;
    const operands = transitions.flatMap(({ operations }) => operations.flatMap(({ left, right }) => [left, right]));
    this.usable = new Set([
      ...variablesThatMatter(transitions),
      ...variablesOf(transitions.flatMap(({ guard }) => guard)),
      ...operands.flatMap(({ variables }) => variables),
      ...transitions.flatMap(({ update }) => [...update.values()].flatMap(({ variables }) => variables)),
    ]);
    this.judge = new Judge(budget, undefined, oracle);
    this.invariants = new Invariants(problem, this.usable, this.judge);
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
    const guesser = new Guesser(this.usable, cap);
    const unknownsAt = new Map(
      nodesOf(transitions).map((node) => [
        node,
        range(entries).map(() => range(terms).map(() => guesser.unknownAt(node))),
      ]),
    );
    const valuesAt = ({ node, state }: Visit): Tuple<Linear> =>
      present(unknownsAt.get(node)).map((sum) => sum.map((term) => term.at(state)));
    const demands = new Map<Pair, Formula>();
    const demandOf = (pair: Pair): Formula =>
      remember(demands, pair, () => descends(valuesAt(pair[0]), valuesAt(pair[1]), this.isHead(pair[1].node)));

    for (const round of range(MAX_ROUNDS)) {
      const possible = this.pairs.filter(([before]) => this.invariants.allows(before));
      const solution = guesser.solve(possible.map(demandOf), budget);
      if (!solution) return [];
      const rank: Rank = (node) =>
        present(unknownsAt.get(node)).map((sum) => sum.map((term) => term.instance(solution)));
      const pair = this.lastingCounterexample(rank, round, budget);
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
  private lastingCounterexample(rank: Rank, round: number, budget: Budget): Pair | "none" | "undecided" {
    for (const t of this.problem.transitions) {
      for (let excluded = 0; ; excluded++) {
        const pair = this.counterexampleOn(t, this.descentOn(t, rank), round, budget);
        if (pair === "none") break;
        if (pair === "undecided" || excluded === MAX_EXCLUSIONS) return pair;
        if (!budget.attempt(EXCLUSION_UNITS, (share) => this.invariants.exclude(pair[0], share))) return pair;
      }
    }
    return "none";
  }

  /** One on a border of the guard is preferred, since it shows at once how large a constant must be. */
  private counterexampleOn(
    t: Transition,
    descent: Formula,
    round: number,
    budget: Budget,
  ): Pair | "none" | "undecided" {
    const invariant = this.invariants.at(t.from);
    budget.spend(t.guard.length);
    const point = violation(this.judge, t, invariant, descent);
    if (typeof point === "string") return point === "unsatisfiable" ? "none" : point;
    const border = t.operations.length === 0 ? t.guard[round % (t.guard.length + 1)] : undefined;
    const extreme = border && solutionOf(and([invariant, ...t.guard, equal(border.form), not(descent)]), budget);
    return endsOf(t, extreme ?? point);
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
