/**
 * The matrix of an octagon. Each variable `x` gives two literals, `x` and `-x`, and entry `(i, j)` bounds literal `i`
 * minus literal `j`; so `(x, -x)` bounds `2x`.
 *
 * Closure follows Bagnara, Hill and Zaffanella ("Weakly-Relational Shapes for Numeric Abstractions", 2009): shortest
 * paths, rounding for integers, then one strengthening step, which bounds `x - y` by the bounds of `x` and `-y`. This
 * gives the strong closure over reals and the tight closure over integers. Strengthening happens when an entry is read,
 * so unrelated variables leave the matrix sparse (Jourdan, "Sparsity Preserving Algorithms for Octagons", 2017).
 */
import { range } from "../src/collections.js";
import {
  addBounds,
  type Bound,
  excludesZero,
  isWithin,
  roundBound,
  scaleBound,
  tighter,
  weakBound,
  ZERO_BOUND,
} from "../src/math/bound.js";
import { Linear } from "../src/math/linear.js";
import { Rational } from "../src/math/rational.js";
import { isInteger, type Variable } from "../src/math/variable.js";

/** Twice the position of a variable, plus one for its negation. */
export type Literal = number;
export const opposite = (literal: Literal): Literal => literal ^ 1;

export const TWO = Rational.of(2);
const HALF = Rational.of(1, 2n);
/** Paths tried on one matrix. Past this, bounds are still recorded but their consequences are not drawn. */
const MAX_PATHS = 1_000_000;

/** Only the operation that creates a matrix may call `record`, `add` and `close` on it. */
export class Matrix {
  readonly size: number;
  private readonly positions: ReadonlyMap<Variable, number>;
  private readonly entries: Bound[];
  private paths = 0;

  /** No constraints over these variables. */
  constructor(readonly variables: readonly Variable[]) {
    this.size = 2 * variables.length;
    this.positions = new Map(variables.map((variable, position) => [variable, position]));
    this.entries = new Array<Bound>(this.size * this.size).fill(undefined);
    for (let i = 0; i < this.size; i++) this.entries[i * this.size + i] = ZERO_BOUND;
  }

  /** A copy without the variables that are not kept, and with room for some more. */
  copy(more: Iterable<Variable>, keep: (variable: Variable) => boolean = () => true): Matrix {
    const kept = this.variables.filter(keep);
    const result = new Matrix([...new Set([...kept, ...more])]);
    const sources = this.literalsOf(kept);
    for (let i = 0; i < sources.length; i++)
      for (let j = 0; j < sources.length; j++)
        result.entries[i * result.size + j] = this.entry(sources[i] as Literal, sources[j] as Literal);
    return result;
  }

  has(variable: Variable): boolean {
    return this.positions.has(variable);
  }

  /** The variable must be in the matrix. */
  literal(variable: Variable, sign: number): Literal {
    return 2 * (this.positions.get(variable) as number) + (sign < 0 ? 1 : 0);
  }

  literalsOf(variables: readonly Variable[]): Literal[] {
    return variables.flatMap((variable) => [this.literal(variable, 1), this.literal(variable, -1)]);
  }

  variableOf(literal: Literal): Variable {
    return this.variables[literal >> 1] as Variable;
  }

  formOf(literal: Literal): Linear {
    const form = Linear.variable(this.variableOf(literal));
    return literal & 1 ? form.negated() : form;
  }

  /** Visits one of each two entries that mean the same. Those of a single variable come first. */
  forEachPair(visit: (i: Literal, j: Literal) => void): void {
    for (let i = 0; i < this.size; i++) visit(i, opposite(i));
    for (let i = 2; i < this.size; i++) for (let j = 0; j < (i & ~1); j++) visit(i, j);
  }

  /** The entry as it is stored. */
  entry(i: Literal, j: Literal): Bound {
    return this.entries[i * this.size + j];
  }

  /** What the bounds of the two literals alone say about their difference. */
  implied(i: Literal, j: Literal): Bound {
    return scaleBound(addBounds(this.entry(i, opposite(i)), this.entry(opposite(j), j)), HALF);
  }

