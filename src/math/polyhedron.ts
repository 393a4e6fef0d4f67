/**
 * Convex polyhedra over integer and real variables, with strict and weak constraints. A variable that a polyhedron does
 * not mention is unconstrained.
 *
 * Inside, every variable is real, and only `assume`, `entails` and `constraints` use integrality. Were a hull tightened
 * too, `leq` could fail to see that it covers its operands, and an iteration with widening might never stop.
 * "Exact" below means over the reals and within the size limits; past these, a result is larger than it need be.
 */
import { present } from "../collections.js";
import { isWithin, roundBound } from "./bound.js";
import { Constraint, type Cube, equal } from "./constraint.js";
import { EMPTY_CUBE, substituteCube, tidy } from "./cube.js";
import type { Vector } from "./double-description.js";
import { Linear, type Substitution } from "./linear.js";
import { constraintsIn, Factored, variablesIn } from "./polyhedra/factored.js";
import { hull, widening } from "./polyhedra/hull.js";
import { shadow } from "./polyhedra/shadow.js";
import { isVertex, Space } from "./polyhedra/space.js";
import { Rational } from "./rational.js";
import { indexOf, isInteger, type Point, type Variable, variableAt } from "./variable.js";

/** The sums of a convex combination of vertices, a non-negative one of rays, and any one of lines. */
export interface Generators {
  readonly vertices: readonly Point[];
  readonly rays: readonly Point[];
  readonly lines: readonly Point[];
}

/** One cut can expose another, without end. */
const TIGHTENING_ROUNDS = 3;

/** Each variable has two real stand-ins: for its value, and for its value before an assignment. */
const current = (variable: Variable): Variable => variableAt(2 * variable, "real");
const previous = (variable: Variable): Variable => variableAt(2 * variable + 1, "real");
const original = (standIn: Variable): Variable => indexOf(standIn) >> 1;
const standsForInteger = (standIn: Variable): boolean => isInteger(original(standIn));

const relaxed = (constraint: Constraint): Constraint => constraint.overReals(current);
const tightened = (constraint: Constraint): Constraint => constraint.withForm(constraint.form.renamed(original));
const mayTighten = ({ form, relation }: Constraint): boolean =>
  (relation === ">" || !form.constant.isInteger) && form.variables.every(standsForInteger);

export class Polyhedron {
  static readonly UNIVERSE: Polyhedron = new Polyhedron(Factored.UNIVERSE);
  static readonly EMPTY: Polyhedron = new Polyhedron(undefined);
  #constraints: Cube | undefined;

  private constructor(private readonly body: Factored | undefined) {}

  static of(cube: Cube): Polyhedron {
    return Polyhedron.UNIVERSE.assume(cube);
  }

  /** True only if there is no point. A polyhedron that is not empty may still hold no integer point. */
  get isEmpty(): boolean {
    return this.body === undefined;
  }

  /** The same states as a cube: a minimal system, then tightened. */
  get constraints(): Cube {
    this.#constraints ??= this.body ? tidy(constraintsIn(this.body.pieces).map(tightened)) : EMPTY_CUBE;
    return this.#constraints;
  }

  /** The constrained variables, in order. */
  get variables(): Variable[] {
    return [...variablesIn(this.body?.pieces ?? [])].map(original).sort((a, b) => a - b);
  }

  /** Minimal generators of the closure of the projection on `variables`, or `undefined` if they are too many. */
  generators(variables: readonly Variable[] = this.variables): Generators | undefined {
    const { body } = this.forget(this.variables.filter((variable) => !variables.includes(variable)));
    if (!body) return { vertices: [], rays: [], lines: [] };
    const space = new Space(variables.map(current));
    const cone = space.generatorsOf(constraintsIn(body.pieces));
    const pointOf = ([weight, ...entries]: Vector): Point =>
      new Map(space.variables.map((v, i) => [original(v), Rational.of(present(entries[i]), weight || 1n)]));
    if (!cone) return undefined;
    return {
      vertices: cone.rays.filter(isVertex).map(pointOf),
      rays: cone.rays.filter((ray) => !isVertex(ray)).map(pointOf),
      lines: cone.lines.map(pointOf),
    };
  }

