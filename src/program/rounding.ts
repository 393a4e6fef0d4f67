/**
 * Floating-point operations, and what linear arithmetic can say of them: the relaxation of Maurica, Mesnard and Payet,
 * "On the Linear Ranking Problem for Simple Floating-Point Loops", Theorem 9, with cases for overflow, absorption,
 * the infinities and NaN. Every fact over-approximates, provided that the operands are values of the format.
 */
import { present } from "../collections.js";
import { above, atLeast, atMost, below, Constraint, equal } from "../math/constraint.js";
import {
  exponentOf,
  FORMATS,
  type Format,
  type FormatName,
  INFINITY,
  isFiniteIn,
  narrow,
  powerOfTwo,
  product,
  quotient,
  round,
  sum,
  valueBelow,
} from "../math/floating.js";
import { and, type Formula, or } from "../math/formula.js";
import { Linear } from "../math/linear.js";
import { Rational } from "../math/rational.js";

/**
 * `step` adds a `double` and then narrows the sum, as `x += 0.1` does.
 * The last three ignore their right operand. `round` takes an exact number and `narrow` a `double`. `gap` takes any
 * number, and is 0 just for the values of the format.
 */
export type Action = "+" | "*" | "/" | "step" | "round" | "narrow" | "gap";
export type FloatOperator = `${FormatName} ${Action}`;

export const isFloating = (operator: string): operator is FloatOperator => operator.includes(" ");

export function partsOf(operator: FloatOperator): { format: Format; action: Action } {
  const [name, action] = operator.split(" ") as [FormatName, Action];
  return { format: FORMATS[name], action };
}

const MEANINGS: Readonly<Record<Action, (format: Format, left: Rational, right: Rational) => Rational>> = {
  "+": sum,
  "*": product,
  "/": quotient,
  step: (format, value, step) => narrow(format, sum(FORMATS.double, value, step)),
  round,
  narrow,
  gap: (format, value) => value.minus(narrow(format, value)),
};

export function applyFloating(operator: FloatOperator, left: Rational, right: Rational): Rational {
  const { format, action } = partsOf(operator);
  return MEANINGS[action](format, left, right);
}

const SIGNS = [1, -1] as const;
const INFINITE = Linear.constant(INFINITY);
const HALF = powerOfTwo(-1);
/** Bounds the factor by which rounding to `double` first raises the error of rounding to `float`. */
const TWICE = Rational.ONE.plus(powerOfTwo(-27));

const within = (value: Linear, limit: Rational): Formula =>
  and(SIGNS.map((sign) => atMost(value.times(sign), Linear.constant(limit))));
const exceeds = (value: Linear, limit: Rational): Formula => above(value, Linear.constant(limit));
const reaches = (value: Linear, limit: Rational): Formula => atLeast(value, Linear.constant(limit));

/** The least power of two that is at least the positive number. */
const powerAbove = (value: Rational): Rational => powerOfTwo(-exponentOf(Rational.ONE.over(value)));

interface Errors {
  readonly relative: Rational;
  readonly absolute: Rational;
}

/** Sums, integers and integer multiples are exact in the subnormal range, so they have no absolute error. */
const errorsOf = (format: Format, mayUnderflow: boolean): Errors => ({
  relative: format.relativeError,
  absolute: mayUnderflow ? format.smallest.times(HALF) : Rational.ZERO,
});

/** For a number from 0 up to the overflow. */
function nearTo(format: Format, result: Linear, exact: Linear, { relative, absolute }: Errors): Formula {
  const error = exact.times(relative).shifted(absolute);
  return and([
    atLeast(exact),
    below(exact, Linear.constant(format.overflow)),
    atLeast(result),
    atMost(result, Linear.constant(format.largest)),
    atLeast(result, exact.minus(error)),
    atMost(result, exact.plus(error)),
  ]);
}

/** Two cases for each sign of the exact number: it overflows, or it does not. */
function roundings(format: Format, result: Linear, exact: Linear, errors: Errors): Formula[] {
  return SIGNS.flatMap((sign) => [
    and([sign > 0 ? Constraint.TRUE : below(exact), nearTo(format, result.times(sign), exact.times(sign), errors)]),
    and([reaches(exact.times(sign), format.overflow), equal(result.times(sign), INFINITE)]),
  ]);
}

