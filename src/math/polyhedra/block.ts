/**
 * A block is a connected, minimal system of inequalities over real variables whose solutions have an interior. It
 * answers questions from its generators or, if those are too many, with the simplex. Generators describe the closure;
 * each strict inequality then removes the face on which it is 0.
 */
import { present } from "../../collections.js";
import { Budget } from "../../engine/budget.js";
import { type Bound, isWithin, ZERO_BOUND } from "../bound.js";
import { Constraint, type Cube, equal } from "../constraint.js";
import { EMPTY_CUBE, withoutRedundancy } from "../cube.js";
import { type Cone, dot, dualOf, minimised, type Vector } from "../double-description.js";
import { variablesOf } from "../formula.js";
import { Linear } from "../linear.js";
import { absolute, Rational } from "../rational.js";
import { type Meter, Simplex } from "../simplex.js";
import type { Variable } from "../variable.js";
import { connectedParts, denominatorOf, isVertex, Space } from "./space.js";

const MAX_SIMPLEX_WORK = 25_000;
const BITS_PER_UNIT = 16;

/** Runs a task that uses the simplex on the cube, and gives `undefined` if it takes too much work. */
export function withLimitedWork<T>(cube: Cube, task: (meter: Meter) => T): T | undefined {
  // A pivot costs more as numbers grow, and they grow like determinants: by one row's digits for each variable.
  const digits = cube.map((c) => (largestCoefficient(c) * c.form.constant.denominator).toString(2).length - 1);
  const longest = digits.sort((a, b) => b - a).slice(0, variablesOf(cube).size);
  const cost = 1 + longest.reduce((sum, length) => sum + length, 0) / BITS_PER_UNIT;
  return Budget.lasting().attempt(MAX_SIMPLEX_WORK / cost, task);
}

export class Block {
  readonly space: Space;
  #generators: Cone | "too many" | undefined;
  #simplex: Simplex | undefined;

  /** The constraints must already be as a block needs them: see `minimise`. */
  constructor(
    readonly constraints: Cube,
    known?: { space: Space; generators?: Cone | "too many" },
  ) {
    this.space = known?.space ?? Space.of(constraints);
    this.#generators = known?.generators;
  }

  get variables(): readonly Variable[] {
    return this.space.variables;
  }

  /** `undefined` if there are too many. */
  get generators(): Cone | undefined {
    this.#generators ??= this.space.generatorsOf(this.constraints) ?? "too many";
    return this.#generators === "too many" ? undefined : this.#generators;
  }

  /** Infinite if there are too many. */
  get vertexCount(): number {
    return this.generators?.rays.reduce((count, ray) => count + Number(isVertex(ray)), 0) ?? Number.POSITIVE_INFINITY;
  }

  /** Whether `form ≥ 0` throughout, for a form over the block's variables. */
  keepsNonNegative(form: Linear): boolean {
    // No constraint is redundant, so each one touches the closure.
    for (const own of this.constraints)
      if (own.form.isParallelTo(form)) return own.form.constant.compare(form.constant) <= 0;
    const generators = this.variables.length > 1 && this.generators;
    if (!generators) return isWithin(this.supremum(form.negated()), ZERO_BOUND);
    const vector = this.space.vectorOf(form);
    for (const line of generators.lines) if (dot(vector, line) !== 0n) return false;
    for (const ray of generators.rays) if (dot(vector, ray) < 0n) return false;
    return true;
  }

  /** The least bound of a form over the block's variables. */
  supremum(form: Linear): Bound {
    if (this.variables.length === 1 && !form.isConstant) return this.supremumOnInterval(form);
    const generators = this.generators;
    if (!generators) return this.supremumBySimplex(form);
    const objective = this.space.vectorOf(form);
    if (generators.lines.some((line) => dot(objective, line) !== 0n)) return undefined;
    let [top, bottom] = [-1n, 0n];
    for (const ray of generators.rays) {
      const [product, denominator] = [dot(objective, ray), ray[0] as bigint];
      if (denominator === 0n && product > 0n) return undefined;
      if (denominator !== 0n && product * bottom > top * denominator) [top, bottom] = [product, denominator];
    }
    const isOptimal = (ray: Vector): boolean => dot(objective, ray) * bottom === top * (ray[0] as bigint);
    const strict = this.constraints.some(
      ({ form, relation }) =>
        relation === ">" && vanishesOn(this.space.vectorOf(form), generators.rays.filter(isOptimal)),
    );
    return { value: Rational.of(top, bottom * denominatorOf(form)), strict };
  }

  /** Most blocks are intervals, which need no generators: the end that the form points to decides. */
  private supremumOnInterval({ terms, constant }: Linear): Bound {
    const { variable, coefficient } = present(terms[0]);
    for (const { form, relation } of this.constraints) {
      // In normal form the one coefficient of a constraint is 1 or -1.
      if (form.coefficient(variable).sign !== coefficient.sign)
        return { value: constant.plus(coefficient.abs().times(form.constant)), strict: relation === ">" };
    }
    return undefined;
  }

