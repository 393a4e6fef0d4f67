/**
 * The rule for policy iteration (Massé, "Policy Iteration-Based Conditional Termination and Ranking Functions", 2014):
 * infinite runs never leave the sets `within`. That these are a fixpoint would show nothing, since the empty set is one
 * too. So each firing from a state outside must stay outside, and must increase a distance that is at most 1.
 *
 * Soundness. The distance d of a state is the greatest of its node's forms. Suppose that an infinite run has a state
 * outside. Then all later ones are outside, and each firing from there on has d <= 1, and either d' >= d + rate, or
 * d' > 0 and d' >= (1 + rate) d. As the rate is positive, d becomes positive after finitely many firings. From then on
 * both cases multiply it by 1 + rate or more, so that it passes 1: a contradiction. Hence no infinite run uses an entry
 * or a firing that arrives outside, and these are removed.
 */
import { above, atLeast, atMost, Constraint } from "../math/constraint.js";
import { and, type Formula, not, or } from "../math/formula.js";
import { Linear } from "../math/linear.js";
import { type Node, pulledBack, restricted, type Transition } from "../program/transition.js";
import type { Escape, PolicyStep } from "./certificate.js";
import { type Judge, pathName } from "./judge.js";
import type { Problem } from "./problem.js";

/** Each form before is outgrown by some form after, and so the greatest by the greatest. */
function growth({ from, to, update }: Transition, { distances, rate }: Escape): Formula {
  const before = distances.get(from.name) ?? [];
  const after = (distances.get(to.name) ?? []).map((form) => form.substitute(update));
  const outgrows = (next: Linear, form: Linear): Formula =>
    or([atLeast(next, form.shifted(rate)), and([above(next), atLeast(next, form.plus(form, rate))])]);
  if (before.length === 0 || rate.sign <= 0) return Constraint.FALSE;
  return and(before.flatMap((form) => [atMost(form, Linear.ONE), or(after.map((next) => outgrows(next, form)))]));
}

export function confine({ entries, transitions }: Problem, step: PolicyStep, judge: Judge): Problem {
  const at = ({ name }: Node): Formula => step.within.get(name) ?? Constraint.TRUE;
  for (const t of transitions.filter(({ from }) => step.within.has(from.name))) {
    const premise = and([...t.guard, not(at(t.from))]);
    const demand = (claim: string, conclusion: Formula): void =>
      judge.require({ name: `${pathName(t)} ${claim}`, premise, conclusion });
    if (step.escape) {
      demand("does not return to the set", not(pulledBack(at(t.to), t)));
      demand("increases a bounded distance outside the set", growth(t, step.escape));
    } else demand("fires only within the set", Constraint.FALSE);
  }
  const arriving = (t: Transition): Transition[] =>
    step.within.has(t.to.name) ? restricted(t, pulledBack(at(t.to), t), judge.meter) : [t];
  return { entries: entries.flatMap(arriving), transitions: transitions.flatMap(arriving) };
}
