/**
 * Polynomial equalities as invariants, by guess and check (Sharma, Gupta, Hariharan, Aiken, Liang and Nori, "A Data
 * Driven Approach for Algebraic Loop Invariants", 2013). What vanishes on sampled states is cut down to its inductive
 * part. The kernel's rule then turns the identities into linear facts about the products in each transition.
 */
import { remember } from "../../../src/collections.js";
import { dependencies } from "../../../src/math/ideal.js";
import type { Polynomial } from "../../../src/math/polynomial.js";
import type { Meter } from "../../../src/math/simplex.js";
import { composed, Expansion, hasProducts } from "../../../src/program/expansion.js";
import { indexBy, type Node, nodesOf, type Transition } from "../../../src/program/transition.js";
import type { Step } from "../../../src/proof/certificate.js";
import { equationsOf, newEqualities } from "../../../src/proof/identities.js";
import type { Problem } from "../../../src/proof/problem.js";
import type { Preparation, Prover } from "../../termination/prover.js";
import { samplesOf } from "./samples.js";
import { MAX_MONOMIALS, vanishingOn } from "./vanishing.js";

const MAX_DEGREE = 6;
const SPARE_SAMPLES = 20;

type Expansions = (transition: Transition) => Expansion;

function expansions(meter: Meter): Expansions {
  const known = new Map<Transition, Expansion>();
  return (transition) => remember(known, transition, () => new Expansion(transition, meter));
}

/** Shrinks each node's space of polynomials to those that every way into the node establishes. */
function keepInductive(problem: Problem, zero: Map<Node, Polynomial[]>, expansionOf: Expansions, meter: Meter): void {
  const outgoing = indexBy(problem.transitions, "from");
  const pending = new Set(problem.transitions);
  const filter = (transition: Transition, before: readonly Polynomial[]): void => {
    const claims = zero.get(transition.to) ?? [];
    if (claims.length === 0) return;
    const expansion = expansionOf(transition);
    const equations = equationsOf(expansion, before, meter);
    const rows = claims.flatMap((label) => {
      const after = composed(label, expansion.update, meter);
      return after ? [{ value: equations.reduce(after), label }] : [];
    });
    const kept = dependencies(rows, meter);
    if (kept.length === claims.length) return;
    zero.set(transition.to, kept);
    for (const next of outgoing(transition.to)) pending.add(next);
  };
  for (const entry of problem.entries) filter(entry, []);
  for (const transition of pending) {
    pending.delete(transition);
    filter(transition, zero.get(transition.from) ?? []);
  }
}

/** Polynomials up to a degree that are 0 at each node, and that the kernel's rule accepts. */
export function identitiesOf(problem: Problem, degree: number, meter: Meter): Map<Node, Polynomial[]> {
  const expansionOf = expansions(meter);
  const samplesAt = samplesOf(problem, expansionOf, MAX_MONOMIALS + SPARE_SAMPLES, meter);
  const sampled = nodesOf(problem.transitions).filter((node) => samplesAt(node).length > 0);
  const zero = new Map(sampled.map((node) => [node, vanishingOn(samplesAt(node), node.variables, degree, meter)]));
  keepInductive(problem, zero, expansionOf, meter);
  return new Map([...zero].filter(([, { length }]) => length > 0));
}

/** The step for some identities, unless it tells none of the transitions anything new. */
function stepsFor(zero: ReadonlyMap<Node, Polynomial[]>, transitions: readonly Transition[], meter: Meter): Step[] {
  const isNews = transitions.some((transition) => {
    const expansion = new Expansion(transition, meter);
    return newEqualities(expansion, equationsOf(expansion, zero.get(transition.from) ?? [], meter), meter).length > 0;
  });
  return isNews ? [{ rule: "identities", zero: new Map([...zero].map(([{ name }, list]) => [name, list])) }] : [];
}

/** An identity helps where it explains a product, so the products of the open loops set the degree. */
export const polynomialIdentities: Preparation = {
  effort: 1_000_000,
  propose(problem, { budget }, open) {
    const nonlinear = open.flatMap(({ transitions }) => transitions.filter(hasProducts));
    if (nonlinear.length === 0) return [];
    const products = nonlinear.flatMap((transition) => [...new Expansion(transition, budget).products.values()]);
    const degree = products.reduce((most, product) => Math.max(most, product.degree), 2);
    return stepsFor(identitiesOf(problem, Math.min(degree, MAX_DEGREE), budget), nonlinear, budget);
  },
};

/** Late in a loop a factor may have come to rest, which makes its products linear. That takes no identity. */
export const settledProducts: Prover = {
  effort: 100_000,
  reshapes: 4,
  propose: ({ transitions }, { budget }) => stepsFor(new Map(), transitions.filter(hasProducts), budget),
};
