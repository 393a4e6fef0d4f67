/**
 * Bradley, Manna and Sipma, "Termination of Polynomial Programs" (2005): a loop ends because a polynomial of its guard
 * is driven to minus infinity, perhaps after rising for a while. The tests themselves are the kernel's, in
 * src/proof/differences.ts. What is left to find is the polynomials.
 */
import { distinctBy } from "../../../src/collections.js";
import { halvesOf } from "../../../src/math/cube.js";
import type { Polynomial } from "../../../src/math/polynomial.js";
import type { Meter } from "../../../src/math/simplex.js";
import { Expansion, hasProducts } from "../../../src/program/expansion.js";
import { isLocal, type Transition } from "../../../src/program/transition.js";
import type { DifferencesStep, Step } from "../../../src/proof/certificate.js";
import { removeFalling } from "../../../src/proof/differences.js";
import { Judge } from "../../../src/proof/judge.js";
import type { Problem } from "../../../src/proof/problem.js";
import { globalInvariants } from "../invariants.js";
import { firstOf } from "../linear.js";
import type { Context, Plan, Prover } from "../prover.js";

const UNITS_PER_CANDIDATE = 60_000;

/** The polynomials over the state that the guard keeps non-negative. */
function atomsOf(transition: Transition, meter: Meter): Polynomial[] {
  const expansion = new Expansion(transition, meter);
  const atoms = halvesOf(transition.guard).flatMap(({ form, isConvex }) => (isConvex ? [expansion.of(form)] : []));
  return distinctBy(atoms, String).filter(({ degree, variables }) => degree > 0 && !variables.some(isLocal));
}

/** Single atoms, those of the most guards first, and then the atoms of one guard together. */
function candidatesIn({ transitions }: Problem, meter: Meter): Polynomial[][] {
  const guards = transitions.map((transition) => atomsOf(transition, meter));
  const counts = new Map<string, number>();
  for (const key of guards.flat().map(String)) counts.set(key, 1 + (counts.get(key) ?? 0));
  const singles = distinctBy(guards.flat(), String)
    .map((atom) => ({ atom, count: counts.get(`${atom}`) ?? 0 }))
    .sort((a, b) => b.count - a.count || b.atom.variables.length - a.atom.variables.length)
    .map(({ atom }) => [atom]);
  return distinctBy([...singles, ...guards.filter(({ length }) => length > 1)], String);
}

function propose(problem: Problem, { budget }: Context): readonly Step[] {
  return firstOf(candidatesIn(problem, budget), (polynomials) => {
    const step: DifferencesStep = { rule: "differences", polynomials };
    const left = budget.attempt(UNITS_PER_CANDIDATE, (share) => removeFalling(problem, step, new Judge(share)));
    return left && left.transitions.length < problem.transitions.length ? [step] : [];
  });
}

export const finiteDifferences: Prover = { method: "polynomial", effort: 1_000_000, propose };

/** Leaves linear loops to the provers whose ranking functions an answer can show. */
export const nonlinearDifferences: Prover = {
  ...finiteDifferences,
  effort: 100_000,
  propose: (problem, context) => (problem.transitions.some(hasProducts) ? propose(problem, context) : []),
};

/** Invariants give the signs of leaves that are not numbers. */
export const polynomialPlan: Plan = [
  { provers: [finiteDifferences] },
  { prepare: [globalInvariants], provers: [finiteDifferences] },
];
