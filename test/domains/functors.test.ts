import test from "ava";
import fc from "fast-check";
import { congruenceValues } from "../../domains/congruences.js";
import { decisionsOf } from "../../domains/disjunctive/decisions.js";
import { counterexampleTo } from "../../domains/kit/law.js";
import { relationalLaws } from "../../domains/kit/relational.js";
import { buildDomain, DomainSyntaxError, domainMatrix, externalNames, parseDomain } from "../../domains/registry.js";
import { fitted } from "../../src/engine/lattice.js";
import { atLeast, atMost, Constraint, equal } from "../../src/math/constraint.js";
import { formulaOf, formulaText } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { Rational } from "../../src/math/rational.js";
import { variableNames } from "../../src/program/program.js";
import { parse } from "../support/parse.js";

const RUNS = 6;
const domainOf = (text, externals?) => buildDomain(parseDomain(text), externals);
const [x, y, n] = [Linear.variable(0), Linear.variable(2), Linear.constant];
const textOf = (domain, value) => formulaText(formulaOf(domain.describe(value)), (v) => (v === 0 ? "x" : "y"));
const BRANCHING = parse(`void f(int x, int y, int z) {
  while (z > 0) { if (x <= 0) { if (y > x) z--; } if (y % 2 == 0) x++; if (z == 1) y++; }
}`);

test("an expression is the name of its domain", (t) => {
  for (const text of [...domainMatrix(), "branch-tree(octagons, 2)"]) t.is(domainOf(text).name, text);
});

test("other names are external", (t) => {
  const expression = parseDomain(" product( ./my domain.js, branch-tree(product(@a/b, ./my domain.js), 1)) ");
  t.deepEqual(externalNames(expression), ["./my domain.js", "@a/b"]);
  t.is(domainOf("branch-tree(mine)", new Map([["mine", domainOf("octagons")]])).name, "branch-tree(octagons)");
  t.throws(() => domainOf("constructor"), { message: /no domain named 'constructor'/ });
});

test("a syntax error has a column and a cause", (t) => {
  for (const [text, column, message] of [
    ["", 1, /expected a domain, found the end/],
    ["product(intervals)", 18, /expected ','.*product\(D1, D2\)/],
    ["branch-tree", 12, /expected '\('/],
    ["branch-tree(octagons, 99)", 23, /a depth from 0 to 12/],
    ["branch-tree(3)", 13, /expected a domain/],
    ["tree(octagons)", 1, /one of product, branch-tree/],
    ["octagons)", 9, /expected the end/],
    ["branch-tree(".repeat(5000), 205, /levels of nesting/],
  ])
    t.is(t.throws(() => parseDomain(text), { instanceOf: DomainSyntaxError, message }).column, column);
});

for (const text of domainMatrix().filter((expression) => expression.includes("(")))
  test(`${text} keeps the laws when it has a program's tests`, (t) => {
    for (const law of relationalLaws(fitted(domainOf(text), BRANCHING)))
      t.is(counterexampleTo(law, RUNS, 1978), undefined, law.title);
  });

test("congruences meet exactly", (t) => {
  const { meet, leq, constant, add, satisfying } = congruenceValues;
  const set = fc
    .tuple(fc.bigInt(0n, 12n), fc.integer({ min: -12, max: 12 }))
    .map(([modulus, start]) => add(satisfying("multiple", modulus), constant(Rational.of(start))));
  const numbers = Array.from({ length: 300 }, (_, index) => constant(Rational.of(index - 150)));
  const isExact = (a, b) => numbers.every((k) => leq(k, meet(a, b)) === (leq(k, a) && leq(k, b)));
  t.notThrows(() => fc.assert(fc.property(set, set, isExact), { seed: 1 }));
});

test("a product reduces in both directions", (t) => {
  const domain = domainOf("product(intervals, congruences)");
  const between = (low, high) =>
    domain.assume(domain.top, [atLeast(x, n(low)), atMost(x, n(high)), Constraint.multiple(x, 4n)]);
  t.true(domain.isBottom(between(1, 3)));
  t.is(textOf(domainOf("intervals"), between(1, 7)[0]), "x == 4");
  t.is(textOf(domainOf("congruences"), between(1, 7)[1]), "x == 4");
});

test("a constraint tree keeps a union apart, down to its depth", (t) => {
  const unionIn = (domain) =>
    [0, 5].map((k) => domain.assume(domain.top, [equal(x, n(k)), equal(y, n(k))])).reduce((a, b) => domain.join(a, b));
  const hasGap = (domain) => domain.isBottom(domain.assume(unionIn(domain), [equal(x, n(2))]));
  t.true(hasGap(domainOf("constraint-tree(intervals)")));
  t.false(hasGap(domainOf("constraint-tree(intervals, 0)")));
});

test("decisions are the if tests, and know what encloses them", (t) => {
  const names = variableNames(BRANCHING);
  const decisions = new Map(decisionsOf(BRANCHING).map(({ test, under }) => [test.toString(names), under]));
  t.true(decisions.get("x < y").some((outcome) => outcome.toString(names) === "x <= 0"));
  t.true(decisions.has("y % 2 == 0"));
  t.deepEqual(decisionsOf(parse("void f(int x) { while (x > 0) { assert(x != 7); x--; } }")), []);
});

test("any sequence of words is read as an expression, or refused with a column", (t) => {
  const word = fc.constantFrom("product", "branch-tree", "intervals", "./a.js", "constructor", "(", ")", ",", "3", " ");
  for (const words of fc.sample(fc.array(word, { maxLength: 9 }), { seed: 1, numRuns: 2000 })) {
    const text = words.join("");
    try {
      parseDomain(text);
    } catch (error) {
      t.true(error instanceof DomainSyntaxError && error.column <= text.length + 1, text);
    }
  }
});
