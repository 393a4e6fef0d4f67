/** Finds the files that `#include` names, in the order in which a C compiler looks for them. */
import { readFileSync, statSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import type { IncludeReader } from "../frontend/c/preprocess.js";
import { decodeSource } from "../frontend/decode.js";
import { InputError } from "../frontend/diagnostic.js";

export function includeReader(file: string, directories: readonly string[] = []): IncludeReader {
  return ({ name, quoted, from = file }) => {
    const places = [...(quoted ? [dirname(from)] : []), ...directories];
    for (const path of isAbsolute(name) ? [name] : places.map((directory) => join(directory, name))) {
      try {
        if (statSync(path).isFile()) return { name: path, text: decodeSource(readFileSync(path)) };
      } catch (error) {
        const { code, message } = error as NodeJS.ErrnoException;
        if (code !== "ENOENT" && code !== "ENOTDIR") throw new InputError(`cannot read ${path}: ${code ?? message}`);
      }
    }
    return undefined;
  };
}
