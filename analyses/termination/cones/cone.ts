/**
 * The cone of all affine functions that are non-negative on given polyhedra. A function is non-negative on a polyhedron
 * exactly when it is so on each generator, and that is a homogeneous constraint on the function's coefficients. So one
 * double description turns a guard into constraints on coefficients, and a second turns those into every solution.
 */
import { distinctBy, present } from "../../../src/collections.js";
import type { Cube } from "../../../src/math/constraint.js";
import { type Cone, dualOf, minimised, type Vector } from "../../../src/math/double-description.js";
import type { Template } from "../../../src/math/farkas.js";
import { variablesOf } from "../../../src/math/formula.js";
import { Linear } from "../../../src/math/linear.js";
import { connectedParts, Space } from "../../../src/math/polyhedra/space.js";
import { Rational } from "../../../src/math/rational.js";
import type { Meter } from "../../../src/math/simplex.js";
import type { Point, Variable } from "../../../src/math/variable.js";

/** About what a conversion has done by the time it gives up, in budget units. */
const ABANDONED_CONVERSION = 20_000;
const ENTRIES_PER_UNIT = 16;

function meteredDual(cone: Cone, dimension: number, meter: Meter): Cone | undefined {
  const dual = dualOf(cone, dimension);
  const size = ({ lines, rays }: Cone): number => lines.length + rays.length;
  const entries = dual && size(cone) * (size(dual) + dimension) * dimension;
  meter.spend(entries === undefined ? ABANDONED_CONVERSION : Math.ceil(entries / ENTRIES_PER_UNIT));
  return dual;
}

/** A polyhedron by its generators. */
export interface Frame extends Cone {
  readonly space: Space;
}

/**
 * Covers the closure of a satisfiable cube, as far as it bears on some variables. If the generators are too many, the
 * constraints that mention the most variables are left out.
 */
export function frameOf(cube: Cube, variables: readonly Variable[], meter: Meter): Frame | undefined {
  const bearing = connectedParts(cube.filter(({ isConvex }) => isConvex))
    .filter((part) => part.some(({ form }) => variables.some((variable) => form.mentions(variable))))
    .flat()
    .sort((a, b) => a.form.terms.length - b.form.terms.length);
  for (let count = bearing.length; ; count >>= 1) {
    const kept = bearing.slice(0, count);
    const space = new Space([...variables, ...variablesOf(kept)]);
    const generators = meteredDual(space.coneOf(kept), space.dimension, meter);
    if (generators) return { ...generators, space };
    if (count === 0) return undefined;
  }
}

/** The claim that a template is non-negative on a polyhedron, whose space must hold the template's variables. */
export type Claim = readonly [Frame, Template];

/** The value at a generator, as a form over the unknowns. */
function valueAt({ coefficients, constant }: Template, generator: Vector, space: Space): Linear {
  const { terms, constant: weight } = space.formOf(generator);
  return terms.reduce(
    (sum, { variable, coefficient }) => sum.plus(coefficients.get(variable) ?? Linear.ZERO, coefficient),
    constant.times(weight),
  );
}

/** Values for the unknowns of some templates, which must be homogeneous in them. Holds both descriptions. */
export class SolutionCone {
  private constructor(
    private readonly unknowns: Space,
    private readonly constraints: Cone,
    private readonly generators: Cone,
  ) {}

  /** Every choice of coefficients. */
  static of(templates: readonly Template[]): SolutionCone {
    const forms = templates.flatMap(({ coefficients, constant }) => [constant, ...coefficients.values()]);
    const unknowns = new Space(forms.flatMap(({ variables }) => variables));
    const axes = unknowns.variables.map((unknown) => unknowns.vectorOf(Linear.variable(unknown)));
    return new SolutionCone(unknowns, { lines: [unknowns.vectorOf(Linear.ONE)], rays: [] }, { lines: axes, rays: [] });
  }

  /** Solutions that combine with positive factors. */
  get rays(): Point[] {
    return this.generators.rays.map((ray) => this.pointOf(ray));
  }

  /** Solutions that combine with any factors. */
  get lines(): Point[] {
    return this.generators.lines.map((line) => this.pointOf(line));
  }

  /** Exactly the solutions that also meet the claims, or `undefined` if their description is too large. */
  where(claims: readonly Claim[], meter: Meter): SolutionCone | undefined {
    const rows = (kind: keyof Cone): Vector[] => {
      const values = claims.flatMap(([frame, template]) => frame[kind].map((g) => valueAt(template, g, frame.space)));
      meter.spend(values.length);
      const telling = values.filter(({ isConstant }) => !isConstant).map((value) => value.primitive());
      const vectors = distinctBy(telling, ({ key }) => key).map((value) => this.unknowns.vectorOf(value));
      return [...this.constraints[kind], ...vectors];
    };
    const constraints = { lines: rows("lines"), rays: rows("rays") };
    const generators = meteredDual(constraints, this.unknowns.dimension, meter);
    return generators && new SolutionCone(this.unknowns, minimised(constraints, generators), generators);
  }

  private pointOf(vector: Vector): Point {
    return new Map(this.unknowns.variables.map((unknown, index) => [unknown, Rational.of(present(vector[index + 1]))]));
  }
}
