import test from "ava";
import fc from "fast-check";
import { above, atLeast, atMost, below, Constraint, equal } from "../../src/math/constraint.js";
import { gist, tidy, withoutRedundancy } from "../../src/math/cube.js";
import { FarkasProblem, Template } from "../../src/math/farkas.js";
import { and, formulaOf, formulaText, holdsAt } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { project, shadowOf } from "../../src/math/projection.js";
import { Rational } from "../../src/math/rational.js";
import { casesOf, difference, intersection, simplify } from "../../src/math/region.js";
import { decide } from "../../src/math/satisfy.js";
import { Simplex } from "../../src/math/simplex.js";
import { variableAt } from "../../src/math/variable.js";
import { axis, box, cube, formOver, formula, grid, X, Y, Z } from "./arbitrary.js";

const check = (t, property, numRuns = 250) => t.notThrows(() => fc.assert(property, { seed: 7, numRuns }));
const [x, y] = [X, Y].map(Linear.variable);
const sameOnGrid = (a, b) => grid.every((point) => holdsAt(a, point) === holdsAt(b, point));
const region = fc.array(cube, { maxLength: 3 });

test("a bounded formula is satisfiable exactly when a grid point satisfies it", (t) => {
  const agrees = (f) => {
    const outcome = decide(and([f, ...box]));
    return typeof outcome === "string"
      ? outcome === "unsatisfiable" && !grid.some((p) => holdsAt(f, p))
      : holdsAt(f, outcome);
  };
  check(t, fc.property(formula, agrees), 600);
});

test("an unbounded formula is decided, with an integer solution", (t) => {
  const agrees = (f) => {
    const outcome = decide(f);
    if (typeof outcome === "string") return outcome === "unsatisfiable" && !grid.some((p) => holdsAt(f, p));
    return holdsAt(f, outcome) && [...outcome.values()].every((value) => value.isInteger);
  };
  check(t, fc.property(formula, agrees), 600);
});

test("strict constraints over the reals are exact", (t) => {
  const [a, b] = [0, 1].map((index) => Linear.variable(variableAt(index, "real")));
  const open = and([above(a), below(a, b), below(b.times(1000), Linear.ONE)]);
  t.true(holdsAt(open, decide(open)));
  t.is(decide(and([above(a, b), atMost(a.plus(b)), atLeast(b)])), "unsatisfiable");
});

test("the optimum is attained and cannot be beaten", (t) => {
  const reals = [0, 1, 2].map((index) => variableAt(index, "real"));
  const optimal = (forms, objective) => {
    const constraints = forms.map((form) => atLeast(form));
    const simplex = Simplex.feasible(constraints);
    if (!simplex) return true;
    const best = simplex.maximize(objective);
    const reaching = (bound) => Simplex.feasible([...constraints, bound]) !== undefined;
    if (!best) return reaching(above(objective, Linear.constant(10n ** 9n)));
    return reaching(equal(objective, Linear.constant(best))) && !reaching(above(objective, Linear.constant(best)));
  };
  check(t, fc.property(fc.array(formOver(reals), { maxLength: 7 }), formOver(reals), optimal));
});

test("simplifying a cube keeps its points", (t) => {
  const keeps = (c) =>
    [tidy(c), withoutRedundancy(c), gist(c, and(box))].every((short) => sameOnGrid(and(c), and(short)));
  check(t, fc.property(cube, keeps));
});

test("projection agrees with trying every value", (t) => {
  const agrees = (c) => {
    const hidden = (variable) => variable === Z;
    const [under, over] = [project(and([...c, ...box]), hidden), shadowOf([...c, ...box], hidden)];
    return grid.every((point) => {
      const truth = axis.some((z) => holdsAt(and(c), new Map(point).set(Z, z)));
      const [inner, outer] = [formulaOf(under.region), and(over.cube)].map((f) => holdsAt(f, point));
      return truth ? outer && (inner || !under.complete) : !inner && !(outer && over.exact);
    });
  };
  check(t, fc.property(cube, agrees));
});

test("region operations are exact", (t) => {
  const exact = (a, b) => {
    const [inA, inB] = [a, b].map((r) => grid.map((p) => holdsAt(formulaOf(r), p)));
    const matches = (r, expected) => grid.every((p, i) => holdsAt(formulaOf(r), p) === expected(i));
    return (
      matches(intersection(a, b), (i) => inA[i] && inB[i]) &&
      matches(difference(a, b), (i) => inA[i] && !inB[i]) &&
      matches(simplify(a), (i) => inA[i])
    );
  };
  check(t, fc.property(region, region, exact), 80);
  check(
    t,
    fc.property(formula, (f) => sameOnGrid(f, formulaOf(casesOf(f)))),
    80,
  );
});

test("a region is written as a person would write it", (t) => {
  const text = (r) => formulaText(formulaOf(simplify(r)), (variable) => (variable === X ? "x" : "y"));
  t.is(text([[atMost(x)], [above(x), below(x, y)], [above(x), below(x.shifted(3), y)]]), "x <= 0 || x < y");
  t.is(text([[equal(x)], [atLeast(x.shifted(-2)), Constraint.multiple(x, 2n)]]), "x >= 0 && x % 2 == 0");
  t.is(text([[below(x)], [equal(x)], [above(x)]]), "true");
});

test("Farkas' lemma finds the least upper bound, and none where there is none", (t) => {
  const bound = (premise) => {
    const problem = new FarkasProblem();
    const template = problem.template([X]);
    problem.requireNonNegative(premise, template.minus(Template.of(y)));
    const solution = problem.solve([template.constant, problem.size(template.coefficients.values())]);
    return solution && template.instance(solution);
  };
  t.true(bound([atMost(y, x.times(2).shifted(3))]).equals(Linear.of([[X, 2]], Rational.of(3))));
  t.is(bound([atLeast(y, x)]), undefined);
});
