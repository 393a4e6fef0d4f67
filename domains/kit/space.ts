/** Random constraints and assignments over a few variables, and a grid of points to try them on. */
import fc, { type Arbitrary } from "fast-check";
import { Constraint, type Cube } from "../../src/math/constraint.js";
import { Linear, type Substitution } from "../../src/math/linear.js";
import { Rational } from "../../src/math/rational.js";
import {
  indexOf,
  isInteger,
  type Names,
  type Point,
  type Sort,
  type Variable,
  variableAt,
} from "../../src/math/variable.js";
import { type Law, type Recipe, ready } from "./law.js";

export interface Space {
  readonly name: string;
  readonly variables: readonly Variable[];
  axis(variable: Variable): Rational[];
  readonly grid: readonly Point[];
  readonly form: Arbitrary<Linear>;
  readonly convexCube: Arbitrary<Cube>;
  readonly cube: Arbitrary<Cube>;
  readonly octagonalCube: Arbitrary<Cube>;
  readonly assignments: Arbitrary<Substitution>;
  readonly subset: Arbitrary<Variable[]>;
}

const axis = (variable: Variable): Rational[] =>
  (isInteger(variable) ? [0, 2, -2, 4, -4] : [0, 2, -2, 1, -1, 4]).map((halves) => Rational.of(halves, 2n));

function formOver(over: readonly Variable[], coefficients: readonly number[], maxLength: number): Arbitrary<Linear> {
  const term = fc.tuple(fc.constantFrom(...over), fc.constantFrom(...coefficients));
  const terms = fc.uniqueArray(term, { selector: ([variable]) => variable, minLength: 1, maxLength });
  return fc.tuple(terms, fc.integer({ min: -2, max: 4 })).map((parts) => Linear.of(...parts));
}

const anyForm = (over: readonly Variable[]): Arbitrary<Linear> =>
  fc.oneof(formOver(over, [1, -1], 2), formOver(over, [1, -1, 2, -2, 3, -3], over.length));

const constraintOf = (form: Arbitrary<Linear>): Arbitrary<Constraint> =>
  fc.tuple(form, fc.constantFrom(">=", ">=", ">=", ">", ">", "==")).map((parts) => Constraint.of(...parts));

export function spaceOver(...sorts: readonly Sort[]): Space {
  const variables = sorts.map((sort, index) => variableAt(index, sort));
  const integers = variables.filter(isInteger);
  const convex = constraintOf(anyForm(variables));
  const congruence = (): Arbitrary<Constraint> =>
    fc.tuple(anyForm(integers), fc.constantFrom(2n, 2n, 3n)).map((parts) => Constraint.multiple(...parts));
  const constraint = fc.oneof({ arbitrary: convex, weight: 8 }, ...(integers.length > 0 ? [congruence()] : []));
  const constant = fc.integer({ min: -2, max: 2 }).map((n) => Linear.constant(n));
  const assignment = fc.oneof(
    ...variables.map((v) => fc.tuple(fc.constant(v), fc.oneof(anyForm(isInteger(v) ? integers : variables), constant))),
  );
  return {
    name: sorts.join(", "),
    variables,
    axis,
    grid: variables.reduce<Point[]>(
      (points, v) => points.flatMap((point) => axis(v).map((value) => new Map(point).set(v, value))),
      [new Map()],
    ),
    form: anyForm(variables),
    convexCube: fc.array(convex, { maxLength: 6 }),
    cube: fc.array(constraint, { maxLength: 5 }),
    octagonalCube: fc.array(constraintOf(formOver(variables, [1, -1], 2)), { maxLength: 7 }),
    assignments: fc.array(assignment, { minLength: 1, maxLength: 3 }).map((pairs) => new Map(pairs)),
    subset: fc.subarray(variables, { minLength: 1 }),
  };
}

/** Each law tried over integers, over reals and over both. */
export function inEverySpace(lawsIn: (space: Space) => Law[]): Law[] {
  const [first, ...others] = [
    lawsIn(spaceOver("integer", "integer", "integer")),
    lawsIn(spaceOver("real", "real", "real")),
    lawsIn(spaceOver("integer", "real", "integer")),
  ];
  return first.map(({ title, trials }, index) => ({
    title,
    trials: fc.oneof(trials, ...others.flatMap((laws) => laws[index]?.trials ?? [])),
  }));
}

/** Integers are `i`, `j` and `k`, and reals `x`, `y` and `z`. */
export const names: Names = (v) => (isInteger(v) ? "ijk" : "xyz")[indexOf(v)] ?? `v${indexOf(v)}`;

export const pointText = (point: Point): string => [...point].map(([v, value]) => `${names(v)} = ${value}`).join(", ");

export const cubeRecipe = (cube: Cube): Recipe<Cube> =>
  ready(cube, `[${cube.map((constraint) => constraint.toString(names)).join(", ")}]`);

export const updateRecipe = (update: Substitution): Recipe<Substitution> =>
  ready(update, `{${[...update].map(([v, form]) => `${names(v)} := ${form.toString(names)}`).join(", ")}}`);

export const variablesRecipe = (variables: readonly Variable[]): Recipe<readonly Variable[]> =>
  ready(variables, `[${variables.map(names).join(", ")}]`);

export const solves = (cube: Cube, point: Point): boolean => cube.every((constraint) => constraint.holdsAt(point));

export const updated = (point: Point, update: Substitution): Point =>
  new Map([...point, ...[...update].map(([v, form]) => [v, form.evaluate(point)] as const)]);
