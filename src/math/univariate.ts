/**
 * The sign of a polynomial in one integer variable, exactly. It is monotone wherever its finite difference keeps one
 * sign, and there bisection finds each change.
 */
import { present } from "../collections.js";
import { atLeast, below } from "./constraint.js";
import { and, type Formula, or } from "./formula.js";
import { Linear } from "./linear.js";
import { Polynomial } from "./polynomial.js";
import { Rational } from "./rational.js";
import type { Variable } from "./variable.js";

const MAX_REACH = 1n << 128n;

const signAt = (polynomial: Polynomial, variable: Variable, value: bigint): number =>
  polynomial.evaluate(new Map([[variable, Rational.of(value)]])).sign;

/** Every root lies strictly within this distance of 0 (Cauchy). */
function rootBound({ monomials }: Polynomial): bigint {
  const leading = present(monomials[0]).coefficient;
  return (
    1n + monomials.reduce((most, { coefficient }) => most.max(coefficient.over(leading).abs()), Rational.ONE).ceiling()
  );
}

/** In order, the integers above `low` and up to `high` at which the sign is not that of the integer before. */
function signChanges(polynomial: Polynomial, variable: Variable, low: bigint, high: bigint): bigint[] {
  if (polynomial.degree === 0) return [];
  const bisect = (from: bigint, to: bigint): bigint[] => {
    if (signAt(polynomial, variable, from) === signAt(polynomial, variable, to)) return [];
    const middle = (from + to) >> 1n;
    return middle === from ? [to] : [...bisect(from, middle), ...bisect(middle, to)];
  };
  const next = new Map([[variable, Polynomial.variable(variable).plus(Polynomial.ONE)]]);
  const ends = [low, ...signChanges(polynomial.substitute(next).minus(polynomial), variable, low, high), high];
  return ends.slice(1).flatMap((end, index) => bisect(present(ends[index]), end));
}

/** The values of the polynomial's one variable, an integer, that give it a wanted sign, unless its roots may be huge. */
export function whereSign(polynomial: Polynomial, isWanted: (sign: number) => boolean): Formula | undefined {
  const variable = present(polynomial.variables[0]);
  const reach = rootBound(polynomial);
  if (reach > MAX_REACH) return undefined;
  const holdsAt = (value: bigint): boolean => isWanted(signAt(polynomial, variable, value));
  const turns = signChanges(polynomial, variable, -reach, reach).filter((at) => holdsAt(at) !== holdsAt(at - 1n));
  const form = Linear.variable(variable);
  const stretches = [undefined, ...turns].flatMap((start, index) => {
    const end = turns[index];
    if (!holdsAt(start ?? -reach)) return [];
    const from = start === undefined ? [] : [atLeast(form, Linear.constant(start))];
    return [and([...from, ...(end === undefined ? [] : [below(form, Linear.constant(end))])])];
  });
  return or(stretches);
}
