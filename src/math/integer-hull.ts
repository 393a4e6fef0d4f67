/**
 * The convex hull of a cube's solutions, where integer variables take whole values. A linear program over it is as
 * complete as one over the integers. The cheap cases are those of Ben-Amram and Genaim, "Ranking Functions for
 * Linear-Constraint Loops" (2014), section 4.
 */
import type { Constraint, Cube } from "./constraint.js";
import { EMPTY_CUBE, substituteCube, tidy } from "./cube.js";
import { closureOf, cutsOf } from "./hull/cuts.js";
import type { Term } from "./linear.js";
import { connectedParts } from "./polyhedra/space.js";
import { Rational } from "./rational.js";
import { type Meter, Simplex } from "./simplex.js";
import { isInteger } from "./variable.js";

/**
 * A cube with the same solutions, whose rational relaxation is within the given one's. That relaxation is the hull,
 * up to its boundary, unless finding it takes too much work. Congruences stay, and also shape the inequalities.
 */
export function integerHull(cube: Cube, meter?: Meter): Cube {
  return tidy(connectedParts(tidy(cube)).flatMap((part) => hullOfPart(part, meter)));
}

function hullOfPart(part: Cube, meter?: Meter): Cube {
  meter?.spend(part.length);
  if (isPlainlyIntegral(part)) return part;
  for (const constraint of part) {
    const others = part.filter((other) => other !== constraint);
    for (const { variable } of constraint.form.terms.filter((term) => absorbs(constraint, term))) {
      // Taking the constraint's form as a coordinate in place of the variable maps solutions one to one.
      if (constraint.relation === "==") {
        const solved = new Map([[variable, constraint.form.solvedFor(variable)]]);
        return [constraint, ...integerHull(substituteCube(others, solved), meter)];
      }
      if (!others.some(({ form }) => form.mentions(variable))) return [constraint, ...integerHull(others, meter)];
    }
  }
  const cuts = cutsOf(closureOf(part), meter);
  return cuts.length === 0 ? part : minimal(tidy([...part, ...cuts]), meter);
}

/** Whether the term's variable can give the form any value that it can have at all, whatever the others are. */
function absorbs({ form, isConvex }: Constraint, { variable, coefficient }: Term): boolean {
  return isConvex && (!isInteger(variable) || (form.isIntegral && coefficient.abs().equals(Rational.ONE)));
}

/** Systems over the reals, cones, and difference bounds, whose matrix is totally unimodular. */
function isPlainlyIntegral(part: Cube): boolean {
  const isDifference = ({ form, isConvex }: Constraint): boolean =>
    isConvex &&
    form.isIntegral &&
    form.terms.every(({ coefficient }) => coefficient.abs().equals(Rational.ONE)) &&
    new Set(form.terms.map(({ coefficient }) => coefficient.sign)).size === form.terms.length;
  return (
    part.every(({ form }) => !form.variables.some(isInteger)) ||
    part.every(({ form }) => form.constant.isZero) ||
    part.every(isDifference)
  );
}

/** Drops what follows over the rationals. `withoutRedundancy` rounds as it negates, and would drop the cuts too. */
function minimal(cube: Cube, meter?: Meter): Cube {
  if (!Simplex.feasible(cube, meter)) return EMPTY_CUBE;
  let kept = cube;
  for (const constraint of cube.filter(({ relation }) => relation === ">=")) {
    const others = kept.filter((other) => other !== constraint);
    const least = Simplex.feasible(others, meter)?.minimize(constraint.form);
    if (least && least.sign >= 0) kept = others;
  }
  return kept;
}