  /** The strengthened entry. */
  bound(i: Literal, j: Literal): Bound {
    return j === opposite(i) ? this.entry(i, j) : tighter(this.entry(i, j), this.implied(i, j));
  }

  /** Whether a closed matrix has no solution. */
  get isContradictory(): boolean {
    for (let i = 0; i < this.size; i++) if (excludesZero(this.bound(i, i))) return true;
    return false;
  }

  /** Stores a bound if it is new, and tells whether it was. Nothing is derived from it. */
  record(i: Literal, j: Literal, bound: Bound): boolean {
    if (!bound || isWithin(this.bound(i, j), bound)) return false;
    this.lower(i, j, bound);
    this.lower(opposite(j), opposite(i), bound);
    return true;
  }

  /** Adds a bound to a closed matrix and closes it again, in quadratic time. */
  add(i: Literal, j: Literal, bound: Bound): void {
    if (!this.record(i, j, bound)) return;
    this.shortenThrough(i, j);
    if (j !== opposite(i)) this.shortenThrough(opposite(j), opposite(i));
  }

  /** Floyd and Warshall's algorithm, in cubic time. */
  close(): this {
    for (let k = 0; k < this.size; k++) this.shortenThrough(k, k);
    return this;
  }

  /** Tries every path that goes to `from`, on to `to` in one step, and on from there. */
  private shortenThrough(from: Literal, to: Literal): void {
    if (this.paths > MAX_PATHS) return;
    const step = this.entry(from, to);
    const targets = range(this.size).filter((j) => this.entry(to, j));
    const tails = targets.map((j) => this.entry(to, j));
    for (let i = 0; i < this.size; i++) {
      const head = addBounds(this.entry(i, from), step);
      if (!head) continue;
      this.paths += targets.length;
      for (let t = 0; t < targets.length; t++) this.lower(i, targets[t] as Literal, addBounds(head, tails[t]));
    }
  }

  private lower(i: Literal, j: Literal, bound: Bound): void {
    if (isWithin(this.entry(i, j), bound)) return;
    let rounded = bound;
    if (isInteger(this.variableOf(i)) && isInteger(this.variableOf(j)))
      rounded = j === opposite(i) ? scaleBound(roundBound(scaleBound(bound, HALF)), TWO) : roundBound(bound);
    this.entries[i * this.size + j] = rounded;
  }

  /**
   * Bounds a form: exactly if it is octagonal and the matrix closed. Any other form is split greedily into pairs of
   * related literals, and what remains is evaluated in intervals.
   */
  supremum({ terms, constant }: Linear): Bound {
    if (!terms.every(({ variable }) => this.has(variable))) return undefined;
    const shares = terms.map((t) => ({
      literal: this.literal(t.variable, t.coefficient.sign),
      weight: t.coefficient.abs(),
    }));
    const alone = ({ literal }: Share): Bound => this.entry(literal, opposite(literal));
    // A literal without a bound of its own needs a partner most.
    shares.sort((a, b) => Number(alone(a) !== undefined) - Number(alone(b) !== undefined));
    let total: Bound = weakBound(constant);
    for (const [index, share] of shares.entries()) {
      for (const partner of shares.slice(index + 1)) {
        const [i, j] = [share.literal, opposite(partner.literal)];
        const weight = share.weight.min(partner.weight);
        if (weight.isZero || isWithin(this.implied(i, j), this.entry(i, j))) continue;
        total = addBounds(total, scaleBound(this.entry(i, j), weight));
        share.weight = share.weight.minus(weight);
        partner.weight = partner.weight.minus(weight);
      }
      if (!share.weight.isZero) total = addBounds(total, scaleBound(alone(share), share.weight.times(HALF)));
      if (!total) break;
    }
    return total;
  }
}

/** A positive multiple of a literal that is still to be bounded. */
interface Share {
  readonly literal: Literal;
  weight: Rational;
}
