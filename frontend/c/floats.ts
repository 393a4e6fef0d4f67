/** `float` and `double` in terms of the operations of src/program/rounding.ts. All but the undefined cases stay pure. */
import { present } from "../../src/collections.js";
import { FORMATS, type Format, INFINITY, isFiniteIn, NAN, narrow } from "../../src/math/floating.js";
import { Rational } from "../../src/math/rational.js";
import { indexOf } from "../../src/math/variable.js";
import { ALWAYS, type Comparison, type Condition, type Expression, NEVER } from "../../src/program/expression.js";
import type { Command } from "../../src/program/program.js";
import { type Action, hasBarrier, isFloating, partsOf } from "../../src/program/rounding.js";
import { between, binary, compare, connect, constant, integer, not, read } from "../terms.js";
import type { Context } from "./context.js";
import { DOUBLE, FLOAT, type FloatingType, REAL } from "./types.js";
import type { Value } from "./values.js";

const ZERO = integer(0n);
const [LOWEST, HIGHEST] = [constant(INFINITY.negated()), constant(INFINITY)];

const negated = (operand: Expression): Expression => binary("-", ZERO, operand);
const operate = ({ name }: Format, action: Action, left: Expression, right: Expression = ZERO): Expression =>
  binary(`${name} ${action}`, left, right);

/** What `<math.h>` and `<float.h>` name. */
export const FLOATING_CONSTANTS: ReadonlyMap<string, Value> = new Map(
  (
    [
      ["INFINITY", FLOAT, INFINITY],
      ["NAN", FLOAT, NAN],
      ["FLT_MAX", FLOAT, FORMATS.float.largest],
      ["DBL_MAX", DOUBLE, FORMATS.double.largest],
    ] as const
  ).map(([name, type, value]) => [name, { type, expression: constant(value) }]),
);

/** The linear part of being a value of a format. */
export const inFloatingRange = (value: Expression): Condition => between(LOWEST, value, constant(NAN));

export const inFiniteRange = ({ largest }: Format, value: Expression): Condition =>
  between(constant(largest.negated()), value, constant(largest));

/** Negation turns NaN into its mirror image, which a computed value may be as well. */
export const inComputedRange = (value: Expression): Condition => between(constant(NAN.negated()), value, constant(NAN));

/** The rest of it, which a choice must meet. */
export const representableGuard = (format: Format, value: Expression): Command => ({
  kind: "guard",
  condition: compare("==", operate(format, "gap", value), ZERO),
});

export function isRepresentableGuard(command: Command): boolean {
  const left = command.kind === "guard" && command.condition.kind === "compare" ? command.condition.left : undefined;
  return left?.kind === "binary" && isFloating(left.operator) && partsOf(left.operator).action === "gap";
}

/** Whether a floating-point expression is plainly a value of `float`. */
function isSingle(context: Context, value: Expression): boolean {
  if (value.kind === "constant") return narrow(FORMATS.float, value.value).equals(value.value);
  if (value.kind === "variable") return context.variables.cells[indexOf(value.variable)]?.type === FLOAT;
  if (value.kind !== "binary") return false;
  if (value.operator === "-") return value.left === ZERO && isSingle(context, value.right);
  return isFloating(value.operator) && partsOf(value.operator).format === FORMATS.float;
}

/** `double` has over twice the digits of `float`, so one operation on two `float`s may as well be rounded once. */
function narrowed(context: Context, value: Expression): Expression {
  if (isSingle(context, value)) return value;
  if (value.kind === "binary" && isFloating(value.operator)) {
    const { action } = partsOf(value.operator);
    if (["+", "*", "/"].includes(action) && isSingle(context, value.left) && isSingle(context, value.right))
      return operate(FORMATS.float, action, value.left, value.right);
    const [moving, step] = value.left.kind === "constant" ? [value.right, value.left] : [value.left, value.right];
    if (
      action === "+" &&
      isSingle(context, moving) &&
      step.kind === "constant" &&
      hasBarrier(FORMATS.float, step.value)
    )
      return operate(FORMATS.float, "step", moving, step);
  }
  return operate(FORMATS.float, "narrow", value);
}

