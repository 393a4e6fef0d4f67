/** Bytes to text, however an editor saved them. */
import { InputError } from "./diagnostic.js";

/** Source code is mostly ASCII, so UTF-16 without a byte-order mark shows as a zero in every other byte. */
function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const sample = bytes.subarray(0, 4096);
  const mostlyZero = (parity: number): boolean =>
    sample.filter((byte, index) => byte === 0 && index % 2 === parity).length * 4 > sample.length;
  return mostlyZero(1) ? "utf-16le" : mostlyZero(0) ? "utf-16be" : "utf-8";
}

function decode(bytes: Uint8Array): string {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    // Only comments and strings may hold more than ASCII, so a wrong code page changes no program's meaning.
    const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    return new TextDecoder("windows-1252").decode(bytes.subarray(marked ? 3 : 0));
  }
}

/** Reads UTF-8, UTF-16 or Windows-1252. The result has no byte-order mark, and its lines end in `\n`. */
export function decodeSource(bytes: Uint8Array): string {
  const decoded = decode(bytes).replace(/\r\n?/g, "\n");
  const text = decoded.endsWith("\x1a") ? decoded.slice(0, -1) : decoded; // the end-of-file mark of DOS
  if (text.includes("\0")) throw new InputError("the file is binary, not text");
  if (text.trim() === "") throw new InputError("the file is empty");
  return text;
}
