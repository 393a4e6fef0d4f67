import test from "ava";
import { floatingText, parseFloating } from "../../report/floats.js";
import { FORMATS, INFINITY, isNotANumber, NAN, narrow, valueAbove, valueBelow } from "../../src/math/floating.js";
import { holdsAt } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { Rational } from "../../src/math/rational.js";
import { variableAt } from "../../src/math/variable.js";
import { applyFloating, floatingFacts } from "../../src/program/rounding.js";
import { seededRandom } from "../../src/random.js";
import { exactly } from "../support/floats.js";

const NATIVE = { float: Math.fround, double: (x) => x };
const OPERATIONS = { "+": (a, b) => a + b, "*": (a, b) => a * b, "/": (a, b) => a / b };
const SPECIALS = [0, 1, -1, 0.1, Infinity, -Infinity, Number.NaN, Number.MAX_VALUE, 3.4028234663852886e38];
const EXPONENTS = {
  float: [-149, -126, -2, 0, 23, 25, 64, 126],
  double: [-1074, -1022, -149, 0, 24, 53, 127, 512, 1022],
};

/** Pairs that crowd round the powers of two at which the format's behaviour changes. */
function samples(name, count) {
  const below = seededRandom(7);
  const pick = (items) => items[below(items.length)];
  const ulp = 2 ** (1 - FORMATS[name].precision);
  const significand = () => pick([1, 1 + ulp, 2 - ulp, 1.5, 1 + below(1 << 30) / (1 << 30) + below(64) * ulp]);
  const drawn = () => pick([1, -1]) * significand() * 2 ** (pick(EXPONENTS[name]) + below(4) - 2);
  const one = () => NATIVE[name](below(8) === 0 ? pick(SPECIALS) : drawn()) + 0;
  return Array.from({ length: count }, () => [one(), one()]);
}

const same = (a, b) => a.equals(b) || (isNotANumber(a) && isNotANumber(b));
const [RESULT, LEFT, RIGHT] = [0, 1, 2].map((index) => variableAt(index, "real"));

function factsHold(operator, a, b, { left = Linear.variable(LEFT), right = Linear.variable(RIGHT) } = {}) {
  const point = new Map([[RESULT, applyFloating(operator, a, b)], [RIGHT, b], ...left.variables.map((v) => [v, a])]);
  return holdsAt(floatingFacts(operator, Linear.variable(RESULT), left, right), point);
}

for (const name of ["float", "double"]) {
  const format = FORMATS[name];

  test(`${name} arithmetic agrees with the machine's`, (t) => {
    for (const [a, b] of samples(name, 600))
      for (const [symbol, apply] of Object.entries(OPERATIONS)) {
        const result = applyFloating(`${name} ${symbol}`, exactly(a), exactly(b));
        t.true(same(result, exactly(NATIVE[name](apply(a, b)))), `${a} ${symbol} ${b}`);
      }
  });

  test(`the facts of ${name} arithmetic hold of the true results`, (t) => {
    for (const [index, [x, y]] of samples(name, name === "float" ? 250 : 80).entries())
      for (const symbol of Object.keys(OPERATIONS)) {
        const [a, b] = [exactly(x), exactly(y)].map((value) => (index % 2 ? value : value.negated()));
        for (const operands of [{}, { left: Linear.constant(a) }, { right: Linear.constant(b) }])
          t.true(factsHold(`${name} ${symbol}`, a, b, operands), `${a} ${symbol} ${b}`);
        t.true(factsHold(`${name} ${symbol}`, a, a, { right: Linear.variable(LEFT) }), `${a} ${symbol} itself`);
      }
  });

  test(`the facts of rounding to ${name} hold for fractions and integers`, (t) => {
    const integer = Linear.variable(variableAt(1, "integer"));
    for (const [a, b] of samples(name, 200)) {
      const exact = exactly(a).plus(exactly(b).over(Rational.of(3)));
      t.true(factsHold(`${name} round`, exact, Rational.ZERO), `${exact}`);
      t.true(factsHold(`${name} round`, Rational.of(exact.floor()), Rational.ZERO, { left: integer }), `${exact}`);
    }
  });

  test(`the text of a ${name} reads back as that value`, (t) => {
    for (const [a] of samples(name, 120))
      t.true(parseFloating(floatingText(format, exactly(a))).equals(exactly(a)), `${a}`);
  });
}

test("narrowing agrees with Math.fround, and obeys its facts", (t) => {
  for (const [a] of samples("double", 600)) {
    t.true(narrow(FORMATS.float, exactly(a)).equals(exactly(Math.fround(a))), `${a}`);
    t.true(factsHold("float narrow", exactly(a), Rational.ZERO), `${a}`);
  }
});

test("the facts of a step hold all round the values that absorb it", (t) => {
  for (const step of [1, -1, 0.1, -0.75, 1 - 2 ** -40, 1 + 2 ** -40, 3])
    for (const centre of [0, 1, ...[20, 21, 22, 23, 24, 25, 26, 27].flatMap((e) => [2 ** e, -(2 ** e)])])
      for (const offset of [-3, -2, -1, 0, 1, 2, 4, 6]) {
        const a = exactly(Math.fround(centre * (1 + offset * 2 ** -24)));
        for (const [operator, b] of [
          ["float step", exactly(step)],
          ["float +", exactly(Math.fround(step))],
        ])
          t.true(factsHold(operator, a, b, { right: Linear.constant(b) }), `${a} ${operator} ${b}`);
      }
});

test("the neighbours of a number skip the gaps before infinity and NaN", (t) => {
  const { float } = FORMATS;
  const around = (value) => [valueBelow(float, value), valueAbove(float, value)];
  t.deepEqual(around(Rational.of(16777217)), [Rational.of(16777216), Rational.of(16777218)]);
  t.deepEqual(around(float.overflow), [float.largest, INFINITY]);
  t.deepEqual(around(NAN.plus(Rational.ONE)), [NAN, undefined]);
});
