/** Provers for the common and the large loops, which either need no linear program or can make do with a small one. */
import { distinctBy, groupBy, present, remember } from "../../src/collections.js";
import { reachable } from "../../src/engine/order.js";
import { atLeast, type Constraint, equal } from "../../src/math/constraint.js";
import { halvesOf } from "../../src/math/cube.js";
import { and } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { entails } from "../../src/math/satisfy.js";
import type { Meter } from "../../src/math/simplex.js";
import type { Variable } from "../../src/math/variable.js";
import { indexBy, isLocal, type Node, nodesOf, relationKey, type Transition } from "../../src/program/transition.js";
import type { RankStep } from "../../src/proof/certificate.js";
import { inductivePart, invariantSteps } from "./invariants.js";
import { firstOf, nestedFunctions, perLocationRanking } from "./linear.js";
import type { Prover } from "./prover.js";
import { rankStep, variablesThatMatter } from "./synthesis.js";

const isStateBound = ({ form, isConvex }: Constraint): boolean => isConvex && !form.variables.some(isLocal);

/** How many transitions a guard's form ranks, and the step that does so. */
function rankedBy(
  { form }: Constraint,
  head: Node,
  transitions: readonly Transition[],
  meter: Meter,
): { count: number; step: RankStep } | undefined {
  meter.spend(1 + (transitions.length >> 3));
  const shows = ({ guard }: Transition, claim: Linear): boolean =>
    claim.isConstant ? claim.constant.sign >= 0 : entails(and(guard), atLeast(claim), meter);
  const dropOn = (transition: Transition): Linear => form.minus(form.substitute(transition.update));
  const changing = transitions.filter(({ update }) => form.variables.some((variable) => update.has(variable)));
  if (!changing.every((transition) => shows(transition, dropOn(transition)))) return undefined;
  const lowering = new Set(changing.filter((transition) => shows(transition, dropOn(transition).shifted(-1))));
  if (lowering.size === 0) return undefined;

  // Where every way back to the head lowers the form, the drop can be counted in advance.
  const incoming = indexBy(
    transitions.filter((transition) => !lowering.has(transition)),
    "to",
  );
  const level = reachable([head], (node) => incoming(node).map(({ from }) => from));
  const isRanked = (t: Transition): boolean =>
    t.from === head && (lowering.has(t) || !level.has(t.to)) && shows(t, form);
  // `r > 0` is stored as `r - 1 >= 0`, but is ranked by `r`.
  const shown = form.constant.sign < 0 ? form.withConstant(0) : form;
  return {
    count: transitions.filter(isRanked).length,
    step: rankStep("linear", nodesOf(transitions), [(node) => shown.shifted(level.has(node) ? 0 : -1)]),
  };
}

/** Most loops are ranked by their own condition. */
export const guardRanking: Prover = {
  method: "lexicographic",
  effort: 30_000,
  propose({ transitions }, { budget }) {
    let best: ReturnType<typeof rankedBy>;
    for (const [head, leaving] of groupBy(transitions, ({ from }) => from)) {
      const bounds = distinctBy(halvesOf(leaving.flatMap(({ guard }) => guard)).filter(isStateBound), ({ key }) => key);
      for (const bound of bounds.sort((a, b) => a.form.terms.length - b.form.terms.length)) {
        const found = rankedBy(bound, head, transitions, budget);
        if (found?.count === leaving.length) return [found.step];
        if (found && found.count > (best?.count ?? 0)) best = found;
      }
    }
    return best ? [best.step] : [];
  },
};

const changedBy = (transitions: readonly Transition[]): Set<Variable> =>
  new Set(transitions.flatMap(({ update }) => [...update.keys()]));

/** The changing variables in groups that no constraint and no update connects. */
function independentGroups(transitions: readonly Transition[]): Set<Variable>[] {
  const changing = changedBy(transitions);
  const neighbours = new Map<Variable, Set<Variable>>();
  for (const { guard, update } of transitions) {
    const links = [
      ...guard.map(({ form }) => form.variables),
      ...[...update].map(([variable, value]) => [variable, ...value.variables]),
    ];
    // All locals of one transition count as one, which is cruder than need be but rarely matters.
    const throughLocals = links.filter((link) => link.some(isLocal)).flat();
    for (const link of [...links, throughLocals]) {
      const [first, ...others] = link.filter((variable) => changing.has(variable));
      for (const other of others)
        for (const [a, b] of [
          [first, other],
          [other, first],
        ])
          remember(neighbours, present(a), () => new Set()).add(present(b));
    }
  }
  const groups: Set<Variable>[] = [];
  for (const variable of variablesThatMatter(transitions))
    if (changing.has(variable) && !groups.some((group) => group.has(variable)))
      groups.push(reachable([variable], (member) => [...(neighbours.get(member) ?? [])]));
  return groups;
}

/** Over-approximates the transitions by what they say of one group, which makes many of them alike. */
function sliced(transitions: readonly Transition[], group: ReadonlySet<Variable>): Transition[] {
  const changing = changedBy(transitions);
  const parts = transitions.map((transition) => {
    const update = new Map([...transition.update].filter(([variable]) => group.has(variable)));
    const read = new Set([...group, ...[...update.values()].flatMap(({ variables }) => variables)]);
    const isLinked = ({ form }: Constraint): boolean => form.variables.some((variable) => read.has(variable));
    const hasLocals = [...read].some(isLocal) || transition.guard.some((c) => isLinked(c) && !isStateBound(c));
    const isOwn = ({ form }: Constraint): boolean =>
      form.variables.every((variable) => group.has(variable) || !changing.has(variable));
    const guard = transition.guard.filter((c) => isOwn(c) && (isLinked(c) || (hasLocals && !isStateBound(c))));
    return { ...transition, update, guard, operations: [] };
  });
  return distinctBy(parts, (part) => `${part.from.name} ${part.to.name} ${relationKey(part)}`);
}

/** Ranks one independent group of variables at a time, so that twenty unrelated branches are not one large linear program. */
export const slicedRanking: Prover = {
  method: "lexicographic",
  effort: 100_000,
  propose({ entries, transitions }, context) {
    const groups = transitions.length > 6 ? independentGroups(transitions) : [];
    return firstOf(groups.length > 1 ? groups : [], (group) => {
      const part = sliced(transitions, group);
      const steps = perLocationRanking.propose({ entries, transitions: part }, context);
      const bounded = part.filter(({ guard }) => guard.length > 0);
      return steps.length > 0
        ? steps
        : firstOf(bounded, (target) => nestedFunctions(part, [target], 1, context.budget));
    });
  },
};

/** What the ways into a loop establish and the loop keeps, such as the sign of its step. It needs no fixpoint and no domain. */
export const inheritedInvariants: Prover = {
  effort: 20_000,
  reshapes: 1,
  propose(problem, { budget }) {
    const relevant = variablesThatMatter(problem.transitions);
    const established = problem.entries.flatMap(({ guard, update }) => [
      ...guard.filter(({ form }) => !form.variables.some((variable) => update.has(variable))),
      ...[...update].map(([variable, value]) => equal(Linear.variable(variable), value)),
    ]);
    const candidates = distinctBy(halvesOf(established), ({ key }) => key).filter(({ form }) =>
      form.variables.every((variable) => relevant.has(variable)),
    );
    return candidates.length === 0
      ? []
      : invariantSteps(
          problem,
          inductivePart(problem, () => candidates, budget),
          budget,
        );
  },
};