  /** True only if every state satisfies the constraint. */
  entails(constraint: Constraint): boolean {
    const { body } = this;
    if (!body) return true;
    if (!constraint.isConvex) return this.decided(constraint) === Constraint.TRUE;
    return constraint.halves().every(({ form, relation }) => {
      const bound = body.supremum(form.negated().renamed(current));
      return isWithin(form.isIntegral ? roundBound(bound) : bound, { value: Rational.ZERO, strict: relation === ">" });
    });
  }

  /** Exact inclusion. */
  leq(other: Polyhedron): boolean {
    return !this.body || (other.body !== undefined && this.body.leq(other.body));
  }

  /** Intersects, and tightens what changes. A congruence counts only where its form has a single value. */
  assume(cube: Cube): Polyhedron {
    let cuts = cube.map((c) => relaxed(c.isConvex ? c : (this.decided(c) ?? Constraint.TRUE)));
    let result: Polyhedron = this;
    for (let round = 0; cuts.length > 0 && round <= TIGHTENING_ROUNDS; round++) {
      const before = result.body;
      result = result.cutBy(cuts);
      cuts = [];
      for (const piece of result.body?.pieces ?? [])
        if (piece.variables.some(standsForInteger) && !before?.has(piece))
          cuts.push(...piece.constraints.filter(mayTighten).map((constraint) => relaxed(tightened(constraint))));
    }
    return result;
  }

  /** Exact intersection. */
  meet(other: Polyhedron): Polyhedron {
    if (!other.body || this.body?.pieces.length === 0) return other;
    return this.cutBy(constraintsIn(other.body.pieces.filter((piece) => !this.body?.has(piece))));
  }

  /** The convex hull. It is exact but for some boundary points, where strict constraints are involved. */
  join(other: Polyhedron): Polyhedron {
    if (!other.body || other.leq(this)) return this;
    if (!this.body || this.leq(other)) return other;
    return new Polyhedron(hull(this.body, other.body));
  }

  /** Covers both; feeding the result back as `this` stabilises. */
  widen(next: Polyhedron): Polyhedron {
    if (!this.body) return next;
    const joined = this.join(next);
    return joined === this ? this : new Polyhedron(widening(this.body, present(joined.body)));
  }

  /** The exact image under assignments that happen all at once. */
  assign(assignments: Substitution): Polyhedron {
    const moved = new Map([...assignments].filter(([variable, form]) => !form.equals(Linear.variable(variable))));
    const before = (variable: Variable): Variable => (moved.has(variable) ? previous(variable) : current(variable));
    const links = [...moved].map(([v, form]) => equal(Linear.variable(current(v)), form.renamed(before)));
    return this.replace([...moved.keys()], links);
  }

  /** The exact projection. */
  forget(variables: readonly Variable[]): Polyhedron {
    return this.replace(variables, []);
  }

  /** Gives the variables new values, which `links` relate to the previous ones. */
  private replace(variables: readonly Variable[], links: Cube): Polyhedron {
    if (!this.body) return this;
    const [touched, untouched] = this.body.split((standIn) => variables.includes(original(standIn)));
    if (touched.length === 0 && links.length === 0) return this;
    const aging = new Map(variables.map((variable) => [current(variable), Linear.variable(previous(variable))]));
    const relation = [...links, ...substituteCube(constraintsIn(touched), aging)];
    return new Polyhedron(new Factored(untouched).meet(shadow(relation, new Set(variables.map(previous)))));
  }

  private cutBy(cube: Cube): Polyhedron {
    const { body } = this;
    if (!body) return this;
    const cuts = cube.filter((constraint) => !body.entails(constraint));
    return cuts.length === 0 ? this : new Polyhedron(body.meet(cuts));
  }

  /** `TRUE` or `FALSE` if the equalities fix the value of the constraint's form. */
  private decided(constraint: Constraint): Constraint | undefined {
    const value = this.body && constraint.form.renamed(current).substitute(this.body.solved);
    return value?.isConstant ? constraint.withForm(value) : undefined;
  }
}
