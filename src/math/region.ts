/** Unions of cubes: exact set operations, and the short form in which a person would write them. */
import { distinctBy } from "../collections.js";
import { Constraint, type Cube } from "./constraint.js";
import { cubeKey, EMPTY_CUBE, halvesOf, tidy } from "./cube.js";
import { and, type Formula, formulaOf, implicantAt, not, or, type Region } from "./formula.js";
import { decide, entails, isFeasible, isUnsatisfiable } from "./satisfy.js";
import type { Meter } from "./simplex.js";

const MANY_CASES = 32;

/** One case around each solution that no earlier case holds. Where cases overlap, there are far fewer of these. */
function casesBySolutions(formula: Formula, meter?: Meter): Cube[] | undefined {
  const cases: Cube[] = [];
  while (cases.length < 8 * MANY_CASES) {
    const solution = decide(and([formula, not(formulaOf(cases))]), meter);
    if (typeof solution === "string") return solution === "unsatisfiable" ? cases : undefined;
    cases.push(tidy(implicantAt(formula, solution)));
  }
  return undefined;
}

/** The formula's cases within a cube, each including that cube. Cases without a solution are left out. */
export function casesOf(formula: Formula, within: Cube = [], meter?: Meter): Cube[] {
  const conjuncts = formula.kind === "and" ? formula.parts : [formula];
  const base = tidy([...within, ...conjuncts.filter((part) => part.kind === "constraint")]);
  if (base === EMPTY_CUBE || !isFeasible(base, meter)) return [];
  let cases: Cube[] = [base];
  let hasEnumerated = false;
  for (const disjunction of conjuncts) {
    if (disjunction.kind === "constraint") continue;
    cases = cases.flatMap((cube) => {
      const found: Cube[] = [];
      const excluded: Constraint[] = [];
      for (const part of disjunction.parts) {
        if (found.length > 0 && entails(and(cube), part, meter)) return [cube];
        found.push(...casesOf(part, [...cube, ...excluded], meter));
        // Cases that do not overlap multiply less.
        if (part.kind === "constraint" && part.relation.startsWith(">")) excluded.push(...part.negations());
      }
      return found;
    });
    if (cases.length <= MANY_CASES || hasEnumerated) continue;
    hasEnumerated = true;
    const fewer = casesBySolutions(and([...base, formula]), meter);
    if (fewer) return fewer;
  }
  return cases;
}

export function intersection(a: Region, b: Region, meter?: Meter): Region {
  return a.flatMap((left) => b.map((right) => tidy([...left, ...right]))).filter((cube) => isFeasible(cube, meter));
}

export function difference(a: Region, b: Region, meter?: Meter): Region {
  const without = (cubes: Region, removed: Cube): Region =>
    cubes.flatMap((cube) =>
      isFeasible([...cube, ...removed], meter) ? casesOf(not(and(removed)), cube, meter) : [cube],
    );
  return b.reduce(without, a);
}

/** True only if `inner` lies within `outer`. */
export function includes(outer: Region, inner: Region, meter?: Meter): boolean {
  const known = new Set(outer.map(cubeKey));
  const outside = not(formulaOf(outer));
  return inner.every((cube) => known.has(cubeKey(cube)) || isUnsatisfiable(and([...cube, outside]), meter));
}

/**
 * The same set within the context, written briefly: each cube grows as far as the union allows, neighbours merge,
 * and covered cubes go. This is the expand and irredundant pair of two-level logic minimisation.
 */
export function simplify(region: Region, context: Formula = Constraint.TRUE, meter?: Meter): Region {
  const inhabited = distinctBy(region.map(tidy), cubeKey).filter(
    (cube) => !isUnsatisfiable(and([context, ...cube]), meter),
  );
  const outside = and([context, not(formulaOf(inhabited))]);
  const fits = (cube: Cube): boolean => isUnsatisfiable(and([...cube, outside]), meter);
  const implied = (cube: Cube, part: Formula): boolean => entails(and([context, ...cube]), part, meter);

  const expand = (cube: Cube): Cube => {
    let kept = halvesOf(cube).sort((a, b) => a.form.terms.length - b.form.terms.length);
    for (const constraint of [...kept].reverse()) {
      const others = kept.filter((other) => other !== constraint);
      if (fits(others)) kept = others;
    }
    return kept;
  };
  const envelope = (a: Cube, b: Cube): Cube => [...a.filter((c) => implied(b, c)), ...b.filter((c) => implied(a, c))];

  let cubes: Cube[] = [];
  for (const original of inhabited.sort((a, b) => a.length - b.length)) {
    if (cubes.length > 0 && implied(original, or(cubes.map(and)))) continue;
    let cube = expand(original);
    const apart: Cube[] = [];
    for (const other of cubes) {
      const merged = envelope(other, cube);
      if (merged.length > 0 && fits(merged)) cube = expand(merged);
      else apart.push(other);
    }
    cubes = [...apart, cube];
  }
  for (const cube of cubes.length > 1 ? [...cubes].reverse() : []) {
    const others = cubes.filter((other) => other !== cube);
    if (implied(cube, formulaOf(others))) cubes = others;
  }
  return cubes.map(tidy);
}
