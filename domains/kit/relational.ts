/** The laws of a relational domain. Each operation runs on an abstract value and on concrete states side by side. */
import fc from "fast-check";
import type { NumericDomain } from "../../src/engine/lattice.js";
import type { Cube } from "../../src/math/constraint.js";
import { formulaOf, formulaText, holdsAt, variablesOf } from "../../src/math/formula.js";
import type { Substitution } from "../../src/math/linear.js";
import type { Point } from "../../src/math/variable.js";
import { covering, divergence, latticeLaws } from "./lattice.js";
import { changed, type Law, law, type Recipe, ready, type Sample, type Semantics, trimmed, uncovered } from "./law.js";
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

type States<T> = Sample<T, Point>;

const assumed = <T>(domain: NumericDomain<T>, { value, members }: States<T>, cube: Cube): States<T> => ({
  value: domain.assume(value, cube),
  members: members.filter((point) => solves(cube, point)),
});

const assigned = <T>(domain: NumericDomain<T>, { value, members }: States<T>, update: Substitution): States<T> => ({
  value: domain.assign(value, update),
  members: members.map((point) => updated(point, update)),
});

function semanticsOf<T>(domain: NumericDomain<T>, { grid, cube, assignments }: Space): Semantics<T, Point> {
  const admits = (value: T): ((point: Point) => boolean) => {
    const formula = formulaOf(domain.isBottom(value) ? [] : domain.describe(value));
    return (point) => holdsAt(formula, point);
  };
  const basic = cube.map(
    (constraints): Recipe<States<T>> => ({
      text: constraints.length === 0 ? "top" : `assume(top, ${cubeRecipe(constraints).text})`,
      make: () => assumed(domain, { value: domain.top, members: grid }, constraints),
    }),
  );
  const combined = fc.tuple(fc.constantFrom("join", "widen"), basic, basic).map(([key, a, b]) => ({
    text: `${key}(${a.text}, ${b.text})`,
    make: () => covering(domain, key, a.make(), b.make()),
  }));
  const moved = fc.tuple(basic, assignments).map(([a, update]) => ({
    text: `assign(${a.text}, ${updateRecipe(update).text})`,
    make: () => assigned(domain, a.make(), update),
  }));
  return {
    lattice: domain,
    samples: fc.oneof({ withCrossShrink: true }, basic, combined, combined, moved).map((r) => trimmed(admits, r)),
    admits,
    elementText: pointText,
    valueText: (value) => (domain.isBottom(value) ? "no state" : formulaText(formulaOf(domain.describe(value)), names)),
  };
}

function lawsIn<T>(domain: NumericDomain<T>, space: Space): Law[] {
  const semantics = semanticsOf(domain, space);
  const { samples, admits, valueText } = semantics;
  const [cube, update] = [space.cube.map(cubeRecipe), space.assignments.map(updateRecipe)];
  const hidden = space.subset.map(variablesRecipe);
  const loop = fc.array(fc.tuple(space.cube, space.assignments), { minLength: 1, maxLength: 3 }).map((branches) => {
    const texts = branches.map(([guard, body]) => `${cubeRecipe(guard).text} -> ${updateRecipe(body).text}`);
    return ready(branches, texts.join(" or "));
  });
  return [
    law("top holds every state", {}, () => uncovered(semantics, "top", { value: domain.top, members: space.grid })),
    ...latticeLaws(semantics),
    law("assume keeps the solutions", { a: samples, cube }, ({ a, cube }) =>
      uncovered(semantics, "assume(a, cube)", assumed(domain, a, cube)),
    ),
    law("assume is exact on what the domain expresses", { a: samples, cube }, ({ a, cube }) => {
      const expressed = cube.filter((constraint) => domain.expresses(constraint));
      const kept = space.grid.filter(admits(domain.assume(a.value, cube))).find((point) => !solves(expressed, point));
      return kept && `it expresses ${cubeRecipe(expressed).text}, but assume(a, cube) allows ${pointText(kept)}`;
    }),
    law("assign covers the image", { a: samples, update }, ({ a, update }) =>
      uncovered(semantics, "assign(a, update)", assigned(domain, a, update)),
    ),
    law("forget frees the variables", { a: samples, hidden }, ({ a, hidden }) => {
      const value = domain.forget(a.value, hidden);
      const left = [...variablesOf(domain.describe(value).flat())].find((variable) => hidden.includes(variable));
      if (left !== undefined) return `forget(a, hidden) still speaks of ${names(left)}: ${valueText(value)}`;
      if (!domain.leq(a.value, value)) return "leq(a, forget(a, hidden)) must be true";
      return uncovered(semantics, "forget(a, hidden)", { value, members: a.members });
    }),
    law("widening converges", { start: samples, loop }, ({ start, loop }) =>
      divergence(domain, start.value, (value) =>
        loop
          .map(([guard, body]) => domain.assign(domain.assume(value, guard), body))
          .reduce((a, b) => domain.join(a, b)),
      ),
    ),
    law(
      "operands stay as they are",
      { a: samples, b: samples, cube, update, hidden },
      ({ a, b, cube, update, hidden }) =>
        changed(
          () => [a.value, b.value, domain.top].map(valueText).join("; "),
          () => {
            for (const key of ["join", "meet", "widen", "leq"] as const) domain[key](a.value, b.value);
            domain.assume(a.value, cube);
            domain.assign(a.value, update);
            domain.forget(a.value, hidden);
          },
        ),
    ),
  ];
}

export const relationalLaws = <T>(domain: NumericDomain<T>): Law[] => inEverySpace((space) => lawsIn(domain, space));
