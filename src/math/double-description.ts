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

export const zeros = (dimension: number): bigint[] => {
  const vector = new Array<bigint>(dimension);
  for (let i = 0; i < dimension; i++) vector[i] = 0n;
  return vector;
};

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
  const result = zeros(a.length);
  let common = 0n;
  for (let i = 0; i < a.length; i++) {
    const entry = p * (a[i] as bigint) - q * (b[i] as bigint);
    if (entry === 0n) continue;
    if (common !== 1n) common = gcd(entry, common);
    result[i] = entry;
  }
  if (common > 1n) for (let i = 0; i < a.length; i++) (result[i] as bigint) /= common;
  return result;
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
    let index = -1;
    let product = 0n;
    while (product === 0n) {
      if (++index === lines.length) return undefined;
      product = dot(constraint, lines[index] as Vector);
    }
    const line = lines[index] as Vector;
    const inward = product > 0n ? line : combine(-1n, line, 0n, line);
    const slope = absolute(product);
    for (let i = index + 1; i < lines.length; i++)
      lines[i - 1] = this.slide(lines[i] as Vector, constraint, inward, slope);
    lines.pop();
    for (const ray of this.rays) ray.vector = this.slide(ray.vector, constraint, inward, slope);
    return inward;
  }

  /** Moves the vector along `inward`, on which the constraint is `slope`, until the constraint is 0. */
  private slide(vector: Vector, constraint: Vector, inward: Vector, slope: bigint): Vector {
    const offset = dot(constraint, vector);
    return offset === 0n ? vector : this.combine(slope, vector, offset, inward);
  }

  addInequality(constraint: Vector, index: number): void {
    const halfLine = this.takeCrossingLine(constraint);
    if (halfLine) {
      for (const ray of this.rays) include(ray.saturated, index);
      this.rays.push({ vector: halfLine, saturated: this.seen.slice(), product: 0n });
      this.rank++;
    } else {
      let isCut = false;
      for (const ray of this.rays) {
        ray.product = dot(constraint, ray.vector);
        isCut ||= ray.product < 0n;
      }
      this.work += this.rays.length * this.dimension;
      if (isCut) this.rays = this.cut();
      for (const ray of this.rays) if (ray.product === 0n) include(ray.saturated, index);
    }
    include(this.seen, index);
  }

  /** The rays that satisfy the current inequality, and those where an edge of the cone crosses its hyperplane. */
  private cut(): Ray[] {
    const kept: Ray[] = [];
    const inside: Ray[] = [];
    for (const ray of this.rays) {
      if (ray.product >= 0n) kept.push(ray);
      if (ray.product > 0n) inside.push(ray);
    }
    const shared = this.seen.slice();
    for (const outer of this.rays) {
      if (outer.product >= 0n) continue;
      this.work += inside.length;
      for (const inner of inside) {
        if (intersect(shared, inner.saturated, outer.saturated) < this.rank - 2) continue;
        if (!this.spanAnEdge(inner, outer, shared)) continue;
        const vector = this.combine(inner.product, outer.vector, outer.product, inner.vector);
        kept.push({ vector, saturated: shared.slice(), product: 0n });
      }
      if (this.isTooLarge) break;
    }
    return kept;
  }

  /** Two rays span an edge when no third one saturates all that both do (Fukuda and Prodon, 1996). */
  private spanAnEdge(a: Ray, b: Ray, shared: Bits): boolean {
    this.work += this.rays.length >> 2;
    for (const ray of this.rays) if (ray !== a && ray !== b && isSubset(shared, ray.saturated)) return false;
    return true;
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
  for (let index = 0; index < rays.length; index++) {
    conversion.addInequality(rays[index] as Vector, index);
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
  for (let index = 0; index < dual.rays.length; index++) include(everything, index);
  const lines = cone.lines.slice();
  const candidates: Vector[] = [];
  const faces: Bits[] = [];
  for (const vector of cone.rays) {
    const saturated = noBits(dual.rays.length);
    for (let index = 0; index < dual.rays.length; index++)
      if (dot(vector, dual.rays[index] as Vector) === 0n) include(saturated, index);
    if (isSubset(everything, saturated)) lines.push(vector);
    else {
      candidates.push(vector);
      faces.push(saturated);
    }
  }
  return { lines: independent(lines), rays: candidates.filter((_, index) => isGreatest(faces, index)) };
}

/** Whether no other set holds this one. Of equal sets, the first counts. */
function isGreatest(sets: readonly Bits[], index: number): boolean {
  const own = sets[index] as Bits;
  for (let rival = 0; rival < sets.length; rival++) {
    const other = sets[rival] as Bits;
    if (rival !== index && isSubset(own, other) && (rival < index || !isSubset(other, own))) return false;
  }
  return true;
}

function independent(vectors: readonly Vector[]): Vector[] {
  if (!vectors[0]) return [];
  const complement = new Conversion(vectors[0].length, 0);
  return vectors.filter((vector) => complement.takeCrossingLine(vector) !== undefined);
}
