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
    const variables = [variable];
    for (const term of value.terms) variables.push(term.variable);
    this.variables = variables;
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

/** Up to here, a search through the pieces costs less than a table of them. */
const FEW_PIECES = 8;
const NOTHING_SOLVED: Substitution = new Map();

export class Factored {
  static readonly UNIVERSE: Factored = new Factored([]);
  #solved: Substitution | undefined;
  #blocks: Map<Variable, Block> | undefined;

  /** Any selection from the pieces of a factored polyhedron is again one. */
  constructor(readonly pieces: readonly Piece[]) {}

  /** From a satisfiable system with no redundant inequality and no hidden equality, such as a conversion gives. */
  static ofMinimal(cube: Cube): Factored {
    const hasEqualities = cube.some(({ relation }) => relation === "==");
    const [flat, rest] = hasEqualities ? Factored.UNIVERSE.withEqualities(cube) : [Factored.UNIVERSE, cube];
    const facets = substituteCube(rest, flat.solved).filter((constraint) => constraint !== Constraint.TRUE);
    return new Factored([...flat.pieces, ...connectedParts(facets).map((part) => new Block(part))]);
  }

  /** Rewrites a form over the free variables. */
  get solved(): Substitution {
    if (this.#solved) return this.#solved;
    let solved: Map<Variable, Linear> | undefined;
    for (const piece of this.pieces)
      if (piece instanceof Definition) solved = (solved ?? new Map()).set(piece.variable, piece.value);
    this.#solved = solved ?? NOTHING_SOLVED;
    return this.#solved;
  }

  private blockOf(variable: Variable): Block | undefined {
    if (this.pieces.length <= FEW_PIECES) {
      for (const piece of this.pieces) if (piece instanceof Block && piece.variables.includes(variable)) return piece;
      return undefined;
    }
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
    let only: Block | undefined;
    let isSpread = false;
    for (const { variable } of free.terms) {
      const block = this.blockOf(variable);
      if (!block) return false;
      only ??= block;
      isSpread ||= block !== only;
    }
    if (only && !isSpread && relation === ">=") return only.keepsNonNegative(free);
    return isWithin(this.supremum(free.negated()), { value: Rational.ZERO, strict: relation === ">" });
  }

  leq(other: Factored): boolean {
    if (this === other) return true;
    for (const piece of other.pieces) {
      if (this.has(piece)) continue;
      for (const constraint of piece.constraints) if (!this.entails(constraint)) return false;
    }
    return true;
  }

  /** True only if this very piece is part of the polyhedron. */
  has(piece: Piece): boolean {
    if (piece instanceof Definition) return this.solved.get(piece.variable) === piece.value;
    return this.blockOf(piece.variables[0] as Variable) === piece;
  }

  /** The pieces that mention a chosen variable, and the others. */
  split(isChosen: (variable: Variable) => boolean): [touched: Piece[], untouched: Piece[]] {
    const touched: Piece[] = [];
    const untouched: Piece[] = [];
    for (const piece of this.pieces) (piece.variables.some(isChosen) ? touched : untouched).push(piece);
    return [touched, untouched];
  }

  /** The intersection, or `undefined` if it is empty. Exact, unless `minimise` has to drop constraints. */
  meet(cube: Cube): Factored | undefined {
    let result: Factored = this;
    for (let pending = cube; pending.length > 0; ) {
      const reduced = tidy(result.solved.size > 0 ? substituteCube(pending, result.solved) : pending);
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
      for (const [other, earlier] of fresh)
        if (earlier.mentions(variable)) fresh.set(other, earlier.substitute(new Map([[variable, value]])));
      fresh.set(variable, value);
    }
    const [touched, pieces] = this.split((variable) => fresh.has(variable));
    for (const piece of touched) {
      if (piece instanceof Block) pending.push(...piece.constraints);
      else pieces.push(new Definition(piece.variable, piece.value.substitute(fresh)));
    }
    for (const [variable, value] of fresh) pieces.push(new Definition(variable, value));
    return [new Factored(pieces), pending];
  }

  /** Merges the blocks that the inequalities connect. It leaves to do what `minimise` hands back. */
  private withInequalities(cube: Cube): [Factored, Cube] {
    const touched: Piece[] = [];
    for (const { form } of cube)
      for (const { variable } of form.terms) {
        const block = this.blockOf(variable);
        if (block && !touched.includes(block)) touched.push(block);
      }
    const merged = touched.length > 0 ? tidy([...constraintsIn(touched), ...cube]) : cube;
    const pieces = this.pieces.filter((piece) => !touched.includes(piece));
    if (merged.some((c) => c === Constraint.FALSE || c.relation === "==")) return [new Factored(pieces), merged];
    const pending: Constraint[] = [];
    for (const outcome of connectedParts(merged).map(minimise)) {
      if ("blocks" in outcome) pieces.push(...outcome.blocks);
      else pending.push(...outcome.retry);
    }
    return [new Factored(pieces), pending];
  }
}
