import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test from "ava";
import fc from "fast-check";
import { run } from "../../src/program/interpreter.js";
import { c } from "../frontend/c-support.js";
import { body, PRELUDE } from "./generate.js";

const COUNT = Number(process.env.DIFFERENTIAL_COUNT ?? 120);
const SEED = Number(process.env.DIFFERENTIAL_SEED ?? 8);
const HEADERS = "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n";

function hashesByGcc(bodies) {
  const directory = mkdtempSync(join(tmpdir(), "wellfounded-gcc-"));
  try {
    const functions = bodies.map((text, index) => `static void f${index}(void) {${text}}`).join("\n");
    const calls = bodies.map((_, index) => `f${index}(); printf("%lu\\n", hash);`).join("\n");
    const [source, binary] = [join(directory, "all.c"), join(directory, "all")];
    writeFileSync(source, `${HEADERS}${PRELUDE}${functions}\nint main(void) {${calls}}`);
    execFileSync("gcc", ["-w", "-fsigned-char", "-o", binary, source]);
    return execFileSync(binary, { encoding: "utf8" }).trim().split("\n");
  } finally {
    rmSync(directory, { recursive: true });
  }
}

if (spawnSync("gcc", ["--version"]).status !== 0)
  test.skip("gcc is not installed, so nothing is compared with it", () => {});
else
  test("generated programs compute the same in the interpreter as compiled by gcc", (t) => {
    const bodies = fc.sample(body, { seed: SEED, numRuns: COUNT });
    const expected = hashesByGcc(bodies);
    let compared = 0;
    for (const [index, text] of bodies.entries()) {
      const program = c.parse(`${HEADERS}${PRELUDE}int main(void) {${text}}`);
      const { outcome, exact, state } = run(program, new Map(), { maxSteps: 10_000 });
      // A run that has guessed a value promises nothing.
      if (!exact) continue;
      compared++;
      const { variable } = program.declarations.find(({ name }) => name === "hash");
      t.is(`${outcome} ${state.get(variable)}`, `ended ${expected[index]}`, text);
    }
    t.log(`${compared} of ${COUNT} runs were exact, and compared`);
    t.true(compared >= 0.8 * COUNT);
  });
