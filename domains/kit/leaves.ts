/** The laws of a ranking leaf, whose functions are evaluated on a grid. Convergence is the business of the trees. */
import fc from "fast-check";
import { range } from "../../src/collections.js";
import type { Cube } from "../../src/math/constraint.js";
import { holdsAt, variablesOf } from "../../src/math/formula.js";
import type { Point } from "../../src/math/variable.js";
import type { Ordinal, RankingLeaf } from "../ranking/leaf.js";
import { type Complaint, changed, type Law, law, type Recipe, ready } from "./law.js";
import {
  cubeRecipe,
  inEverySpace,
  names,
  pointText,
  type Space,
  solves,
  updated,
  updateRecipe,
  variablesRecipe,
} from "./space.js";

/** The coefficients of an ordinal, the lowest first. */
type Height = readonly bigint[];

const heightOf = (ordinal: Ordinal, point: Point): Height => ordinal.map((form) => form.evaluate(point).ceiling());
const ordinalText = (ordinal: Ordinal): string => `[${ordinal.map((form) => form.toString(names)).join(", ")}]`;

function isAtMost(a: Height, b: Height): boolean {
  const gaps = range(Math.max(a.length, b.length)).map((degree) => (b[degree] ?? 0n) - (a[degree] ?? 0n));
  return (gaps.findLast((gap) => gap !== 0n) ?? 0n) >= 0n;
}

function lawsIn<R>(leaves: RankingLeaf<R>, space: Space): Law[] {
  const { grid, variables } = space;
  const text = (rank: R): string =>
    leaves
      .describe(rank)
      .map(({ cube, rank }) => `${ordinalText(rank)} on ${cubeRecipe(cube).text}`)
      .join(", ");
  const heights = (rank: R): ((point: Point) => Height) => {
    const pieces = leaves.describe(rank);
    return (point) => {
      const piece = pieces.find(({ cube }) => solves(cube, point));
      if (!piece) throw new Error(`describe gives ${text(rank)}, which leaves out ${pointText(point)}`);
      return heightOf(piece.rank, point);
    };
  };
  const shortfall = (name: string, rank: R, points: readonly Point[], needed: (point: Point) => Height): Complaint => {
    const height = heights(rank);
    const low = points.find((point) => !isAtMost(needed(point), height(point)));
    return low && `${name} must be at least [${needed(low)}] at ${pointText(low)}, but it is [${height(low)}]`;
  };
  const on = (cube: Cube): Point[] => grid.filter((point) => solves(cube, point));
  const zero = (): R => {
    const rank = leaves.of([]);
    if (rank === undefined) throw new Error("of([]) must give the function 0");
    return rank;
  };

  const ordinal = fc.oneof(fc.array(space.form, { maxLength: 1 }), fc.array(space.form, { maxLength: 3 }));
  const basic = ordinal.map(
    (forms): Recipe<R> => ({
      text: `(of(${ordinalText(forms)}) ?? of([]))`,
      make: () => leaves.of(forms) ?? zero(),
    }),
  );
  const joined = fc.tuple(basic, basic).map(
    ([a, b]): Recipe<R> => ({
      text: `(cover(everywhere, ${a.text}, ${b.text}) ?? of([]))`,
      make: () =>
        leaves.cover(
          { cube: [], variables },
          [a, b].map((part) => ({ cube: [], rank: part.make() })),
        ) ?? zero(),
    }),
  );
  const rank = fc.oneof({ withCrossShrink: true }, basic, joined);
  const [cube, update] = [space.cube.map((all) => cubeRecipe(all.slice(0, 3))), space.assignments.map(updateRecipe)];
  const [steps, degree] = [fc.integer({ min: 1, max: 3 }).map((n) => ready(n)), fc.nat(2).map((n) => ready(n))];
  const distance = space.form.map((form) => ready(form, form.toString(names)));
  const readable = fc.oneof(fc.constant(variables), space.subset).map(variablesRecipe);

  return [
    law(
      "of keeps the ordinal",
      { ordinal: ordinal.map((forms) => ready(forms, ordinalText(forms))) },
      ({ ordinal }) => {
        const made = ordinal.length === 0 ? zero() : leaves.of(ordinal);
        if (made === undefined) return undefined;
        const [height, wanted] = [heights(made), (point: Point): Height => heightOf(ordinal, point)];
        const off = grid.find(
          (point) => !isAtMost(height(point), wanted(point)) || !isAtMost(wanted(point), height(point)),
        );
        return off && `of(ordinal) must be [${wanted(off)}] at ${pointText(off)}, but it is [${height(off)}]`;
      },
    ),
    law("step pays for the steps", { a: rank, update, steps }, ({ a, update, steps }) => {
      const after = heights(a);
      return shortfall("step(a, update, steps)", leaves.step(a, update, steps), grid, (point) => {
        const [finite = 0n, ...higher] = after(updated(point, update));
        return [finite + BigInt(steps), ...higher];
      });
    }),
    law("atMost implies the order", { a: rank, b: rank }, ({ a, b }) => {
      const claim = leaves.atMost(a, b);
      return shortfall(
        "atMost(a, b) holds, so b",
        b,
        grid.filter((point) => holdsAt(claim, point)),
        heights(a),
      );
    }),
    law("atMost is reflexive", { a: rank }, ({ a }) => {
      const claim = leaves.atMost(a, a);
      const point = grid.find((candidate) => !holdsAt(claim, candidate));
      return point && `atMost(a, a) must hold at ${pointText(point)}`;
    }),
    law("cover lies above 0 and its parts", { site: cube, readable, a: rank, b: rank, onB: cube }, (given) => {
      const { site, readable, a, b, onB } = given;
      const parts = [
        { cube: site, rank: a },
        { cube: [...site, ...onB], rank: b },
      ];
      const own = site.filter(({ form }) => form.variables.every((variable) => readable.includes(variable)));
      const found = leaves.cover({ cube: own, variables: readable }, parts);
      if (found === undefined) return undefined;
      const read = leaves
        .describe(found)
        .flatMap(({ cube, rank }) => [...variablesOf(cube), ...rank.flatMap((form) => form.variables)]);
      if (!read.every((variable) => readable.includes(variable))) return `the cover reads too much: ${text(found)}`;
      return [{ cube: own, rank: zero() }, ...parts]
        .map(({ cube, rank }) => shortfall("the cover", found, on(cube), heights(rank)))
        .find((complaint) => complaint !== undefined);
    }),
    law("extrapolate gives a function or nothing", { a: rank, distance, degree }, ({ a, distance, degree }) => {
      const guess = leaves.extrapolate(a, distance, degree);
      return guess === undefined ? undefined : shortfall("the guess", guess, grid, heights(guess));
    }),
    law("operands stay as they are", { a: rank, b: rank, update, distance }, ({ a, b, update, distance }) =>
      changed(
        () => [a, b].map(text).join("; "),
        () => {
          leaves.step(a, update, 1);
          leaves.atMost(a, b);
          leaves.cover(
            { cube: [], variables },
            [a, b].map((part) => ({ cube: [], rank: part })),
          );
          leaves.extrapolate(a, distance, 0);
        },
      ),
    ),
  ];
}

export const leafLaws = <R>(leaves: RankingLeaf<R>): Law[] => inEverySpace((space) => lawsIn(leaves, space));
