/** Linear conditions let a floating-point input be any number. An example must be a value of its format. */
import { atLeast, atMost } from "../math/constraint.js";
import { narrow, valueAbove, valueBelow } from "../math/floating.js";
import { and, type Formula } from "../math/formula.js";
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

/** A solution whose inputs are values of their formats, by branch and bound. It may miss one. */
export function representableSolution(
  program: Program,
  formula: Formula,
  solve: (formula: Formula) => Point | undefined,
): Point | undefined {
  const pending = [formula];
  for (let tries = 0, next = pending.pop(); next && tries < MAX_BRANCHES; tries++, next = pending.pop()) {
    const point = solve(next);
    if (!point) continue;
    const at = (variable: Variable): Rational => point.get(variable) ?? Rational.ZERO;
    const stray = program.inputs.find(
      ({ variable, format }) => format && !narrow(format, at(variable)).equals(at(variable)),
    );
    if (!stray?.format) return point;
    const [form, value] = [Linear.variable(stray.variable), at(stray.variable)];
    const [down, up] = [valueBelow(stray.format, value), valueAbove(stray.format, value)];
    if (up) pending.push(and([next, atLeast(form, Linear.constant(up))]));
    if (down) pending.push(and([next, atMost(form, Linear.constant(down))]));
  }
  return undefined;
}
