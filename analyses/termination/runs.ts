/** Concrete runs of a problem from random states, in which operations have their true results. */
import { range } from "../../src/collections.js";
import { type Constraint, type Cube, equal } from "../../src/math/constraint.js";
import { and, holdsAt, variablesOf } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { absolute, Rational } from "../../src/math/rational.js";
import { solutionOf } from "../../src/math/satisfy.js";
import type { Meter } from "../../src/math/simplex.js";
import type { Point, Variable } from "../../src/math/variable.js";
import { instanceAt } from "../../src/program/instances.js";
import { indexBy, isLocal, localsOf, type Node, type Transition, valueAfter } from "../../src/program/transition.js";
import type { Problem } from "../../src/proof/problem.js";
import { seededRandom } from "../../src/random.js";

export interface Visit {
  readonly node: Node;
  readonly state: Point;
}

export interface Run {
  readonly visits: readonly Visit[];
  /** False if it was cut off, for its length or the size of its values. */
  readonly hasEnded: boolean;
}

export interface RunLimits {
  readonly runs: number;
  readonly steps: number;
  readonly largest: bigint;
}

type Random = (limit: number) => number;

const SPREADS = [3, 6, 12];

export const pinOf = (variable: Variable, state: Point): Constraint =>
  equal(Linear.variable(variable), Linear.constant(state.get(variable) ?? Rational.ZERO));

/** The two ends of a firing. The point holds the state before, and the locals. */
export function endsOf(transition: Transition, point: Point): [Visit, Visit] {
  const { from, to } = transition;
  return [
    { node: from, state: new Map(from.variables.map((v) => [v, point.get(v) ?? Rational.ZERO])) },
    { node: to, state: new Map(to.variables.map((v) => [v, valueAfter(transition, v).evaluate(point)])) },
  ];
}

/** A solution that grants as many of the wishes as come first. */
function granting(cube: Cube, wishes: Point, meter: Meter): Point | undefined {
  const demands = [...cube];
  let point = solutionOf(and(demands), meter);
  const constrained = variablesOf(cube);
  for (const variable of point ? [...wishes.keys()].filter((v) => constrained.has(v)) : []) {
    const granted = solutionOf(and([...demands, pinOf(variable, wishes)]), meter);
    if (granted) demands.push(pinOf(variable, wishes));
    point = granted ?? point;
  }
  return point && new Map([...wishes, ...point]);
}

/** Where a transition leads from a state. `wish` suggests values for its choices. */
export function successorOf(
  transition: Transition,
  state: Point,
  wish: (variables: readonly Variable[]) => Point,
  meter: Meter,
): Visit | undefined {
  meter.spend(1);
  const [locals, { guard, operations }] = [localsOf(transition), transition];
  const stated = guard.filter(({ form }) => !form.variables.some(isLocal));
  if (!holdsAt(and(stated), state)) return undefined;
  if (locals.length === 0) return endsOf(transition, state)[1];
  const instance = operations.length === 0 ? transition : instanceAt(transition, state, and([]), and([]), meter);
  if (!instance) return undefined;
  const pins = [...variablesOf(instance.guard)].filter((v) => !isLocal(v)).map((v) => pinOf(v, state));
  const point = granting([...instance.guard, ...pins], wish(locals), meter);
  return point && endsOf(transition, new Map([...state, ...point]))[1];
}

function shuffled<T>(items: readonly T[], below: Random): T[] {
  const pool = [...items];
  return items.flatMap(() => pool.splice(below(pool.length), 1));
}

export function* randomRuns({ entries, transitions }: Problem, limits: RunLimits, meter: Meter): Generator<Run> {
  const outgoing = indexBy(transitions, "from");
  const below = seededRandom(1);
  const isLarge = (value: Rational): boolean => absolute(value.numerator) + value.denominator > limits.largest;
  for (const index of range(limits.runs)) {
    const spread = SPREADS[index % SPREADS.length] ?? 1;
    const wish = (variables: readonly Variable[]): Point =>
      new Map(shuffled(variables, below).map((v) => [v, Rational.of(below(2 * spread + 1) - spread)]));
    const entry = entries[below(Math.max(entries.length, 1))];
    const start = entry && granting(entry.guard, wish([...entry.from.variables, ...entry.to.variables]), meter);
    let visit = start && successorOf(entry, new Map([...start].filter(([v]) => !isLocal(v))), wish, meter);
    const visits: Visit[] = [];
    while (visit && visits.length < limits.steps) {
      if (visits.length > 1 && [...visit.state.values()].some(isLarge)) break;
      const { node, state }: Visit = visit;
      visits.push(visit);
      visit = undefined;
      for (const transition of shuffled(outgoing(node), below)) visit ??= successorOf(transition, state, wish, meter);
    }
    yield { visits, hasEnded: !visit };
  }
}
