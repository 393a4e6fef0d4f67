/** Trees and their leaves, against their values at enumerated points. */
import test from "ava";
import fc from "fast-check";
import { affineLeaves, ordinalLeaves } from "../../domains/ranking/ordinal.js";
import { DOMAINS } from "../../domains/registry.js";
import { Cell } from "../../domains/tree/cell.js";
import { Forest, piecesOf, valueAt } from "../../domains/tree/forest.js";
import { definedRegion, isDefined, RankingTrees } from "../../domains/tree/ranking.js";
import { Widening } from "../../domains/tree/widening.js";
import { Budget } from "../../src/engine/budget.js";
import { atLeast } from "../../src/math/constraint.js";
import { and, formulaOf, holdsAt } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { Rational } from "../../src/math/rational.js";
import { box, cube, formOver, grid, X, Y, Z } from "../math/arbitrary.js";

const variables = [X, Y];
const plane = grid.filter((point) => point.get(Z).isZero);
const form = formOver(variables);
const convex = fc.array(
  form.map((f) => atLeast(f)),
  { maxLength: 2 },
);
const ordinal = fc.array(form, { maxLength: 3 });
const within = (constraints, point) => holdsAt(and(constraints), point);

function holds(t, numRuns, ...property) {
  t.notThrows(() => fc.assert(fc.property(...property), { seed: 11, numRuns }));
}

const digits = (rank, point) => [3, 2, 1, 0].map((degree) => rank[degree]?.evaluate(point).ceiling() ?? 0n);
function isAtMost(a, b, point) {
  const [left, right] = [digits(a, point), digits(b, point)];
  const first = left.findIndex((digit, index) => digit !== right[index]);
  return first < 0 || left[first] < right[first];
}

/** Each stroke gives a cube a value. */
const painted = (forest, cell, first, strokes) =>
  strokes.reduce(
    (tree, [where, value]) => forest.mapAround(tree, cell, where, () => forest.leaf(value)),
    forest.leaf(first),
  );

for (const { domain } of DOMAINS) {
  const strokes = fc.array(fc.tuple(fc.oneof(convex, cube), fc.nat(2)), { maxLength: 4 });

  test(`${domain.name}: mapAround rewrites all of a cube, and no more if the nodes can express it`, (t) => {
    holds(t, 60, strokes, fc.oneof(convex, cube), (earlier, where) => {
      const [forest, cell] = [new Forest(domain, String), new Cell(box)];
      const before = painted(forest, cell, 0, earlier);
      const after = forest.mapAround(before, cell, where, (value) => forest.leaf(value + 10));
      const isExact = where.every((c) => c.isConvex && c.halves().every((half) => domain.expresses(half)));
      const isLawful = (tree) => !tree.test || (domain.expresses(tree.test) && isLawful(tree.yes) && isLawful(tree.no));
      const allowed = (point) => (within(where, point) ? [10] : isExact ? [0] : [0, 10]);
      return isLawful(after) && grid.every((p) => allowed(p).includes(valueAt(after, p) - valueAt(before, p)));
    });
  });

  test(`${domain.name}: map keeps values, equal leaves merge, and the pieces partition the cell`, (t) => {
    holds(t, 60, strokes, (list) => {
      const [forest, cell] = [new Forest(domain, String), new Cell(box)];
      const tree = painted(forest, cell, 0, list);
      const parity = forest.map(tree, cell, (value) => forest.leaf(value % 2));
      const pieces = piecesOf(tree, cell);
      const valuesAt = (point) => pieces.filter((piece) => within(piece.cell.cube, point)).map(({ value }) => value);
      return (
        forest.map(tree, cell, () => forest.leaf(7)) === forest.leaf(7) &&
        grid.every((p) => valueAt(parity, p) === valueAt(tree, p) % 2 && `${valuesAt(p)}` === `${valueAt(tree, p)}`)
      );
    });
  });
}

const rankValue = fc.oneof(
  fc.constantFrom("bottom", "top"),
  fc.array(form, { maxLength: 2 }).map((rank) => ({ rank })),
);
const rankStrokes = fc.array(fc.tuple(convex, rankValue), { maxLength: 2 });

function setting() {
  const trees = new RankingTrees(DOMAINS.at(-1).domain, ordinalLeaves, Budget.lasting());
  const cell = new Cell(box);
  return { trees, cell, paint: (strokes) => painted(trees.forest, cell, "bottom", strokes) };
}