export function toFloating(context: Context, { type, expression, rounded }: Value, goal: FloatingType): Expression {
  if (type.kind !== "floating" && type.kind !== "decimal") return operate(goal.format, "round", expression);
  const value = type.kind === "decimal" ? present(rounded) : expression;
  return goal === FLOAT && type !== FLOAT ? narrowed(context, value) : value;
}

/** The value, except in the doubtful case: there it is any that is allowed, by an edge that is not exact. */
export function unlessDoubtful(
  { graph, variables }: Context,
  { type, expression }: Value,
  doubtful: Condition,
  allowed: (result: Expression) => Condition,
): Expression {
  if (doubtful === NEVER) return expression;
  const { variable } = variables.temporary(type);
  const after = graph.junction();
  graph.link(graph.here, after, not(doubtful), [{ kind: "assign", variable, value: expression }]);
  const commands: Command[] = [
    { kind: "guard", condition: doubtful },
    { kind: "choose", variable },
    { kind: "guard", condition: allowed(read(variable)) },
  ];
  graph.here.out.push({ to: after, commands, position: graph.current.position, exact: false });
  graph.here = after;
  return read(variable);
}

/** An infinity or NaN has no value as an integer or a `real`, so it converts to any. */
export function finiteOf(context: Context, value: Expression, { format }: FloatingType): Expression {
  return unlessDoubtful(context, { type: REAL, expression: value }, not(inFiniteRange(format, value)), () => ALWAYS);
}

/** The sign of a zero is not kept, so unless the divisor cannot be -0, dividing by zero gives either infinity. */
function divided(
  context: Context,
  type: FloatingType,
  a: Expression,
  b: Expression,
  mayBeMinusZero: boolean,
): Expression {
  const expression = operate(type.format, "/", a, b);
  if (!mayBeMinusZero) return expression;
  const doubtful = connect("and", [compare("==", b, ZERO), compare("!=", a, ZERO), between(LOWEST, a, HIGHEST)]);
  return unlessDoubtful(context, { type, expression }, doubtful, (result) =>
    connect("or", [compare("==", result, LOWEST), compare("==", result, HIGHEST)]),
  );
}

/** `+`, `-`, `*` or `/` in the type. */
export function floatingResult(
  context: Context,
  symbol: string,
  first: Value,
  second: Value,
  type: FloatingType,
): Expression {
  const [a, b] = [toFloating(context, first, type), toFloating(context, second, type)];
  if (symbol === "/") return divided(context, type, a, b, second.type.kind !== "integer" && !second.isLiteral);
  if (symbol === "*") return operate(type.format, "*", a, b);
  const term = symbol === "-" ? negated(b) : b;
  return a.kind === "constant" && a.value.isZero ? term : operate(type.format, "+", a, term);
}

/** No value lies between the largest finite one and infinity, which linear arithmetic would not know. */
function lessThan(format: Format, a: Expression, b: Expression): Condition {
  const isAt = (side: Expression, sign: number): boolean =>
    side.kind === "constant" && side.value.sign === sign && !isFiniteIn(format, side.value);
  const limit = (sign: number): Expression => constant(format.largest.times(Rational.of(sign)));
  if (isAt(b, 1)) return compare("<=", a, limit(1));
  return isAt(a, -1) ? compare(">=", b, limit(-1)) : compare("<", a, b);
}

/** NaN fails every comparison but `!=`. */
export function floatingComparison(format: Format, operator: Comparison, a: Expression, b: Expression): Condition {
  if (operator === "!=") return not(floatingComparison(format, "==", a, b));
  if (operator === ">" || operator === ">=") return floatingComparison(format, operator === ">" ? "<" : "<=", b, a);
  const isFixed = (side: Expression): boolean => side.kind === "constant";
  if (operator === "==") return connect("and", [compare("==", a, b), between(LOWEST, isFixed(a) ? a : b, HIGHEST)]);
  const order = operator === "<" ? lessThan(format, a, b) : compare("<=", a, b);
  return connect("and", [order, compare(">=", a, LOWEST), compare("<=", b, HIGHEST)]);
}
