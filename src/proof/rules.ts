/**
 * The rules of termination proofs. Provers apply them to find their next problem, and the checker applies them again.
 * Each throws a `Rejection` unless its side conditions hold.
 */

import { range, remember } from "../collections.js";
import { above, atLeast, atMost, below, Constraint } from "../math/constraint.js";
import { and, type Formula, not, or } from "../math/formula.js";
import { Linear } from "../math/linear.js";
import { entails, isFeasible, isUnsatisfiable } from "../math/satisfy.js";
import type { Meter } from "../math/simplex.js";
import { compose, type Node, pulledBack, reduced, restricted, type Transition } from "../program/transition.js";
import type { ByNode, NodeName, RankStep, Step, Version } from "./certificate.js";
import { removeFalling } from "./differences.js";
import { compareWithHistory } from "./history.js";
import { addIdentities } from "./identities.js";
import { type Judge, pathName, Rejection } from "./judge.js";
import { addLemmas } from "./lemma.js";
import { confine } from "./policy.js";
import { type Problem, pruned } from "./problem.js";

export function applyStep(problem: Problem, step: Step, judge: Judge): Problem {
  switch (step.rule) {
    case "invariant":
      return pruned(strengthen(problem, step.holds, judge));
    case "refine":
      return pruned(refine(problem, step.versions, judge));
    case "chain":
      return step.nodes.reduce((current, name) => bypass(current, name, judge.meter), problem);
    case "history":
      return compareWithHistory(problem, step, judge);
    case "policy":
      return pruned(confine(problem, step, judge));
    case "lemma":
      return pruned(addLemmas(problem, step, judge));
    case "identities":
      return pruned(addIdentities(problem, step, judge));
    case "differences":
      return removeFalling(problem, step, judge);
    case "rank":
      return rank(problem, step, judge);
  }
}

function strengthen({ entries, transitions }: Problem, holds: ByNode<Formula>, judge: Judge): Problem {
  const at = (node: Node): Formula => holds.get(node.name) ?? Constraint.TRUE;
  const stronger = transitions.flatMap((t) => (holds.has(t.from.name) ? restricted(t, at(t.from), judge.meter) : [t]));
  const establish = (t: Transition, before: Formula): void =>
    judge.require({
      name: `${pathName(t)} establishes the invariant`,
      premise: and([before, ...t.guard]),
      conclusion: pulledBack(at(t.to), t),
      operations: t.operations,
    });
  for (const entry of entries) if (holds.has(entry.to.name)) establish(entry, Constraint.TRUE);
  for (const transition of transitions) if (holds.has(transition.to.name)) establish(transition, at(transition.from));
  return { entries, transitions: stronger };
}

/** Every run of the problem is matched by one through versions whose conditions hold along the way. */
function refine({ entries, transitions }: Problem, versions: ByNode<readonly Version[]>, judge: Judge): Problem {
  type Copy = Omit<Version, "name"> & { readonly node: Node };
  const known = new Map<Node, Copy[]>();
  const copiesOf = (node: Node): Copy[] =>
    remember(
      known,
      node,
      () =>
        versions.get(node.name)?.map((version) => ({ ...version, node: { ...node, name: version.name } })) ?? [
          { node, when: Constraint.TRUE },
        ],
    );
  const arrivals = (t: Transition, isAllowed: (copy: Copy) => boolean): Transition[] => {
    if (!versions.has(t.to.name)) return [t];
    const targets = copiesOf(t.to).filter(isAllowed);
    const conclusion = pulledBack(or(targets.map(({ when }) => when)), t);
    judge.require({ name: `${pathName(t)} arrives in one of the versions`, premise: and(t.guard), conclusion });
    return targets.flatMap(({ node, when }) => restricted({ ...t, to: node }, pulledBack(when, t), judge.meter));
  };
  return {
    entries: entries.flatMap((entry) => arrivals(entry, ({ initial }) => initial !== false)),
    transitions: transitions.flatMap((transition) =>
      copiesOf(transition.from).flatMap(({ node, when, next }) =>
        restricted({ ...transition, from: node }, when, judge.meter).flatMap((t) =>
          arrivals(t, (copy) => next?.includes(copy.node.name) ?? true),
        ),
      ),
    ),
  };
}

function bypass({ entries, transitions }: Problem, name: NodeName, meter?: Meter): Problem {
  const leaving = transitions.filter(({ from }) => from.name === name);
  if (leaving.some(({ to }) => to.name === name))
    throw new Rejection(`${name} has no loop of its own, so that it can be bypassed`);
  const onward = (first: Transition): Transition[] =>
    first.to.name !== name
      ? [first]
      : leaving
          .filter(({ from }) => from === first.to)
          .map((second) => reduced(compose(first, second), () => true))
          .filter(({ guard }) => isFeasible(guard, meter));
  return {
    entries: entries.flatMap(onward),
    transitions: transitions.filter(({ from }) => from.name !== name).flatMap(onward),
  };
}

/** What a firing does to the measure `⌊f / unit⌋ + 1`, taken as 0 where `f` is negative. */
function effectOn(before: Linear, after: Linear, unit: Linear): { drops: Formula; neverRises: Formula } {
  return {
    drops: and([atLeast(before), or([atMost(after, before.minus(unit)), below(after)])]),
    neverRises: or([atMost(after, before), below(after)]),
  };
}

/** The tuple of measures can drop only finitely often, so an infinite run has a tail in which it never does. */
function rank({ entries, transitions }: Problem, { components, unit }: RankStep, judge: Judge): Problem {
  const unitAt = (node: Node): Linear => unit?.get(node.name) ?? Linear.ONE;
  const depth = Math.max(0, ...[...components.values()].map(({ length }) => length));
  const at = (node: Node, index: number): Linear => components.get(node.name)?.[index] ?? Linear.ZERO;
  const kept: Transition[] = [];
  const removed: Transition[] = [];
  for (const t of transitions) {
    if (unit) {
      const conclusion = and([above(unitAt(t.from)), atLeast(unitAt(t.to).substitute(t.update), unitAt(t.from))]);
      judge.require({
        name: `${pathName(t)} keeps the unit positive and does not shrink it`,
        premise: and(t.guard),
        conclusion,
      });
    }
    if (range(depth).every((i) => at(t.from, i).equals(at(t.to, i).substitute(t.update)))) {
      kept.push(t);
      continue;
    }
    const effects = range(depth).map((i) => effectOn(at(t.from, i), at(t.to, i).substitute(t.update), unitAt(t.from)));
    const drops = or(effects.map((effect) => effect.drops));
    const isIdle = isUnsatisfiable(and([...t.guard, drops]), judge.meter);
    const rest = isIdle ? [t] : entails(and(t.guard), drops, judge.meter) ? [] : restricted(t, not(drops), judge.meter);
    const stays = or(rest.map(({ guard }) => and(guard)));
    const conclusion = effects.reduceRight(
      (later, effect) => or([effect.drops, and([effect.neverRises, later])]),
      stays,
    );
    judge.require({ name: `${pathName(t)} does not raise the rank`, premise: and(t.guard), conclusion });
    kept.push(...rest);
    if (!isIdle) removed.push(t);
  }
  return { entries: [...entries, ...removed], transitions: kept };
}

export const applySteps = (problem: Problem, steps: readonly Step[], judge: Judge): Problem =>
  steps.reduce((current, step) => applyStep(current, step, judge), problem);
