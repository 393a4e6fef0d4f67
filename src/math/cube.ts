/** Simplifying conjunctions. Every operation here keeps the set of solutions as it is. */
import { atLeast, Constraint, type Cube } from "./constraint.js";
import { and, type Formula } from "./formula.js";
import type { Substitution, Term } from "./linear.js";
import { residue } from "./rational.js";
import { entails } from "./satisfy.js";
import { type Meter, Simplex } from "./simplex.js";

export const EMPTY_CUBE: Cube = [Constraint.FALSE];

export const cubeKey = (cube: Cube): string =>
  cube
    .map(({ key }) => key)
    .sort()
    .join(",");

export const substituteCube = (cube: Cube, substitution: Substitution): Constraint[] =>
  cube.map((constraint) => constraint.substitute(substitution));

export function halvesOf(cube: Cube): Constraint[] {
  const halves: Constraint[] = [];
  for (const constraint of cube) {
    if (constraint.relation === "==") halves.push(...constraint.halves());
    else halves.push(constraint);
  }
  return halves;
}

/** Past this, comparing all pairs costs more than sorting by direction. */
const MAX_PAIRED = 24;

/** True only if the two are not parallel, or are opposite inequalities with room between them. */
function areApart(a: Constraint, b: Constraint): boolean {
  const [first, second] = [a.form.terms, b.form.terms];
  if (first.length !== second.length) return true;
  let isSame = true;
  let isOpposite = true;
  for (let i = 0; i < first.length; i++) {
    const own = first[i] as Term;
    const other = second[i] as Term;
    if (own.variable !== other.variable) return true;
    isSame &&= own.coefficient.numerator === other.coefficient.numerator;
    isOpposite &&= own.coefficient.numerator === -other.coefficient.numerator;
  }
  if (!isOpposite) return !isSame;
  return a.relation !== "==" && b.relation !== "==" && a.form.constant.plus(b.form.constant).sign > 0;
}

/** Most cubes are short and tidy already, and seeing that is cheaper than making it so. */
function isTidy(cube: Cube): boolean {
  if (cube.length > MAX_PAIRED) return false;
  for (let i = 0; i < cube.length; i++) {
    const constraint = cube[i] as Constraint;
    if (constraint.form.isConstant || !constraint.isConvex) return false;
    for (let j = 0; j < i; j++) if (!areApart(constraint, cube[j] as Constraint)) return false;
  }
  return true;
}

/** Keeps the tightest bound per direction and pairs opposite bounds into equalities. Cheap: it solves nothing. */
export function tidy(cube: Cube): Cube {
  if (isTidy(cube)) return cube;
  const tightest = new Map<string, Constraint>();
  for (const constraint of halvesOf(cube)) {
    if (constraint === Constraint.FALSE) return EMPTY_CUBE;
    if (constraint === Constraint.TRUE) continue;
    const key = constraint.isConvex ? constraint.form.direction : constraint.key;
    const rival = tightest.get(key);
    const order = rival ? constraint.form.constant.compare(rival.form.constant) : -1;
    if (order < 0 || (order === 0 && constraint.relation === ">")) tightest.set(key, constraint);
  }
  const result: Constraint[] = [];
  for (const constraint of tightest.values()) {
    const opposite = constraint.isConvex ? tightest.get(constraint.form.negated().direction) : undefined;
    const width = opposite ? constraint.form.constant.plus(opposite.form.constant).sign : 1;
    if (width > 0) result.push(constraint);
    else if (width < 0 || constraint.relation === ">" || opposite?.relation === ">") return EMPTY_CUBE;
    else {
      result.push(Constraint.of(constraint.form, "=="));
      tightest.delete(constraint.form.negated().direction);
    }
  }
  return result;
}

/** Drops the inequalities that the others imply by linear reasoning alone. */
export function withoutRedundancy(cube: Cube, meter?: Meter): Cube {
  const kept = [...tidy(cube)];
  if (kept.length < 3) return kept;
  const simplex = new Simplex(meter);
  for (let index = kept.length - 1; index >= 0; index--) {
    const constraint = kept[index] as Constraint;
    if (!constraint.relation.startsWith(">")) continue;
    const counterexample = [...constraint.negations(), ...kept.filter((other) => other !== constraint)];
    const clashes = counterexample.some((part) => simplex.add(part) !== undefined);
    if (clashes || simplex.check() !== undefined) kept.splice(index, 1);
    simplex.undo(0);
  }
  return kept;
}

/** Drops what the context and the other constraints imply, so the result is the same set within the context. */
export function gist(cube: Cube, context: Formula, meter?: Meter): Cube {
  let kept = tidy(cube);
  for (const constraint of [...kept].reverse()) {
    const others = kept.filter((other) => other !== constraint);
    if (entails(and([context, ...others]), constraint, meter)) kept = others;
  }
  return kept;
}

/** Moves a bound inward to the nearest value that a congruence on the same form allows. */
function rounded(bound: Constraint, { form, modulus }: Constraint): Constraint {
  const aligned = [form, form.negated()].find(({ direction }) => direction === bound.form.direction);
  if (!aligned || bound.relation !== ">=") return bound;
  return atLeast(bound.form.shifted(-residue(bound.form.constant.minus(aligned.constant).numerator, modulus)));
}

/** The same set. From `x >= 1` and an even `x` it gets `x >= 2`. */
export function sharpened(cube: Cube): Cube {
  const congruences = cube.filter(({ isConvex }) => !isConvex);
  return tidy(halvesOf(cube).map((bound) => congruences.reduce(rounded, bound)));
}
