/** Forward invariants: the least fixpoint of the reachability equations, over-approximated in any numeric domain. */

import { distinctBy, remember } from "../../src/collections.js";
import type { Budget } from "../../src/engine/budget.js";
import type { NumericDomain } from "../../src/engine/lattice.js";
import { ascending, type Equations, solve } from "../../src/engine/solver.js";
import type { Constraint } from "../../src/math/constraint.js";
import { halvesOf } from "../../src/math/cube.js";
import { NOWHERE, type Region, variablesOf } from "../../src/math/formula.js";
import { indexBy, localsOf, type Node, type Transition } from "../../src/program/transition.js";
import { nodesIn } from "../../src/proof/problem.js";

/** Runs begin with one of the entries, from any state, and go on with transitions. */
export interface Flow {
  readonly entries: readonly Transition[];
  readonly transitions: readonly Transition[];
}

export type Invariants = (node: Node) => Region;

const MAX_THRESHOLDS = 60;
/** The cost of one image in budget units, per variable. */
const IMAGE_COST = 12;
/** Domains keep unrelated variables apart, so an image rarely involves more than these. */
const LINKED_VARIABLES = 16;

/** Covers the states after a transition, over the variables of its target. */
export function image<T>(domain: NumericDomain<T>, value: T, transition: Transition): T {
  const enabled = domain.assume(value, transition.guard);
  if (domain.isBottom(enabled)) return domain.bottom;
  const kept = new Set(transition.to.variables);
  const known = [
    ...transition.from.variables,
    ...transition.update.keys(),
    ...variablesOf(transition.guard),
    ...localsOf(transition),
  ];
  return domain.forget(domain.assign(enabled, transition.update), [...new Set(known.filter((v) => !kept.has(v)))]);
}

export function forwardInvariants<T>(
  { entries, transitions }: Flow,
  domain: NumericDomain<T>,
  budget: Budget,
): Invariants {
  const [entering, incoming, outgoing] = [
    indexBy(entries, "to"),
    indexBy(transitions, "to"),
    indexBy(transitions, "from"),
  ];
  const after = (value: T, transition: Transition): T => {
    budget.spend(IMAGE_COST * (1 + Math.min(transition.to.variables.length, LINKED_VARIABLES)));
    return image(domain, value, transition);
  };
  const blindImages = new Map<Transition, T>();
  const blindImage = (transition: Transition): T =>
    remember(blindImages, transition, () => after(domain.top, transition));

  const equations: Equations<Node, T> = {
    nodes: nodesIn({ entries, transitions }),
    dependencies: (node) => incoming(node).map(({ from }) => from),
    evaluate: (node, valueAt) =>
      [...entering(node).map(blindImage), ...incoming(node).map((t) => after(valueAt(t.from), t))].reduce(
        (a, b) => domain.join(a, b),
        domain.bottom,
      ),
  };

  // Bounds that the program tests or establishes are the ones most likely to be stable.
  const stops = new Map<Node, T[]>();
  const thresholds = (node: Node): T[] =>
    remember(stops, node, () => {
      const established = [...entering(node), ...incoming(node)].flatMap((t) => domain.describe(blindImage(t)).flat());
      const tested = outgoing(node).flatMap(({ guard }) => guard);
      const usable = ({ form }: Constraint): boolean => form.variables.every((v) => node.variables.includes(v));
      return distinctBy(halvesOf([...established, ...tested]).filter(usable), ({ key }) => key)
        .slice(0, MAX_THRESHOLDS)
        .map((constraint) => domain.assume(domain.top, [constraint]));
    });

  const solution = solve(equations, ascending(domain, { thresholds }), budget);
  const described = new Map<Node, Region>();
  return (node) =>
    remember(described, node, () => (solution.has(node) ? domain.describe(solution.get(node) as T) : NOWHERE));
}
