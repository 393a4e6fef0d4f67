/** The rule for transition invariants (Podelski and Rybalchenko, "Transition Invariants", 2004). */
import { atLeast, atMost, Constraint, type Cube, equal } from "../math/constraint.js";
import { and, constraintsOf, type Formula, or, variablesOf } from "../math/formula.js";
import { Linear } from "../math/linear.js";
import { isPrimed, type Node, pulledBack, unprimed, withPrimes } from "../program/transition.js";
import type { Step } from "./certificate.js";
import { type Judge, pathName } from "./judge.js";
import type { Problem } from "./problem.js";

/** The form's value at the earlier visit. */
export const earlier = withPrimes;

/** That a measure was non-negative at the earlier visit, and has dropped since. */
export const dropOf = (measure: Linear): Cube => [
  atLeast(earlier(measure)),
  atMost(measure, earlier(measure).shifted(-1)),
];

export const someDrops = (measures: readonly Linear[]): Formula => or(measures.map((measure) => and(dropOf(measure))));

export function compareWithHistory(
  { entries, transitions }: Problem,
  { node, holds, measures }: Extract<Step, { rule: "history" }>,
  judge: Judge,
): Problem {
  const at = ({ name }: Node): Formula => holds.get(name) ?? Constraint.TRUE;
  const saved = [...variablesOf([...holds.values()].flatMap(constraintsOf))].filter(isPrimed);
  const justSaved = and(saved.map((variable) => equal(Linear.variable(variable), Linear.variable(unprimed(variable)))));
  for (const t of transitions) {
    const premise = and([...t.guard, t.from.name === node ? or([justSaved, at(t.from)]) : at(t.from)]);
    judge.require({
      name: `${pathName(t)} keeps the transition invariant`,
      premise,
      conclusion: pulledBack(at(t.to), t),
    });
  }
  judge.require({
    name: `the transition invariant at ${node} lowers one of the measures`,
    premise: holds.get(node) ?? Constraint.TRUE,
    conclusion: someDrops(measures),
  });
  return {
    entries: [...entries, ...transitions.filter(({ from }) => from.name === node)],
    transitions: transitions.filter(({ from }) => from.name !== node),
  };
}
