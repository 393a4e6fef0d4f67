import { join } from "node:path";
import test from "ava";
import { call, directory, file } from "../cli/harness.js";

const square = file("square.c", "void f(int n) {\nfor (int i = 0; i < n; i++)\nfor (int j = 0; j < n; j++);\n}");
const fixed = file("fixed.c", "void f() { for (int i = 0; i < 9; i++); }");
const endless = file("endless.c", "void f(int x) { while (x > 0) x++; }");
const doubling = file("doubling.c", "void f(int n, int x) { while (n-- > 0) x += x; while (x > 0) x--; }");

test("the three kinds of answer differ in words, fields and status", async (t) => {
  for (const [source, status, words, fields] of [
    [square, 0, /at most .* steps/, [2, "holds", "holds"]],
    [endless, 1, /no bound exists\n.*forever/s, [null, "fails", "fails"]],
    [doubling, 3, /terminates, but no polynomial bound was found/, [null, "unknown", "holds"]],
  ]) {
    const text = await call("bound", source);
    t.is(text.status, status);
    t.regex(text.out, words);
    const [{ degree, verdict, terminates, checked }] = (await call("bound", source, "--json")).rows;
    t.deepEqual([degree, verdict, terminates, checked], [...fields, true]);
  }
});

test("check derives the same bounds from the saved certificate", async (t) => {
  const saved = join(directory, "square.json");
  const [{ bound, degree, loops }] = (await call("bound", square, "--json", "--certificate", saved)).rows;
  t.deepEqual(
    loops.map((loop) => [loop.line, loop.degree]),
    [
      [2, 1],
      [3, 2],
    ],
  );
  t.like((await call("check", square, saved, "--json")).rows[0], { checked: true, bound, degree, loops });
  t.is((await call("check", endless, saved)).status, 1);
});

test("the competition's format puts the verdict on a line of its own, before the proof", async (t) => {
  for (const [command, source, verdict] of [
    ["bound", square, "WORST_CASE(?, O(n^2))"],
    ["bound", fixed, "WORST_CASE(?, O(1))"],
    ["bound", endless, "MAYBE"],
    ["terminate", square, "YES"],
    ["terminate", endless, "NO"],
  ]) {
    const [first, second] = (await call(command, source, "--format", "termcomp")).out.split("\n");
    t.is(first, verdict);
    t.true(second.startsWith(source));
  }
  t.is((await call("bound", square, "--format", "termcomp", "--json")).status, 2);
});
