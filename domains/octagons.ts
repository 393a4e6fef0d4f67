/**
 * Octagons (Miné, "The Octagon Abstract Domain", 2006): conjunctions of `±x ± y ≤ c`, where a bound may be strict.
 * Operations on octagonal constraints give the best octagon if the variables are all integers or all reals.
 */
import { Budget } from "../src/engine/budget.js";
import type { NumericDomain } from "../src/engine/lattice.js";
import { type Bound, bounding, isWithin, looser, scaleBound } from "../src/math/bound.js";
import { Constraint, type Cube } from "../src/math/constraint.js";
import { halvesOf, tidy, withoutRedundancy } from "../src/math/cube.js";
import { NOWHERE, type Region, variablesOf } from "../src/math/formula.js";
import { Linear, type Substitution } from "../src/math/linear.js";
import { Rational } from "../src/math/rational.js";
import { type Literal, Matrix, opposite, TWO } from "./octagon-matrix.js";

/** Closing what a widening gave could bring back the bounds that it dropped, so both forms are kept. */
interface Shape {
  /** What the next widening starts from. */
  readonly stated: Matrix;
  /** What every other operation reads. */
  readonly closed: Matrix;
}
export type Octagon = Shape | "empty";

/** A longer guard bounds single variables only. */
const MAX_TERMS_TO_PAIR = 8;
const MAX_PRUNING_WORK = 5_000;

const ofClosed = (matrix: Matrix): Octagon => (matrix.isContradictory ? "empty" : { stated: matrix, closed: matrix });
const isUnit = (coefficient: Rational): boolean => coefficient.abs().equals(Rational.ONE);
const isOctagonal = ({ terms }: Linear): boolean => terms.length <= 2 && terms.every((t) => isUnit(t.coefficient));

/** Reads a matrix at the literals of another one. */
function reader(source: Matrix, frame: Matrix): (i: Literal, j: Literal) => Bound {
  const literals = frame.variables.flatMap((v) => (source.has(v) ? source.literalsOf([v]) : [undefined, undefined]));
  return (i, j) => {
    const [row, column] = [literals[i], literals[j]];
    return row === undefined || column === undefined ? undefined : source.bound(row, column);
  };
}

/** Combines strengthened entries one by one, over the variables that both matrices have. */
function entrywise(a: Matrix, b: Matrix, combine: (a: Bound, b: Bound) => Bound): Matrix {
  const result = new Matrix(a.variables.filter((variable) => b.has(variable)));
  const [left, right] = [reader(a, result), reader(b, result)];
  result.forEachPair((i, j) => result.record(i, j, combine(left(i, j), right(i, j))));
  return result;
}

function leq(a: Octagon, b: Octagon): boolean {
  if (a === "empty" || a === b) return true;
  if (b === "empty") return false;
  const known = reader(a.closed, b.stated);
  let included = true;
  b.stated.forEachPair((i, j) => {
    const wanted = b.stated.entry(i, j);
    included &&= !wanted || isWithin(known(i, j), wanted);
  });
  return included;
}

function join(a: Octagon, b: Octagon): Octagon {
  if (a === "empty") return b;
  return b === "empty" || a === b ? a : ofClosed(entrywise(a.closed, b.closed, looser));
}

function widen(old: Octagon, next: Octagon): Octagon {
  if (old === "empty" || next === "empty") return join(old, next);
  const stated = entrywise(old.stated, next.closed, (before, after) => (isWithin(after, before) ? before : undefined));
  return { stated, closed: stated.copy([]).close() };
}

function meet(a: Octagon, b: Octagon): Octagon {
  if (a === "empty" || b === "empty") return "empty";
  if (leq(a, b)) return a;
  const result = a.closed.copy(b.closed.variables);
  const other = reader(b.closed, result);
  result.forEachPair((i, j) => result.add(i, j, other(i, j)));
  return ofClosed(result);
}

