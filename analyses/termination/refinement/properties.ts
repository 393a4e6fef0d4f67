/**
 * The properties by which versions of a loop head differ (Doménech, "Termination Analysis of Programs with Complex
 * Control-Flow", 2020, section 3.1.4). They are guesses: any choice is sound.
 */

import { distinctBy, remember } from "../../../src/collections.js";
import type { Constraint, Cube } from "../../../src/math/constraint.js";
import { halvesOf, substituteCube, withoutRedundancy } from "../../../src/math/cube.js";
import { variablesOf } from "../../../src/math/formula.js";
import { Linear } from "../../../src/math/linear.js";
import { shadowOf } from "../../../src/math/projection.js";
import type { Meter } from "../../../src/math/simplex.js";
import {
  indexBy,
  isPrimed,
  type Node,
  primed,
  relationCube,
  type Transition,
} from "../../../src/program/transition.js";
import type { Problem } from "../../../src/proof/problem.js";
import { headsIn } from "../../heads.js";

/**
 * - `h`: the conditions of the transitions that leave the head. `hv`: their bounds on single variables.
 * - `c`: what holds after each transition into the head. `cv`: its bounds on single variables.
 * - `hd`: the conditions on the way to the next head, pulled back to this one.
 */
export const HEURISTICS = ["h", "hv", "c", "cv", "hd"] as const;
export type Heuristic = (typeof HEURISTICS)[number];

/** Each constraint is over the variables of its node. */
export type Properties = ReadonlyMap<Node, readonly Constraint[]>;

const MAX_PROPERTIES = 40;
/** The complement of a congruence has a case for each other residue. */
const MAX_PROPERTY_MODULUS = 4n;

/** Covers the states from which the transition can fire and arrive in a cube. */
function statesBefore({ from, guard, update }: Transition, arrival: Cube, meter: Meter): Cube {
  return shadowOf([...guard, ...substituteCube(arrival, update)], (v) => !from.variables.includes(v), meter).cube;
}

/** Covers the states in which the transition can arrive. */
export function statesAfter(transition: Transition, meter: Meter): Cube {
  const { cube } = shadowOf(relationCube(transition), (variable) => !isPrimed(variable), meter);
  const unpriming = new Map(transition.to.variables.map((v) => [primed(v), Linear.variable(v)]));
  return withoutRedundancy(substituteCube(cube, unpriming), meter);
}

const boundsIn = (cube: Cube, meter: Meter): Cube =>
  [...variablesOf(cube)]
    .flatMap((variable) => shadowOf(cube, (other) => other !== variable, meter).cube)
    .filter(({ isConvex }) => isConvex);

const usable = (candidates: Cube): Cube =>
  distinctBy(halvesOf(candidates), ({ key }) => key)
    .filter(({ form, modulus }) => !form.isConstant && modulus <= MAX_PROPERTY_MODULUS)
    .slice(0, MAX_PROPERTIES);

/** What the heuristics suggest at the problem's loop heads, or at those of them that are `wanted`. */
export function propertiesOf(
  problem: Problem,
  heuristics: readonly Heuristic[],
  meter: Meter,
  wanted: (head: Node) => boolean = () => true,
): Properties {
  const heads = new Set(headsIn(problem));
  const outgoing = indexBy(problem.transitions, "from");
  const incoming = indexBy([...problem.transitions, ...problem.entries], "to");
  const tested = (node: Node): Cube[] => outgoing(node).map((t) => statesBefore(t, [], meter));
  const established = (node: Node): Cube[] => incoming(node).map((t) => statesAfter(t, meter));

  const known = new Map<Node, Cube>();
  const testedAhead = (node: Node): Cube =>
    remember(known, node, () => {
      const onward = outgoing(node).filter(({ to }) => !heads.has(to));
      const later = onward.flatMap((t) => testedAhead(t.to).flatMap((test) => statesBefore(t, [test], meter)));
      return usable([...tested(node).flat(), ...later]);
    });

  const suggestions: Record<Heuristic, (head: Node) => Cube> = {
    h: (head) => tested(head).flat(),
    hv: (head) => tested(head).flatMap((cube) => boundsIn(cube, meter)),
    c: (head) => established(head).flat(),
    cv: (head) => established(head).flatMap((cube) => boundsIn(cube, meter)),
    hd: testedAhead,
  };
  return new Map(
    [...heads].filter(wanted).map((head) => [head, usable(heuristics.flatMap((name) => suggestions[name](head)))]),
  );
}
