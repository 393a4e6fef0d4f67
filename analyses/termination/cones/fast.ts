/**
 * The fast variant (2002, section 4): invariants in one pass with no widening, and ranking functions that mention a
 * single written variable.
 */
import { distinctBy } from "../../../src/collections.js";
import { atLeast, type Constraint, type Cube } from "../../../src/math/constraint.js";
import { halvesOf } from "../../../src/math/cube.js";
import { and, constraintsOf } from "../../../src/math/formula.js";
import { Linear } from "../../../src/math/linear.js";
import { Polyhedron } from "../../../src/math/polyhedron.js";
import { shadowOf } from "../../../src/math/projection.js";
import { Rational } from "../../../src/math/rational.js";
import { entails } from "../../../src/math/satisfy.js";
import { type Meter, Simplex } from "../../../src/math/simplex.js";
import type { Variable } from "../../../src/math/variable.js";
import {
  componentsOf,
  indexBy,
  isLocal,
  type Node,
  nodesOf,
  type Transition,
} from "../../../src/program/transition.js";
import { nodesIn, type Problem } from "../../../src/proof/problem.js";
import { inductivePart, invariantSteps } from "../invariants.js";
import { firstOf } from "../linear.js";
import type { Preparation, Prover } from "../prover.js";
import { rankStep } from "../synthesis.js";
import { statesAfter } from "./tail.js";

const writtenBy = (transitions: readonly Transition[]): Set<Variable> =>
  new Set(transitions.flatMap(({ update }) => [...update.keys()]));

const convexPart = (cube: Cube): Cube => cube.filter(({ isConvex }) => isConvex);

/** Consequences of a cube that bound a variable in terms of unwritten ones. */
function boundsOn(variable: Variable, cube: Cube, written: ReadonlySet<Variable>, meter: Meter): Constraint[] {
  const isHidden = (other: Variable): boolean => other !== variable && (written.has(other) || isLocal(other));
  return halvesOf(convexPart(shadowOf(cube, isHidden, meter).cube)).filter(({ form }) => form.mentions(variable));
}

/** `±v` plus its bound, if no transition raises it, and one that bounds it lowers it by some number. */
function rankingBy(
  variable: Variable,
  sign: number,
  transitions: readonly Transition[],
  meter: Meter,
): Linear | undefined {
  const direction = Linear.of([[variable, sign]]);
  const dropOn = ({ update }: Transition): Linear => direction.minus(direction.substitute(update));
  const neverRises = (t: Transition): boolean =>
    dropOn(t).isConstant ? dropOn(t).constant.sign >= 0 : entails(and(t.guard), atLeast(dropOn(t)), meter);
  if (!transitions.every(neverRises)) return undefined;
  const written = writtenBy(transitions);
  for (const t of transitions) {
    const drop = dropOn(t);
    const least = drop.isConstant ? drop.constant : Simplex.feasible(convexPart(t.guard), meter)?.minimize(drop);
    if (!least || least.sign <= 0) continue;
    const [bound] = boundsOn(variable, t.guard, written, meter)
      .map(({ form }) => form)
      .filter((form) => form.coefficient(variable).sign === sign)
      .sort((a, b) => a.terms.length - b.terms.length);
    // `v > 0` is stored as `v - 1 >= 0`, but is ranked by `v`.
    const f = bound && (bound.constant.sign < 0 ? bound.withConstant(0) : bound);
    if (f) return f.isIntegral ? f : f.times(Rational.ONE.over(least).ceiling());
  }
  return undefined;
}

export const singleVariableRanking: Prover = {
  method: "cones",
  effort: 50_000,
  propose({ transitions }, { budget }) {
    const directions = [...writtenBy(transitions)].flatMap((v) => [1, -1].map((sign) => [v, sign] as const));
    return firstOf(directions, ([variable, sign]) => {
      budget.spend(1);
      const f = rankingBy(variable, sign, transitions, budget);
      return f ? [rankStep("linear", nodesOf(transitions), [() => f])] : [];
    });
  },
};

/** What may survive a loop of its entry states: all that concerns unwritten variables, and each written one's bounds. */
function survivors(entry: Polyhedron, loop: readonly Transition[], meter: Meter): Constraint[] {
  const written = writtenBy(loop);
  const bounds = entry.variables
    .filter((variable) => written.has(variable))
    .flatMap((variable) =>
      [written, new Set(entry.variables)].flatMap((hidden) => boundsOn(variable, entry.constraints, hidden, meter)),
    );
  return distinctBy([...entry.forget([...written]).constraints, ...bounds], ({ key }) => key);
}

function onePass({ entries, transitions }: Problem, meter: Meter): (node: Node) => Polyhedron {
  const [entering, incoming] = [indexBy(entries, "to"), indexBy(transitions, "to")];
  const states = new Map<Node, Polyhedron>();
  const at = (node: Node): Polyhedron => states.get(node) ?? Polyhedron.UNIVERSE;

  /** Visits the components in order. Within a loop, the edges into its headers are cut, which exposes inner loops. */
  function descend(nodes: readonly Node[], settled: ReadonlySet<Node>): void {
    const members = new Set(nodes);
    const edges = nodes.flatMap(incoming).filter(({ from, to }) => members.has(from) && !settled.has(to));
    for (const component of componentsOf(edges, nodes)) {
      if (component.some((node) => settled.has(node))) continue;
      const inside = new Set(component);
      const first = component.flatMap(entering);
      const arriving = component.flatMap(incoming).filter(({ from }) => !inside.has(from));
      const loop = component.flatMap(incoming).filter(({ from }) => inside.has(from));
      const entry = statesAfter(first, () => Polyhedron.UNIVERSE, meter).join(statesAfter(arriving, at, meter));
      if (loop.length === 0 || entry.isEmpty) {
        for (const node of component) states.set(node, at(node).meet(entry));
        continue;
      }
      const candidates = survivors(entry, loop, meter);
      const liveAt = (node: Node): Constraint[] =>
        [...at(node).constraints, ...candidates].filter(({ form }) =>
          form.variables.every((variable) => node.variables.includes(variable)),
        );
      for (const [node, kept] of inductivePart({ entries: [], transitions: loop }, liveAt, meter))
        states.set(node, at(node).assume(constraintsOf(and(kept))));
      descend(component, new Set([...first, ...arriving].map(({ to }) => to)));
    }
  }

  descend(nodesIn({ entries, transitions }), new Set());
  return at;
}

/** Tightening can leave a true invariant that is not inductive, so the result of the pass is filtered. */
export const onePassInvariants: Preparation = {
  effort: 600_000,
  propose(problem, { budget }) {
    const at = onePass(problem, budget);
    const inductive = inductivePart(problem, (node) => at(node).constraints, budget);
    return invariantSteps(problem, inductive, budget);
  },
};
