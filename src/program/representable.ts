/** Linear conditions let a floating-point input be any number. An example must be a value of its format. */
import { atLeast, atMost } from "../math/constraint.js";
import { INFINITY, narrow, valueAbove, valueBelow } from "../math/floating.js";
import { and, type Formula, or } from "../math/formula.js";
import { Linear } from "../math/linear.js";
import { Rational } from "../math/rational.js";
import type { Point, Variable } from "../math/variable.js";
import type { Program } from "./program.js";

const MAX_BRANCHES = 64;

/** The state with each floating-point input rounded to its format. */
export function withRoundedInputs({ inputs }: Program, state: Point): Map<Variable, Rational> {
  const rounded = new Map(state);
  for (const { variable, format } of inputs) {
    const value = state.get(variable);
    if (format && value) rounded.set(variable, narrow(format, value));
  }
  return rounded;
}

type Solver = (formula: Formula) => Point | undefined;

/**
 * Branch and bound for a solution whose inputs are values of their formats. It may miss one. Each of the `cuts` excludes
 * the numbers between two neighbouring values, so it holds for every input.
 */
export function representableSearch(
  program: Program,
  formula: Formula,
  solve: Solver,
): { solution?: Point; cuts: Formula[] } {
  const cuts: Formula[] = [];
  const pending = [formula];
  for (let tries = 0, next = pending.pop(); next && tries < MAX_BRANCHES; tries++, next = pending.pop()) {
    const point = solve(next);
    if (!point) continue;
    const at = (variable: Variable): Rational => point.get(variable) ?? Rational.ZERO;
    const stray = program.inputs.find(
      ({ variable, format }) => format && !narrow(format, at(variable)).equals(at(variable)),
    );
    if (!stray?.format) return { solution: point, cuts };
    const [form, value] = [Linear.variable(stray.variable), at(stray.variable)];
    const [down, up] = [valueBelow(stray.format, value), valueAbove(stray.format, value)];
    const sides = [up && atLeast(form, Linear.constant(up)), down && atMost(form, Linear.constant(down))].flatMap(
      (side) => side ?? [],
    );
    for (const side of sides) pending.push(and([next, side]));
    if (up && down && value.abs().compare(INFINITY) < 0) cuts.push(or(sides));
  }
  return { cuts };
}

export const representableSolution = (program: Program, formula: Formula, solve: Solver): Point | undefined =>
  representableSearch(program, formula, solve).solution;
