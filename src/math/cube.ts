/** Simplifying conjunctions. Every operation here keeps the set of solutions as it is. */
import { Constraint, type Cube } from "./constraint.js";
import { and, type Formula } from "./formula.js";
import type { Substitution } from "./linear.js";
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

export const halvesOf = (cube: Cube): Constraint[] => cube.flatMap((constraint) => constraint.halves());

/** Keeps the tightest bound per direction and pairs opposite bounds into equalities. Cheap: it solves nothing. */
export function tidy(cube: Cube): Cube {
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
