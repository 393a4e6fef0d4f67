/**
 * The facets of an integer hull, found from the inside with the integer solver as an oracle. The
 * hull has the rays of the polyhedron itself. Each facet of what those and the solutions so far span either holds of
 * every solution, or leads to the solution that lies farthest beyond it. Every cut is proved on its own, so the search
 * can stop at any time.
 */
import { atLeast, atMost, below, Constraint, type Cube, equal } from "../constraint.js";
import { EMPTY_CUBE, halvesOf } from "../cube.js";
import type { Cone, Vector } from "../double-description.js";
import { variablesOf } from "../formula.js";
import { fractionalVariable, solveCube } from "../integer.js";
import { Linear } from "../linear.js";
import { isVertex, Space } from "../polyhedra/space.js";
import { Rational } from "../rational.js";
import { type Meter, Simplex } from "../simplex.js";
import { isInteger, type Point } from "../variable.js";

const MAX_VARIABLES = 10;
const MAX_GENERATORS = 64;
const MAX_WORK = 20_000;
const HALF = Rational.of(1n, 2n);

/** Makes strict constraints weak. */
export const closureOf = (cube: Cube): Cube => cube.map((c) => (c.relation === ">" ? atLeast(c.form) : c));

/** Constraints that all solutions of a closed cube satisfy. With them, it is its own integer hull, work permitting. */
export function cutsOf(cube: Cube, meter?: Meter): Cube {
  const relaxation = Simplex.feasible(cube, meter);
  return relaxation ? new HullSearch(cube, relaxation, meter).cuts() : EMPTY_CUBE;
}

class HullSearch implements Meter {
  private readonly space: Space;
  private work = 0;

  constructor(
    private readonly cube: Cube,
    private readonly relaxation: Simplex,
    private readonly meter?: Meter,
  ) {
    this.space = new Space(variablesOf(cube));
  }

  spend(units: number): void {
    this.work += units;
    this.meter?.spend(units);
  }

  cuts(): Cube {
    const convex = this.cube.filter(({ isConvex }) => isConvex);
    const outer = this.space.variables.length > MAX_VARIABLES ? undefined : this.space.generatorsOf(convex);
    this.spend((outer?.rays.length ?? 1) * this.cube.length);
    if (!outer) return this.roundedBounds();
    const corners = outer.rays.filter(isVertex);
    const known = corners.filter((corner) => this.isSolution(this.pointOf(corner)));
    if (known.length === corners.length) return [];
    if (known.length === 0) {
      const first = solveCube(this.cube, this);
      if (typeof first === "string") return first === "unsatisfiable" ? EMPTY_CUBE : this.roundedBounds();
      known.push(this.vectorOf(first));
    }
    return this.facetsAround({ lines: outer.lines, rays: [...known, ...outer.rays.filter((ray) => !isVertex(ray))] });
  }

  /** Grows a part of the hull until all of its facets hold. */
  private facetsAround({ lines, rays }: Cone): Cube {
    const generators = [...rays];
    const valid = new Map(halvesOf(this.cube).map((constraint) => [constraint.key, constraint]));
    while (generators.length <= MAX_GENERATORS && this.work < MAX_WORK) {
      const facets = this.space.constraintsOf({ lines, rays: generators });
      if (!facets) break;
      this.spend(facets.length * generators.length);
      const open = halvesOf(facets).find(({ key }) => !valid.has(key));
      if (!open) return facets;
      const lowest = this.lowestBelowZero(open.form);
      if (lowest === "undecided") break;
      const cut = lowest ? atLeast(open.form, Linear.constant(open.form.evaluate(lowest))) : open;
      valid.set(cut.key, cut);
      if (lowest) generators.push(this.vectorOf(lowest));
    }
    return [...valid.values(), ...this.roundedBounds()];
  }

  /** The solution that minimises a form, if it is negative there. Bisects between the relaxation and the best so far. */
  private lowestBelowZero(form: Linear): Point | "undecided" | undefined {
    let floor = this.relaxation.minimize(form);
    let best: Point | undefined;
    while (floor && this.work < MAX_WORK) {
      const record = best ? form.evaluate(best) : Rational.ZERO;
      if (floor.compare(record) >= 0) return best;
      const better = solveCube([...this.cube, below(form, Linear.constant(record))], this);
      if (typeof better === "string") return better === "unsatisfiable" ? best : better;
      best = this.withBestReals(better, form);
      const middle: Rational = floor.plus(form.evaluate(best)).times(HALF);
      const leap = solveCube([...this.cube, atMost(form, Linear.constant(middle))], this);
      if (leap === "unsatisfiable") floor = middle;
      else if (leap !== "undecided") best = this.withBestReals(leap, form);
    }
    return "undecided";
  }

  /** Keeps the integers and minimises over the reals, which bisection alone would only approach. */
  private withBestReals(solution: Point, form: Linear): Point {
    if (this.space.variables.every(isInteger)) return solution;
    const pins = this.space.variables
      .filter(isInteger)
      .map((v) => equal(Linear.variable(v), Linear.constant(solution.get(v) ?? Rational.ZERO)));
    const slice = Simplex.feasible([...this.cube, ...pins], this);
    return slice?.minimize(form) ? slice.point() : solution;
  }

  /** The range of each variable, rounded inward. On an octagon this is what tight closure adds. */
  private roundedBounds(): Cube {
    const axes = this.space.variables.filter(isInteger).map(Linear.variable);
    return [...axes, ...axes.map((axis) => axis.negated())].flatMap((axis) => {
      const least = this.relaxation.minimize(axis);
      return least && !least.isInteger ? [Constraint.of(axis.shifted(least.negated()), ">=")] : [];
    });
  }

  private isSolution(point: Point): boolean {
    return fractionalVariable(point) === undefined && this.cube.every((constraint) => constraint.holdsAt(point));
  }

  private pointOf([weight, ...entries]: Vector): Point {
    return new Map(this.space.variables.map((v, index) => [v, Rational.of(entries[index] ?? 0n, weight)]));
  }

  private vectorOf(point: Point): Vector {
    const entries = this.space.variables.map((v) => [v, point.get(v) ?? Rational.ZERO] as const);
    return this.space.vectorOf(Linear.of(entries, 1));
  }
}
