/** Conditions and ranking functions as a person would write them. */

import type { Answer } from "../analyses/answer.js";
import type { Argument, RankPiece } from "../analyses/arguments.js";
import { groupBy, present } from "../src/collections.js";
import type { Constraint, Cube } from "../src/math/constraint.js";
import { sharpened } from "../src/math/cube.js";
import { and, type Formula, or, type Region } from "../src/math/formula.js";
import { Linear } from "../src/math/linear.js";
import { casesOf, simplify } from "../src/math/region.js";
import { entails } from "../src/math/satisfy.js";
import type { Names } from "../src/math/variable.js";
import { floatingCases } from "./floats.js";

/** Of one variable: the equality or the lower bound, then the upper bound, then the congruence. */
const turnOf = ({ form, isConvex }: Constraint): number =>
  isConvex ? Number((form.terms[0]?.coefficient.sign ?? 0) < 0) : 2;

/** Writes `x >= 1 && x <= 3 && x % 2 == 0` as `x == 2`. */
function tightest(cube: Cube): Cube {
  if (cube.every(({ isConvex }) => isConvex)) return cube;
  const tight = sharpened(cube);
  const equalities = and(tight.filter(({ relation }) => relation === "=="));
  return tight.filter((constraint) => constraint.isConvex || !entails(equalities, constraint));
}

function constraintTexts(cube: Cube, names: Names): string[] {
  const ordered = tightest(cube).toSorted(
    (a, b) =>
      a.form.terms.length - b.form.terms.length ||
      (a.form.variables[0] ?? 0) - (b.form.variables[0] ?? 0) ||
      (a.form.terms.length === 1 ? turnOf(a) - turnOf(b) : 0),
  );
  return ordered.map((constraint) => constraint.toString(names));
}

export const cubeText = (cube: Cube, names: Names): string => regionText([cube], names);

/** A C condition, its simplest cases first. */
export function regionText(region: Region, names: Names): string {
  const weight = (cube: Cube): number => cube.reduce((sum, { form }) => sum + form.terms.length, 0);
  const cases = region.toSorted((a, b) => weight(a) - weight(b));
  const conjunctions = cases.flatMap((cube) =>
    floatingCases(cube, names).map(({ ranges, rest }) => [...ranges, ...constraintTexts(rest, names)]),
  );
  const bracketed = (parts: readonly string[]): string =>
    parts.length > 1 && conjunctions.length > 1 ? `(${parts.join(" && ")})` : parts.join(" && ") || "true";
  return [...new Set(conjunctions.map(bracketed))].join(" || ") || "false";
}

function ordinalText(components: readonly Linear[], names: Names): string {
  const terms = components.flatMap((form, index) => {
    const degree = components.length - 1 - index;
    const [power, text] = [degree === 1 ? "ω" : `ω^${degree}`, form.toString(names)];
    if (form.equals(Linear.ZERO)) return [];
    if (degree === 0) return [text];
    return [form.equals(Linear.ONE) ? power : `${power} * ${text.includes(" ") ? `(${text})` : text}`];
  });
  return terms.join(" + ") || "0";
}

/** A formula in its shortest form. */
export const conditionText = (formula: Formula, names: Names): string => regionText(simplify(casesOf(formula)), names);

export function rankText({ shape, components, unit, after }: RankPiece, names: Names): string {
  if (shape === "ordinal") return ordinalText(components, names);
  const list = components.map((form) => form.toString(names)).join(", ");
  if (shape === "escape")
    return `the distance ${components.length > 1 ? `max(${list})` : list}, which keeps growing but stays at most 1`;
  if (shape === "disjunctive")
    return `${after ? `${rankText(after, names)}, and then by ` : ""}{${list}}, one of which drops between any two visits`;
  const tuple = components.length === 1 ? list : shape === "multiphase" ? `the phases (${list})` : `(${list})`;
  return unit ? `${tuple}, in steps of ${unit.toString(names)}` : tuple;
}

/** Each ranking function once, with where it applies. */
export function piecesText(
  { pieces }: Pick<Argument, "pieces">,
  names: Names,
): { shape: string; rank: string; when: string }[] {
  return [...groupBy(pieces, (piece) => rankText(piece, names))].map(([rank, alike]) => ({
    shape: present(alike[0]).shape,
    rank,
    when: conditionText(or(alike.map(({ when }) => when)), names),
  }));
}

/** The inputs of which an answer says nothing, as a C condition. */
export function unknownText({ holdsWhen, failsWhen, unknownWhen }: Answer, names: Names): string {
  return unknownWhen ? regionText(unknownWhen, names) : `!(${regionText([...holdsWhen, ...failsWhen], names)})`;
}
