/**
 * Transition invariants (Examples 21 and 22, after Podelski and Rybalchenko, "Transition Invariants", 2004). A forward
 * analysis saves the state at some visit to a loop head in primed variables, and relates each later state to it. Its
 * values are unions. Members are joined and widened only if the same facts about the measures hold in them, so a
 * member in which a measure drops never loses that.
 */

import { present, remember } from "../../../src/collections.js";
import type { Budget } from "../../../src/engine/budget.js";
import type { Lattice, NumericDomain } from "../../../src/engine/lattice.js";
import { ascending, type Equations, solve } from "../../../src/engine/solver.js";
import { type Cube, equal } from "../../../src/math/constraint.js";
import { cubeKey, halvesOf, withoutRedundancy } from "../../../src/math/cube.js";
import { type Formula, formulaOf } from "../../../src/math/formula.js";
import { Linear } from "../../../src/math/linear.js";
import { identityAt, indexBy, type Node, nodesOf, type Transition } from "../../../src/program/transition.js";
import type { Step } from "../../../src/proof/certificate.js";
import { earlier } from "../../../src/proof/history.js";
import { headsIn } from "../../heads.js";
import { image } from "../../invariants/forward.js";
import { firstOf } from "../linear.js";
import type { Prover } from "../prover.js";
import { variablesThatMatter } from "../synthesis.js";
import { boundsTestedBy } from "./cells.js";
import { type Comparisons, Measures } from "./measures.js";

/** The pairs of an earlier and a present state that meet the facts and lie in the value. */
interface Member<T> {
  readonly facts: Cube;
  readonly value: T;
}

/** By the key of their facts. */
type Union<T> = ReadonlyMap<string, Member<T>>;

const MAX_MEMBERS = 40;
const MAX_GUESSES = 6;
/** The cost of one operation of the domain in budget units, per constraint and saved variable. */
const OPERATION_COST = 8;

/** Ends the analysis: a relation at the head has no measure, or the members are too many. */
class NoInvariant extends Error {}

function unions<T>(domain: NumericDomain<T>, charge: (value: T) => void): Lattice<Union<T>> {
  const covers = (outer: Member<T>, inner: Member<T>): boolean =>
    outer === inner ||
    (outer.facts.every(({ key }) => inner.facts.some((fact) => fact.key === key)) &&
      domain.leq(inner.value, outer.value));
  const isCovered = (member: Member<T>, union: Union<T>): boolean =>
    [...union.values()].some((other) => covers(other, member));
  const merging =
    (merge: (old: T, next: T) => T) =>
    (a: Union<T>, b: Union<T>): Union<T> => {
      const result = new Map(a);
      for (const [key, member] of b) {
        if (isCovered(member, result)) continue;
        const old = result.get(key);
        const value = old ? merge(old.value, member.value) : member.value;
        if (old) charge(value);
        result.set(key, old ? { facts: member.facts, value } : member);
      }
      if (result.size > MAX_MEMBERS) throw new NoInvariant();
      return result;
    };
  return {
    bottom: new Map(),
    leq: (a, b) => [...a.values()].every((member) => isCovered(member, b)),
    join: merging((old, next) => domain.join(old, next)),
    widen: merging((old, next) => domain.widen(old, next)),
  };
}

/** The step that shows that the head is visited only finitely often. Throws `NoInvariant` if it finds none. */
function historyAt<T>(
  head: Node,
  transitions: readonly Transition[],
  comparisons: Comparisons,
  domain: NumericDomain<T>,
  budget: Budget,
): Step[] {
  const matter = variablesThatMatter(transitions);
  const saved = head.variables.filter((variable) => matter.has(variable));
  const incoming = indexBy(transitions, "to");
  // `r > 0` is stored as `r - 1 >= 0`, but is measured by `r`.
  const guesses = boundsTestedBy(indexBy(transitions, "from")(head), budget)
    .map(({ form }) => (form.constant.sign < 0 ? form.withConstant(0) : form))
    .filter(({ variables }) => variables.every((variable) => saved.includes(variable)))
    .slice(0, MAX_GUESSES);
  const measures = new Measures({ ...head, variables: saved }, guesses, comparisons, budget);

  const charge = (value: T): void =>
    budget.spend(OPERATION_COST * (1 + saved.length) * (1 + domain.describe(value).flat().length));
  const lattice = unions(domain, charge);
  const cubesOf = ({ facts, value }: Member<T>): Cube[] => domain.describe(value).map((cube) => [...cube, ...facts]);

  const ranked = (member: Member<T>): Member<T>[] =>
    cubesOf(member).flatMap((relation) => {
      const cases = measures.rankedCases(relation);
      if (!cases) throw new NoInvariant();
      return cases.flatMap((cube) => {
        const facts = measures.factsAfter(cube, identityAt(head));
        return facts ? [{ facts, value: domain.assume(member.value, cube) }] : [];
      });
    });
  const append = (member: Member<T>, t: Transition): Member<T>[] =>
    cubesOf(member).flatMap((premise) => {
      const facts = measures.factsAfter(premise, t);
      if (!facts) return [];
      const value = image(domain, domain.assume(member.value, member.facts), t);
      charge(value);
      return t.to !== head || measures.isRanked(facts) ? [{ facts, value }] : ranked({ facts, value });
    });
  const appended = new Map(transitions.map((t) => [t, new Map<Member<T>, Member<T>[]>()]));

  const unchanged = halvesOf(saved.map(Linear.variable).map((form) => equal(form, earlier(form))));
  const justSaved: Member<T> = { facts: unchanged, value: domain.top };
  const equations: Equations<Node, Union<T>> = {
    nodes: [...new Set([head, ...nodesOf(transitions)])],
    dependencies: (node) => incoming(node).map(({ from }) => from),
    evaluate: (node, valueAt) =>
      incoming(node)
        .flatMap((t) =>
          [...(t.from === head ? [justSaved] : []), ...valueAt(t.from).values()].flatMap((member) =>
            remember(present(appended.get(t)), member, () => append(member, t)),
          ),
        )
        .reduce((union, member) => lattice.join(union, new Map([[cubeKey(member.facts), member]])), lattice.bottom),
  };

  // Narrowing could leave a union that is true but not closed under a step.
  const solution = solve(equations, ascending(lattice, { delay: 3, narrowingPasses: 0 }), budget);
  const formulaFor = (union: Union<T>): Formula =>
    formulaOf([...union.values()].flatMap(cubesOf).map((cube) => withoutRedundancy(cube, budget)));
  const holds = new Map(equations.nodes.map((node) => [node.name, formulaFor(present(solution.get(node)))]));
  const needed = measures.fewestFor(present(holds.get(head.name)));
  return needed ? [{ rule: "history", node: head.name, holds, measures: needed }] : [];
}

const proverWith = (comparisons: Comparisons, effort: number): Prover => ({
  method: "transition-invariants",
  effort,
  propose: (loop, { domain, budget }) =>
    firstOf(headsIn(loop), (head) => {
      try {
        return historyAt(head, loop.transitions, comparisons, domain, budget);
      } catch (error) {
        if (error instanceof NoInvariant) return [];
        throw error;
      }
    }),
});

/** Tells members apart by which measures have dropped, and which have not risen. */
export const transitionInvariant: Prover = proverWith("own", 400_000);

/** Also by which measure lies below the earlier value of which other, as a size-change graph does. */
export const sizeChangeInvariant: Prover = proverWith("all", 900_000);
