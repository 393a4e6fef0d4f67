/**
 * Convex hull and widening (Cousot and Halbwachs, "Automatic Discovery of Linear Restraints among Variables of a
 * Program", 1978). The hull pools the generators of both sides. Where they are too many, it gives way to the weak join
 * of Sankaranarayanan, Colón, Sipma and Manna (2006), which only moves existing constraints outward.
 */
import { distinctBy, present } from "../../collections.js";
import { bounding, looser } from "../bound.js";
import type { Constraint, Cube } from "../constraint.js";
import { halvesOf } from "../cube.js";
import { type Cone, dot } from "../double-description.js";
import { Linear } from "../linear.js";
import { Block, isStrict, largestCoefficient, simplestFirst } from "./block.js";
import { constraintsIn, Definition, Factored, type Piece } from "./factored.js";
import { generatorsIn } from "./generators.js";
import { components, isVertex, Space } from "./space.js";

/** Independent groups of variables are joined together, which relates them, while neither side has more vertices. */
const MAX_VERTICES = 64;
/** Facets beyond two for each variable. */
const MAX_EXTRA_FACETS = 40;
const MAX_COEFFICIENT = 1n << 40n;
/** Directions that the weak join tries, beyond the axes. */
const MAX_DIRECTIONS = 120;

/** What the two operands say about one set of variables. */
interface Sides {
  readonly left: readonly Piece[];
  readonly right: readonly Piece[];
}

/**
 * Covers both. Within the limits above, its closure is that of the convex hull; of the faces that neither operand
 * reaches it leaves out facets, vertices, and those that lie along a strict constraint of an operand.
 */
export function hull(a: Factored, b: Factored): Factored {
  const pieces: Piece[] = [];
  const differing: Sides[] = [];
  const all = [...a.pieces, ...b.pieces.filter((piece) => !a.has(piece))];
  for (const group of components(all, ({ variables }) => variables)) {
    const left = group.filter((piece) => a.has(piece));
    const right = group.filter((piece) => b.has(piece));
    if (left.length === 0 || right.length === 0) continue;
    const [first, second] = [new Factored(left), new Factored(right)];
    if (first.leq(second) && second.leq(first)) pieces.push(...left);
    else differing.push({ left, right });
  }
  for (const batch of batches(differing)) pieces.push(...hullOfBatch(batch).pieces);
  return new Factored(pieces);
}

const vertexCount = ({ left, right }: Sides): number => Math.max(verticesOf(left), verticesOf(right));

function verticesOf(pieces: readonly Piece[]): number {
  let product = 1;
  for (const piece of pieces) if (piece instanceof Block) product *= piece.vertexCount;
  return Math.min(product, Number.MAX_VALUE);
}

function batches(groups: readonly Sides[]): Sides[] {
  if (groups.length < 2) return [...groups];
  const result: Sides[] = [];
  for (const group of groups.toSorted((a, b) => vertexCount(a) - vertexCount(b))) {
    const last = result.at(-1);
    const merged = last && { left: [...last.left, ...group.left], right: [...last.right, ...group.right] };
    if (merged && vertexCount(merged) <= MAX_VERTICES) result[result.length - 1] = merged;
    else result.push(group);
  }
  return result;
}

const satisfying = (cube: Cube): Factored => present(Factored.UNIVERSE.meet(cube));

function hullOfBatch(sides: Sides): Factored {
  const known = constraintsIn([...sides.left, ...sides.right]);
  const space = Space.of(known);
  const [left, right] = [new Factored(sides.left), new Factored(sides.right)];
  const supporting = (inward: Linear): Constraint => {
    const outward = inward.negated();
    const bound = left.supremum(outward);
    return bounding(outward, bound && looser(bound, right.supremum(outward)));
  };

  const generators = vertexCount(sides) <= 4 * MAX_VERTICES ? pooledGenerators(space, sides) : undefined;
  const facets = generators && space.constraintsOf(generators);
  const modest = (facets ?? []).filter((facet) => largestCoefficient(facet) <= MAX_COEFFICIENT);
  if (generators && modest.length === facets?.length && modest.length <= 2 * space.dimension + MAX_EXTRA_FACETS) {
    if (!known.some(isStrict)) return Factored.ofMinimal(modest);
    const open = [...modest, ...known.filter(isStrict)].map(({ form }) => form);
    const cuts = [...open, ...vertexCuts(space, generators, modest)].map(supporting).filter(isStrict);
    return satisfying([...modest, ...cuts]);
  }

  const axes = space.variables.flatMap((variable) => [Linear.variable(variable), Linear.variable(variable).negated()]);
  const slanted = halvesOf([...known, ...simplestFirst(modest).slice(0, MAX_EXTRA_FACETS)]).filter(
    ({ form }) => form.terms.length > 1,
  );
  const directions = simplestFirst(distinctBy(slanted, ({ form }) => form.direction)).slice(0, MAX_DIRECTIONS);
  const moved = [...axes, ...directions.map(({ form }) => form)].map(supporting);
  return satisfying([...affineHull(space, sides), ...moved]);
}

function pooledGenerators(space: Space, { left, right }: Sides): Cone | undefined {
  const first = generatorsIn(space, left);
  const second = first && generatorsIn(space, right);
  return first && second && { lines: [...first.lines, ...second.lines], rays: [...first.rays, ...second.rays] };
}

/** The equalities that hold on both sides (Karr, 1976). */
function affineHull(space: Space, { left, right }: Sides): Cube {
  const flat = (pieces: readonly Piece[]): Piece[] => pieces.filter((piece) => piece instanceof Definition);
  const generators = pooledGenerators(space, { left: flat(left), right: flat(right) });
  return ((generators && space.constraintsOf(generators)) ?? []).filter(({ relation }) => relation === "==");
}

/** For each vertex, a form that is least there and nowhere else: the sum of the facets through it. */
function vertexCuts(space: Space, generators: Cone, facets: Cube): Linear[] {
  const rows = facets.map(({ form }) => ({ form, vector: space.vectorOf(form) }));
  return generators.rays
    .filter(isVertex)
    .map((vertex) => Linear.sum(rows.filter(({ vector }) => dot(vector, vertex) === 0n).map(({ form }) => form)));
}

/**
 * The standard widening (Halbwachs, 1979), for `old` within `next`. It keeps the constraints of `old` that still hold,
 * and those of `next` that restate one of them given the equalities of `old`; so the way that equalities happen to be
 * written does not matter. Each step raises the dimension, drops an inequality or makes a strict one weak.
 */
export function widening(old: Factored, next: Factored): Factored {
  const before = halvesOf(constraintsIn(old.pieces));
  const reduced = ({ form }: Constraint): string => form.substitute(old.solved).primitive().key;
  const stated = new Set(before.map(reduced));
  const restates = (constraint: Constraint): boolean => constraint.relation === "==" || stated.has(reduced(constraint));
  const intact = new Set(next.pieces.filter((piece) => piece.constraints.every(restates)));
  const restated = constraintsIn(next.pieces.filter((piece) => !intact.has(piece))).filter(restates);
  const base = new Factored([...intact]);
  return present(base.meet([...restated, ...before.filter((c) => !base.entails(c) && next.entails(c))]));
}
