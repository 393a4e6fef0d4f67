import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test from "ava";
import { execute as command } from "../../cli/execute.js";
import { c, execute, faultIn } from "./c-support.js";

const reading = (files) => ({ readInclude: ({ name }) => files[name] && { name, text: files[name] } });

test("includes nest, and obey #pragma once and -D", (t) => {
  const files = { "a.h": '#include "b.h"\n#include "b.h"', "b.h": "#pragma once\nint g = STEP(2) + ON;" };
  const options = { ...reading(files), defines: ["STEP(x)=x*10", "ON"] };
  t.is(execute('#include "a.h"\nint main() {}', options).last("g"), "21");
});

test("a fault in an included file names that file", (t) => {
  const text = "\nint f() { return y; }";
  const error = t.throws(() => c.parse('#include "a.h"\nint main() { f(); }', reading({ "a.h": text })));
  t.deepEqual(
    [error.origin, error.position],
    [
      { name: "a.h", text },
      { line: 2, column: 18, file: "a.h" },
    ],
  );
});

test("a file that includes itself is refused", (t) =>
  t.regex(faultIn('#include "a.h"', reading({ "a.h": '#include "a.h"' })), /include itself/));

test("the standard headers can all be included", (t) => {
  const names = "assert inttypes limits math stdbool stddef stdint stdio stdlib string unistd".split(" ");
  const source = `${names.map((name) => `#include <${name}.h>\n`).join("")}
    int main() { bool b = true; FILE *f = stderr; uintptr_t r = EOF + b + UINT64_C(3); fprintf(f, "%lu", r); }`;
  t.is(execute(source).last("r"), "3");
});

function project(t, source) {
  const directory = mkdtempSync(join(tmpdir(), "wellfounded-includes-"));
  t.teardown(() => rmSync(directory, { recursive: true }));
  mkdirSync(join(directory, "include"));
  writeFileSync(join(directory, "include", "step.h"), "int step(void) { return STEP; }");
  writeFileSync(join(directory, "a.c"), `#include "step.h"\n${source}`);
  return {
    file: join(directory, "a.c"),
    proof: join(directory, "proof.json"),
    include: `-I${join(directory, "include")}`,
  };
}

async function wellfounded(...words) {
  const lines = [];
  const status = await command(words, { print: (it) => lines.push(it), complain: (it) => lines.push(it) });
  return { status, lines };
}

test.serial("a certificate remembers -D and -I", async (t) => {
  const { file, proof, include } = project(t, "void f(int x) { while (x > 0) x -= step(); }");
  t.is((await wellfounded("terminate", "-D", "STEP=0", include, file)).status, 1);
  t.is((await wellfounded("terminate", "-DSTEP=1", include, file, "--certificate", proof)).status, 0);
  t.is((await wellfounded("check", file, proof)).status, 0);
});

test.serial("--all-functions gives each function its line, whatever happens to the others", async (t) => {
  const { file, include } = project(
    t,
    "void a(void) { y; }\nvoid b(int x) { while (x > 0) x -= step(); }\nvoid c(void) { for (;;); }",
  );
  const words = ["terminate", "--all-functions", "-DSTEP=1", include, file];
  const { lines } = await wellfounded(...words);
  t.is(lines.length, 3);
  t.is(lines[0], `${file}: a: refused: ${file}:2:16: 'y' is not declared`);
  t.regex(lines[1], /: b: terminates[^\n]*$/);
  const objects = (await wellfounded(...words, "--json")).lines.map((line) => JSON.parse(line));
  t.deepEqual(
    objects.map((it) => `${it.function} ${it.verdict}`),
    ["a undefined", "b holds", "c fails"],
  );
});
