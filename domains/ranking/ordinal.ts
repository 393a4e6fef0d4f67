/**
 * Affine and ordinal-valued ranking leaves (Urban and Miné, "An Abstract Domain to Infer Ordinal-Valued Ranking
 * Functions", 2014). An affine function is an ordinal of degree 0. No finite function bounds `x = ?; while (x > 0) x--;`,
 * but ω does.
 */
import { present, range } from "../../src/collections.js";
import { atLeast, atMost, below, type Constraint } from "../../src/math/constraint.js";
import { FarkasProblem, Template } from "../../src/math/farkas.js";
import { and, type Formula, or } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { entails, isFeasible, solutionOf } from "../../src/math/satisfy.js";
import type { Ordinal, Ranked, RankingLeaf, Site } from "./leaf.js";

const coefficient = (ordinal: Ordinal, degree: number): Linear => ordinal[degree] ?? Linear.ZERO;
const trimmed = (ordinal: Ordinal): Ordinal =>
  ordinal.slice(0, ordinal.findLastIndex((form) => !form.equals(Linear.ZERO)) + 1);

/** A coefficient decides the comparison once it is smaller by a whole unit, which also holds after rounding up. */
function ordinalAtMost(a: Ordinal, b: Ordinal): Formula {
  return range(Math.max(a.length, b.length)).reduce<Formula>((lower, degree) => {
    const [left, right] = [coefficient(a, degree), coefficient(b, degree)];
    return and([atMost(left, right), or([atMost(left.shifted(1), right), lower])]);
  }, and([]));
}

/** An affine function above every part, and as close to them as a linear program can tell. */
function affineCover({ cube, variables, meter }: Site, parts: readonly Ranked<Linear>[]): Linear | undefined {
  const all = [...parts, { cube, rank: Linear.ZERO }];
  const ready = all.find(
    ({ rank }) =>
      rank.variables.every((variable) => variables.includes(variable)) &&
      all.every((other) => other.rank.equals(rank) || entails(and(other.cube), atLeast(rank, other.rank), meter)),
  );
  if (ready) return ready.rank;

  const problem = new FarkasProblem(meter);
  const bound = problem.template(variables);
  for (const part of all) problem.requireNonNegative(part.cube, bound.minus(Template.of(part.rank)));
  const heights = parts.map((part) => bound.at(solutionOf(and(part.cube), meter) ?? new Map()));
  const tilts = parts.flatMap(({ rank }) =>
    [...bound.coefficients].map(([v, slope]) => slope.shifted(rank.coefficient(v).negated())),
  );
  const solution = problem.solve([problem.size(tilts), Linear.sum(heights)]);
  return solution && bound.instance(solution);
}

/** Covers from the top coefficient down. A coefficient without an affine bound carries one into the next. */
function coverUpTo(site: Site, parts: readonly Ranked<Ordinal>[], degree: number): Ordinal | undefined {
  const leading = affineCover(
    site,
    parts.map(({ cube, rank }) => ({ cube, rank: coefficient(rank, degree) })),
  );
  if (!leading || degree === 0) return leading && [leading];
  const tie = (rank: Ordinal): Constraint => below(leading, coefficient(rank, degree).shifted(1));
  const tied = parts
    .map(({ cube, rank }) => ({ cube: [...cube, tie(rank)], rank }))
    .filter(({ cube }) => isFeasible(cube, site.meter));
  const lower = coverUpTo(site, tied, degree - 1);
  return lower ? [...lower, leading] : [...range(degree).map(() => Linear.ZERO), leading.shifted(1)];
}

function ordinalsUpTo(maxDegree: number, name: string): RankingLeaf<Ordinal> {
  const of = (ordinal: Ordinal): Ordinal | undefined =>
    trimmed(ordinal).length > maxDegree + 1 ? undefined : trimmed(ordinal);
  return {
    name,
    of,
    describe: (rank) => [{ cube: [], rank }],
    step: (rank, update, steps) =>
      range(Math.max(1, rank.length)).map((degree) =>
        coefficient(rank, degree)
          .substitute(update)
          .shifted(degree === 0 ? steps : 0),
      ),
    atMost: ordinalAtMost,
    cover(site, parts) {
      const length = Math.max(1, ...parts.map(({ rank }) => rank.length));
      return of(coverUpTo(site, parts, length - 1) ?? [...range(length).map(() => Linear.ZERO), Linear.ONE]);
    },
    extrapolate: (rank, distance, degree) =>
      of(
        range(Math.max(rank.length, degree + 1)).map((index) =>
          index < degree
            ? Linear.ZERO
            : index > degree
              ? present(rank[index])
              : coefficient(rank, index).plus(distance),
        ),
      ),
  };
}

const MAX_DEGREE = 12;

export const affineLeaves: RankingLeaf<Ordinal> = ordinalsUpTo(0, "affine");
export const ordinalLeaves: RankingLeaf<Ordinal> = ordinalsUpTo(MAX_DEGREE, "ordinal");
