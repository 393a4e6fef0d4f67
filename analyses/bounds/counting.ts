/**
 * The method of Alias, Darte, Feautrier and Gonnord (2010): find a multi-dimensional ranking with a function per node,
 * project the states in which it drops onto its components, and enclose that image in a nest of ranges. The checker
 * counts the points of the nest, so a triangle costs half of its square.
 */
import { distinctBy, present, range } from "../../src/collections.js";
import { reachable } from "../../src/engine/order.js";
import { atLeast, atMost, below, equal } from "../../src/math/constraint.js";
import { halvesOf, withoutRedundancy } from "../../src/math/cube.js";
import { Template } from "../../src/math/farkas.js";
import { and } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import type { Polynomial } from "../../src/math/polynomial.js";
import { shadowOf } from "../../src/math/projection.js";
import { gcd, lcm, Rational } from "../../src/math/rational.js";
import { entails } from "../../src/math/satisfy.js";
import { type Meter, Simplex } from "../../src/math/simplex.js";
import type { Point, Variable } from "../../src/math/variable.js";
import { freshLocals, indexBy, isLocal, type Node, type Transition } from "../../src/program/transition.js";
import type { Image } from "../../src/proof/bounds/certificate.js";
import { MAX_NEST_DEPTH, weightedSum } from "../../src/proof/bounds/image.js";
import type { Yield } from "../../src/proof/bounds/ledger.js";
import { type PerNode, Synthesis } from "../termination/synthesis.js";
import { type Scope, type Setting, Unknowns } from "./potentials.js";

type Component = ReadonlyMap<Node, Linear>;

/** The upper end of a component's range. */
interface End {
  readonly slopes: readonly Rational[];
  readonly limit: Component;
}

export interface Counted extends Yield {
  readonly image: Image;
}

const MAX_SLANTS = 3;

/** Compares by degree, and then by the leading term where all atoms are equal. */
export function growsSlower(a: Polynomial, b: Polynomial): boolean {
  const leading = ({ monomials, degree }: Polynomial): Rational =>
    monomials
      .filter(({ factors }) => factors.length === degree)
      .reduce((sum, { coefficient }) => sum.plus(coefficient), Rational.ZERO);
  return (a.degree - b.degree || leading(a).compare(leading(b))) < 0;
}

/** A component that has no form at a node is negative there, which ends the tuple. */
const valueAt = (component: Component, node: Node): Linear => component.get(node) ?? Linear.constant(-1);

const mapped = (component: Component, change: (form: Linear) => Linear): Component =>
  new Map([...component].map(([node, form]) => [node, change(form)]));

const ceiling = (value: Rational): Rational => Rational.of(value.ceiling());
const roundedUp = (form: Linear): Linear => form.withConstant(ceiling(form.constant));

const isIntegral = (component: Component): boolean => [...component.values()].every((form) => form.isIntegral);

/** A state that lies off as many faces of the guard as it can. */
function innerPoint({ guard }: Transition, meter: Meter): Point {
  const simplex = Simplex.feasible(guard, meter);
  if (!simplex) return new Map();
  for (const { form, relation } of guard) {
    if (relation !== ">=") continue;
    const mark = simplex.mark();
    if (simplex.add(atLeast(form, Linear.ONE)) !== undefined || simplex.check() !== undefined) simplex.undo(mark);
  }
  return simplex.check() === undefined ? simplex.point() : new Map();
}

/**
 * The function that is lowest inside the targets' guards, since slack adds points to the nest. Where `j < i < n`,
 * both `i - j` and `n - j` rank a loop over `j`, but only the range of the first begins at the same value for all `i`.
 */
function lowest(
  synthesis: Synthesis,
  f: PerNode<Template>,
  objective: Linear,
  targets: readonly Transition[],
  meter: Meter,
): Component | undefined {
  const { problem, nodes } = synthesis;
  const solution = problem.solve([objective], () => [
    Linear.sum(targets.map((target) => f(target.from).at(innerPoint(target, meter)))),
    problem.size(nodes.flatMap((node) => [...f(node).coefficients.values()])),
    Linear.sum(nodes.map((node) => f(node).constant)),
  ]);
  return solution && new Map(nodes.map((node) => [node, f(node).instance(solution)]));
}

/** Scales to coprime coefficients. The values `2i` and `2i - 1` at two nodes thus become one, and the count is halved. */
function withoutStride(component: Component): Component {
  const numbers = [...component.values()].flatMap(({ terms }) => terms.map(({ coefficient }) => coefficient));
  const scale = numbers.reduce((common, { denominator }) => lcm(common, denominator), 1n);
  const stride = numbers.reduce((common, { numerator }) => gcd(common, numerator), 0n);
  return mapped(component, (form) => roundedUp(form.times(Rational.of(scale, stride || 1n))));
}

/** A function that none of the transitions raises and as many as possible lower. It is non-negative on the targets. */
function nextComponent(
  transitions: readonly Transition[],
  targets: readonly Transition[],
  nodes: readonly Node[],
  meter: Meter,
): Component | undefined {
  const synthesis = new Synthesis(transitions, meter, nodes);
  const { problem } = synthesis;
  const f = synthesis.unknownFunction();
  for (const target of targets) synthesis.requireOn(target, f(target.from));
  const gains = transitions.map((transition) => {
    const gain = problem.nonNegativeUnknown();
    problem.require(atMost(gain, Linear.ONE));
    synthesis.requireOn(transition, Synthesis.drop(f, transition).shifted(gain.negated()));
    return gain;
  });
  problem.require(atLeast(Linear.sum(gains), Linear.ONE));
  const found = lowest(synthesis, f, Linear.sum(gains).negated(), targets, meter);
  return found && withoutStride(found);
}

