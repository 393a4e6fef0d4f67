import test from "ava";
import fc from "fast-check";
import { atLeast, Constraint, equal } from "../../src/math/constraint.js";
import { cubeKey, EMPTY_CUBE } from "../../src/math/cube.js";
import { and, holdsAt } from "../../src/math/formula.js";
import { integerHull } from "../../src/math/integer-hull.js";
import { Linear } from "../../src/math/linear.js";
import { Rational } from "../../src/math/rational.js";
import { entails } from "../../src/math/satisfy.js";
import { Simplex } from "../../src/math/simplex.js";
import { variableAt } from "../../src/math/variable.js";
import { box, cube, formOver, grid, X, Y, Z } from "./arbitrary.js";

const R = variableAt(3, "real");
const form = (constant, ...coefficients) =>
  Linear.of(
    coefficients.map((coefficient, index) => [[X, Y, Z, R][index], coefficient]),
    constant,
  );
const row = (...numbers) => atLeast(form(...numbers));
const least = (constraints, objective) => `${Simplex.feasible(constraints)?.minimize(objective)}`;
const areEquivalent = (a, b) => entails(and(a), and(b)) && entails(and(b), and(a));

test("the hull of a bounded cube has its solutions, and its optimum in every direction", (t) => {
  const property = fc.property(cube, formOver([X, Y, Z]), (constraints, objective) => {
    const bounded = [...box, ...constraints];
    const hull = integerHull(bounded);
    const solutionsOf = (parts) => grid.filter((point) => holdsAt(and(parts), point));
    t.deepEqual(solutionsOf(hull), solutionsOf(bounded));
    const values = solutionsOf(bounded).map((point) => objective.evaluate(point));
    t.is(least(hull, objective), `${values.length > 0 ? values.reduce((a, b) => a.min(b)) : undefined}`);
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test("unbounded cubes with real variables keep their solutions", (t) => {
  const mixed = fc
    .tuple(formOver([X, Y, R]), fc.constantFrom(">=", ">=", ">", "=="))
    .map(([left, relation]) => Constraint.of(left, relation));
  const property = fc.property(cube, fc.array(mixed, { maxLength: 3 }), (whole, rest) => {
    const constraints = [...whole.slice(rest.length), ...rest];
    t.true(areEquivalent(integerHull(constraints), constraints));
  });
  fc.assert(property, { seed: 2, numRuns: 200 });
});

test("a wedge loses its fractional tip", (t) => {
  const wedge = [row(0, 1, -1), row(-1, 1, 1)];
  t.is(cubeKey(integerHull(wedge)), cubeKey([...wedge, row(-1, 1)]));
});

test("an octagon gets a cut that no octagon can express", (t) => {
  const octagon = [row(2, -1, -1, 0), row(3, -1, 0, -1), row(4, 0, -1, -1)];
  t.is(cubeKey(integerHull(octagon)), cubeKey([...octagon, row(4, -1, -1, -1)]));
});

test("equalities and congruences move the bounds onto their lattice", (t) => {
  t.is(least(integerHull([equal(form(0, 3, -2)), row(-1, 1)]), form(0, 1)), "2");
  t.is(least(integerHull([Constraint.multiple(form(1, 1), 5n), row(0, 1)]), form(0, 1)), "4");
});

test("a cube without an integer point becomes empty", (t) => {
  t.deepEqual(integerHull([row(-1, 3, -1), row(2, -3, -1), row(0, 0, 1)]), EMPTY_CUBE);
});

test("real variables are not rounded, but gain from the integers beside them", (t) => {
  const vee = [row(1, -2, 0, 0, 3), row(-1, 2, 0, 0, 3)];
  t.is(least(vee, Linear.variable(R)), "0");
  t.is(least(integerHull(vee), Linear.variable(R)), "1/3");
});

test("a cube too large for its hull still has its bounds rounded", (t) => {
  const [hub, ...spokes] = Array.from({ length: 14 }, (_, index) => Linear.variable(variableAt(index, "integer")));
  const star = spokes.flatMap((spoke) => [atLeast(hub, spoke), atLeast(hub.plus(spoke), Linear.ONE)]);
  t.is(least(integerHull(star), hub), "1");
});

test("the work stays bounded on large coefficients", (t) => {
  const thin = [row(-7, 100003, -99991, 17), row(-11, -70001, 90001, -31), row(5, 13, -1009, 50021), row(-1, 1)];
  let work = 0;
  const hull = integerHull(thin, { spend: (units) => (work += units) });
  t.true(work < 60_000);
  const inside = new Map([X, Y, Z].map((v, index) => [v, Rational.of([1000, 900, 100][index])]));
  t.true(holdsAt(and(thin), inside) && holdsAt(and(hull), inside));
});
