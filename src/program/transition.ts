/**
 * A transition is a path between cut points, reduced to a guard and a simultaneous update. Both may mention locals:
 * values that exist for one firing only, such as choices, quotients and products.
 */
import { distinctBy, groupBy } from "../collections.js";
import { stronglyConnected } from "../engine/order.js";
import { type Cube, equal } from "../math/constraint.js";
import { cubeKey, substituteCube, tidy } from "../math/cube.js";
import { constraintsOf, type Formula, substitute, variablesOf } from "../math/formula.js";
import { Linear, type Substitution } from "../math/linear.js";
import { eliminate } from "../math/projection.js";
import { casesOf } from "../math/region.js";
import type { Meter } from "../math/simplex.js";
import { isInteger, type Names, Supply, sortOf, type Variable, variableAt } from "../math/variable.js";
import type { Operation } from "./nonlinear.js";
import type { Edge, LocationId } from "./program.js";

/** A cut point, or a version of one. Nodes are compared by identity. */
export interface Node {
  readonly name: string;
  readonly location: LocationId;
  /** Those whose values can still matter here. Transitions into the node say nothing true of the others. */
  readonly variables: readonly Variable[];
}

export interface Relation {
  /** Over the state before and the locals. */
  readonly guard: Cube;
  /** The new values, over the state before and the locals. A variable that is left out keeps its value. */
  readonly update: Substitution;
  /** What the non-linear locals stand for. The guard holds only linear consequences of these. */
  readonly operations: readonly Operation[];
}

export interface Transition extends Relation {
  readonly from: Node;
  readonly to: Node;
  /** The most source steps that one firing takes. */
  readonly steps: number;
  /** A path of the program that has this relation. */
  readonly edges: readonly Edge[];
}

const FIRST_PRIMED_INDEX = 1 << 22;
const FIRST_LOCAL_INDEX = 1 << 23;
const PRIME = variableAt(FIRST_PRIMED_INDEX, "integer");

/** The variable's value after a transition. */
export const primed = (variable: Variable): Variable => variable + PRIME;
export const unprimed = (variable: Variable): Variable => variable - PRIME;
export const isLocal = (variable: Variable): boolean => variable >= 2 * FIRST_LOCAL_INDEX;
export const isPrimed = (variable: Variable): boolean => variable >= PRIME && !isLocal(variable);

export const namesWithPrimes =
  (names: Names): Names =>
  (variable) =>
    isPrimed(variable) ? `${names(unprimed(variable))}'` : names(variable);

export const valueAfter = ({ update }: Relation, variable: Variable): Linear =>
  update.get(variable) ?? Linear.variable(variable);

export const withPrimes = (form: Linear): Linear =>
  form.substitute(new Map(form.variables.map((v) => [v, Linear.variable(primed(v))])));

/** A formula over `x` and `x'`, as a condition on the state before a firing and its locals. */
export function onFiring(formula: Formula, relation: Relation): Formula {
  const after = [...variablesOf(constraintsOf(formula))].filter(isPrimed);
  return substitute(formula, new Map(after.map((v) => [v, valueAfter(relation, unprimed(v))])));
}

/** The transition that stays at a node and changes nothing. */
export const identityAt = (node: Node): Transition => ({
  from: node,
  to: node,
  guard: [],
  update: new Map(),
  operations: [],
  steps: 0,
  edges: [],
});

export const hasExactEdges = ({ edges }: Pick<Transition, "edges">): boolean => edges.every(({ exact }) => exact);

/** Whether the linear relation allows no more than the source does, so that it can show that a run exists. */
export const isExact = (transition: Transition): boolean => !isNonlinear(transition) && hasExactEdges(transition);

export const isNonlinear = ({ operations }: Relation): boolean => operations.length > 0;

function formsOf({ update, operations }: Relation): Linear[] {
  return [
    ...update.values(),
    ...operations.flatMap(({ result, left, right }) => [Linear.variable(result), left, right]),
  ];
}

export function localsOf(relation: Relation): Variable[] {
  const mentioned = [...formsOf(relation).flatMap((form) => form.variables), ...variablesOf(relation.guard)];
  return [...new Set(mentioned.filter(isLocal))];
}

/** Locals that the relation does not use. */
export const freshLocals = (relation: Relation): Supply =>
  Supply.above([variableAt(FIRST_LOCAL_INDEX - 1, "integer"), ...localsOf(relation)]);

/** Rewrites the guard and the right-hand sides. The result of an operation may only be renamed. */
function rewritten<R extends Relation>(relation: R, substitution: Substitution): R {
  return {
    ...relation,
    guard: substituteCube(relation.guard, substitution),
    update: new Map([...relation.update].map(([variable, value]) => [variable, value.substitute(substitution)])),
    operations: relation.operations.map(({ result, operator, left, right }) => ({
      result: substitution.get(result)?.terms[0]?.variable ?? result,
      operator,
      left: left.substitute(substitution),
      right: right.substitute(substitution),
    })),
  };
}

