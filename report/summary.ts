/** The progress bar of a batch run, and the table that ends it. */
import { type Colour, painted } from "./colour.js";
import { oneLine } from "./invariants.js";

export const OUTCOME_COLOURS = {
  holds: "green",
  fails: "red",
  unknown: "yellow",
  "bad input": "magenta",
  "internal error": "magenta",
} as const satisfies Record<string, Colour>;

export type Outcome = keyof typeof OUTCOME_COLOURS;

export interface Row {
  readonly file: string;
  readonly outcome: Outcome;
  readonly seconds: number;
}

const BAR_WIDTH = 24;
/** A longer table leaves out the files that hold. */
const MOST_ROWS = 40;

const countsOf = (rows: readonly Row[]): string[] =>
  Object.keys(OUTCOME_COLOURS).flatMap((outcome) => {
    const count = rows.filter((row) => row.outcome === outcome).length;
    return count > 0 ? `${count} ${outcome}` : [];
  });

export function progressBar(done: readonly Row[], total: number): string {
  const bar = "#".repeat(Math.floor((BAR_WIDTH * done.length) / total)).padEnd(BAR_WIDTH, "-");
  return `[${bar}] ${done.length}/${total}  ${countsOf(done).join(", ")}`;
}

function tableLines(rows: readonly Row[], inColour: boolean): string[] {
  const width = rows.reduce((widest, { outcome }) => Math.max(widest, outcome.length), "result".length);
  const line = ({ file, outcome, seconds }: Row): string => {
    const result = outcome.padEnd(width);
    const cells = [inColour ? painted(result, OUTCOME_COLOURS[outcome]) : result, seconds.toFixed(2).padStart(7)];
    return [...cells, oneLine(file)].join("  ");
  };
  return rows.length > 0 ? [`${"result".padEnd(width)}  seconds  file`, ...rows.map(line)] : [];
}

/** `total` exceeds the number of rows if the run was interrupted. */
export function summaryText(rows: readonly Row[], total: number, seconds: number, inColour: boolean): string {
  const listed = rows.length > MOST_ROWS ? rows.filter(({ outcome }) => outcome !== "holds") : rows;
  const files = `${total} ${total === 1 ? "file" : "files"} in ${seconds.toFixed(1)} s`;
  const extent = rows.length < total ? `interrupted after ${rows.length} of ${files}` : files;
  const note = listed.length < rows.length ? " (the table leaves out those that hold)" : "";
  const counts = rows.length > 0 ? `: ${countsOf(rows).join(", ")}` : "";
  return [...tableLines(listed, inColour), extent + counts + note].join("\n");
}
