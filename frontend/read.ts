/** From a file's text to its program: the name picks the front end, and the question picks that front end's options. */

import type { Program } from "../src/program/program.js";
import type { Certificate, Reading } from "../src/proof/certificate.js";
import type { CFrontEnd } from "./c/index.js";
import type { IncludeReader } from "./c/preprocess.js";
import { ITS_FORMATS, type ItsFormat, parseIts } from "./its/index.js";

/** What a program is read for. To check a certificate, it is the certificate's claim. */
export type Purpose = Certificate["claim"] | "invariants" | "bound" | "run";

/** These ask nothing of the state at the exit, so a transition system needs no edges to it. */
const WITH_IMPLICIT_EXITS: readonly Purpose[] = ["termination", "invariants", "bound"];

/** `undefined` stands for C. */
export const itsFormatOf = (fileName: string): ItsFormat | undefined =>
  ITS_FORMATS.find((format) => fileName.toLowerCase().endsWith(`.${format}`));

/** Throws `InputError`. `cFrontEnd` is called only for C, since starting it compiles the grammar. */
export async function readProgram(
  { name, text, readInclude }: { readonly name: string; readonly text: string; readonly readInclude?: IncludeReader },
  purpose: Purpose,
  { entry, precondition, freeGlobals, property, defines }: Reading,
  cFrontEnd: () => Promise<CFrontEnd>,
): Promise<Program> {
  const common = { entry, precondition, property: purpose === "ctl" ? property : undefined };
  const format = itsFormatOf(name);
  if (format) return parseIts(text, format, { ...common, implicitExits: WITH_IMPLICIT_EXITS.includes(purpose) });
  // A formula can tell a choice from an input: `EF` may pick the one, and not the other.
  return (await cFrontEnd()).parse(text, {
    ...common,
    freeGlobals,
    defines,
    readInclude,
    chosenInputs: purpose !== "ctl",
    pathsOnly: purpose !== "ctl" && purpose !== "run",
  });
}
