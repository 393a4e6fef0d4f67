/**
 * Polyvariant partial evaluation (Doménech 2020, section 3.1.3). It runs the problem on sets of states, and makes a
 * version of a node for each set that arrives there. At a loop head a set is widened to the properties that it entails,
 * so that there are finitely many. Every set covers the states that arrive.
 */

import { remember } from "../../../src/collections.js";
import { reachable } from "../../../src/engine/order.js";
import type { Cube } from "../../../src/math/constraint.js";
import { cubeKey, tidy } from "../../../src/math/cube.js";
import { and } from "../../../src/math/formula.js";
import { decide, entails } from "../../../src/math/satisfy.js";
import type { Meter } from "../../../src/math/simplex.js";
import { indexBy, type Node, pulledBack, type Transition } from "../../../src/program/transition.js";
import type { Problem } from "../../../src/proof/problem.js";
import { headsIn } from "../../heads.js";
import { type Properties, statesAfter } from "./properties.js";

export interface Variant {
  readonly node: Node;
  /** Holds whenever a run is here. */
  readonly facts: Cube;
  readonly moves: Move[];
}

export interface Move {
  /** Its guard includes the facts of the variant that it leaves. */
  readonly transition: Transition;
  readonly target: Variant;
}

export interface VariantGraph {
  readonly entries: readonly Move[];
  readonly variants: readonly Variant[];
}

/** No node gets more than `maxVersions` variants. One from which no path leads to a property gets only one. */
export function evaluate(problem: Problem, properties: Properties, maxVersions: number, meter: Meter): VariantGraph {
  const heads = new Set(headsIn(problem));
  const [outgoing, incoming] = [indexBy(problem.transitions, "from"), indexBy(problem.transitions, "to")];
  const upstream = reachable(properties.keys(), (node) => incoming(node).map(({ from }) => from));
  const variants: Variant[] = [];
  const byNode = new Map<Node, Map<string, Variant>>();

  const ensures = (transition: Transition, facts: Cube): boolean =>
    entails(and(transition.guard), pulledBack(and(facts), transition), meter);

  /** What is kept of the states after a transition, or `undefined` if there are none. */
  function factsAfter(transition: Transition): Cube | undefined {
    const sample = decide(and(transition.guard), meter);
    if (sample === "unsatisfiable") return undefined;
    const { to, update } = transition;
    const candidates = properties.get(to);
    if (!candidates) return upstream.has(to) && !heads.has(to) ? statesAfter(transition, meter) : [];
    // One firing refutes about half of the properties, without a solver.
    return candidates
      .filter((property) => sample === "undecided" || property.substitute(update).holdsAt(sample))
      .filter((property) => ensures(transition, [property]));
  }

  function variantFor(transition: Transition, facts: Cube): Variant {
    const known = remember(byNode, transition.to, () => new Map<string, Variant>());
    const variantWith = (kept: Cube): Variant =>
      remember(known, cubeKey(kept), () => {
        const variant = { node: transition.to, facts: kept, moves: [] };
        variants.push(variant);
        return variant;
      });
    // The last place is kept for the variant without facts, which any transition may enter.
    const room = maxVersions - known.size - (known.has(cubeKey([])) ? 0 : 1);
    if (room > 0 || known.has(cubeKey(facts))) return variantWith(facts);
    const strongestFirst = [...known.values()].sort((a, b) => b.facts.length - a.facts.length);
    return strongestFirst.find((variant) => ensures(transition, variant.facts)) ?? variantWith([]);
  }

  const movesBy = (transitions: readonly Transition[], before: Cube): Move[] =>
    transitions.flatMap((original) => {
      const transition = { ...original, guard: tidy([...original.guard, ...before]) };
      const facts = factsAfter(transition);
      return facts ? [{ transition, target: variantFor(transition, facts) }] : [];
    });

  const entries = movesBy(problem.entries, []);
  for (const { node, facts, moves } of variants) moves.push(...movesBy(outgoing(node), facts));
  return { entries, variants };
}
