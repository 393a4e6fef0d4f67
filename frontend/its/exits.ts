/** A run of a transition system ends where no rule applies. These are the edges that say so. */
import { Budget } from "../../src/engine/budget.js";
import type { Constraint } from "../../src/math/constraint.js";
import { and, type Formula, formulaOf } from "../../src/math/formula.js";
import { project } from "../../src/math/projection.js";
import { isUnsatisfiable } from "../../src/math/satisfy.js";
import { ALWAYS, type Condition, type Expression } from "../../src/program/expression.js";
import type { Edge } from "../../src/program/program.js";
import { Execution } from "../../src/program/symbolic.js";
import { isLocal } from "../../src/program/transition.js";
import { binary, compare, integer } from "../terms.js";
import { folded } from "./rule.js";

/** Reading comes before the clock starts, so each question to the solver has a limit of its own. */
const UNITS_PER_QUESTION = 200_000;

function comparisonOf({ form, relation, modulus }: Constraint): Condition {
  const products = form.terms.map(
    ({ variable, coefficient }): Expression =>
      binary("*", integer(coefficient.numerator), { kind: "variable", variable }),
  );
  const value = folded("+", [...products, integer(form.constant.numerator)]);
  return relation === "multiple"
    ? compare("==", binary("remainder", value, integer(modulus)), integer(0n))
    : compare(relation, value, integer(0n));
}

const conditionOf = (formula: Formula): Condition =>
  formula.kind === "constraint" ? comparisonOf(formula) : { kind: formula.kind, parts: formula.parts.map(conditionOf) };

/** Where an edge can be taken, if that can be said exactly. */
function enablingOf({ commands, exact }: Edge): Condition | undefined {
  // Such a rule may fail to apply although its edge has no guard left.
  if (!exact) return undefined;
  const guardAt = commands.findIndex(({ kind }) => kind === "guard");
  const guard = commands[guardAt];
  if (guard?.kind !== "guard") return ALWAYS;
  if (guardAt === 0) return guard.condition;
  const execution = new Execution();
  for (const command of commands.slice(0, guardAt + 1)) execution.run(command);
  if (execution.operations.length > 0) return undefined;
  const found = Budget.lasting().attempt(UNITS_PER_QUESTION, (meter) => project(and(execution.facts), isLocal, meter));
  return found?.complete ? conditionOf(formulaOf(found.region)) : undefined;
}

/** An edge to the exit for the states that cannot take any of a location's edges. It is exact wherever it can be. */
export function exitEdge(edges: readonly Edge[], place: Pick<Edge, "from" | "to" | "position">): Edge[] {
  const enablings = edges.map(enablingOf);
  const stuck: Condition = {
    kind: "not",
    operand: { kind: "or", parts: enablings.filter((known) => known !== undefined) },
  };
  const execution = new Execution();
  const states = and([execution.formula(stuck), ...execution.facts]);
  if (Budget.lasting().attempt(UNITS_PER_QUESTION, (meter) => isUnsatisfiable(states, meter))) return [];
  return [{ ...place, commands: [{ kind: "guard", condition: stuck }], exact: !enablings.includes(undefined) }];
}
