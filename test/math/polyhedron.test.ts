import test from "ava";
import fc from "fast-check";
import { range } from "../../src/collections.js";
import { Constraint, equal } from "../../src/math/constraint.js";
import { halvesOf, substituteCube } from "../../src/math/cube.js";
import { dualOf, minimised } from "../../src/math/double-description.js";
import { and } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { Block } from "../../src/math/polyhedra/block.js";
import { Space } from "../../src/math/polyhedra/space.js";
import { Polyhedron } from "../../src/math/polyhedron.js";
import { shadowOf } from "../../src/math/projection.js";
import { entails, isFeasible } from "../../src/math/satisfy.js";
import { variableAt } from "../../src/math/variable.js";
import { c, check, samples } from "../domains/samples.js";

const { variables, convexCube, assignments, subset } = samples("real", "real", "real", "real");
const [R, S] = variables;
const [I, J] = [0, 1].map((index) => variableAt(index, "integer"));
const equivalent = (a, b) => entails(and(a), and(b)) && entails(and(b), and(a));
const isMinimal = (cube) => cube.every((x) => !entails(and(cube.filter((other) => other !== x)), x));
const same = (a, b) => a.leq(b) && b.leq(a);
const closure = (cube) => cube.map((x) => (x.relation === ">" ? Constraint.of(x.form, ">=") : x));
const feasibleCube = convexCube.filter((cube) => isFeasible(cube));
const exact = (title, ...property) => test(title, (t) => t.notThrows(() => check(200, ...property)));

exact("constraints are equivalent to the input, and none is redundant", convexCube, convexCube, (first, second) => {
  const { constraints, isEmpty } = Polyhedron.of(first).assume(second);
  const cube = [...first, ...second];
  return isEmpty === !isFeasible(cube) && equivalent(constraints, cube) && isMinimal(constraints);
});

exact("inclusion, entailment and meet are exact", convexCube, convexCube, (first, second) => {
  const [a, b] = [Polyhedron.of(first), Polyhedron.of(second)];
  return (
    a.leq(b) === entails(and(first), and(second)) &&
    second.every((constraint) => a.entails(constraint) === entails(and(first), constraint)) &&
    equivalent(a.meet(b).constraints, [...first, ...second])
  );
});

exact("forget is the projection", convexCube, convexCube, subset, (first, second, hidden) =>
  [[...first, ...second], closure([...first, ...second].filter(({ relation }) => relation !== "=="))].every((cube) =>
    equivalent(Polyhedron.of(cube).forget(hidden).constraints, shadowOf(cube, (v) => hidden.includes(v)).cube),
  ),
);

exact("assign is the image", convexCube, assignments, (cube, update) => {
  const aging = new Map([...update.keys()].map((v) => [v, Linear.variable(v + 100)]));
  const links = [...update].map(([v, form]) => equal(Linear.variable(v), form.substitute(aging)));
  const image = shadowOf([...substituteCube(cube, aging), ...links], (v) => v >= 100).cube;
  return equivalent(Polyhedron.of(cube).assign(update).constraints, image);
});

/** The constraints of what the generators span. */
function spannedBy({ vertices, rays, lines }) {
  const space = new Space(variables);
  const vectors = (points, weight) => points.map((point) => space.vectorOf(Linear.of(point, weight)));
  return space.constraintsOf({ lines: vectors(lines, 0), rays: [...vectors(vertices, 1), ...vectors(rays, 0)] });
}

exact("generators span the closure", feasibleCube, (cube) => {
  return equivalent(spannedBy(Polyhedron.of(cube).generators(variables)), closure(cube));
});

exact("a join is minimal, and its closure is the convex hull", feasibleCube, feasibleCube, (first, second) => {
  const [a, b] = [Polyhedron.of(first), Polyhedron.of(second)];
  const both = (kind) => [a, b].flatMap((side) => side.generators(variables)[kind]);
  const pooled = { vertices: both("vertices"), rays: both("rays"), lines: both("lines") };
  const { constraints } = a.join(b);
  return (
    equivalent(closure(constraints), spannedBy(pooled)) &&
    isMinimal(constraints) &&
    [first, second].every((cube) => entails(and(cube), and(constraints)))
  );
});

