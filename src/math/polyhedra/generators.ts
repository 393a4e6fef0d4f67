/**
 * The generators of a factored polyhedron, put together from those that its blocks already have. A vertex picks one
 * vertex of each block; rays and lines carry over; the definitions then fill in their variables.
 */
import { type Cone, dot, type Vector, zeros } from "../double-description.js";
import { Block } from "./block.js";
import { Definition, type Piece } from "./factored.js";
import { denominatorOf, isVertex, type Space } from "./space.js";

/** Exact for the closure, or `undefined` if a block has too many. The space must hold the variables of the pieces. */
export function generatorsIn(space: Space, pieces: readonly Piece[]): Cone | undefined {
  const axis = (column: number): bigint[] => zeros(space.dimension).fill(1n, column, column + 1);
  const lines: bigint[][] = [];
  const rays: bigint[][] = [];
  let vertices = [axis(0)];
  const constrained = [0];
  for (const piece of pieces) {
    if (!(piece instanceof Block)) {
      constrained.push(space.columnOf(piece.variable));
      continue;
    }
    const { generators } = piece;
    if (!generators) return undefined;
    const columns = piece.variables.map((variable) => space.columnOf(variable));
    constrained.push(...columns);
    const combined: bigint[][] = [];
    for (const line of generators.lines) lines.push(placed(line, columns, zeros(space.dimension), 1n));
    for (const ray of generators.rays) {
      if (!isVertex(ray)) rays.push(placed(ray, columns, zeros(space.dimension), 1n));
      else for (const rest of vertices) combined.push(placed(ray, columns, times(rest, weightOf(ray)), weightOf(rest)));
    }
    vertices = combined;
  }
  for (let column = 1; column < space.dimension; column++) if (!constrained.includes(column)) lines.push(axis(column));
  vertices.push(...rays);
  for (const piece of pieces) if (piece instanceof Definition) define(piece, space, [...lines, ...vertices]);
  return { lines, rays: vertices };
}

const weightOf = (vertex: Vector): bigint => vertex[0] as bigint;
const times = (vector: Vector, factor: bigint): bigint[] =>
  factor === 1n ? vector.slice() : vector.map((entry) => entry * factor);

/** Writes the coordinates of a block's generator, times the factor, into the block's columns of `target`. */
function placed(generator: Vector, columns: readonly number[], target: bigint[], factor: bigint): bigint[] {
  for (let i = 0; i < columns.length; i++) target[columns[i] as number] = factor * (generator[i + 1] as bigint);
  return target;
}

function define({ variable, value }: Definition, space: Space, generators: readonly bigint[][]): void {
  const row = space.vectorOf(value);
  const scale = denominatorOf(value);
  const column = space.columnOf(variable);
  for (const generator of generators) {
    const entry = dot(row, generator);
    if (scale !== 1n) for (let i = 0; i < generator.length; i++) (generator[i] as bigint) *= scale;
    generator[column] = entry;
  }
}
