/** What the commands that read a certificate have in common. */
import { InputError } from "../frontend/diagnostic.js";
import type { Reading } from "../src/proof/certificate.js";
import { MalformedCertificate } from "../src/proof/format.js";
import { STATUS } from "./command.js";
import type { FileReport } from "./files.js";
import type { ProgramFlags } from "./flags.js";

/** Anyone may have written the certificate, so its text must not break a line or move the cursor. */
export const printable = (text: string): string => text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, " ");

export const flagsOf = ({ entry, precondition, freeGlobals }: Reading, json: boolean | undefined): ProgramFlags => ({
  entry,
  precondition,
  "free-globals": freeGlobals,
  json,
});

/** Blames the certificate for an error, or throws the error on if it is of another kind. */
export function malformed(
  error: unknown,
  { file, certificate, json }: { readonly file: string; readonly certificate: string; readonly json?: boolean },
): FileReport {
  if (!(error instanceof MalformedCertificate || error instanceof InputError)) throw error;
  const message = error instanceof InputError ? error.message : `malformed certificate: ${error.message}`;
  const fields = { file, certificate, error: { message, line: null, column: null, origin: certificate } };
  return json
    ? { status: STATUS.badInput, output: JSON.stringify(fields) }
    : { status: STATUS.badInput, complaint: `${certificate}: ${printable(message)}` };
}
