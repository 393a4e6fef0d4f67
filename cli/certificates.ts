/** What the commands that read a certificate have in common. */
import { InputError } from "../frontend/diagnostic.js";
import { MalformedCertificate, readCertificate, type StoredCertificate } from "../src/proof/format.js";
import { STATUS } from "./command.js";
import { type FileReport, readText } from "./files.js";
import type { Request } from "./flags.js";

/** Anyone may have written the certificate, so its text must not break a line or move the cursor. */
export const printable = (text: string): string => text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, " ");

/** Throws `InputError` or `MalformedCertificate`. */
export async function loadCertificate(file: string): Promise<StoredCertificate> {
  const stored = readCertificate(await readText(file));
  const { claim, reading } = stored;
  return { ...stored, reading: { ...reading, property: claim === "ctl" ? reading.property : undefined } };
}

/** Reads the program as the analysis did that wrote the certificate. */
export function requestOf({ claim, reading }: StoredCertificate, json: boolean | undefined): Request {
  const { entry, precondition, freeGlobals, property, defines, includeDirectories } = reading;
  const preprocessing = { define: defines, "include-dir": includeDirectories };
  return { purpose: claim, ...preprocessing, entry, precondition, "free-globals": freeGlobals, property, json };
}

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
