/** Programs from C text, and points from names. */
import { loadC } from "../../frontend/c/index.js";
import { present } from "../../src/collections.js";
import { Rational } from "../../src/math/rational.js";
import type { Point } from "../../src/math/variable.js";
import type { Program } from "../../src/program/program.js";

const frontEnd = await loadC();

export const parse = (source: string, options: Parameters<typeof frontEnd.parse>[1] = {}): Program =>
  frontEnd.parse(source, options);

export const inputsOf = (program: Program, values: Record<string, number | bigint>): Point =>
  new Map(
    Object.entries(values).map(([name, value]) => [
      present(program.inputs.find((input) => input.name === name)).variable,
      Rational.of(value),
    ]),
  );

export const valueIn = (program: Program, state: Point, name: string): string =>
  `${state.get(present(program.declarations.find((declared) => declared.name === name)).variable) ?? Rational.ZERO}`;

/** Every way to give each input one of the values. */
export const gridOf = (program: Program, values: readonly number[]): Point[] =>
  program.inputs.reduce<Point[]>(
    (points, { variable }) =>
      points.flatMap((point) => values.map((n) => new Map(point).set(variable, Rational.of(n)))),
    [new Map()],
  );

export const inputsText = (program: Program, point: Point): string =>
  program.inputs.map(({ name, variable }) => `${name} = ${point.get(variable) ?? Rational.ZERO}`).join(", ");
