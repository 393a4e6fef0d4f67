/** What is known of a claim: where it holds and where it fails, each with its evidence. */
import { Constraint } from "../../src/math/constraint.js";
import { and, type Formula, formulaOf, not } from "../../src/math/formula.js";
import { project, shadowOf } from "../../src/math/projection.js";
import { casesOf, simplify } from "../../src/math/region.js";
import type { Meter } from "../../src/math/simplex.js";
import type { Quantifier } from "../../src/program/property.js";
import { isLocal, type Node, pulledBack, type Transition } from "../../src/program/transition.js";
import type { Evidence } from "../../src/proof/certificate.js";
import type { NodeSet } from "../../src/proof/claims.js";
import { surePredecessors } from "../regions/preimage.js";

export interface Side {
  readonly at: NodeSet;
  readonly evidence: Evidence;
}

export interface Valuation {
  readonly holds: Side;
  /** Its evidence is for the negation. */
  readonly fails: Side;
}

export const NO_EVIDENCE: Evidence = { operands: [] };

export const negated = ({ holds, fails }: Valuation): Valuation => ({ holds: fails, fails: holds });

export const tableOf = (nodes: readonly Node[], at: NodeSet): Map<string, Formula> =>
  new Map(nodes.flatMap((node) => (at(node) === Constraint.FALSE ? [] : [[node.name, at(node)] as const])));

export const shortest = (formula: Formula, meter: Meter): Formula =>
  formulaOf(simplify(casesOf(formula, [], meter), Constraint.TRUE, meter));

/** Under-approximates the states of which all successors, or some successor, by these transitions lie in the target. */
export function before(
  quantifier: Quantifier,
  transitions: readonly Transition[],
  target: NodeSet,
  meter: Meter,
): Formula {
  if (quantifier === "E") return formulaOf(transitions.flatMap((t) => surePredecessors(t, target(t.to), meter)));
  const escapes = transitions.flatMap((t) => casesOf(not(pulledBack(target(t.to), t)), t.guard, meter));
  return and(
    escapes.map((cube) => {
      const shadow = shadowOf(cube, isLocal, meter);
      const projection = shadow.exact ? undefined : project(and(cube), isLocal, meter);
      return not(projection?.complete ? formulaOf(projection.region) : and(shadow.cube));
    }),
  );
}
