/** States in source names. */
import type { Format } from "../src/math/floating.js";
import { Rational } from "../src/math/rational.js";
import type { Point, Variable } from "../src/math/variable.js";
import type { Program } from "../src/program/program.js";
import { floatingText } from "./floats.js";

/** Values are text, since a JSON number would lose digits. */
export type Values = Record<string, string>;

export const valuesOf = (
  named: readonly { name: string; variable: Variable; format?: Format }[],
  state: Point,
): Values =>
  Object.fromEntries(
    named.map(({ name, variable, format }) => {
      const value = state.get(variable) ?? Rational.ZERO;
      return [name, format ? floatingText(format, value) : `${value}`];
    }),
  );

/** The variables of the source that the state mentions. */
export const valuesIn = (program: Program, state: Point): Values =>
  valuesOf(
    program.declarations.filter(({ temporary, variable }) => !temporary && state.has(variable)),
    state,
  );

export const valuesText = (values: Values): string =>
  Object.entries(values)
    .map(([name, value]) => `${name} = ${value}`)
    .join(", ");
