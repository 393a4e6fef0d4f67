/** Nearly every system that a polyhedron builds is short and tidy already. Seeing that is cheaper than making it so. */
import type { Constraint, Cube } from "../constraint.js";
import { tidy } from "../cube.js";
import type { Term } from "../linear.js";

/** Past this, comparing all pairs costs more than `tidy`. */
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

/** What `tidy` gives for convex constraints. */
export function tidied(cube: Cube): Cube {
  if (cube.length > MAX_PAIRED) return tidy(cube);
  for (let i = 0; i < cube.length; i++) {
    const constraint = cube[i] as Constraint;
    if (constraint.form.isConstant) return tidy(cube);
    for (let j = 0; j < i; j++) if (!areApart(constraint, cube[j] as Constraint)) return tidy(cube);
  }
  return cube;
}
