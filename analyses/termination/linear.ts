/**
 * One linear component at a time: a function that no transition raises, and that some transition lowers while it is
 * non-negative. Repeating this on what is left builds a lexicographic ranking function.
 */

import { present } from "../../src/collections.js";
import { atLeast, atMost } from "../../src/math/constraint.js";
import type { Template } from "../../src/math/farkas.js";
import { Linear } from "../../src/math/linear.js";
import type { Meter } from "../../src/math/simplex.js";
import type { Transition } from "../../src/program/transition.js";
import type { Step } from "../../src/proof/certificate.js";
import type { Prover } from "./prover.js";
import type { PerNode } from "./synthesis.js";
import { Synthesis } from "./synthesis.js";

/**
 * Alias, Darte, Feautrier and Gonnord, "Multi-dimensional Rankings, Program Termination, and Complexity Bounds of
 * Flowchart Programs" (2010): a function per location, non-negative on every transition, that lowers as many as it can.
 */
export const perLocationRanking: Prover = {
  method: "lexicographic",
  effort: 300_000,
  propose({ transitions }, { budget }) {
    const synthesis = new Synthesis(transitions, budget);
    const f = synthesis.unknownFunction();
    const gains = transitions.map((transition) => {
      const gain = synthesis.problem.nonNegativeUnknown();
      synthesis.problem.require(atMost(gain, Linear.ONE));
      synthesis.requireOn(transition, f(transition.from));
      synthesis.requireOn(transition, Synthesis.drop(f, transition).shifted(gain.negated()));
      return gain;
    });
    // Solutions can be added and scaled, so the best one gains exactly 1 wherever any gains at all.
    synthesis.problem.require(atLeast(Linear.sum(gains), Linear.ONE));
    const solution = synthesis.solve([Linear.sum(gains).negated()]);
    return solution ? [synthesis.step("linear", [f], solution)] : [];
  },
};

/** The functions are nested on the targets, and no other transition raises them. */
export function requireNested(
  synthesis: Synthesis,
  functions: readonly PerNode<Template>[],
  transitions: readonly Transition[],
  targets: readonly Transition[],
): void {
  for (const transition of transitions) {
    const isTarget = targets.includes(transition);
    for (const [index, f] of functions.entries()) {
      const [drop, earlier] = [Synthesis.drop(f, transition), functions[index - 1]];
      synthesis.requireOn(
        transition,
        isTarget && earlier ? drop.plus(earlier(transition.from)) : drop,
        isTarget ? 1 : 0,
      );
    }
    if (isTarget) synthesis.requireOn(transition, present(functions.at(-1))(transition.from));
  }
}

/**
 * Nested functions of some depth for one transition, which no other raises (Ben-Amram and Genaim, "On Multiphase-Linear
 * Ranking Functions", 2017). Each function falls once the one before it is negative, and the last is non-negative.
 */
export function nestedFunctions(
  transitions: readonly Transition[],
  targets: readonly Transition[],
  depth: number,
  meter: Meter,
): Step[] {
  const synthesis = new Synthesis(transitions, meter);
  const functions = Array.from({ length: depth }, () => synthesis.unknownFunction());
  requireNested(synthesis, functions, transitions, targets);
  const solution = synthesis.solve();
  return solution ? [synthesis.step(depth > 1 ? "multiphase" : "linear", functions, solution)] : [];
}

/** The first proposal that a list of attempts gives. */
export function firstOf<T>(items: Iterable<T>, attempt: (item: T) => readonly Step[]): readonly Step[] {
  for (const item of items) {
    const steps = attempt(item);
    if (steps.length > 0) return steps;
  }
  return [];
}

/** Bradley, Manna and Sipma, "Linear Ranking with Reachability" (2005): only the transition that is ranked needs a bound. */
export const perTransitionRanking: Prover = {
  method: "lexicographic",
  effort: 600_000,
  propose: ({ transitions }, { budget }) =>
    transitions.length > 1 ? firstOf(transitions, (target) => nestedFunctions(transitions, [target], 1, budget)) : [],
};
