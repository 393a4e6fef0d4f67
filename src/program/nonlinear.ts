/** Operations that are not linear, and what linear arithmetic can say of them. Every fact over-approximates. */

import { above, atLeast, atMost, below, Constraint, equal } from "../math/constraint.js";
import { and, type Formula, or } from "../math/formula.js";
import { Linear } from "../math/linear.js";
import { Rational } from "../math/rational.js";
import { isInteger, type Variable } from "../math/variable.js";
import type { Operator } from "./expression.js";
import { floatingFacts, isFloating } from "./rounding.js";

/** `result = left operator right`. */
export interface Operation {
  readonly result: Variable;
  readonly operator: Operator;
  readonly left: Linear;
  readonly right: Linear;
}

const LONGEST_EXACT_SHIFT = Rational.of(4096);

/** Whether the operation's value is small enough to work out. */
export const isComputable = (operator: Operator, right: Rational): boolean =>
  operator !== "shift" || right.compare(LONGEST_EXACT_SHIFT) <= 0;

const SIGNS = [1, -1] as const;

/** A formula that the operands and the result always satisfy. */
export function factsOf({ result, operator, left, right }: Operation): Formula {
  const value = Linear.variable(result);
  if (isFloating(operator)) return floatingFacts(operator, value, left, right);
  if (operator === "&") return conjunctionFacts(value, left, right);
  if (operator === "shift") return shiftFacts(value, left, right);
  if (operator === "*" && isInteger(result) && left.equals(right)) return squareFacts(value, left);
  const zero = [equal(left), and([equal(right), or(equal(left).negations())])].map((side) => and([side, equal(value)]));
  const quadrants = SIGNS.flatMap((leftSign) =>
    SIGNS.map((rightSign) => {
      const [a, b] = [left.times(leftSign), right.times(rightSign)];
      const magnitude = value.times(operator === "remainder" ? leftSign : leftSign * rightSign);
      return and([above(a), above(b), isInteger(result) ? positiveFacts(operator, magnitude, a, b) : above(magnitude)]);
    }),
  );
  return or([...quadrants, ...zero]);
}

/** The parabola lies above the line through any two neighbouring integer points of it. */
function squareFacts(square: Linear, root: Linear): Formula {
  return and([-2, -1, 0, 1].map((k) => atLeast(square, root.times(2 * k + 1).shifted(-k * (k + 1)))));
}

/** For integers `a, b >= 1`. */
function positiveFacts(operator: Operator, value: Linear, a: Linear, b: Linear): Formula {
  if (operator === "*") return atLeast(value, a.plus(b).shifted(-1));
  if (operator === "remainder") {
    return or([and([below(a, b), equal(value, a)]), and([atLeast(value), below(value, b), atMost(value, a.minus(b))])]);
  }
  if (operator !== "quotient") return Constraint.TRUE;
  return or([
    and([equal(b, Linear.ONE), equal(value, a)]),
    and([below(a, b), equal(value)]),
    and([above(b, Linear.ONE), atLeast(a, b), above(value), atMost(value.times(2), a)]),
  ]);
}

/** `a & b` only clears bits, and `a | b`, which is `a + b - (a & b)`, is negative if either is. */
function conjunctionFacts(value: Linear, a: Linear, b: Linear): Formula {
  const negativeUnion = above(value, a.plus(b));
  return or([
    and([atLeast(a), atLeast(b), atLeast(value), atMost(value, a), atMost(value, b)]),
    and([atLeast(a), below(b), atLeast(value), atMost(value, a), negativeUnion]),
    and([below(a), atLeast(b), atLeast(value), atMost(value, b), negativeUnion]),
    and([below(a), below(b), atMost(value, a), atMost(value, b), negativeUnion]),
  ]);
}

function shiftFacts(value: Linear, a: Linear, count: Linear): Formula {
  const doubled = a.times(2);
  return or([
    and([equal(count), equal(value, a)]),
    and([
      above(count),
      or([
        and([equal(a), equal(value)]),
        and([above(a), atLeast(value, doubled), above(value, count)]),
        and([below(a), atMost(value, doubled)]),
      ]),
    ]),
    and([
      below(count),
      or([
        and([atLeast(a), atLeast(value), atMost(value.times(2), a)]),
        and([below(a), below(value), atLeast(value.times(2), a.shifted(-1))]),
      ]),
    ]),
  ]);
}
