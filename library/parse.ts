/** Programs from C text. */
import type { Program } from "../src/program/program.js";
import type { Reading } from "../src/proof/certificate.js";

/** The options mean what the flags of the same names do. */
export type ParseOptions = Reading;

/** A program that remembers how it was read, since its certificates must say so. */
export interface ReadProgram extends Program {
  readonly reading?: ParseOptions;
}

/** Rejects with an `InputError` for a fault in the source or in the options. The first call loads the grammar. */
export async function parse(source: string, options: ParseOptions = {}): Promise<ReadProgram> {
  if (typeof source !== "string") throw new TypeError("parse takes the source as a string");
  const { entry, precondition, freeGlobals, property } = options;
  const reading = { entry, precondition, freeGlobals, property };
  const { cFrontEnd } = await import("../frontend/c/loaded.js");
  // A formula can tell a choice from an input: `EF` may pick the one, and not the other.
  return { ...cFrontEnd.parse(source, { ...reading, chosenInputs: property === undefined }), reading };
}
