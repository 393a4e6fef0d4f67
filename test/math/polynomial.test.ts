import test from "ava";
import fc from "fast-check";
import { holdsAt } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { Polynomial } from "../../src/math/polynomial.js";
import { Rational } from "../../src/math/rational.js";
import { whereSign } from "../../src/math/univariate.js";

const SEEDED = { seed: 7, numRuns: 200 };
const rational = (min) =>
  fc.tuple(fc.integer({ min, max: 5 }), fc.bigInt({ min: 1n, max: 3n })).map(([n, d]) => Rational.of(n, d));
const monomial = fc.record({ factors: fc.array(fc.nat(2), { maxLength: 3 }), coefficient: rational(-5) });
const polynomial = fc.array(monomial, { maxLength: 4 }).map((monomials) => Polynomial.of(monomials));
const point = (min) =>
  fc.array(rational(min), { minLength: 3, maxLength: 3 }).map((values) => new Map(values.entries()));
const holds = (t, ...parts) => t.notThrows(() => fc.assert(fc.property(...parts), SEEDED));

test("arithmetic agrees with the arithmetic of values", (t) => {
  holds(t, polynomial, polynomial, point(-5), (p, q, at) =>
    ["plus", "minus", "times"].every((op) =>
      p[op](q)
        .evaluate(at)
        .equals(p.evaluate(at)[op](q.evaluate(at))),
    ),
  );
});

test("degrees add up in a product", (t) => {
  holds(t, polynomial, polynomial, (p, q) => p.isZero || q.isZero || p.times(q).degree === p.degree + q.degree);
});

test("substitution is simultaneous, and leaves other variables alone", (t) => {
  holds(t, polynomial, polynomial, polynomial, point(-5), (p, q, r, at) => {
    const moved = new Map(at).set(0, q.evaluate(at)).set(1, r.evaluate(at));
    return p
      .substitute(new Map([q, r].entries()))
      .evaluate(at)
      .equals(p.evaluate(moved));
  });
});

test("an envelope is at least each part where no variable is negative", (t) => {
  holds(t, fc.array(polynomial), point(0), (parts, at) =>
    parts.every((part) => Polynomial.envelope(parts).evaluate(at).compare(part.evaluate(at)) >= 0),
  );
});

test("terms that cancel are gone", (t) => {
  const [x, y] = [0, 1].map(Polynomial.variable);
  t.true(
    x
      .plus(y)
      .times(x.minus(y))
      .equals(x.times(x).minus(y.times(y))),
  );
  t.deepEqual(x.plus(y).minus(x).variables, [1]);
  t.is(x.minus(x).degree, 0);
});

test("the text has the highest degree first", (t) => {
  const names = (variable) => "xy"[variable];
  const form = Polynomial.linear(
    Linear.of(
      [
        [0, 2],
        [1, -1],
      ],
      1,
    ),
  );
  t.is(form.times(form).toString(names), "4 * x^2 - 4 * x * y + y^2 + 4 * x - 2 * y + 1");
  t.is(form.times(-1).toString(names), "-2 * x + y - 1");
  t.is(Polynomial.ZERO.toString(), "0");
});

test("the ranges in which a polynomial in one integer has a sign are exact", (t) => {
  const x = Polynomial.variable(0);
  const roots = fc.array(rational(-5), { minLength: 1, maxLength: 5 });
  holds(t, roots, rational(-5), fc.boolean(), fc.subarray([-1, 0, 1]), (zeros, offset, isNegated, signs) => {
    const product = zeros.reduce((p, root) => p.times(x.minus(Polynomial.constant(root))), Polynomial.ONE);
    const p = product.times(isNegated ? -1 : 1).plus(Polynomial.constant(offset.sign < 0 ? offset : 0));
    const ranges = whereSign(p, (sign) => signs.includes(sign));
    return [-1000, 1000, ...Array.from({ length: 21 }, (_, index) => index - 10)]
      .map((value) => new Map([[0, Rational.of(value)]]))
      .every((at) => holdsAt(ranges, at) === signs.includes(p.evaluate(at).sign));
  });
});
