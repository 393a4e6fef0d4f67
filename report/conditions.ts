/** Conditions and ranking functions as a person would write them. */
import type { Argument } from "../analyses/answer.js";
import type { Cube } from "../src/math/constraint.js";
import type { Region } from "../src/math/formula.js";
import { Linear } from "../src/math/linear.js";
import type { Names } from "../src/math/variable.js";

export function cubeText(cube: Cube, names: Names): string {
  const ordered = cube.toSorted(
    (a, b) => a.form.terms.length - b.form.terms.length || (a.form.variables[0] ?? 0) - (b.form.variables[0] ?? 0),
  );
  return ordered.map((constraint) => constraint.toString(names)).join(" && ") || "true";
}

/** A C condition, its simplest cases first. */
export function regionText(region: Region, names: Names): string {
  const weight = (cube: Cube): number => cube.reduce((sum, { form }) => sum + form.terms.length, 0);
  const cases = region.toSorted((a, b) => weight(a) - weight(b));
  const bracketed = (cube: Cube): string =>
    cube.length > 1 && cases.length > 1 ? `(${cubeText(cube, names)})` : cubeText(cube, names);
  return cases.map(bracketed).join(" || ") || "false";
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

/** Each piece of a ranking function, with where it applies. */
export function piecesText({ pieces }: Argument, names: Names): { rank: string; when: string }[] {
  return pieces.map(({ when, components }) => ({ rank: ordinalText(components, names), when: cubeText(when, names) }));
}