function conversionFacts(format: Format, result: Linear, exact: Linear): Formula {
  if (!exact.isIntegral) return or(roundings(format, result, exact, errorsOf(format, true)));
  const limit = powerOfTwo(format.precision);
  const large = or(SIGNS.map((sign) => and([exceeds(exact.times(sign), limit), reaches(result.times(sign), limit)])));
  return or([
    and([within(exact, limit), equal(result, exact)]),
    and([large, or(roundings(format, result, exact, errorsOf(format, false)))]),
  ]);
}

/** An infinity or NaN passes through, and a finite operand obeys the facts. */
function passing(result: Linear, operand: Linear, largest: Rational, facts: Formula): Formula {
  return or([
    and([within(operand, largest), facts]),
    ...SIGNS.map((sign) => and([exceeds(operand.times(sign), largest), equal(result, operand)])),
  ]);
}

/** The power of two at which adding a positive step again and again comes to rest. From twice that on, all values rest. */
export const barrierFor = ({ precision }: Format, step: Rational): Rational =>
  powerAbove(step).times(powerOfTwo(precision));

/** Whether the values that absorb a step are finite, and the step is no subnormal. */
export const hasBarrier = (format: Format, step: Rational): boolean =>
  step.abs().compare(format.smallest.times(powerOfTwo(format.precision))) >= 0 &&
  isFiniteIn(format, barrierFor(format, step.abs()).times(Rational.of(2)));

/**
 * For a step that has a barrier. Up to the barrier the error is at most half the spacing there, so the operand moves.
 * Rounding is monotone, so the result passes neither the operand nor a value that absorbs the step.
 */
function stepFacts(format: Format, result: Linear, operand: Linear, step: Rational, isRoundedTwice: boolean): Formula {
  if (step.sign < 0) return stepFacts(format, result.negated(), operand.negated(), step.negated(), isRoundedTwice);
  const exact = operand.shifted(step);
  const slack = isRoundedTwice ? TWICE : Rational.ONE;
  const errors = { ...errorsOf(format, isRoundedTwice), relative: format.relativeError.times(slack) };
  const first = Linear.constant(barrierFor(format, step));
  const all = first.times(2);
  const moves = within(result.minus(exact), powerAbove(step).times(HALF).times(slack));
  const rises = atLeast(result, operand);
  return or([
    and([moves, rises, nearTo(format, result, exact, errors), atMost(exact, first), atMost(result, first)]),
    and([
      moves,
      rises,
      nearTo(format, result.negated(), exact.negated(), errors),
      below(exact),
      atLeast(operand, first.negated()),
    ]),
    and([above(exact, first), atMost(operand, first), equal(result, first)]),
    and([
      rises,
      above(operand, first),
      below(operand, all),
      atMost(result, all),
      atMost(result, operand.shifted(powerAbove(step).times(Rational.of(2)))),
    ]),
    and([rises, below(operand, first.negated()), above(operand, all.negated()), atMost(result, first.negated())]),
    ...SIGNS.map((sign) => and([atLeast(operand.times(sign), all), equal(result, operand)])),
  ]);
}

function sumFacts(format: Format, result: Linear, a: Linear, b: Linear): Formula {
  const { largest } = format;
  if (b.equals(Linear.ZERO)) return equal(result, a);
  if (b.isConstant && hasBarrier(format, b.constant)) return stepFacts(format, result, a, b.constant, false);
  const direction = or([and([atLeast(b), atLeast(result, a)]), and([below(b), atMost(result, a)])]);
  const rounded = or(roundings(format, result, a.plus(b), errorsOf(format, false)));
  const isNotHuge = (operand: Linear): Formula => atMost(operand, Linear.constant(largest));
  return or([
    and([within(a, largest), within(b, largest), direction, rounded]),
    and([exceeds(a, largest), atLeast(result, a)]),
    and([isNotHuge(a), exceeds(b, largest), atLeast(result, b)]),
    and([exceeds(a.negated(), largest), isNotHuge(b), atMost(result, a)]),
    and([within(a, largest), exceeds(b.negated(), largest), equal(result, b)]),
  ]);
}

