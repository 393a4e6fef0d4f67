/** A witness for a person, and for a program. */
import type { Witness } from "../analyses/witness/index.js";
import type { Stretch } from "../analyses/witness/legs.js";
import { range } from "../src/collections.js";
import type { Program } from "../src/program/program.js";
import { type Line, lineLabel, originsOf } from "./lines.js";
import { endingJson, endingLines } from "./temporal.js";
import { valuesOf } from "./values.js";

const MOST_ITEMS = 12;
const FEWEST_TURNS = 3;

const abridged = (items: readonly unknown[], separator: string): string =>
  [...items.slice(0, MOST_ITEMS), ...(items.length > MOST_ITEMS ? ["..."] : [])].join(separator);

function lasso(stem: readonly unknown[], cycle: readonly unknown[], separator: string): string {
  const parts = [
    ...(stem.length > 0 ? [abridged(stem, separator)] : []),
    ...(cycle.length > 0 ? [`${abridged(cycle, separator)} again and again`] : []),
  ];
  return parts.join(", then ");
}

/** Writes a block that repeats as `(4 5)x10`. */
function folded(positions: readonly Line[]): string[] {
  const lines = positions.map(lineLabel);
  const items: string[] = [];
  for (let at = 0; at < lines.length; ) {
    const turnsOf = (length: number): number => {
      let end = at + length;
      while (end < lines.length && lines[end] === lines[end - length]) end++;
      return Math.floor((end - at) / length);
    };
    const length = range(MOST_ITEMS + 1).find((size) => size > 0 && turnsOf(size) >= FEWEST_TURNS);
    items.push(length ? `(${lines.slice(at, at + length).join(" ")})x${turnsOf(length)}` : `${lines[at]}`);
    at += length ? length * turnsOf(length) : 1;
  }
  return items;
}

export function witnessLines(program: Program, { stem, cycle, ending }: Witness): string[] {
  if (!stem) return [];
  const choices = lasso(stem.choices, cycle?.choices ?? [], ",");
  if (ending) {
    const lines = lasso(folded(stem.lines), folded(cycle?.lines ?? []), " ");
    return [
      ...(choices ? [`with the choices  ${choices}`] : []),
      ...(lines ? [`along the lines  ${lines}`] : []),
      ...endingLines(program, ending, cycle !== undefined),
    ];
  }
  if (!cycle) return choices ? [`with choices that begin  ${choices}   (run --replay makes them all)`] : [];
  return [
    ...(choices ? [`with the choices  ${choices}`] : []),
    `along the lines  ${lasso(stem.lines.map(lineLabel), cycle.lines.map(lineLabel), " ")}`,
  ];
}

export function witnessJson(program: Program, { inputs, stem, cycle, ending }: Witness): object {
  const json = (stretch?: Stretch): object | null =>
    stretch
      ? {
          lines: stretch.lines.map(({ line }) => line),
          origins: originsOf(stretch.lines),
          choices: stretch.choices.map(String),
        }
      : null;
  return {
    inputs: valuesOf(program.inputs, inputs),
    stem: json(stem),
    cycle: json(cycle),
    ending: ending && endingJson(program, ending),
  };
}
