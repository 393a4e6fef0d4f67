/** `--all-functions`: each function of a file is the entry in turn, and gets one line. */

import { InputError } from "../frontend/diagnostic.js";
import { itsFormatOf } from "../frontend/read.js";
import type { Analyser } from "./analysis.js";
import type { Performer } from "./batch/task.js";
import { gravest, STATUS, type Status } from "./command.js";
import { cFrontEnd, type FileReport, failed, programIn, withSource } from "./files.js";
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

export const onEachFunction =
  (analyse: Analyser): Performer =>
  ({ file, flags }, emit) =>
    withSource(file, flags, async (source) => {
      if (itsFormatOf(file)) throw new InputError("--all-functions needs a C file");
      const options = { defines: flags.define, readInclude: includeReader(file, flags["include-dir"]) };
      const own: Status[] = [];
      for (const entry of (await cFrontEnd()).functions(source, options)) {
        const result = await programIn(file, source, { ...flags, entry })
          .then((program) => analyse(file, program))
          .catch((thrown: unknown) => failed(file, flags, thrown, source));
        if (result.status === STATUS.interrupted) return result;
        emit(oneLine(file, entry, result, flags.json));
        own.push(result.status);
      }
      return { status: gravest(own) };
    });
