/**
 * The search for an invariant that excludes one state (Syndicate, Algorithm 2). It looks for one inequality at each
 * node of the loop, all together, as in §5.5. What a failed guess teaches is kept for the next search.
 */
import { distinctBy, present } from "../../../src/collections.js";
import { atLeast, Constraint } from "../../../src/math/constraint.js";
import { and, type Formula, holdsAt } from "../../../src/math/formula.js";
import { Linear } from "../../../src/math/linear.js";
import { Rational } from "../../../src/math/rational.js";
import type { Meter } from "../../../src/math/simplex.js";
import type { Variable } from "../../../src/math/variable.js";
import { isLocal, type Node, nodesOf, pulledBack, type Transition } from "../../../src/program/transition.js";
import type { Judge } from "../../../src/proof/judge.js";
import type { Problem } from "../../../src/proof/problem.js";
import { endsOf, type Visit } from "../runs.js";
import { violation } from "./violation.js";

type Candidate = ReadonlyMap<Node, Linear>;
/** An invariant that holds in the first state must hold in the second. */
type Implication = readonly [Visit, Visit];

/** A bound that has to be loosened again and again probably does not exist. */
const MAX_FAILURES = 8;
const MOST_VARIABLES_FOR_TRIPLES = 5;

/** The slopes that are tried, simplest first: sums of up to three variables with signs, and the problem's own tests. */
function directionsIn({ entries, transitions }: Problem, usable: readonly Variable[]): Linear[] {
  const sumsOf = (size: number, variables: readonly Variable[]): Linear[] =>
    size === 0
      ? [Linear.ZERO]
      : variables.flatMap((variable, index) =>
          sumsOf(size - 1, variables.slice(index + 1)).flatMap((rest) => [
            rest.plus(Linear.variable(variable)),
            rest.minus(Linear.variable(variable)),
          ]),
        );
  const tests = [...entries, ...transitions]
    .flatMap(({ guard }) => guard.map(({ form }) => form.withConstant(0)))
    .filter(({ variables }) => variables.every((variable) => usable.includes(variable)));
  const triples = usable.length <= MOST_VARIABLES_FOR_TRIPLES ? sumsOf(3, usable) : [];
  return distinctBy(
    [...sumsOf(1, usable), ...sumsOf(2, usable), ...tests.flatMap((form) => [form, form.negated()]), ...triples],
    ({ key }) => key,
  );
}

export class Invariants {
  /** States that runs of the problem reach. */
  readonly reached: Visit[] = [];
  private readonly implications: Implication[] = [];
  private readonly accepted = new Map<Node, Formula>();
  private readonly nodes: readonly Node[];
  private readonly directions: readonly Linear[];
  private readonly failures = new Map<Linear, number>();

  constructor(
    private readonly problem: Problem,
    usable: ReadonlySet<Variable>,
    private readonly judge: Judge,
  ) {
    this.nodes = nodesOf(problem.transitions);
    this.directions = directionsIn(
      problem,
      [...usable].filter((variable) => !isLocal(variable)),
    );
  }

  at(node: Node): Formula {
    return this.accepted.get(node) ?? Constraint.TRUE;
  }

  allows({ node, state }: Visit): boolean {
    return holdsAt(this.at(node), state);
  }

  /** Tells whether it found and accepted an invariant that is false in the state. */
  exclude(target: Visit, meter: Meter): boolean {
    for (const direction of this.directions) {
      while ((this.failures.get(direction) ?? 0) < MAX_FAILURES) {
        const strongest = this.strongestAlong(direction, meter);
        const excess = present(strongest.get(target.node)).evaluate(target.state).negated();
        if (excess.sign <= 0) break;
        // If the samples fall short of the true bound, the one that only just excludes the target may hold.
        const slack = excess.minus(Rational.ONE).max(Rational.ZERO);
        const weakest = new Map([...strongest].map(([node, f]) => [node, f.isConstant ? f : f.shifted(slack)]));
        if (this.accept(strongest) || (!slack.isZero && this.accept(weakest))) return true;
        this.failures.set(direction, (this.failures.get(direction) ?? 0) + 1);
      }
    }
    return false;
  }

  /** The tightest bounds that hold in the reached states and respect the implications. */
  private strongestAlong(direction: Linear, meter: Meter): Candidate {
    const bounds = new Map(this.nodes.map((node) => [node, Linear.constant(-1)]));
    const valueAt = ({ node, state }: Visit): Rational => present(bounds.get(node)).evaluate(state);
    const admit = (visit: Visit): boolean => {
      if (valueAt(visit).sign >= 0) return false;
      const form = direction.restrictedTo((variable) => visit.node.variables.includes(variable));
      bounds.set(visit.node, form.shifted(form.evaluate(visit.state).negated()));
      return true;
    };
    meter.spend(1 + ((this.reached.length + this.implications.length) >> 2));
    this.reached.forEach(admit);
    while (
      this.implications.some(([before, after]) => this.allows(before) && valueAt(before).sign >= 0 && admit(after))
    )
      meter.spend(1);
    return bounds;
  }

  /** Conjoins the candidate if it is inductive given the accepted ones, and otherwise learns from a firing that breaks it. */
  private accept(candidate: Candidate): boolean {
    const claimAt = (node: Node): Formula => and([this.at(node), atLeast(present(candidate.get(node)))]);
    const keeps = (t: Transition, isEntry: boolean): boolean => {
      const conclusion = pulledBack(atLeast(present(candidate.get(t.to))), t);
      const point = violation(this.judge, t, isEntry ? Constraint.TRUE : claimAt(t.from), conclusion);
      if (typeof point === "string") return point === "unsatisfiable";
      const ends = endsOf(t, point);
      if (isEntry) this.reached.push(ends[1]);
      else this.implications.push(ends);
      return false;
    };
    const { entries, transitions } = this.problem;
    if (!entries.every((t) => keeps(t, true)) || !transitions.every((t) => keeps(t, false))) return false;
    for (const node of this.nodes) this.accepted.set(node, claimAt(node));
    this.failures.clear();
    return true;
  }
}
