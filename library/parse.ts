/** Programs from text. */
import type { CFrontEnd } from "../frontend/c/index.js";
import type { IncludeReader } from "../frontend/c/preprocess.js";
import { ITS_FORMATS, type ItsFormat } from "../frontend/its/index.js";
import { readProgram } from "../frontend/read.js";
import type { Program } from "../src/program/program.js";
import type { Reading } from "../src/proof/certificate.js";

/** The options mean what the flags of the same names do. */
export interface ParseOptions extends Omit<Reading, "includeDirectories"> {
  /** C by default. */
  readonly format?: "c" | ItsFormat;
  /** Finds what `#include` names. Without it, only the standard headers are known. */
  readonly readInclude?: IncludeReader;
}

/** A program that remembers how it was read, since its certificates must say so. */
export interface ReadProgram extends Program {
  readonly reading?: Reading;
}

/** Rejects with an `InputError` for a fault in the source or in the options. The first call for C loads the grammar. */
export async function parse(source: string, options: ParseOptions = {}): Promise<ReadProgram> {
  if (typeof source !== "string") throw new TypeError("parse takes the source as a string");
  const { entry, precondition, freeGlobals, property, defines, readInclude, format = "c" } = options;
  if (format !== "c" && !ITS_FORMATS.includes(format))
    throw new RangeError(`format must be one of c, ${ITS_FORMATS.join(", ")}, not '${format}'`);
  const reading = { entry, precondition, freeGlobals, property, defines };
  const cFrontEnd = async (): Promise<CFrontEnd> => (await import("../frontend/c/loaded.js")).cFrontEnd;
  // Any analysis may follow, so a transition system gets the edges to its exit, as for potential termination.
  const purpose = property === undefined ? "potential-termination" : "ctl";
  return {
    ...(await readProgram({ name: `program.${format}`, text: source, readInclude }, purpose, reading, cFrontEnd)),
    reading,
  };
}