function renaming(locals: readonly Variable[], supply: Supply): Map<Variable, Linear> {
  return new Map(locals.map((local) => [local, Linear.variable(supply.fresh(sortOf(local)))]));
}

/** One transition after another. The result may be infeasible. */
export function compose(first: Transition, second: Transition): Transition {
  const moved = rewritten(second, new Map([...first.update, ...renaming(localsOf(second), freshLocals(first))]));
  return {
    from: first.from,
    to: second.to,
    guard: tidy([...first.guard, ...moved.guard]),
    update: new Map([...first.update, ...moved.update]),
    operations: [...first.operations, ...moved.operations],
    steps: first.steps + second.steps,
    edges: [...first.edges, ...second.edges],
  };
}

/** The same relation on the variables that are kept, with as few locals as exact elimination leaves. */
export function reduced<R extends Relation>(relation: R, kept: (variable: Variable) => boolean): R {
  const changes = [...relation.update].filter(([v, value]) => kept(v) && !value.equals(Linear.variable(v)));
  let result: R = { ...relation, update: new Map(changes.sort(([a], [b]) => a - b)) };
  const locals = localsOf(result);
  if (locals.length === 0) return result;
  for (const local of locals) result = withoutLocal(result, local);
  const renamed = rewritten(result, renaming(localsOf(result), new Supply(FIRST_LOCAL_INDEX)));
  return { ...renamed, guard: tidy(renamed.guard) };
}

function withoutLocal<R extends Relation>(relation: R, local: Variable): R {
  if (relation.operations.some(({ result }) => result === local)) return relation;
  for (const { form, relation: kind } of relation.guard) {
    const value = kind === "==" && form.mentions(local) ? form.solvedFor(local) : undefined;
    if (value && (!isInteger(local) || value.isIntegral)) return rewritten(relation, new Map([[local, value]]));
  }
  if (formsOf(relation).some((form) => form.mentions(local))) return relation;
  // A quotient stays rather than become a congruence, which linear programs could not use.
  const { cube, exact } = eliminate(relation.guard, local);
  const simpler = cube.length <= relation.guard.length && cube.every((c) => c.isConvex || relation.guard.includes(c));
  return exact && simpler ? { ...relation, guard: cube } : relation;
}

/** Equal for relations that are written alike. */
export function relationKey({ guard, update, operations }: Relation): string {
  const changes = [...update].map(([variable, value]) => `${variable}:${value.key}`);
  const defined = operations.map(({ result, operator, left, right }) => `${result}:${left.key}${operator}${right.key}`);
  return `${cubeKey(guard)}|${changes.join()}|${defined.join()}`;
}

/** A condition on the state after the transition, as one on the state before and the locals. */
export const pulledBack = (condition: Formula, { update }: Relation): Formula => substitute(condition, update);

/** The feasible parts of a transition in which a condition on the state before and the locals holds. */
export function restricted(transition: Transition, condition: Formula, meter?: Meter): Transition[] {
  return casesOf(condition, transition.guard, meter).map((guard) => ({ ...transition, guard }));
}

/** The transition as a cube over the state before, the locals, and the primed variables of its target. */
export function relationCube(transition: Transition): Cube {
  const after = transition.to.variables.map((v) => equal(Linear.variable(primed(v)), valueAfter(transition, v)));
  return [...transition.guard, ...after];
}

export function nodesOf(transitions: readonly Transition[]): Node[] {
  return distinctBy(
    transitions.flatMap(({ from, to }) => [from, to]),
    (node) => node,
  );
}

export function indexBy(transitions: readonly Transition[], end: "from" | "to"): (node: Node) => readonly Transition[] {
  const groups = groupBy(transitions, (transition) => transition[end]);
  return (node) => groups.get(node) ?? [];
}

/** The nodes grouped into strongly connected components, in topological order. */
export function componentsOf(
  transitions: readonly Transition[],
  nodes: readonly Node[] = nodesOf(transitions),
): Node[][] {
  const outgoing = indexBy(transitions, "from");
  return stronglyConnected(nodes, (node) => outgoing(node).map(({ to }) => to));
}

/** The transitions that lie on cycles, grouped by component, in topological order. */
export function cyclesOf(transitions: readonly Transition[]): Transition[][] {
  const outgoing = indexBy(transitions, "from");
  const inner = (members: ReadonlySet<Node>): Transition[] =>
    [...members].flatMap(outgoing).filter(({ to }) => members.has(to));
  return componentsOf(transitions)
    .map((component) => inner(new Set(component)))
    .filter((cycle) => cycle.length > 0);
}