/** From `form ≥ 0` follows `-part ≤ form - part`, for each part of the form that is a multiple of an octagonal one. */
function addConsequences(matrix: Matrix, { form, relation }: Constraint): void {
  for (const [index, first] of form.terms.entries()) {
    const partners = form.terms.length > MAX_TERMS_TO_PAIR ? [first] : form.terms.slice(0, index + 1);
    for (const second of partners) {
      const [i, j] = [first, second].map((t) => matrix.literal(t.variable, t.coefficient.sign)) as [Literal, Literal];
      const least = first.coefficient.abs().min(second.coefficient.abs());
      const weight = first === second ? least.over(TWO) : least;
      const rest = form.plus(matrix.formOf(i).plus(matrix.formOf(j)), weight.negated());
      const bound = scaleBound(matrix.supremum(rest), Rational.ONE.over(weight));
      matrix.add(opposite(i), j, bound && { value: bound.value, strict: bound.strict || relation === ">" });
    }
  }
}

function assume(octagon: Octagon, constraints: Cube): Octagon {
  if (octagon === "empty" || constraints.includes(Constraint.FALSE)) return "empty";
  const inequalities = halvesOf(constraints.filter((constraint) => constraint.isConvex));
  if (inequalities.length === 0) return octagon;
  const matrix = octagon.closed.copy(variablesOf(inequalities));
  const exact = inequalities.filter(({ form }) => isOctagonal(form));
  const inexact = inequalities.filter(({ form }) => !isOctagonal(form));
  // The approximate ones gain from all that is known, so they come last, and twice to gain from each other.
  for (const constraint of [...exact, ...inexact, ...inexact]) {
    addConsequences(matrix, constraint);
    if (matrix.isContradictory) return "empty";
  }
  return ofClosed(matrix);
}

/** Each entry that involves an assigned variable is the bound, before the assignment, of what it comes to stand for. */
function assign(octagon: Octagon, assignments: Substitution): Octagon {
  const moved = new Map([...assignments].filter(([variable, form]) => !form.equals(Linear.variable(variable))));
  if (octagon === "empty" || moved.size === 0) return octagon;
  const mentioned = [...moved].flatMap(([variable, form]) => [variable, ...form.variables]);
  const result = octagon.closed.copy(mentioned, (variable) => !moved.has(variable));
  const meanings = result.literalsOf(result.variables).map((literal) => result.formOf(literal).substitute(moved));
  const isCopy = (form: Linear): boolean => form.terms.length <= 1 && isOctagonal(form);
  const approximate: [Literal, Literal, Bound][] = [];
  result.forEachPair((i, j) => {
    if (!moved.has(result.variableOf(i)) && !moved.has(result.variableOf(j))) return;
    const [left, right] = [meanings[i] as Linear, meanings[j] as Linear];
    const bound = octagon.closed.supremum(left.minus(right));
    // Copies and constants keep the matrix closed.
    if (isCopy(left) && isCopy(right)) result.record(i, j, bound);
    else if (bound) approximate.push([i, j, bound]);
  });
  for (const [i, j, bound] of approximate) result.add(i, j, bound);
  return ofClosed(result);
}

function describe(octagon: Octagon): Region {
  if (octagon === "empty") return NOWHERE;
  const { closed } = octagon;
  const constraints: Constraint[] = [];
  closed.forEachPair((i, j) => {
    const entry = closed.entry(i, j);
    if (entry && (j === opposite(i) || !isWithin(closed.implied(i, j), entry)))
      constraints.push(bounding(closed.formOf(i).minus(closed.formOf(j)), entry));
  });
  const pruned = Budget.lasting().attempt(MAX_PRUNING_WORK, (meter) => withoutRedundancy(constraints, meter));
  return [pruned ?? tidy(constraints)];
}

export const octagons: NumericDomain<Octagon> = {
  name: "octagons",
  bottom: "empty",
  top: ofClosed(new Matrix([])),
  isBottom: (octagon) => octagon === "empty",
  leq,
  join,
  meet,
  widen,
  assume,
  assign,
  forget(octagon, variables) {
    if (octagon === "empty" || !variables.some((variable) => octagon.closed.has(variable))) return octagon;
    return ofClosed(octagon.closed.copy([], (variable) => !variables.includes(variable)));
  },
  describe,
  expresses: (constraint) => constraint.isConvex && isOctagonal(constraint.form),
};
