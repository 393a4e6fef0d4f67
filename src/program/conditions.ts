/** Linear forms and formulas as the expressions and conditions of edges. Nothing is folded or lost. */
import type { Formula } from "../math/formula.js";
import type { Linear } from "../math/linear.js";
import { Rational } from "../math/rational.js";
import { type Condition, constant, type Expression, type Operator, read } from "./expression.js";

const binary = (operator: Operator, left: Expression, right: Expression): Expression => ({
  kind: "binary",
  operator,
  left,
  right,
});

export const expressionOf = (form: Linear): Expression =>
  form.terms.reduce(
    (sum, { variable, coefficient }) => binary("+", sum, binary("*", constant(coefficient), read(variable))),
    constant(form.constant),
  );

export function conditionOf(formula: Formula): Condition {
  if (formula.kind !== "constraint") return { kind: formula.kind, parts: formula.parts.map(conditionOf) };
  const { form, relation, modulus } = formula;
  const [left, right] = [expressionOf(form), constant(Rational.ZERO)];
  if (relation !== "multiple") return { kind: "compare", operator: relation, left, right };
  return { kind: "compare", operator: "==", left: binary("remainder", left, constant(Rational.of(modulus))), right };
}
