/** Decides `∀x. premise → ∃y. conclusion`, by covering the premise with one projected case of the conclusion at a time. */
import { and, constraintsOf, type Formula, not, substitute, variablesOf } from "./formula.js";
import type { Outcome } from "./integer.js";
import { Linear } from "./linear.js";
import { caseAround, type Hidden } from "./projection.js";
import { Rational } from "./rational.js";
import { decide } from "./satisfy.js";
import type { Meter } from "./simplex.js";

const MAX_CASES = 2000;

/** A solution of the premise for which no values of the chosen variables satisfy the conclusion. */
export function counterexample(premise: Formula, conclusion: Formula, isChosen: Hidden, meter?: Meter): Outcome {
  const cases = conclusion.kind === "or" ? conclusion.parts : [conclusion];
  const hasChoice = (formula: Formula): boolean =>
    constraintsOf(formula).some(({ form }) => form.variables.some(isChosen));
  const open = [premise, ...cases.filter((formula) => !hasChoice(formula)).map(not)];
  const given = [...variablesOf(constraintsOf(conclusion))].filter((variable) => !isChosen(variable));
  for (let count = 0; count < MAX_CASES; count++) {
    const state = decide(and(open), meter);
    if (typeof state === "string") return state;
    const values = new Map(given.map((variable) => [variable, state.get(variable) ?? Rational.ZERO]));
    const choices = decide(
      substitute(conclusion, new Map([...values].map(([v, value]) => [v, Linear.constant(value)]))),
      meter,
    );
    if (typeof choices === "string") return choices === "unsatisfiable" ? state : choices;
    const solution = new Map([...[...choices].filter(([variable]) => isChosen(variable)), ...values]);
    open.push(not(and(caseAround(conclusion, isChosen, solution, meter))));
  }
  return "undecided";
}
