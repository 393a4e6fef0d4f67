/** The stretches of a concrete run between cut points: how one is found, and how several are told to a person. */
import { present, range } from "../../src/collections.js";
import { Budget } from "../../src/engine/budget.js";
import { and, constraintsOf, type Formula, substitute, variablesOf } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { absolute, Rational } from "../../src/math/rational.js";
import type { Meter } from "../../src/math/simplex.js";
import type { Point, Variable } from "../../src/math/variable.js";
import type { Move } from "../../src/program/interpreter.js";
import type { LocationId, Position } from "../../src/program/program.js";
import { Execution, IDENTITY } from "../../src/program/symbolic.js";
import type { Transition } from "../../src/program/transition.js";
import type { NodeSet } from "../../src/proof/claims.js";
import { repeatsForever } from "./period.js";
import { smallSolution } from "./small.js";

/** The stretch of a run from one cut point to the next. */
export interface Leg {
  readonly transition: Transition;
  /** Where it starts. */
  readonly state: Point;
  readonly moves: readonly Move[];
}

export interface Watched extends Leg {
  readonly choices: Rational[];
}

export interface Stretch {
  /** The source lines passed, in order. */
  readonly lines: readonly Position[];
  /** In the order in which the run makes them. */
  readonly choices: readonly Rational[];
}

const LARGEST_VALUE = 1n << 256n;
const UNITS_PER_CYCLE = 20_000;

export const hasLargeValue = (state: Point): boolean =>
  [...state.values()].some(({ numerator, denominator }) => absolute(numerator) * denominator > LARGEST_VALUE);

export const constantIn = (state: Point, variable: Variable): Linear =>
  Linear.constant(state.get(variable) ?? Rational.ZERO);

/** Choices with which the transition's path arrives in the target, and satisfies `passing` at each place before. */
export function legInto(
  target: Formula,
  transition: Transition,
  state: Point,
  meter?: Meter,
  passing?: (location: LocationId) => Formula,
): Leg | undefined {
  const { from, edges } = transition;
  meter?.spend(edges.length);
  const known = new Map([...from.variables, ...state.keys()].map((v) => [v, constantIn(state, v)]));
  const execution = new Execution({ ...IDENTITY, update: known });
  const now = (formula: Formula): Formula =>
    substitute(
      formula,
      new Map(
        [...variablesOf(constraintsOf(formula))].map((v) => [v, execution.update.get(v) ?? constantIn(state, v)]),
      ),
    );
  const demands: Formula[] = [];
  const chosen = edges.map((edge) => {
    if (passing) demands.push(now(passing(edge.from)));
    const before = execution.choices.length;
    for (const command of edge.commands) execution.run(command);
    return { edge, locals: execution.choices.slice(before) };
  });
  const solution = smallSolution(and([...execution.facts, ...demands, now(target)]), execution.choices, meter);
  if (!solution) return undefined;
  const moves = chosen.map(({ edge, locals }) => ({
    edge,
    values: locals.map((local) => solution.get(local) ?? Rational.ZERO),
  }));
  return { transition, state, moves };
}

export function stretchOf(legs: readonly Watched[]): Stretch {
  const lines = legs.flatMap(({ moves }) => moves.map(({ edge }) => edge.position));
  return {
    lines: lines.filter(({ line, file }, index) => line !== lines[index - 1]?.line || file !== lines[index - 1]?.file),
    choices: legs.flatMap(({ choices }) => choices),
  };
}

const areAlike = (a: Watched, b: Watched): boolean =>
  a.transition === b.transition && a.choices.join() === b.choices.join();

/** Where legs within a region fall into a cycle that is proved to repeat forever, without leaving `keeping`. */
export function cycleIn(
  legs: readonly Watched[],
  longestPeriod: number,
  region: NodeSet,
  keeping?: NodeSet,
): { start: number; period: number } | undefined {
  for (const period of range(longestPeriod).map((index) => index + 1)) {
    const breaksPattern = (leg: Watched, index: number): boolean => !areAlike(leg, legs[index + period] ?? leg);
    const start = legs.findLastIndex(breaksPattern) + 1;
    if (legs.length - start < 3 * period) continue;
    // The last turn has had the most time to settle.
    const last = legs.slice(-period);
    const around = region(present(last[0]).transition.from);
    if (Budget.lasting().attempt(UNITS_PER_CYCLE, (meter) => repeatsForever(last, around, meter, keeping)))
      return { start, period };
  }
  return undefined;
}
