/**
 * Polyhedra as cones with one more dimension. Entry 0 of a vector is the constant of a constraint, or the denominator
 * of a vertex; it is 0 in a ray or a line. A cone describes the closure: strictness is not seen here.
 */
import { present } from "../../collections.js";
import { Constraint, type Cube } from "../constraint.js";
import { type Cone, dualOf, type Vector, zeros } from "../double-description.js";
import { Linear } from "../linear.js";
import type { Rational } from "../rational.js";
import type { Variable } from "../variable.js";

export const isVertex = (generator: Vector): boolean => generator[0] !== 0n;

export const denominatorOf = (form: Linear): bigint =>
  form.terms.every(({ coefficient }) => coefficient.isInteger) ? form.constant.denominator : form.commonDenominator();

/** An order on some variables, which turns sparse forms into dense vectors and back. */
export class Space {
  readonly variables: readonly Variable[];
  private readonly columns = new Map<Variable, number>();

  constructor(variables: Iterable<Variable>) {
    const distinct: Variable[] = [];
    for (const variable of variables)
      if (!this.columns.has(variable)) this.columns.set(variable, distinct.push(variable));
    this.variables = distinct;
  }

  get dimension(): number {
    return this.variables.length + 1;
  }

  /** The form times its common denominator. */
  vectorOf(form: Linear): Vector {
    const scale = denominatorOf(form);
    const scaled = ({ numerator, denominator }: Rational): bigint =>
      scale === 1n ? numerator : numerator * (scale / denominator);
    const vector = zeros(this.dimension);
    vector[0] = scaled(form.constant);
    for (const { variable, coefficient } of form.terms)
      vector[present(this.columns.get(variable))] = scaled(coefficient);
    return vector;
  }

  formOf(vector: Vector): Linear {
    const terms = this.variables.map((variable, index) => [variable, vector[index + 1] as bigint] as const);
    return Linear.of(terms, vector[0]);
  }

  /** The constraints, after `1 ≥ 0`, which keeps denominators positive. */
  coneOf(cube: Cube): Cone {
    const lines: Vector[] = [];
    const rays = [this.vectorOf(Linear.ONE)];
    for (const { form, relation } of cube) (relation === "==" ? lines : rays).push(this.vectorOf(form));
    return { lines, rays };
  }

  /** `undefined` if there are too many. */
  generatorsOf(cube: Cube): Cone | undefined {
    return dualOf(this.coneOf(cube), this.dimension);
  }

  /** `undefined` if there are too many. The generators must include a vertex. */
  constraintsOf(generators: Cone): Constraint[] | undefined {
    const cone = dualOf(generators, this.dimension);
    if (!cone) return undefined;
    return [
      ...cone.lines.map((line) => Constraint.of(this.formOf(line), "==")),
      ...cone.rays.map((ray) => Constraint.of(this.formOf(ray), ">=")),
    ].filter((constraint) => constraint !== Constraint.TRUE);
  }
}

/** Splits items into the smallest groups that share no variable. */
export function components<T>(items: readonly T[], variablesOf: (item: T) => readonly Variable[]): T[][] {
  if (items.length < 2) return items.map((item) => [item]);
  const parents = items.map((_, index) => index);
  const rootOf = (index: number): number => {
    let root = index;
    while (parents[root] !== root) root = parents[root] as number;
    parents[index] = root;
    return root;
  };
  const owners = new Map<Variable, number>();
  for (const [index, item] of items.entries())
    for (const variable of variablesOf(item)) {
      const owner = owners.get(variable);
      if (owner === undefined) owners.set(variable, index);
      else parents[rootOf(index)] = rootOf(owner);
    }
  const groups: T[][] = [];
  const groupAt = items.map((): T[] => []);
  for (const [index, item] of items.entries()) {
    const group = groupAt[rootOf(index)] as T[];
    if (group.push(item) === 1) groups.push(group);
  }
  return groups;
}

export const connectedParts = (cube: Cube): Constraint[][] => components(cube, ({ form }) => form.variables);
