import test from "ava";
import fc from "fast-check";
import { intervals } from "../../domains/intervals.js";
import { octagons } from "../../domains/octagons.js";
import { polyhedra } from "../../domains/polyhedra.js";
import { DOMAINS } from "../../domains/registry.js";
import { range } from "../../src/collections.js";
import { Constraint } from "../../src/math/constraint.js";
import { and, formulaOf } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { Rational } from "../../src/math/rational.js";
import { entails, isFeasible } from "../../src/math/satisfy.js";
import { variableAt } from "../../src/math/variable.js";
import { c, check, holds, samples } from "./samples.js";

const integers = (count) => range(count).map((index) => variableAt(index, "integer"));
const [X, Y, Z] = integers(3);
const R = variableAt(3, "real");
const within = (v, low, high) => [c(">=", -low, [v, 1]), c(">=", high, [v, -1])];
const of = (domain, cube) => domain.assume(domain.top, cube);
const proves = (domain, value, cube) => entails(formulaOf(domain.describe(value)), and(cube));

for (const sort of ["integer", "real"]) {
  const { octagonalCube: cube, variables } = samples(sort, sort, sort, sort);
  const knows = (value, goal) => octagons.leq(value, of(octagons, [goal]));
  const best = (title, ...property) =>
    test(`${sort} octagons: ${title}`, (t) => t.notThrows(() => check(200, ...property)));

  best("closure finds every octagonal consequence", cube, cube, (given, goals) => {
    const value = of(octagons, given);
    return (
      octagons.isBottom(value) === !isFeasible(given) &&
      goals.every((goal) => knows(value, goal) === entails(and(given), goal))
    );
  });

  best("a join is the least octagon, and stays closed", cube, cube, cube, cube, (first, second, guard, goals) => {
    const [a, b] = [of(octagons, first), of(octagons, second)];
    const joined = octagons.join(a, b);
    return (
      goals.every((goal) => knows(joined, goal) === (knows(a, goal) && knows(b, goal))) &&
      [joined, octagons.widen(a, b)].every((value) => {
        const result = octagons.assume(value, guard.slice(0, 2));
        return goals.every((goal) => knows(result, goal) === proves(octagons, result, [goal]));
      })
    );
  });

  const variable = fc.constantFrom(...variables);
  const copy = fc.tuple(variable, fc.constantFrom(1, -1, 0), fc.nat(2)).map(([v, a, b]) => Linear.of([[v, a]], b));
  const copies = fc.array(fc.tuple(variable, copy), { maxLength: 3 }).map((pairs) => new Map(pairs));
  best("octagonal assignments are exact", cube, copies, cube, (given, update, goals) => {
    const value = octagons.assign(of(octagons, given), update);
    return goals.every((goal) => knows(value, goal) === entails(and(given), goal.substitute(update)));
  });
}

test("octagons keep relations through other guards and assignments", (t) => {
  const start = of(octagons, [...within(Z, 1, 5), c(">=", 0, [X, 1], [Y, -1])]);
  const summed = octagons.assign(start, new Map([[X, Linear.variable(X).plus(Linear.variable(Z))]]));
  t.true(proves(octagons, summed, [c(">=", -1, [X, 1], [Y, -1])]));
  t.true(
    proves(octagons, octagons.assume(start, [c(">=", 0, [X, 1], [Y, -1], [Z, -2])]), [c(">=", -2, [X, 1], [Y, -1])]),
  );
  t.true(octagons.isBottom(octagons.assume(start, [c(">=", 0, [X, -1], [Y, 1], [Z, -2])])));
});

test("intervals propagate bounds, strict for reals and rounded for integers", (t) => {
  const value = of(intervals, [c(">", 0, [R, 2], [X, -1]), c(">=", 0, [X, 2], [Y, -1]), ...within(Y, 5, 9)]);
  t.true(proves(intervals, value, [c(">=", -3, [X, 1]), c(">", -3, [R, 2])]));
});

for (const { domain } of DOMAINS) {
  test(`${domain.name}: 200 unrelated variables keep their bounds`, (t) => {
    const many = integers(200);
    const start = of(
      domain,
      many.flatMap((v) => within(v, 0, 1)),
    );
    const moved = domain.assign(start, new Map(many.map((v) => [v, Linear.variable(v).shifted(1)])));
    const joined = domain.join(start, moved);
    t.true(
      domain.leq(
        joined,
        of(
          domain,
          many.flatMap((v) => within(v, 0, 2)),
        ),
      ),
    );
    t.true(
      domain.leq(
        domain.widen(start, joined),
        of(
          domain,
          many.map((v) => c(">=", 0, [v, 1])),
        ),
      ),
    );
  });

  test(`${domain.name}: 20 bounded variables in one block`, (t) => {
    const many = integers(20);
    const box = (low, high) => many.flatMap((v) => within(v, low, high));
    const [a, b] = [0, 1].map((n) => of(domain, [...box(n, n + 3), c(">=", 50, ...many.map((v) => [v, -1]))]));
    const joined = domain.join(a, b);
    t.true([joined, domain.widen(a, joined), domain.forget(joined, [X])].every((above) => domain.leq(b, above)));
    t.true(domain.leq(joined, of(domain, box(0, 4))));
  });

  test(`${domain.name}: dense systems are handled soundly`, (t) => {
    const many = integers(12);
    const row = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 12, maxLength: 12 });
    const rows = fc.sample(row, { seed: 7, numRuns: 100 });
    const around = (centre, part) =>
      part.map((entries) => {
        const form = Linear.of(many.map((v, i) => [v, entries[i]]));
        return Constraint.of(form.shifted(form.evaluate(centre).negated()).shifted(20), ">=");
      });
    const centres = [0, 30].map((n) => new Map(many.map((v) => [v, Rational.of(n)])));
    const [a, b] = centres.map((centre, i) => of(domain, around(centre, rows.slice(50 * i, 50 * i + 50))));
    t.true(holds(domain, domain.forget(a, [X, Y, Z]))(centres[0]));
    t.true(centres.every(holds(domain, domain.widen(a, b))));
  });
}

test("polyhedra keep equalities through a weak join", (t) => {
  const [counter, double, ...many] = integers(22);
  const at = (n) => [
    ...many.flatMap((v) => within(v, n, n + 3)),
    c(">=", 50, ...[counter, ...many].map((v) => [v, -1])),
    c("==", -n, [counter, 1]),
    c("==", -2 * n, [double, 1]),
  ];
  t.true(polyhedra.join(of(polyhedra, at(0)), of(polyhedra, at(1))).entails(c("==", 0, [counter, 2], [double, -1])));
});
