/**
 * A non-empty polyhedron over real variables, in factored form (Halbwachs, Merchat and Gonnord, "Some Ways to Reduce
 * the Space Dimension in Polyhedra Computations", 2006). Equalities define some variables in terms of the free ones,
 * and inequalities over the free ones fall into independent blocks. An operation pays for the pieces that it touches.
 */
import { addBounds, type Bound, isWithin, weakBound } from "../bound.js";
import { Constraint, type Cube, equal } from "../constraint.js";
import { substituteCube, tidy } from "../cube.js";
import { Linear, type Substitution } from "../linear.js";
import { Rational } from "../rational.js";
import type { Variable } from "../variable.js";
import { Block, minimise } from "./block.js";
import { connectedParts } from "./space.js";

/** `variable == value`, where no other piece mentions the variable. */
export class Definition {
  readonly variables: readonly Variable[];
  #constraints: Cube | undefined;

  constructor(
    readonly variable: Variable,
    readonly value: Linear,
  ) {
    this.variables = [variable, ...value.variables];
  }

  get constraints(): Cube {
    this.#constraints ??= [equal(Linear.variable(this.variable), this.value)];
    return this.#constraints;
  }
}

export type Piece = Definition | Block;

// Here and below, plain loops stand where `flatMap` would cost more than the geometry of a small polyhedron.
export function constraintsIn(pieces: Iterable<Piece>): Constraint[] {
  const constraints: Constraint[] = [];
  for (const piece of pieces) for (const constraint of piece.constraints) constraints.push(constraint);
  return constraints;
}

export function variablesIn(pieces: readonly Piece[]): Set<Variable> {
  const variables = new Set<Variable>();
  for (const piece of pieces) for (const variable of piece.variables) variables.add(variable);
  return variables;
}

export class Factored {
  static readonly UNIVERSE: Factored = new Factored([]);
  #solved: Substitution | undefined;
  #blocks: Map<Variable, Block> | undefined;

  /** Any selection from the pieces of a factored polyhedron is again one. */
  constructor(readonly pieces: readonly Piece[]) {}

  /** Rewrites a form over the free variables. */
  get solved(): Substitution {
    if (this.#solved) return this.#solved;
    const solved = new Map<Variable, Linear>();
    for (const piece of this.pieces) if (piece instanceof Definition) solved.set(piece.variable, piece.value);
    this.#solved = solved;
    return solved;
  }

  private blockOf(variable: Variable): Block | undefined {
    if (!this.#blocks) {
      this.#blocks = new Map();
      for (const piece of this.pieces)
        if (piece instanceof Block) for (const own of piece.variables) this.#blocks.set(own, piece);
    }
    return this.#blocks.get(variable);
  }

  /** The least bound of the form. */
  supremum(form: Linear): Bound {
    const free = form.substitute(this.solved);
    const blocks: Block[] = [];
    for (const { variable } of free.terms) {
      const block = this.blockOf(variable);
      if (!block) return undefined;
      if (!blocks.includes(block)) blocks.push(block);
    }
    if (blocks.length === 1) return blocks[0]?.supremum(free);
    let total: Bound = weakBound(free.constant);
    for (const block of blocks) {
      const share = free.restrictedTo((variable) => this.blockOf(variable) === block);
      total = addBounds(total, block.supremum(share.withConstant(Rational.ZERO)));
      if (!total) break;
    }
    return total;
  }

  entails({ form, relation }: Constraint): boolean {
    const free = form.substitute(this.solved);
    if (relation === "==") return free.isConstant && free.constant.isZero;
    if (free.terms.some(({ variable }) => !this.blockOf(variable))) return false;
    return isWithin(this.supremum(free.negated()), { value: Rational.ZERO, strict: relation === ">" });
  }

  leq(other: Factored): boolean {
    if (this === other) return true;
    const own = new Set(this.pieces);
    return other.pieces.every((piece) => own.has(piece) || piece.constraints.every((c) => this.entails(c)));
  }

  /** The pieces that mention one of the variables, and the others. */
  split(variables: ReadonlySet<Variable>): [touched: Piece[], untouched: Piece[]] {
    const [touched, untouched]: [Piece[], Piece[]] = [[], []];
    for (const piece of this.pieces)
      (piece.variables.some((variable) => variables.has(variable)) ? touched : untouched).push(piece);
    return [touched, untouched];
  }

  /** The intersection, or `undefined` if it is empty. Exact, unless `minimise` has to drop constraints. */
  meet(cube: Cube): Factored | undefined {
    let result: Factored = this;
    for (let pending = cube; pending.length > 0; ) {
      const reduced = tidy(substituteCube(pending, result.solved));
      if (reduced.includes(Constraint.FALSE)) return undefined;
      const solving = reduced.some(({ relation }) => relation === "==");
      [result, pending] = solving ? result.withEqualities(reduced) : result.withInequalities(reduced);
    }
    return result;
  }

  /** Gaussian elimination. It leaves the inequalities to do, and those of the blocks that lose a variable. */
  private withEqualities(cube: Cube): [Factored, Cube] {
    const fresh = new Map<Variable, Linear>();
    const pending: Constraint[] = [];
    for (const constraint of cube) {
      const form = constraint.relation === "==" ? constraint.form.substitute(fresh) : undefined;
      if (!form || form.isConstant) {
        pending.push(constraint);
        continue;
      }
      // The smallest coefficient brings in the fewest fractions.
      const { variable } = form.terms.reduce((a, b) => (a.coefficient.abs().compare(b.coefficient.abs()) < 0 ? a : b));
      const value = form.solvedFor(variable);
      const step = new Map([[variable, value]]);
      for (const [other, earlier] of fresh) fresh.set(other, earlier.substitute(step));
      fresh.set(variable, value);
    }
    const [touched, pieces] = this.split(new Set(fresh.keys()));
    for (const piece of touched) {
      if (piece instanceof Block) pending.push(...piece.constraints);
      else pieces.push(new Definition(piece.variable, piece.value.substitute(fresh)));
    }
    for (const [variable, value] of fresh) pieces.push(new Definition(variable, value));
    return [new Factored(pieces), pending];
  }

  /** Merges the blocks that the inequalities connect. It leaves to do what `minimise` hands back. */
  private withInequalities(cube: Cube): [Factored, Cube] {
    const touched = new Set<Piece>();
    for (const { form } of cube)
      for (const { variable } of form.terms) {
        const block = this.blockOf(variable);
        if (block) touched.add(block);
      }
    const merged = touched.size > 0 ? tidy([...constraintsIn(touched), ...cube]) : cube;
    const pieces = this.pieces.filter((piece) => !touched.has(piece));
    if (merged.some((c) => c === Constraint.FALSE || c.relation === "==")) return [new Factored(pieces), merged];
    const pending: Constraint[] = [];
    for (const outcome of connectedParts(merged).map(minimise)) {
      if ("blocks" in outcome) pieces.push(...outcome.blocks);
      else pending.push(...outcome.retry);
    }
    return [new Factored(pieces), pending];
  }
}
