/** Faults in what the user wrote, and how they are shown. */
import type { Position } from "../src/program/program.js";

/** A text other than the analysed file, such as the value of `--precondition`. */
export interface Origin {
  readonly name: string;
  readonly text: string;
}

export class InputError extends Error {
  override readonly name: string = "InputError";

  /** With an `origin`, the position counts in its text. */
  constructor(
    message: string,
    readonly position?: Position,
    readonly origin?: Origin,
  ) {
    super(message);
  }
}

/** Runs `action`, and blames its faults on `origin`. */
export function withOrigin<T>(origin: Origin, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError && !error.origin) throw new InputError(error.message, error.position, origin);
    throw error;
  }
}

const EXCERPT_WIDTH = 120;

/** The place and the cause, then the line with a caret. A long line is cut to the part around the caret. */
export function renderDiagnostic(
  error: Pick<InputError, "message" | "position" | "origin">,
  fileName: string,
  source: string,
): string {
  const { name, text } = error.origin ?? { name: fileName, text: source };
  if (!error.position) return `${name}: ${error.message}`;
  const { line, column } = error.position;
  const heading = `${name}:${line}:${column}: ${error.message}`;
  const whole = text.split(/\r\n?|\n/)[line - 1];
  if (whole === undefined) return heading;
  const start = column > EXCERPT_WIDTH ? column - EXCERPT_WIDTH / 2 : 0;
  const excerpt = whole.slice(start, start + EXCERPT_WIDTH).replace(/(?!\t)\p{Cc}/gu, " ");
  const indent = excerpt.slice(0, column - 1 - start).replace(/[^\t]/g, " ");
  return `${heading}\n  ${excerpt}\n  ${indent}^`;
}
