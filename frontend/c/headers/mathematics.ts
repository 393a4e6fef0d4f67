/** The functions of `<math.h>` that are a matter of comparisons. These models are exact. */

import { INFINITY } from "../../../src/math/floating.js";
import type { Condition, Expression } from "../../../src/program/expression.js";
import { between, binary, compare, constant, integer, not } from "../../terms.js";
import type { Builtin } from "../builtins.js";
import type { Context } from "../context.js";
import { inFiniteRange } from "../floats.js";
import type { Syntax } from "../syntax.js";
import { DOUBLE, FLOAT, INT } from "../types.js";
import { convert, indicator } from "../values.js";
import { absolute, operands } from "./library.js";

/** Widening to `double` keeps the class of a value. */
const operand = (context: Context, call: Syntax): Expression =>
  convert(context, operands(context, call, 1)(0), DOUBLE, call).expression;

const classifier =
  (holds: (value: Expression) => Condition): Builtin =>
  (context, call) => ({ type: INT, expression: indicator(context, holds(operand(context, call))) });

/** As in gcc, -1 for the negative infinity. */
const infinitySign: Builtin = (context, call) => {
  const value = operand(context, call);
  const isAt = (sign: bigint): Expression =>
    indicator(context, compare("==", value, binary("*", integer(sign), constant(INFINITY))));
  return { type: INT, expression: binary("-", isAt(1n), isAt(-1n)) };
};

/** These yield to a definition in the program. */
export const mathematicalModel = (name: string): Builtin | undefined => {
  if (name === "fabs" || name === "fabsf") return absolute(name === "fabs" ? DOUBLE : FLOAT);
  if (name === "isnan") return classifier((it) => not(between(constant(INFINITY.negated()), it, constant(INFINITY))));
  if (name === "isfinite") return classifier((it) => inFiniteRange(DOUBLE.format, it));
  return name === "isinf" ? infinitySign : undefined;
};
