/** The unit of time, percentiles, and tables. */
import { spawnSync } from "node:child_process";
import { range } from "../src/collections.js";
import { Refusal } from "./setup.js";

const UNIT_RUNS = 15;

/** By nearest rank. NaN if there are no values. */
export const percentile = (values: readonly number[], percent: number): number =>
  values.toSorted((a, b) => a - b)[Math.ceil((values.length * percent) / 100) - 1] ?? Number.NaN;

export const median = (values: readonly number[]): number => percentile(values, 50);

/** Milliseconds from the start of a new Node process to its end, which must be a success. */
export function timeNode(words: readonly string[]): number {
  const started = performance.now();
  const { status, stderr } = spawnSync(process.execPath, words, { encoding: "utf8" });
  if (status !== 0) throw new Refusal(`node ${words.join(" ")} ended with status ${status}\n${stderr}`);
  return performance.now() - started;
}

export const timeEmptyNode = (): number => timeNode(["-e", "0"]);

/** Measures U in milliseconds, and prints it. */
export function announceUnit(times: readonly number[] = range(UNIT_RUNS).map(timeEmptyNode)): number {
  const unit = median(times);
  console.log(`U = ${figure(unit)} ms, the median of ${times.length} runs of \`node -e 0\` (Node ${process.version})`);
  return unit;
}

/** Three significant digits, or the whole number. */
export function figure(value: number): string {
  if (!Number.isFinite(value)) return "-";
  return value >= 99.5 ? value.toFixed(0) : value.toPrecision(3);
}

export const inUnits = (milliseconds: number, unit: number): string =>
  Number.isFinite(milliseconds) ? `${figure(milliseconds / unit)} U (${figure(milliseconds)} ms)` : "-";

export type Cells = readonly (string | number)[];

/** In Markdown, aligned for a terminal too. */
export function printTable(heading: readonly string[], rows: readonly Cells[]): void {
  const widths = heading.map((title, i) => Math.max(title.length, ...rows.map((row) => `${row[i]}`.length)));
  const line = (cells: Cells): string => `| ${widths.map((width, i) => `${cells[i]}`.padEnd(width)).join(" | ")} |`;
  console.log(["", ...[heading, widths.map((width) => "-".repeat(width)), ...rows].map(line), ""].join("\n"));
}
