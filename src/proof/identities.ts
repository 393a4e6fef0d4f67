/**
 * The rule for polynomial equalities as invariants (after Sankaranarayanan, Sipma and Manna, "Non-linear Loop Invariant
 * Generation using Gröbner Bases", 2004). Each node has polynomials that are said to be 0 there.
 *
 * Soundness. The equations of a firing are the identities at its source (an entry has none) and the equalities of its
 * guard. Each identity at the target, read through the update, must be a sum of multiples of these, and so is 0 after
 * the firing. By induction all identities hold along every run. Any other sum of multiples is then 0 in that firing
 * too, and those that are linear in the variables and the product locals join the guard. No run is lost.
 */
import { type Constraint, equal } from "../math/constraint.js";
import { and } from "../math/formula.js";
import { Ideal } from "../math/ideal.js";
import type { Polynomial } from "../math/polynomial.js";
import { entails } from "../math/satisfy.js";
import type { Meter } from "../math/simplex.js";
import { composed, Expansion, ProductLocals } from "../program/expansion.js";
import { type Node, restricted, type Transition } from "../program/transition.js";
import type { IdentitiesStep } from "./certificate.js";
import { type Judge, pathName } from "./judge.js";
import type { Problem } from "./problem.js";

/** What is known to be 0 in a firing, given the identities before it. */
export const equationsOf = (expansion: Expansion, before: readonly Polynomial[], meter?: Meter): Ideal =>
  new Ideal([...expansion.equations, ...expansion.fixedFactors(), ...before], meter);

/** The linear equalities that follow from the equations, and that the guard does not imply by itself. */
export function newEqualities(expansion: Expansion, equations: Ideal, meter?: Meter): Constraint[] {
  const guard = and(expansion.relation.guard);
  return expansion.linearConsequences(equations).filter((equality) => !entails(guard, equality, meter));
}

export function addIdentities({ entries, transitions }: Problem, { zero }: IdentitiesStep, judge: Judge): Problem {
  const { meter } = judge;
  const at = ({ name }: Node): readonly Polynomial[] => zero.get(name) ?? [];
  const follow = (t: Transition, before: readonly Polynomial[]): Transition[] => {
    const expansion = new Expansion(t, meter);
    if (expansion.products.size + before.length + at(t.to).length === 0) return [t];
    const equations = equationsOf(expansion, before, meter);
    const isKept = at(t.to).every((identity) => {
      const after = composed(identity, expansion.update, meter);
      return after !== undefined && equations.contains(after);
    });
    const equalities = newEqualities(expansion, equations, meter);
    judge.requireByAlgebra(`${pathName(t)} establishes the identities`, isKept, () => {
      const locals = new ProductLocals(t);
      return {
        premise: and([...t.guard, ...before.map((identity) => equal(locals.formOf(identity)))]),
        conclusion: and([...at(t.to).map((identity) => equal(locals.formOf(identity, t.update))), ...equalities]),
        operations: locals.operations,
      };
    });
    return equalities.length > 0 ? restricted(t, and(equalities), meter) : [t];
  };
  return {
    entries: entries.flatMap((entry) => follow(entry, [])),
    transitions: transitions.flatMap((t) => follow(t, at(t.from))),
  };
}