/** A tuple that drops on the targets and never rises in the scope. Each component serves the paths that the earlier ones leave level. */
function rankingFor(targets: readonly Transition[], scope: Scope, meter: Meter): Component[] | undefined {
  const tuple: Component[] = [];
  const sources = targets.map(({ from }) => from);
  let level = scope.carrying;
  while (targets.some((target) => level.includes(target))) {
    if (tuple.length === MAX_NEST_DEPTH) return undefined;
    const incoming = indexBy(level, "to");
    const nodes = [...reachable(sources, (node) => incoming(node).map(({ from }) => from))];
    const leading = nodes.flatMap(incoming);
    const component = nextComponent(leading, targets, nodes, meter) ?? constantOn(nodes, level, targets);
    if (!component || !isIntegral(component)) return undefined;
    tuple.push(component);
    const drops = ({ from, to, guard, update }: Transition): boolean =>
      entails(and(guard), below(valueAt(component, to).substitute(update), valueAt(component, from)), meter);
    level = leading.filter((transition) => !drops(transition));
  }
  return tuple;
}

/** Targets from which no level path leads to a target need no function: the tuple ends after them. */
function constantOn(
  nodes: readonly Node[],
  level: readonly Transition[],
  targets: readonly Transition[],
): Component | undefined {
  const areLast = targets.every((target) => !level.includes(target) || !nodes.includes(target.to));
  return areLast ? new Map(nodes.map((node) => [node, Linear.ZERO])) : undefined;
}

/** The slopes of the upper faces of the last component, in the image over the variables that the scope leaves alone. */
function slantsOf(tuple: readonly Component[], target: Transition, scope: Scope, meter: Meter): Rational[][] {
  const supply = freshLocals(target);
  const axes = tuple.map(() => supply.fresh("integer"));
  const graph = tuple.map((component, k) => equal(Linear.variable(present(axes[k])), valueAt(component, target.from)));
  const varies = (variable: Variable): boolean =>
    !axes.includes(variable) && (isLocal(variable) || scope.carrying.some(({ update }) => update.has(variable)));
  const image = withoutRedundancy(shadowOf([...target.guard, ...graph], varies, meter).cube, meter);
  return halvesOf(image).flatMap(({ form, isConvex }) => {
    const own = form.coefficient(present(axes.at(-1))).negated();
    if (!isConvex || own.sign <= 0) return [];
    return [axes.slice(0, -1).map((axis) => ceiling(form.coefficient(axis).over(own)))];
  });
}

/** The ends that the last component's range may have: along a face of the image, or level. */
function endsOf(tuple: readonly Component[], targets: readonly Transition[], scope: Scope, setting: Setting): End[] {
  const slants = tuple.length > 1 ? targets.flatMap((target) => slantsOf(tuple, target, scope, setting.meter)) : [];
  const flat = tuple.slice(1).map(() => Rational.ZERO);
  return distinctBy([...distinctBy(slants, String).slice(0, MAX_SLANTS), flat], String).flatMap((slopes) => {
    const unknowns = new Unknowns(scope, setting);
    const { synthesis } = unknowns;
    const f = unknowns.function("image");
    for (const transition of scope.carrying) synthesis.requireOn(transition, Synthesis.drop(f, transition));
    for (const target of targets) {
      const values = tuple.map((component) => valueAt(component, target.from));
      const excess = present(values.at(-1)).minus(weightedSum(slopes, values));
      synthesis.requireOn(target, f(target.from).minus(Template.of(excess)), 1);
    }
    const found = lowest(synthesis, f, unknowns.growth, targets, setting.meter);
    const limit = found && mapped(found, roundedUp);
    return limit && isIntegral(limit) ? [{ slopes, limit }] : [];
  });
}

/** An image that counts all of the targets, with what it shows. The ends are chosen one range at a time. */
export function imageFor(targets: readonly Transition[], scope: Scope, setting: Setting): Counted | undefined {
  const tuple = rankingFor(targets, scope, setting.meter);
  if (!tuple) return undefined;
  const choices: End[][] = [];
  for (const k of range(tuple.length)) {
    choices.push(endsOf(tuple.slice(0, k + 1), targets, scope, setting));
    if (choices[k]?.length === 0) return undefined;
  }
  const weighed = (ends: readonly End[]): Counted | undefined => {
    const parts = [...tuple, ...ends.map(({ limit }) => limit)];
    const forms = new Map(scope.nodes.map((node) => [node.name, parts.map((part) => valueAt(part, node))]));
    const image: Image = { rule: "image", forms, slopes: ends.map(({ slopes }) => slopes) };
    const found = setting.ledger.weigh(image);
    return "obstacle" in found || !targets.every((t) => found.counted.includes(t)) ? undefined : { ...found, image };
  };
  let chosen = choices.map(([first]) => present(first));
  let best = weighed(chosen);
  for (const [k, ends] of choices.entries())
    for (const end of ends.slice(1)) {
      const other = weighed(chosen.with(k, end));
      if (other && (!best || growsSlower(other.bound, best.bound))) [chosen, best] = [chosen.with(k, end), other];
    }
  return best;
}
