/** `--all-functions`: each function of a file is the entry in turn, and gets one line. */

import { InputError } from "../frontend/diagnostic.js";
import { itsFormatOf } from "../frontend/read.js";
import type { Program } from "../src/program/program.js";
import { gravest, type Status, type Terminal } from "./command.js";
import { cFrontEnd, type FileReport, show, withProgram, withSource } from "./files.js";
import type { Request } from "./flags.js";
import { includeReader } from "./includes.js";

/** A refusal is that function's result, so it goes with the others. */
function oneLine(file: string, name: string, { status, output, complaint }: FileReport, json?: boolean): FileReport {
  if (json && output !== undefined)
    return { status, output: JSON.stringify({ file, function: name, ...JSON.parse(output) }) };
  const [first = ""] = (output ?? complaint ?? "").split("\n");
  return {
    status,
    output: `${file}: ${name}: ${output === undefined ? `refused: ${first}` : first.slice(`${file}: `.length)}`,
  };
}

export async function analyseFunctions(
  files: readonly string[],
  flags: Request,
  terminal: Terminal,
  analyse: (file: string, program: Program) => FileReport | Promise<FileReport>,
): Promise<Status> {
  const statuses: Status[] = [];
  for (const file of files) {
    const report = await withSource(file, flags, async (source) => {
      if (itsFormatOf(file)) throw new InputError("--all-functions needs a C file");
      const options = { defines: flags.define, readInclude: includeReader(file, flags["include-dir"]) };
      const own: Status[] = [];
      for (const entry of (await cFrontEnd()).functions(source, options)) {
        const result = await withProgram(file, { ...flags, entry }, (program) => analyse(file, program));
        own.push(show(oneLine(file, entry, result, flags.json), terminal));
      }
      return { status: gravest(own) };
    });
    statuses.push(show(report, terminal));
  }
  return gravest(statuses);
}
