/** Source lines in a sentence, and in JSON. */
import { distinctBy, groupBy } from "../src/collections.js";
import { type LocationId, locationOf, type Position, type Program } from "../src/program/program.js";

export type Line = Pick<Position, "line" | "file">;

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

/** As in `3` or `util.h:2`, for a list of lines. */
export const lineLabel = ({ line, file }: Line): string => (file ? `${file}:${line}` : `${line}`);

export const isSameLine = (a: Line, b: Line | undefined): boolean => a.line === b?.line && a.file === b.file;

export interface Place {
  readonly line: number;
  /** The included file in which the line counts, if it is not the file that was analysed. */
  readonly origin?: string;
}

/** For JSON and the library. */
export const placeOf = ({ line, file }: Line): Place => (file ? { line, origin: file } : { line });

export const placeAt = (program: Program, location: LocationId): Place =>
  placeOf(locationOf(program, location).position);

/** What goes beside a list of line numbers, if any of them counts in an included file. */
export const originsOf = (lines: readonly Line[]): (string | null)[] | undefined =>
  lines.some(({ file }) => file) ? lines.map(({ file }) => file ?? null) : undefined;

/** Each line once, though an inlined function has its locations once for each call. */
export function linesAt(program: Program, locations: readonly LocationId[]): Position[] {
  const positions = locations.map((location) => locationOf(program, location).position);
  return distinctBy(positions, lineLabel).sort((a, b) => a.line - b.line);
}

export function blamedJson(program: Program, blamed: readonly LocationId[]): object {
  const lines = linesAt(program, blamed);
  return { blamed: lines.map(({ line }) => line), blamedOrigins: originsOf(lines) };
}