exact("the simplex and the generators give the same suprema", feasibleCube, convexCube, (cube, goals) => {
  const constraints = halvesOf(cube);
  const block = new Block(constraints);
  const blind = new Block(constraints, { space: block.space, generators: "too many" });
  const text = (bound) => `${bound?.value} ${bound?.strict}`;
  return goals
    .map(({ form }) => form.restrictedTo((v) => block.variables.includes(v)))
    .every((form) => text(block.supremum(form)) === text(blind.supremum(form)));
});

const vector = fc.array(fc.bigInt({ min: -2n, max: 2n }), { minLength: 4, maxLength: 4 });
const cone = fc.record({ lines: fc.array(vector, { maxLength: 2 }), rays: fc.array(vector, { maxLength: 9 }) });
exact("converting twice and minimising agree in size", cone, (given) => {
  const size = ({ lines, rays }) => `${lines.length} ${rays.length}`;
  const dual = dualOf(given, 4);
  const least = minimised(given, dual);
  return size(least) === size(dualOf(dual, 4)) && size(dualOf(least, 4)) === size(dual);
});

test("a square has four vertices, and a projection of it two", (t) => {
  const square = Polyhedron.of([I, J].flatMap((v) => [c(">=", 0, [v, 1]), c(">=", 1, [v, -1])]));
  const texts = ({ vertices }) => vertices.map((point) => [...point.values()].join()).sort();
  t.deepEqual(texts(square.generators()), ["0,0", "0,1", "1,0", "1,1"]);
  t.deepEqual(texts(square.generators([J])), ["0", "1"]);
  t.deepEqual(Polyhedron.EMPTY.generators(), { vertices: [], rays: [], lines: [] });
});

test("a join keeps a missing corner out", (t) => {
  const [upper, right] = [
    Polyhedron.of([c("==", 0, [R, 1]), c(">", 0, [S, 1])]),
    Polyhedron.of([c("==", 0, [S, 1]), c(">", 0, [R, 1])]),
  ];
  const quadrant = Polyhedron.of([c(">=", 0, [R, 1]), c(">=", 0, [S, 1]), c(">", 0, [R, 1], [S, 1])]);
  t.true(same(upper.join(right), quadrant));
});

test("guards tighten what they imply for integers", (t) => {
  const diagonal = Polyhedron.of([c("==", 0, [I, 1], [J, -1])]);
  t.true(diagonal.assume([c("==", -1, [I, 1], [J, 1])]).isEmpty);
  t.true(diagonal.assume([c(">=", -1, [I, 1], [J, 1])]).leq(Polyhedron.of([c(">=", -1, [I, 1])])));
  t.true(
    Polyhedron.of([c("==", -3, [I, 1]), c(">=", 0, [J, 1])]).assume([Constraint.multiple(Linear.variable(I), 2n)])
      .isEmpty,
  );
});

test("widening does not depend on how equalities are written", (t) => {
  const at = (i, j) => Polyhedron.of([c("==", -i, [I, 1]), c("==", -j, [J, 1])]);
  const ray = Polyhedron.of([c("==", 0, [I, 2], [J, -1]), c(">=", 0, [I, 1])]);
  t.true(same(at(0, 0).widen(at(1, 2)).widen(at(2, 4)), ray));
  const segment = at(0, 0).join(at(1, 0));
  const triangle = segment.join(at(1, 1));
  t.true(same(segment.widen(triangle), triangle));
});

test("too many generators are not listed", (t) => {
  const many = range(20).map((index) => variableAt(index, "integer"));
  const box = Polyhedron.of(many.flatMap((v) => [c(">=", 1, [v, 1]), c(">=", 1, [v, -1])]));
  t.is(box.generators(), undefined);
});
