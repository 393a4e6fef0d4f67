/**
 * The double description method (Motzkin, Raiffa, Thompson and Thrall, 1953; Chernikova, 1968). A cone is the set of
 * solutions of some homogeneous constraints, and also the set of combinations of some generators. The constraints of a
 * cone generate its dual cone, so one algorithm converts in both directions.
 */
import { absolute, gcd } from "./rational.js";

export type Vector = readonly bigint[];

/** Generators: lines combine with any sign, rays with a positive one. Read as constraints: `= 0` and `≥ 0`. */
export interface Cone {
  readonly lines: readonly Vector[];
  readonly rays: readonly Vector[];
}

/** The output can be exponential in the input, so a conversion gives up past these limits. */
const MAX_RAYS = 600;
const MAX_WORK = 1_500_000;
const MACHINE_WORD = 1n << 64n;

export function zeros(dimension: number): bigint[] {
  const vector: bigint[] = [];
  while (vector.length < dimension) vector.push(0n);
  return vector;
}

export function dot(a: Vector, b: Vector): bigint {
  let sum = 0n;
  for (let i = 0; i < a.length; i++) {
    const entry = a[i] as bigint;
    if (entry !== 0n) sum += entry * (b[i] as bigint);
  }
  return sum;
}

/** `p · a - q · b`, divided by the common factor of its entries. */
function combine(p: bigint, a: Vector, q: bigint, b: Vector): Vector {
  const result: bigint[] = [];
  let common = 0n;
  for (let i = 0; i < a.length; i++) {
    const entry = p * (a[i] as bigint) - q * (b[i] as bigint);
    if (common !== 1n && entry !== 0n) common = gcd(entry, common);
    result.push(entry);
  }
  return common > 1n ? result.map((entry) => entry / common) : result;
}

/** A set of small numbers, 32 to a word. */
type Bits = number[];

const noBits = (capacity: number): Bits => (capacity <= 32 ? [0] : new Array<number>((capacity + 31) >> 5).fill(0));

function include(bits: Bits, member: number): void {
  bits[member >> 5] = (bits[member >> 5] as number) | (1 << (member & 31));
}

function isSubset(a: Bits, b: Bits): boolean {
  for (let i = 0; i < a.length; i++) if (((a[i] as number) & ~(b[i] as number)) !== 0) return false;
  return true;
}

/** Writes the intersection into `target` and gives its size. */
function intersect(target: Bits, a: Bits, b: Bits): number {
  let size = 0;
  for (let i = 0; i < a.length; i++) {
    const word = (a[i] as number) & (b[i] as number);
    target[i] = word;
    for (let rest = word; rest !== 0; rest &= rest - 1) size++;
  }
  return size;
}

interface Ray {
  vector: Vector;
  /** The inequalities so far that are 0 on this ray. */
  readonly saturated: Bits;
  /** The value of the current inequality on this ray. */
  product: bigint;
}

/** Minimal generators of the whole space, cut down by one constraint after another. */
class Conversion {
  readonly lines: Vector[] = [];
  rays: Ray[] = [];
  private work = 0;
  /** The dimension that the rays span, before any of them is cut off. */
  private rank = 0;
  private readonly seen: Bits;

  constructor(
    private readonly dimension: number,
    inequalities: number,
  ) {
    for (let axis = 0; axis < dimension; axis++) {
      const line = zeros(dimension);
      line[axis] = 1n;
      this.lines.push(line);
    }
    this.seen = noBits(inequalities);
  }

  get isTooLarge(): boolean {
    return this.work > MAX_WORK || this.rays.length > MAX_RAYS;
  }

  /** If a line crosses the hyperplane, slides all other generators onto it and gives up that line, pointing inward. */
  takeCrossingLine(constraint: Vector): Vector | undefined {
    const { lines } = this;
    this.work += ((lines.length + this.rays.length) * this.dimension) >> 4;
    const index = lines.findIndex((line) => dot(constraint, line) !== 0n);
    if (index < 0) return undefined;
    const line = lines[index] as Vector;
    const product = dot(constraint, line);
    const inward = product > 0n ? line : line.map((entry) => -entry);
    const slide = (vector: Vector): Vector => {
      const offset = dot(constraint, vector);
      return offset === 0n ? vector : this.combine(absolute(product), vector, offset, inward);
    };
    for (let i = index + 1; i < lines.length; i++) lines[i - 1] = slide(lines[i] as Vector);
    lines.pop();
    for (const ray of this.rays) ray.vector = slide(ray.vector);
    return inward;
  }

