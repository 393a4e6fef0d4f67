/** Obligations, and the one place where they are decided. */
import { and, type Formula, not } from "../math/formula.js";
import type { Hidden } from "../math/projection.js";
import { counterexample } from "../math/quantified.js";
import { decide } from "../math/satisfy.js";
import type { Meter } from "../math/simplex.js";
import type { Point } from "../math/variable.js";
import { isChoice } from "../program/existence.js";
import { firingFrom } from "../program/instances.js";
import type { Transition } from "../program/transition.js";

/** Every solution of the premise satisfies the conclusion. */
export interface Obligation {
  /** A sentence that is true if the obligation is met. */
  readonly name: string;
  readonly premise: Formula;
  readonly conclusion: Formula;
  /** The variables of the conclusion whose values may be picked to fit. */
  readonly isChosen?: Hidden;
}

/** A proof does not go through. The message names the obligation. */
export class Rejection extends Error {
  constructor(
    obligation: string,
    readonly counterexample?: Point,
  ) {
    super(`cannot show that ${obligation}`);
  }
}

export class Judge {
  constructor(
    readonly meter?: Meter,
    private readonly record?: (obligation: Obligation) => void,
  ) {}

  /** Throws a `Rejection` unless the obligation is certainly met. */
  require(obligation: Obligation): void {
    this.record?.(obligation);
    const { premise, conclusion, isChosen } = obligation;
    const outcome = isChosen
      ? counterexample(premise, conclusion, isChosen, this.meter)
      : decide(and([premise, not(conclusion)]), this.meter);
    if (outcome !== "unsatisfiable")
      throw new Rejection(obligation.name, outcome === "undecided" ? undefined : outcome);
  }

  /** Requires that each state of the premise can fire one of the transitions so as to meet its demand. */
  requireFiring(
    name: string,
    premise: Formula,
    transitions: readonly Transition[],
    demandOn: (transition: Transition) => Formula,
  ): void {
    const { facts, firing } = firingFrom(premise, transitions, demandOn, this.meter);
    this.require({ name, premise: and([premise, facts]), conclusion: firing, isChosen: isChoice });
  }
}

export function pathName({ from, to, edges: [first] }: Transition): string {
  return `the path from ${from.name}${first ? ` (line ${first.position.line})` : ""} to ${to.name}`;
}