/** For a positive factor. A power of two scales exactly until it underflows. */
function scalingFacts(format: Format, result: Linear, operand: Linear, factor: Rational): Formula {
  const isExact = powerAbove(factor).equals(factor);
  const errors = { ...errorsOf(format, !factor.isInteger), ...(isExact ? { relative: Rational.ZERO } : {}) };
  const vanishing = present(valueBelow(format, format.smallest.times(HALF).over(factor)));
  const grows = factor.compare(Rational.ONE) >= 0;
  // No value scales exactly to between these two limits, but any number must have a case.
  const overflows = (exact: Linear): Formula =>
    isExact ? exceeds(exact, format.largest) : reaches(exact, format.overflow);
  const cases = SIGNS.flatMap((sign) => {
    const [from, to] = [operand.times(sign), result.times(sign)];
    const least = vanishing.plus(format.smallest);
    return [
      and([reaches(from, least), (grows ? atLeast : atMost)(to, from), nearTo(format, to, from.times(factor), errors)]),
      and([overflows(from.times(factor)), equal(to, INFINITE)]),
    ];
  });
  const vanishes = SIGNS.map((sign) => below(operand.times(sign), Linear.constant(vanishing.plus(format.smallest))));
  return passing(result, operand, format.largest, or([...cases, and([...vanishes, equal(result)])]));
}

/** A square overflows from a power of two on, and moves away from 1. */
function squareFacts(format: Format, result: Linear, operand: Linear): Formula {
  const root = Linear.constant(powerOfTwo((exponentOf(format.largest) + 1) / 2));
  const largest = Linear.constant(format.largest);
  return or(
    SIGNS.map((sign) => operand.times(sign)).flatMap((size) => [
      and([atLeast(size), below(size, Linear.ONE), atLeast(result), atMost(result, size)]),
      and([atLeast(size, Linear.ONE), below(size, root), atLeast(result, size), atMost(result, largest)]),
      and([atLeast(size, root), atMost(size, largest), equal(result, INFINITE)]),
      and([above(size, largest), equal(result, size)]),
    ]),
  );
}

/** Of a product or quotient of two unknowns, little but the sign is linear. */
function signFacts({ largest }: Format, action: Action, result: Linear, a: Linear, b: Linear): Formula {
  const quadrants = SIGNS.flatMap((left) =>
    SIGNS.map((right) => {
      const magnitude = result.times(left * right);
      return and([above(a.times(left)), above(b.times(right)), atLeast(magnitude), atMost(magnitude, INFINITE)]);
    }),
  );
  const zeros = action === "*" ? and([or([equal(a), equal(b)]), equal(result)]) : or([equal(a), equal(b)]);
  return or([
    and([within(a, largest), within(b, largest), or([...quadrants, zeros])]),
    ...[a, b].flatMap((operand) => SIGNS.map((sign) => exceeds(operand.times(sign), largest))),
  ]);
}

/** A formula that the operands and the result always satisfy. */
export function floatingFacts(operator: FloatOperator, result: Linear, left: Linear, right: Linear): Formula {
  const { format, action } = partsOf(operator);
  if (action === "gap") return Constraint.TRUE;
  if (action === "round") return conversionFacts(format, result, left);
  if (action === "narrow") return passing(result, left, FORMATS.double.largest, conversionFacts(format, result, left));
  if (action === "step")
    return right.isConstant && hasBarrier(format, right.constant)
      ? stepFacts(format, result, left, right.constant, true)
      : Constraint.TRUE;
  const [a, b] = left.isConstant && action !== "/" ? [right, left] : [left, right];
  if (action === "+") return sumFacts(format, result, a, b);
  if (action === "*" && a.equals(b)) return squareFacts(format, result, a);
  if (!b.isConstant || b.constant.isZero || !isFiniteIn(format, b.constant))
    return signFacts(format, action, result, a, b);
  const factor = action === "*" ? b.constant : Rational.ONE.over(b.constant);
  return scalingFacts(format, result.times(factor.sign), a, factor.abs());
}
