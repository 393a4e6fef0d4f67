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

const scaled = ({ numerator, denominator }: Rational, scale: bigint): bigint =>
  scale === 1n ? numerator : numerator * (scale / denominator);

/** An order on some variables, which turns sparse forms into dense vectors and back. */
export class Space {
  readonly variables: readonly Variable[];

  constructor(variables: Iterable<Variable>) {
    const distinct: Variable[] = [];
    for (const variable of variables) if (!distinct.includes(variable)) distinct.push(variable);
    this.variables = distinct;
  }

  static of(cube: Cube): Space {
    const variables: Variable[] = [];
    for (const { form } of cube) for (const { variable } of form.terms) variables.push(variable);
    return new Space(variables);
  }

  /** Vectors are dense anyway, so a search costs less here than a table would. */
  columnOf(variable: Variable): number {
    const index = this.variables.indexOf(variable);
    return present(index < 0 ? undefined : index + 1);
  }

  get dimension(): number {
    return this.variables.length + 1;
  }

  /** The form times its common denominator. */
  vectorOf(form: Linear): Vector {
    const scale = denominatorOf(form);
    const vector = zeros(this.dimension);
    vector[0] = scaled(form.constant, scale);
    for (const { variable, coefficient } of form.terms) vector[this.columnOf(variable)] = scaled(coefficient, scale);
    return vector;
  }

  formOf(vector: Vector): Linear {
    const terms: [Variable, bigint][] = [];
    for (let column = 1; column < vector.length; column++)
      if (vector[column] !== 0n) terms.push([this.variables[column - 1] as Variable, vector[column] as bigint]);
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
    const constraints = cone.lines.map((line) => Constraint.of(this.formOf(line), "=="));
    for (const ray of cone.rays) {
      const facet = Constraint.of(this.formOf(ray), ">=");
      if (facet !== Constraint.TRUE) constraints.push(facet);
    }
    return constraints;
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
  const seen: Variable[] = [];
  const owners: number[] = [];
  let count = items.length;
  for (let index = 0; index < items.length; index++)
    for (const variable of variablesOf(items[index] as T)) {
      const at = seen.indexOf(variable);
      if (at < 0) {
        seen.push(variable);
        owners.push(index);
        continue;
      }
      const own = rootOf(index);
      const other = rootOf(owners[at] as number);
      if (own !== other) count--;
      parents[Math.max(own, other)] = Math.min(own, other);
    }
  if (count === 1) return [items.slice()];
  // A group's root is its first item, so the group exists by the time that the others come.
  const groups: T[][] = [];
  const places: number[] = [];
  for (let index = 0; index < items.length; index++) {
    const root = rootOf(index);
    places.push(groups.length);
    if (root === index) groups.push([items[index] as T]);
    else groups[places[root] as number]?.push(items[index] as T);
  }
  return groups;
}

export const connectedParts = (cube: Cube): Constraint[][] => components(cube, ({ form }) => form.variables);
