/**
 * A suite is a folder with an expected.tsv, or a folder of suites. The first line of that file names the columns:
 * `file`, `command`, and `expected` or `weakest`; optionally `entry`, `property`, `precondition`, `flags` and `lower`.
 */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { COMMANDS, type Job, type Reply } from "./jobs.js";
import { Refusal } from "./setup.js";

export interface Row {
  readonly question: Omit<Job, "timeout" | "method">;
  /** A verdict, the best known degree of a bound, or `open`. */
  readonly expected: string;
  /** No bound has a degree below this. */
  readonly lower: number;
}

export type Outcome = "solved" | "wrong" | "unknown" | "refused" | "crashed";

function rowOf(folder: string, cells: Partial<Record<string, string>>, place: string): Row {
  const { file, entry, property, precondition, flags, weakest, lower } = cells;
  const command = COMMANDS.find((known) => known === (cells.command ?? "terminate"));
  const expected = cells.expected ?? (weakest && (weakest === "true" ? "holds" : "fails"));
  const refusal = (cause: string): Refusal => new Refusal(`${place}: ${cause}`);
  if (!file) throw refusal("the column 'file' is empty");
  if (!command) throw refusal(`the command must be one of ${COMMANDS.join(", ")}, not '${cells.command}'`);
  if (!expected) throw refusal("the columns 'expected' and 'weakest' are both empty");
  if (!(command === "bound" ? /^(\d+|open)$/ : /^(holds|fails|open)$/).test(expected))
    throw refusal(`'${expected}' is no answer to ${command}`);
  if (flags && flags !== "--free-globals") throw refusal(`the only flag known here is --free-globals, not '${flags}'`);
  const question = { command, file: join(folder, file), entry, property, precondition, freeGlobals: Boolean(flags) };
  return { question, expected, lower: Number(lower ?? 0) };
}

export function rowsIn(folder: string): Row[] {
  const manifest = join(folder, "expected.tsv");
  if (!existsSync(manifest))
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
      entry.isDirectory() ? rowsIn(join(folder, entry.name)) : [],
    );
  const [heading = "", ...lines] = readFileSync(manifest, "utf8").split(/\r?\n/);
  const columns = heading.trim().split("\t");
  return lines.flatMap((line, index) => {
    const filled = line.split("\t").flatMap((cell, column) => (cell ? [[columns[column], cell]] : []));
    return filled.length > 0 ? [rowOf(folder, Object.fromEntries(filled), `${manifest}:${index + 2}`)] : [];
  });
}

/** Any answer solves an open row. A bound solves its row if it is as low as the best known. */
export function outcomeOf({ question, expected, lower }: Row, { verdict, degree }: Reply): Outcome {
  if (verdict === "refused" || verdict === "crashed") return verdict;
  if (question.command === "bound") {
    if (typeof degree !== "number") return "unknown";
    // A lower bound that is no number is above every polynomial.
    if (!(degree >= lower)) return "wrong";
    return expected === "open" || degree <= Number(expected) ? "solved" : "unknown";
  }
  if (verdict === "unknown") return verdict;
  return expected === "open" || expected === verdict ? "solved" : "wrong";
}
