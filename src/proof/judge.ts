/** Obligations, and the one place where they are decided. */

import { and, type Formula, not } from "../math/formula.js";
import type { Outcome } from "../math/integer.js";
import type { Hidden } from "../math/projection.js";
import { counterexample } from "../math/quantified.js";
import { decide } from "../math/satisfy.js";
import type { Meter } from "../math/simplex.js";
import type { Point } from "../math/variable.js";
import { type Existence, isChoice, someFiring } from "../program/existence.js";
import { firingFrom } from "../program/instances.js";
import type { Operation } from "../program/nonlinear.js";
import type { Transition } from "../program/transition.js";
import { consult, type Oracle, symbolOf } from "./oracle.js";
import { refutationScript, variablesIn } from "./smtlib.js";

/** Every solution of the premise satisfies the conclusion. */
export interface Obligation {
  /** A sentence that is true if the obligation is met. */
  readonly name: string;
  readonly premise: Formula;
  readonly conclusion: Formula;
  /** The variables of the conclusion whose values may be picked to fit. */
  readonly isChosen?: Hidden;
  /** What some of the variables stand for. The premise holds only linear consequences of these. */
  readonly operations?: readonly Operation[];
}

/** A proof does not go through. The message names the obligation. */
export class Rejection extends Error {
  constructor(
    obligation: string,
    readonly counterexample?: Point,
    /** Set if the obligation is not linear and there was no oracle to ask. */
    readonly wantsOracle: boolean = false,
  ) {
    super(`cannot show that ${obligation}`);
  }
}

/** For a guess that is tried out on the checker. */
export function unlessRejected<T>(task: () => T): T | undefined {
  try {
    return task();
  } catch (error) {
    if (error instanceof Rejection) return undefined;
    throw error;
  }
}

/** Stands in for an oracle that can still be loaded: it ends the check at once, before slower linear means are tried. */
export const UNLOADED_ORACLE: Oracle = {
  solve(): never {
    throw new Rejection("a non-linear obligation is met, without Z3", undefined, true);
  },
};

/** The oracle's `rlimit` for one obligation. It is fixed, so that a check repeats what the search found. */
const ORACLE_WORK = 150_000;
/** Instances that are tried before the oracle is. */
const FEW_INSTANCES = 4;

function linearCounterexample({ premise, conclusion, isChosen }: Obligation, meter?: Meter): Outcome {
  return isChosen
    ? counterexample(premise, conclusion, isChosen, meter)
    : decide(and([premise, not(conclusion)]), meter);
}

export class Judge {
  /** Whether an obligation was accepted on the oracle's word. */
  restsOnOracle = false;

  constructor(
    readonly meter?: Meter,
    private readonly record?: (obligation: Obligation) => void,
    private readonly oracle?: Oracle,
  ) {}

  /** Linear arithmetic goes first. Its counterexample may give an operation a false result, so the oracle can overrule it. */
  counterexampleTo(obligation: Obligation): Outcome {
    const linear = linearCounterexample(obligation, this.meter);
    if (linear === "unsatisfiable" || !this.oracle || !obligation.operations?.length) return linear;
    const query = { script: refutationScript(obligation, symbolOf).join("\n"), rlimit: ORACLE_WORK };
    const outcome = consult(this.oracle, query, variablesIn(obligation).given, this.meter);
    this.restsOnOracle ||= outcome === "unsatisfiable";
    return outcome;
  }

  /** Throws a `Rejection` unless the obligation is certainly met. */
  require(obligation: Obligation): void {
    this.record?.(obligation);
    const outcome = this.counterexampleTo(obligation);
    if (outcome === "unsatisfiable") return;
    const wantsOracle = !this.oracle && Boolean(obligation.operations?.length);
    throw new Rejection(obligation.name, outcome === "undecided" ? undefined : outcome, wantsOracle);
  }

  /** For an obligation that a rule has decided by exact polynomial algebra. It is written out only to be recorded. */
  requireByAlgebra(name: string, isMet: boolean, statement: () => Omit<Obligation, "name">): void {
    this.record?.({ name, ...statement() });
    if (!isMet) throw new Rejection(name);
  }

  /** Requires that each state of the premise can fire one of the transitions so as to meet its demand. */
  requireFiring(
    name: string,
    premise: Formula,
    transitions: readonly Transition[],
    demandOn: (transition: Transition) => Formula,
  ): void {
    const withInstances = (limit?: number): Obligation =>
      firingObligation(name, premise, firingFrom(premise, transitions, demandOn, this.meter, limit));
    const isMet = (obligation: Obligation): boolean => this.counterexampleTo(obligation) === "unsatisfiable";
    if (this.oracle && linearCounterexample(withInstances(FEW_INSTANCES), this.meter) !== "unsatisfiable") {
      const plain = firingObligation(name, premise, someFiring(transitions, demandOn));
      if (isMet(plain)) {
        this.record?.(plain);
        return;
      }
    }
    this.require(withInstances());
  }
}

export function firingObligation(name: string, premise: Formula, { facts, operations, firing }: Existence): Obligation {
  return { name, premise: and([premise, facts]), conclusion: firing, isChosen: isChoice, operations };
}

export function pathName({ from, to, edges: [first] }: Transition): string {
  return `the path from ${from.name}${first ? ` (line ${first.position.line})` : ""} to ${to.name}`;
}