const ORDERS = {
  computationalLeq: (a, b) => a === "bottom" || b === "top",
  approximationLeq: (_, b) => !isDefined(b),
};
for (const [order, isBelow] of Object.entries(ORDERS))
  test(`${order} holds exactly if it holds at every point`, (t) => {
    holds(t, 300, rankStrokes, rankStrokes, (first, more) => {
      const { trees, cell, paint } = setting();
      const [a, b] = [paint(first), paint([...first, ...more])];
      const pointwise = plane.every((point) => {
        const [left, right] = [valueAt(a, point), valueAt(b, point)];
        return isBelow(left, right) || (isDefined(left) && isDefined(right) && isAtMost(left.rank, right.rank, point));
      });
      return trees[order](a, b, cell) === pointwise;
    });
  });

test("a step backward is defined only where every successor is, and lies above each", (t) => {
  const move = fc.tuple(convex, form);
  holds(t, 120, rankStrokes, fc.array(move, { minLength: 1, maxLength: 2 }), (strokes, moves) => {
    const { trees, cell } = setting();
    const everywhere = new Cell([]);
    const target = painted(trees.forest, everywhere, { rank: [Linear.ONE] }, strokes);
    const successors = moves.map(([guard, value]) => [
      { guard, update: new Map([[X, value]]), steps: 1 },
      target,
      everywhere,
    ]);
    const before = trees.before(trees.bottom, { cell, variables }, successors);
    const region = formulaOf(definedRegion(before, cell));
    return plane.every((point) => {
      const here = valueAt(before, point);
      const exceeds = ([guard, value]) => {
        const next = new Map(point).set(X, value.evaluate(point));
        const there = valueAt(target, next);
        if (!within(guard, point) || !isDefined(there)) return !within(guard, point);
        const needed = [0, 1].map((i) => Linear.constant((there.rank[i] ?? Linear.ZERO).evaluate(next)).shifted(1 - i));
        return isAtMost(needed, here.rank, point);
      };
      return holdsAt(region, point) === isDefined(here) && (!isDefined(here) || moves.every(exceeds));
    });
  });
});

test("a late widening keeps a leaf or gives it up", (t) => {
  holds(t, 100, rankStrokes, rankStrokes, (first, second) => {
    const { trees, cell, paint } = setting();
    const old = paint(first);
    const widening = new Widening(trees, { cell, variables }, { degree: 0, slope: 1, allBorders: false });
    const widened = widening.apply(old, paint(second), 100);
    return plane.every((point) => ["top", valueAt(old, point)].includes(valueAt(widened, point)));
  });
});

for (const [leaves, rank] of [
  [affineLeaves, fc.array(formOver([X, Y, Z]), { maxLength: 1 })],
  [ordinalLeaves, fc.array(formOver([X, Y, Z]), { maxLength: 3 })],
])
  test(`${leaves.name}: a cover is non-negative, above its parts, and reads only the site's variables`, (t) => {
    const part = fc.record({ cube: convex, rank });
    holds(t, 150, convex, fc.boolean(), fc.array(part, { maxLength: 3 }), (walls, isBounded, given) => {
      const site = isBounded ? [...walls, ...box] : walls;
      const parts = given.map((own) => ({ ...own, cube: [...site, ...own.cube] }));
      const cover = leaves.cover({ cube: site, variables }, parts);
      if (!cover) return leaves === affineLeaves && !isBounded;
      const isRight = (point) =>
        cover.every((coefficient) => coefficient.evaluate(point).sign >= 0) &&
        parts.every((own) => !within(own.cube, point) || isAtMost(own.rank, cover, point));
      return cover.every((f) => !f.mentions(Z)) && grid.filter((point) => within(site, point)).every(isRight);
    });
  });

test("atMost implies the order of ordinals, also where coefficients are rounded up", (t) => {
  const halved = (rank) => rank.map((f) => f.times(Rational.of(1n, 2n)));
  holds(t, 200, ordinal.map(halved), ordinal.map(halved), (a, b) => {
    const claimed = ordinalLeaves.atMost(a, b);
    return plane.every((point) => !holdsAt(claimed, point) || isAtMost(a, b, point));
  });
});

test("only ordinal leaves cover a value that is chosen freely", (t) => {
  const covering = (leaves) => leaves.cover({ cube: [], variables }, [{ cube: [], rank: [Linear.variable(Z)] }]);
  t.is(covering(affineLeaves), undefined);
  t.deepEqual(covering(ordinalLeaves).map(String), ["0", "1"]);
});