  private supremumBySimplex(form: Linear): Bound {
    this.#simplex ??= present(Simplex.feasible(this.constraints));
    const simplex = this.#simplex;
    const value = simplex.maximize(form);
    if (!value || !this.constraints.some(isStrict)) return value && { value, strict: false };
    const mark = simplex.mark();
    const conflict = simplex.add(equal(form, Linear.constant(value))) ?? simplex.check();
    simplex.undo(mark);
    simplex.check();
    return { value, strict: conflict !== undefined };
  }
}

export const isStrict = ({ relation }: Constraint): boolean => relation === ">";
const vanishesOn = (constraint: Vector, face: readonly Vector[]): boolean =>
  face.every((generator) => dot(constraint, generator) === 0n);

/** Either finished blocks, or constraints to start again from: a contradiction, some equalities, or fewer than before. */
export type Minimised = { readonly blocks: readonly Block[] } | { readonly retry: Cube };

/** Turns a tidy, connected system of inequalities into blocks. Exact unless even the simplex finds it too large. */
export function minimise(cube: Cube): Minimised {
  const space = Space.of(cube);
  if (isEvidentlyMinimal(cube, space)) return { blocks: [new Block(cube, { space })] };
  const cone = space.coneOf(cube);
  const generators = dualOf(cone, space.dimension);
  const minimal = generators
    ? minimiseByGenerators(cube, space, cone, generators)
    : withLimitedWork(cube, (meter) => minimiseBySimplex(cube, meter));
  if (!minimal) return { retry: simplestFirst(cube).slice(0, cube.length >> 1) };
  if (minimal === EMPTY_CUBE || minimal.some(({ relation }) => relation === "==")) return { retry: minimal };
  const parts = minimal.length < cube.length ? connectedParts(minimal) : [minimal];
  if (parts.length > 1) return { blocks: parts.map((part) => new Block(part)) };
  return { blocks: [new Block(minimal, { space, generators: generators ?? "too many" })] };
}

/**
 * An inequality with a variable of its own is a facet, and has no bearing on the others. So the system is minimal if
 * taking these away, one after another, leaves only bounds on single variables.
 */
function isEvidentlyMinimal(cube: Cube, space: Space): boolean {
  if (cube.length === 1 || space.variables.length === 1) return true;
  if (cube.length >= 2 * space.variables.length) return false;
  const uses = [0, ...space.variables].fill(0);
  const count = ({ form }: Constraint, change: number): void => {
    for (const { variable } of form.terms) (uses[space.columnOf(variable)] as number) += change;
  };
  for (const constraint of cube) count(constraint, 1);
  const slanted = cube.filter(({ form }) => form.terms.length > 1);
  while (slanted.length > 0) {
    const index = slanted.findIndex(({ form }) =>
      form.terms.some(({ variable }) => uses[space.columnOf(variable)] === 1),
    );
    if (index < 0) return false;
    count(slanted[index] as Constraint, -1);
    slanted[index] = slanted[slanted.length - 1] as Constraint;
    slanted.pop();
  }
  return true;
}

function minimiseByGenerators(cube: Cube, space: Space, cone: Cone, generators: Cone): Cube {
  if (!generators.rays.some(isVertex)) return EMPTY_CUBE;
  const { lines, rays } = minimised(cone, generators);
  const vectorAt = (index: number): Vector => cone.rays[index + 1] as Vector;
  if (lines.length > 0) return [...cube, ...lines.map((line) => Constraint.of(space.formOf(line), "=="))];
  if (!cube.some(isStrict)) return cube.filter((_, index) => rays.includes(vectorAt(index)));

  // A strict inequality that is no facet still counts if it removes a face that no other one does.
  const facets = new Set(rays);
  const kept = new Set(cube.keys());
  for (const [index, constraint] of cube.entries()) {
    if (facets.has(vectorAt(index))) continue;
    kept.delete(index);
    if (!isStrict(constraint)) continue;
    const face = generators.rays.filter((ray) => dot(vectorAt(index), ray) === 0n);
    const removes = (other: number): boolean =>
      isStrict(cube[other] as Constraint) && vanishesOn(vectorAt(other), face);
    if (face.some(isVertex) && ![...kept].some(removes)) kept.add(index);
  }
  return cube.filter((_, index) => kept.has(index));
}

function minimiseBySimplex(cube: Cube, meter: Meter): Cube {
  const interior = cube.map(({ form }) => Constraint.of(form, ">"));
  if (Simplex.feasible(interior, meter)) return withoutRedundancy(cube, meter);
  const simplex = Simplex.feasible(cube, meter);
  if (!simplex) return EMPTY_CUBE;
  return cube.map((constraint) => (simplex.maximize(constraint.form)?.isZero ? equal(constraint.form) : constraint));
}

export function largestCoefficient({ form }: Constraint): bigint {
  let most = 0n;
  for (const { coefficient } of form.terms) {
    const size = absolute(coefficient.numerator);
    if (size > most) most = size;
  }
  return most;
}

/** Few variables and small coefficients come first: these are the constraints to keep when some must go. */
export const simplestFirst = (cube: Cube): Constraint[] =>
  cube.toSorted(
    (a, b) => a.form.terms.length - b.form.terms.length || Number(largestCoefficient(a) - largestCoefficient(b)),
  );
