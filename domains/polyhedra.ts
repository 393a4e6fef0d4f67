/**
 * Convex polyhedra (Cousot and Halbwachs, "Automatic Discovery of Linear Restraints among Variables of a Program",
 * 1978): any conjunction of linear constraints. The geometry is in src/math/polyhedron.ts.
 */
import type { NumericDomain } from "../src/engine/lattice.js";
import { Constraint } from "../src/math/constraint.js";
import { NOWHERE } from "../src/math/formula.js";
import { Polyhedron } from "../src/math/polyhedron.js";

export const polyhedra: NumericDomain<Polyhedron> = {
  name: "polyhedra",
  bottom: Polyhedron.EMPTY,
  top: Polyhedron.UNIVERSE,
  isBottom: (value) => value.isEmpty,
  leq: (a, b) => a.leq(b),
  join: (a, b) => a.join(b),
  meet: (a, b) => a.meet(b),
  widen: (old, next) => old.widen(next),
  assume: (value, constraints) => value.assume(constraints),
  assign: (value, assignments) => value.assign(assignments),
  forget: (value, variables) => value.forget(variables),
  describe: ({ constraints }) => (constraints.includes(Constraint.FALSE) ? NOWHERE : [constraints]),
  expresses: (constraint) => constraint.isConvex,
};
