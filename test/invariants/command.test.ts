import { readFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { REGISTRY } from "../../domains/registry.js";
import { call, directory, file } from "../cli/harness.js";

const source = (bound) => `int main() {\n  int i = 0;\n  while (i < 9) i++;\n  assert(i == ${bound});\n}`;
const [good, bad] = [file("good.c", source(9)), file("bad.c", source(8))];

test("invariants and assertions come by line", async (t) => {
  const { status, out } = await call("invariants", good, "--domain", "branch-tree(intervals, 2)");
  t.is(status, 0);
  t.regex(out, /the assertion holds\n {2}line 3, loop: {2}i >= 0 && i <= 9\n {2}line 4, assertion proved/);
  const unproved = await call("invariants", bad, "--json");
  t.is(unproved.status, 3);
  t.like(unproved.rows[0], { verdict: "unknown", checked: true, assertions: [{ line: 4, proved: false }] });
  t.deepEqual(unproved.rows[0].warnings, []);
});

test("a certificate proves what the analysis did, and no more", async (t) => {
  const proof = join(directory, "proof.json");
  await call("invariants", good, "--certificate", proof);
  t.regex((await call("check", good, proof)).out, /the assertion holds[\s\S]*certificate accepted/);
  t.is((await call("check", bad, proof)).status, 1);
  const empty = file("empty.json", JSON.stringify({ ...JSON.parse(readFileSync(proof, "utf8")), invariants: {} }));
  t.like((await call("check", good, empty, "--json")).rows[0], { checked: true, verdict: "unknown" });
});

test("source text stays text in a graph", async (t) => {
  const { out } = await call("invariants", file('a"]\\N&lt;.c', source("'\"'")), "--dot");
  t.true(out.includes('a\\"]\\\\N&amp;lt;.c'));
  t.regex(out, /i >= 0 && i <= 9/);
  for (const line of out.split("\n")) t.notRegex(line.replace(/"([^"\\]|\\.)*"/g, ""), /["\\]/);
  t.is((await call("invariants", good, "--dot", "--json")).status, 2);
});

test("every domain is listed", async (t) => {
  const { out } = await call("domains");
  for (const { description } of REGISTRY) t.true(out.includes(description));
});
