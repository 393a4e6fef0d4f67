/** Offsets into a text as positions. Files are large, so parsers keep offsets and work out positions on demand. */
import { present } from "../../src/collections.js";
import type { Position } from "../../src/program/program.js";
import { InputError } from "../diagnostic.js";

export const MAX_NESTING = 500;
const MAX_CHARACTERS = 100_000_000;

export class Source {
  private readonly lineStarts: number[] = [0];

  constructor(readonly text: string) {
    if (text.length > MAX_CHARACTERS) throw new InputError(`the text is longer than ${MAX_CHARACTERS} characters`);
    for (const { index, 0: ending } of text.matchAll(/\r\n?|\n/g)) this.lineStarts.push(index + ending.length);
  }

  positionOf(offset: number): Position {
    let [low, high] = [0, this.lineStarts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (present(this.lineStarts[middle]) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - present(this.lineStarts[low]) + 1 };
  }

  refuse(offset: number, message: string): never {
    throw new InputError(message, this.positionOf(offset));
  }
}
