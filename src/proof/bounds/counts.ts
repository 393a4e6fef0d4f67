/** How often transitions fire in one run. */
import { groupBy, present } from "../../collections.js";
import { Polynomial } from "../../math/polynomial.js";
import { componentsOf, indexBy, type Node, type Transition } from "../../program/transition.js";
import type { Problem } from "../problem.js";

/** Transitions may share a tally, which then bounds their firings taken together. */
interface Tally {
  readonly bound: Polynomial;
}

export class Counts {
  private readonly tallies = new Map<Transition, Tally>();
  /** Entries included. */
  readonly incoming: (node: Node) => readonly Transition[];
  private readonly outgoing: (node: Node) => readonly Transition[];

  constructor(private readonly problem: Problem) {
    const { entries, transitions } = problem;
    this.incoming = indexBy([...entries, ...transitions], "to");
    this.outgoing = indexBy(transitions, "from");
    // A run has one beginning and one end, and it leaves each strongly connected component at most once.
    this.note(entries, Polynomial.ONE);
    this.note(
      transitions.filter(({ to }) => this.outgoing(to).length === 0),
      Polynomial.ONE,
    );
    for (const component of componentsOf(transitions)) this.note(this.leaving(new Set(component)), Polynomial.ONE);
  }

  of(transition: Transition): Polynomial | undefined {
    return this.tallies.get(transition)?.bound;
  }

  /** The transitions that have no bound yet. Each lies on a cycle of such transitions. */
  get open(): Transition[] {
    return this.problem.transitions.filter((transition) => !this.tallies.has(transition));
  }

  /** Bounds the sum, over a run, of what each firing costs. Each transition with a cost must have a bound. */
  total(costs: Iterable<readonly [Transition, Polynomial]>): Polynomial {
    const shares = groupBy(costs, ([transition]) => present(this.tallies.get(transition)));
    return Polynomial.sum(
      [...shares].map(([{ bound }, members]) => bound.times(Polynomial.envelope(members.map(([, cost]) => cost)))),
    );
  }

  /** Records a bound on the firings of some transitions together. A set of nodes is left no more often than entered. */
  record(transitions: readonly Transition[], bound: Polynomial): void {
    this.note(transitions, bound);
    for (const component of componentsOf(this.open)) {
      const inside = new Set(component);
      const leaving = this.leaving(inside).filter((transition) => !this.tallies.has(transition));
      const entering = component.flatMap(this.incoming).filter(({ from }) => !inside.has(from));
      if (leaving.length > 0) this.note(leaving, this.total(entering.map((entry) => [entry, Polynomial.ONE])));
    }
  }

  private leaving(inside: ReadonlySet<Node>): Transition[] {
    return [...inside].flatMap(this.outgoing).filter(({ to }) => !inside.has(to));
  }

  private note(transitions: readonly Transition[], bound: Polynomial): void {
    const tally = { bound };
    for (const transition of transitions) if (!this.tallies.has(transition)) this.tallies.set(transition, tally);
  }
}
