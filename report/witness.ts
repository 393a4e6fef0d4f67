/** A witness for a person, and for a program. */
import type { Stretch, Witness } from "../analyses/witness/index.js";
import type { Program } from "../src/program/program.js";
import { valuesOf } from "./values.js";

const MOST_ITEMS = 12;

const abridged = (items: readonly unknown[], separator: string): string =>
  [...items.slice(0, MOST_ITEMS), ...(items.length > MOST_ITEMS ? ["..."] : [])].join(separator);

function lasso(stem: readonly unknown[], cycle: readonly unknown[], separator: string): string {
  const parts = [
    ...(stem.length > 0 ? [abridged(stem, separator)] : []),
    ...(cycle.length > 0 ? [`${abridged(cycle, separator)} again and again`] : []),
  ];
  return parts.join(", then ");
}

export function witnessLines({ stem, cycle }: Witness): string[] {
  if (!stem) return [];
  const choices = lasso(stem.choices, cycle?.choices ?? [], ",");
  if (!cycle) return choices ? [`with choices that begin  ${choices}   (run --replay makes them all)`] : [];
  return [
    ...(choices ? [`with the choices  ${choices}`] : []),
    `along the lines  ${lasso(stem.lines, cycle.lines, " ")}`,
  ];
}

export function witnessJson(program: Program, { inputs, stem, cycle }: Witness): object {
  const json = (stretch?: Stretch): object | null =>
    stretch ? { lines: stretch.lines, choices: stretch.choices.map(String) } : null;
  return { inputs: valuesOf(program.inputs, inputs), stem: json(stem), cycle: json(cycle) };
}
