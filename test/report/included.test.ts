/** A line of an included file must never pass for the line with that number in the main file. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { call, directory, file } from "../cli/harness.js";

const origin = file("spin.h", "void spin(int x) {\n  while (x != 0)\n    x--;\n  assert(x > 0);\n}\n");
const main = file("main.c", '#include "spin.h"\nvoid f(int n) { while (n > 9) n--; spin(n); }\n');
const outOf = async (command, ...flags) => (await call(command, main, ...flags)).out.replaceAll(origin, "spin.h");
const jsonOf = async (command, ...flags) => (await call(command, main, "--json", ...flags)).rows[0];

test("run names the included file", async (t) => {
  const out = await outOf("run", "--trace");
  t.regex(out, /^step 0, line 2: .*step \d, line 2 of spin\.h: .*fails the assertion at line 4 of spin\.h/s);
  t.like(await jsonOf("run"), { file: main, failedAssertion: { line: 4, origin } });
  t.like(await jsonOf("run", "--input", "n=-1", "--max-steps", "9"), { file: main, origin });
});

test("invariants name it, in JSON and in DOT", async (t) => {
  const { invariants, assertions } = await jsonOf("invariants");
  t.deepEqual(new Set(invariants.map((it) => it.origin)), new Set([undefined, origin]));
  t.like(assertions, [{ line: 4, origin }]);
  t.regex(await outOf("invariants", "--dot"), /line 3 of spin\.h/);
});

test("a witness names it, in every format", async (t) => {
  const page = join(directory, "page.html");
  t.regex(await outOf("terminate", "--html", page), /then spin\.h:2 spin\.h:3 again and again/);
  t.regex(readFileSync(page, "utf8"), /"line":3,"file":"[^"]*spin\.h","lap":1/);
  const { witness, loops } = await jsonOf("terminate");
  t.like(witness.cycle, { lines: [2, 3], origins: [origin, origin] });
  t.true(loops.some((loop) => loop.origin === origin));
  const [{ locations }] = JSON.parse(await outOf("terminate", "--format", "sarif")).runs[0].results;
  t.regex(locations[0].physicalLocation.artifactLocation.uri, /spin\.h$/);
});

test("bounds and blame name it", async (t) => {
  const { loops } = await jsonOf("bound", "--precondition", "n >= 0");
  t.deepEqual(new Set(loops.map((loop) => loop.origin)), new Set([undefined, origin]));
  t.like(await jsonOf("terminate", "--method", "cones"), { blamed: [2], blamedOrigins: [origin] });
});
