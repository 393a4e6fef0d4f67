/**
 * Where floating-point loops stall. Small random inputs never get there, and a counter may take millions of steps to
 * grow until it absorbs its step, so these states are proposed outright.
 */
import { distinctBy } from "../../../src/collections.js";
import { above, atMost, Constraint, type Cube } from "../../../src/math/constraint.js";
import { halvesOf } from "../../../src/math/cube.js";
import { exponentOf, type Format, INFINITY, NAN, powerOfTwo } from "../../../src/math/floating.js";
import { and, type Formula } from "../../../src/math/formula.js";
import { Linear } from "../../../src/math/linear.js";
import type { Rational } from "../../../src/math/rational.js";
import { entails, isFeasible } from "../../../src/math/satisfy.js";
import type { Meter } from "../../../src/math/simplex.js";
import { barrierFor, hasBarrier, isFloating, partsOf } from "../../../src/program/rounding.js";
import { indexBy, isLocal, type Node, nodesOf, pulledBack, type Transition } from "../../../src/program/transition.js";
import { canFire } from "../../regions/preimage.js";

/** Values at which arithmetic departs from that of the reals. */
export function tellingValues({ precision, largest, smallest }: Format): Rational[] {
  const top = exponentOf(largest);
  const powers = [precision, 2 * precision, (top + 1) / 2, top - 1].map(powerOfTwo);
  const sizes = [...powers, largest, smallest, INFINITY];
  return [...sizes, ...sizes.map((size) => size.negated()), NAN];
}

/** For each constant step in the loop, that its variable has not passed the value that absorbs it. */
function barriersIn(loop: readonly Transition[]): Constraint[] {
  const barriers = loop
    .flatMap(({ operations }) => operations)
    .flatMap(({ operator, left, right }) => {
      if (!isFloating(operator)) return [];
      const { format, action } = partsOf(operator);
      const [moving, step] = left.isConstant ? [right, left] : [left, right];
      if (
        !["+", "step"].includes(action) ||
        !step.isConstant ||
        !hasBarrier(format, step.constant) ||
        moving.variables.some(isLocal)
      )
        return [];
      const barrier = barrierFor(format, step.constant.abs());
      return [atMost(moving.times(step.constant.sign), Linear.constant(barrier))];
    });
  return distinctBy(barriers, ({ key }) => key);
}

/** For each operand, that it is an infinity or NaN of one sign. A loop that only chooses may need no restriction at all. */
function specialsIn(loop: readonly Transition[]): Constraint[] {
  const specials = loop
    .flatMap(({ operations }) => operations)
    .flatMap(({ operator, left, right }) => {
      if (!isFloating(operator)) return [];
      const { format, action } = partsOf(operator);
      if (action === "gap" || action === "round") return [Constraint.TRUE];
      return [left, right]
        .filter((operand) => !operand.isConstant && !operand.variables.some(isLocal))
        .flatMap((operand) => [operand, operand.negated()].map((size) => above(size, Linear.constant(format.largest))));
    });
  return distinctBy(specials, ({ key }) => key);
}

/** Sets that the loop need never leave, because a variable comes to rest before it reaches its goal. */
export function* stallingSets(
  loop: readonly Transition[],
  invariantAt: (node: Node) => Cube,
  meter: Meter,
): Generator<Map<Node, Cube>> {
  const outgoing = indexBy(loop, "from");
  /** What every way on from the node demands of the state. */
  const needsAt = (node: Node): Constraint[] =>
    distinctBy(halvesOf(outgoing(node).flatMap(({ guard }) => guard)), ({ key }) => key).filter(
      (need) =>
        !need.form.variables.some(isLocal) && outgoing(node).every(({ guard }) => entails(and(guard), need, meter)),
    );
  for (const barrier of [...barriersIn(loop), ...specialsIn(loop)]) {
    const cubeAt = (node: Node): Cube => [
      ...invariantAt(node),
      ...needsAt(node),
      ...(barrier.form.variables.every((variable) => node.variables.includes(variable)) ? [barrier] : []),
    ];
    const sets = new Map(nodesOf(loop).map((node) => [node, cubeAt(node)]));
    const staysIn = (t: Transition): Formula => pulledBack(and(sets.get(t.to) ?? []), t);
    if (
      [...sets].every(([node, cube]) => isFeasible(cube, meter) && canFire(and(cube), outgoing(node), staysIn, meter))
    )
      yield sets;
  }
}
