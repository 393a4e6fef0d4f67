/** Source lines in a sentence. */
import { groupBy } from "../src/collections.js";
import type { Position } from "../src/program/program.js";

type Line = Pick<Position, "line" | "file">;

/** As in `line 3` or `lines 3, 7 and line 2 of util.h`. Only an included file is named. */
export function linesText(positions: readonly Line[]): string {
  const byFile = [...groupBy(positions, ({ file }) => file ?? "")].sort(([a], [b]) => a.localeCompare(b));
  return byFile
    .map(([file, own]) => {
      const lines = [...new Set(own.map(({ line }) => line))].sort((a, b) => a - b);
      return `${lines.length > 1 ? "lines" : "line"} ${lines.join(", ")}${file && ` of ${file}`}`;
    })
    .join(" and ");
}

export const lineText = (position: Line): string => linesText([position]);
