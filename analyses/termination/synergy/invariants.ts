/**
 * The search for an invariant that excludes one state (Syndicate, Algorithm 2). It looks for one inequality at each
 * node of the loop, all together, as in §5.5. What a failed guess teaches is kept for the next search.
 */
import { distinctBy, groupBy, present, range, remember } from "../../../src/collections.js";
import { atLeast, below, Constraint } from "../../../src/math/constraint.js";
import { and, type Formula, holdsAt, or } from "../../../src/math/formula.js";
import type { Outcome } from "../../../src/math/integer.js";
import type { Linear } from "../../../src/math/linear.js";
import type { Meter } from "../../../src/math/simplex.js";
import type { Variable } from "../../../src/math/variable.js";
import { type Node, nodesOf, pulledBack, type Transition } from "../../../src/program/transition.js";
import type { Judge } from "../../../src/proof/judge.js";
import type { Problem } from "../../../src/proof/problem.js";
import { endsOf, type Visit } from "../runs.js";
import { Guesser } from "./guess.js";

type Candidate = ReadonlyMap<Node, Linear>;
/** An invariant that holds in the first state must hold in the second. */
type Implication = readonly [Visit, Visit];

const CAPS = [1, 2, 4];
const GUESSES_PER_CAP = 6;

/** A firing that meets the premise and not the conclusion. If Z3 cannot tell, one that the linear facts allow. */
export function violation(
  judge: Judge,
  { guard, operations }: Transition,
  premise: Formula,
  conclusion: Formula,
): Outcome {
  const claim = { name: "the guess is right", premise: and([premise, ...guard]), conclusion };
  const outcome = judge.counterexampleTo({ ...claim, operations });
  return outcome === "undecided" && operations.length > 0 ? judge.counterexampleTo(claim) : outcome;
}

export class Invariants {
  /** States that runs of the problem reach. */
  readonly reached: Visit[] = [];
  private readonly implications: Implication[] = [];
  private readonly accepted = new Map<Node, Formula>();
  private readonly nodes: readonly Node[];

  constructor(
    private readonly problem: Problem,
    private readonly usable: ReadonlySet<Variable>,
    private readonly judge: Judge,
  ) {
    this.nodes = nodesOf(problem.transitions);
  }

  at(node: Node): Formula {
    return this.accepted.get(node) ?? Constraint.TRUE;
  }

  allows({ node, state }: Visit): boolean {
    return holdsAt(this.at(node), state);
  }

  /** Tells whether it found and accepted an invariant that is false in the state. */
  exclude(target: Visit, meter: Meter): boolean {
    for (const cap of CAPS) {
      const guesser = new Guesser(this.usable, cap);
      const unknowns = new Map(this.nodes.map((node) => [node, guesser.unknownAt(node)]));
      const valueAt = ({ node, state }: Visit): Linear => present(unknowns.get(node)).at(state);
      const fails = (visit: Visit): Formula => below(valueAt(visit));
      const known = new Map<Visit | Implication, Formula>();
      const exclusion = fails(target);
      for (const _ of range(GUESSES_PER_CAP)) {
        const demands = [
          ...this.implications
            .filter(([before]) => this.allows(before))
            .map((pair) => remember(known, pair, () => or([atLeast(valueAt(pair[1])), fails(pair[0])]))),
          ...this.reached.map((visit) => remember(known, visit, () => atLeast(valueAt(visit)))),
          exclusion,
        ];
        const solution = guesser.solve(demands, meter);
        if (!solution) break;
        const guess = new Map([...unknowns].map(([node, unknown]) => [node, unknown.instance(solution)]));
        if (this.variantsOf(guess, target).some((candidate) => this.accept(candidate))) return true;
      }
    }
    return false;
  }

  /** The strongest constants that the samples allow, the guessed ones, and those that just exclude the target. */
  private variantsOf(guess: Candidate, target: Visit): Candidate[] {
    const samples = groupBy(this.reached, ({ node }) => node);
    const tightened = (form: Linear, node: Node): Linear => {
      const [first, ...rest] = (samples.get(node) ?? []).map(({ state }) => form.evaluate(state));
      return first ? form.shifted(rest.reduce((least, value) => least.min(value), first).negated()) : form;
    };
    const aimed = present(guess.get(target.node));
    const weakest = new Map(guess).set(target.node, aimed.shifted(aimed.evaluate(target.state).negated()).shifted(-1));
    const strongest = new Map([...guess].map(([node, form]) => [node, tightened(form, node)]));
    return distinctBy([strongest, guess, weakest], (candidate) => [...candidate.values()].map(({ key }) => key).join());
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
    return true;
  }
}
