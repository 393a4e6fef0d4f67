/** From a file's name to its program, and from whatever goes wrong with one file to a message and a status. */

import { type Stats, statSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { getSystemErrorMap } from "node:util";
import { PluginError } from "../domains/plugin.js";
import type { CFrontEnd } from "../frontend/c/index.js";
import { decodeSource } from "../frontend/decode.js";
import { InputError, renderDiagnostic } from "../frontend/diagnostic.js";
import { readProgram } from "../frontend/read.js";
import type { Remark } from "../report/sarif.js";
import type { Program } from "../src/program/program.js";
import { gravest, STATUS, type Status, type Terminal } from "./command.js";
import { isInterruption } from "./deadline.js";
import { type Request, readingOf } from "./flags.js";
import { includeReader } from "./includes.js";

/** What a command has to say of one file. It prints nothing itself, so that it can be made anywhere. */
export interface FileReport {
  readonly status: Status;
  readonly output?: string;
  readonly complaint?: string;
  /** For `--format sarif`. */
  readonly remarks?: readonly Remark[];
}

export function show({ status, output, complaint }: FileReport, terminal: Terminal): Status {
  if (output !== undefined) terminal.print(output, status);
  if (complaint !== undefined) terminal.complain(complaint, status === STATUS.badInput ? status : undefined);
  return status;
}

/** Several reports on one file as one. */
export function combined(...reports: readonly FileReport[]): FileReport {
  const lines = (stream: "output" | "complaint"): string | undefined =>
    reports.flatMap((report) => report[stream] ?? []).join("\n") || undefined;
  return {
    status: gravest(reports.map(({ status }) => status)),
    output: lines("output"),
    complaint: lines("complaint"),
    remarks: reports.flatMap(({ remarks = [] }) => remarks),
  };
}

export const causeOf = (error: NodeJS.ErrnoException): string =>
  getSystemErrorMap().get(error.errno ?? 0)?.[1] ?? error.message;

export function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** Throws `InputError`. */
export async function readText(file: string): Promise<string> {
  const bytes = await readFile(file).catch((error: NodeJS.ErrnoException) => {
    if (error.code === "EISDIR") throw new InputError("this is a directory, not a file");
    throw new InputError(`cannot read the file: ${causeOf(error)}`);
  });
  return decodeSource(bytes);
}

export const cFrontEnd = async (): Promise<CFrontEnd> => (await import("../frontend/c/loaded.js")).cFrontEnd;

/** Runs a task on a file's program. It never throws, so that one bad file costs no other its result. */
export function withProgram(
  file: string,
  flags: Request,
  task: (program: Program, source: string) => FileReport | Promise<FileReport>,
): Promise<FileReport> {
  return withSource(file, flags, async (text) => task(await programIn(file, text, flags), text));
}

/** Throws `InputError`. */
export function programIn(file: string, text: string, flags: Request): Promise<Program> {
  const source = { name: file, text, readInclude: includeReader(file, flags["include-dir"]) };
  return readProgram(source, flags.purpose, readingOf(flags), cFrontEnd);
}

/** Runs a task on a file's text, and turns what it throws into a report. */
export async function withSource(
  file: string,
  flags: Request,
  task: (source: string) => Promise<FileReport>,
): Promise<FileReport> {
  let source = "";
  try {
    source = await readText(file);
    return await task(source);
  } catch (thrown) {
    return failed(file, flags, thrown, source);
  }
}

/** The report for whatever the work on a file has thrown. */
export function failed(file: string, flags: Request, thrown: unknown, source: string): FileReport {
  if (isInterruption(thrown)) return { status: STATUS.interrupted };
  const error = thrown instanceof PluginError ? new InputError(`the plug-in ${thrown.message}`) : thrown;
  return error instanceof InputError ? refused(file, flags, error, source) : crashed(file, flags, error);
}

export function refused(file: string, { json }: Request, error: InputError, source: string = ""): FileReport {
  const { message, position, origin } = error;
  const status = STATUS.badInput;
  const fields = { message, line: position?.line ?? null, column: position?.column ?? null, origin: origin?.name };
  if (json) return { status, output: JSON.stringify({ file, error: fields }) };
  const complaint = renderDiagnostic(error, file, source);
  // A position in another text, such as a flag's value, would point at the wrong line of this file.
  const remark = origin ? { message: complaint } : { message, position };
  return { status, complaint, remarks: [{ rule: "input-error", file, ...remark }] };
}

export function crashed(file: string, { json }: Request, error: unknown): FileReport {
  const message = `internal error: ${error instanceof Error ? error.message : error}`;
  return {
    status: STATUS.internalError,
    output: json ? JSON.stringify({ file, error: { message, line: null, column: null } }) : undefined,
    complaint: `${file}: internal error: ${error instanceof Error ? error.stack : error}`,
    remarks: [{ rule: "internal-error", file, message }],
  };
}