  addInequality(constraint: Vector, index: number): void {
    const halfLine = this.takeCrossingLine(constraint);
    if (halfLine) {
      for (const ray of this.rays) include(ray.saturated, index);
      this.rays.push({ vector: halfLine, saturated: [...this.seen], product: 0n });
      this.rank++;
    } else {
      for (const ray of this.rays) ray.product = dot(constraint, ray.vector);
      this.work += this.rays.length * this.dimension;
      if (this.rays.some(({ product }) => product < 0n))
        this.rays = [...this.rays.filter(({ product }) => product >= 0n), ...this.crossings()];
      for (const ray of this.rays) if (ray.product === 0n) include(ray.saturated, index);
    }
    include(this.seen, index);
  }

  /** Where the edges of the cone cross the current hyperplane. */
  private crossings(): Ray[] {
    const found: Ray[] = [];
    const shared = [...this.seen];
    const inside = this.rays.filter(({ product }) => product > 0n);
    for (const outer of this.rays) {
      if (outer.product >= 0n) continue;
      this.work += inside.length;
      for (const inner of inside) {
        // Two rays span an edge when no third one saturates all that both do (Fukuda and Prodon, 1996).
        if (intersect(shared, inner.saturated, outer.saturated) < this.rank - 2) continue;
        this.work += this.rays.length >> 2;
        if (this.rays.some((ray) => ray !== inner && ray !== outer && isSubset(shared, ray.saturated))) continue;
        const vector = this.combine(inner.product, outer.vector, outer.product, inner.vector);
        found.push({ vector, saturated: [...shared], product: 0n });
      }
      if (this.isTooLarge) break;
    }
    return found;
  }

  private combine(p: bigint, a: Vector, q: bigint, b: Vector): Vector {
    const weight = p < MACHINE_WORD ? 4 : p.toString(16).length;
    this.work += weight * this.dimension;
    return combine(p, a, q, b);
  }
}

/** The other description of a cone, with nothing redundant in it, or `undefined` if it is too large. */
export function dualOf({ lines, rays }: Cone, dimension: number): Cone | undefined {
  if (dimension * dimension > MAX_WORK) return undefined;
  const conversion = new Conversion(dimension, rays.length);
  for (const line of lines) {
    conversion.takeCrossingLine(line);
    if (conversion.isTooLarge) return undefined;
  }
  for (const [index, ray] of rays.entries()) {
    conversion.addInequality(ray, index);
    if (conversion.isTooLarge) return undefined;
  }
  return { lines: conversion.lines, rays: conversion.rays.map(({ vector }) => vector) };
}

/**
 * A minimal choice among the cone's own vectors, given its dual. A ray that the whole dual saturates is in truth a
 * line, and one that saturates less than another is redundant.
 */
export function minimised(cone: Cone, dual: Cone): Cone {
  const everything = noBits(dual.rays.length);
  for (const index of dual.rays.keys()) include(everything, index);
  const lines = [...cone.lines];
  let kept: { vector: Vector; saturated: Bits }[] = [];
  for (const vector of cone.rays) {
    const saturated = noBits(dual.rays.length);
    for (const [index, other] of dual.rays.entries()) if (dot(vector, other) === 0n) include(saturated, index);
    if (isSubset(everything, saturated)) lines.push(vector);
    else if (!kept.some((rival) => isSubset(saturated, rival.saturated)))
      kept = [...kept.filter((rival) => !isSubset(rival.saturated, saturated)), { vector, saturated }];
  }
  return { lines: independent(lines), rays: kept.map(({ vector }) => vector) };
}

function independent(vectors: readonly Vector[]): Vector[] {
  if (!vectors[0]) return [];
  const complement = new Conversion(vectors[0].length, 0);
  return vectors.filter((vector) => complement.takeCrossingLine(vector) !== undefined);
}
