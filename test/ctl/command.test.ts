import { join } from "node:path";
import test from "ava";
import { call, directory, file } from "../cli/harness.js";

const REQUEST = "test/ctl/programs/request.c";
const RESPONSE = "AG(req == 1 -> AF(ack == 1))";
const COUNT = file("count.c", "void f(int x) {\n  while (x > 0)\n    x--;\n}\n");
const ctl = (path, property, ...flags) => call("ctl", path, "--property", property, ...flags);
const row = async (...args) => (await ctl(...args, "--json")).rows[0];

test("a refutation has a stem and a cycle, and a nested eventuality a bound at its loop", async (t) => {
  const { witness, eventualities } = await row(REQUEST, RESPONSE);
  t.deepEqual(
    [witness.stem.lines, witness.cycle.lines],
    [
      [6, 7, 8, 9],
      [10, 11],
    ],
  );
  t.deepEqual(witness.ending.facts, [{ text: "ack == 1", holds: false, scope: "path" }]);
  t.deepEqual(
    eventualities[0].bounds.map(({ line }) => line),
    [10],
  );
  const { status, out } = await ctl(REQUEST, RESPONSE);
  t.is(status, 1);
  t.regex(out, /6 7 8 9, then 10 11 again and again/);
});

test("the bound from the start counts steps", async (t) => {
  t.regex((await ctl(COUNT, "AF(x <= 0)")).out, /2 \* x +when x >= 1/);
});

test("a path is folded, and says what holds of all runs where it ends", async (t) => {
  const { out } = await ctl(COUNT, "AG(EF(x == 9))", "--precondition", "x == 30");
  t.regex(out, /along the lines {2}\(2 3\)x22\n.*after 44 steps.*x = 8\n.*EF\(x == 9\) {2}fails: no run/);
});

test("a path that is too long is not passed off as whole", async (t) => {
  t.is((await row(COUNT, "AG(x != 0)", "--precondition", "x > 100000")).witness.ending.kind, "unfinished");
});

test("--verdict-only explains nothing", async (t) => {
  t.like(await row(REQUEST, RESPONSE, "--verdict-only"), { verdict: "fails", witness: null, eventualities: [] });
});

test("an unreachable premise is warned of, in either syntax", async (t) => {
  t.regex(
    (await ctl(REQUEST, "AG(req == 2 -> AF(ack == 7))")).out,
    /warning: .*premise {2}req == 2 {2}is never reached/,
  );
  t.regex((await ctl(REQUEST, "AG{OR{req != 2}{AF{ack == 7}}}")).out, /warning: .*req != 2 {2}is always true/);
  t.deepEqual((await row(REQUEST, RESPONSE)).warnings, []);
});

test("the answer says when assumptions leave no run", async (t) => {
  const picky = file("picky.c", "void f(int x) { assume(x > 0); }");
  t.like(await row(picky, "false"), { holdsWhen: "x <= 0", noRunWhen: "x <= 0" });
  t.like(await row(picky, "false", "--precondition", "x < 0"), { verdict: "holds", vacuous: "assumptions" });
});

test("only loops of the program are blamed", async (t) => {
  const collatz = file("collatz.c", "void f(int x) {\n  while (x > 1)\n    x = x % 2 ? 3 * x + 1 : x / 2;\n}");
  t.deepEqual((await row(collatz, "A[x != -5 U exit]", "--verdict-only", "--precondition", "x > 0")).blamed, [2]);
});

test("check reads the program with the certificate's property, and with choices that stay choices", async (t) => {
  const [source, proof] = [file("pick.c", "void f() { int x = ?; while (x > 0) x--; }"), join(directory, "pick.json")];
  t.is((await ctl(source, "EX(x == 5)", "--certificate", proof)).status, 0);
  const { status, out } = await call("check", source, proof);
  t.is(status, 0);
  t.regex(out, /holds for every input\n {2}with the property {2}EX\(x == 5\)/);
});

test("run --replay follows the path of a refutation", async (t) => {
  const proof = join(directory, "request.json");
  await ctl(REQUEST, RESPONSE, "--certificate", proof);
  const { out } = await call("run", REQUEST, "--replay", proof, "--input", "n=3", "--max-steps", "100");
  t.regex(out, /still running at line 10 .*req = 1, ack = 0, n = 3.*refutes the property/s);
});

test("a missing or mistyped property is bad usage", async (t) => {
  t.like(await call("ctl", COUNT), { status: 2 });
  t.like(await ctl(COUNT, "AF(z)"), { status: 2, out: "" });
});

test("transition systems are read by extension, with an exit where the question needs one", async (t) => {
  const rules = "(VAR x)\n(RULES\n  goal(x) -> Com_1(goal(x - 1)) :|: x > 0\n)";
  const system = file("count.KOAT", `(GOAL COMPLEXITY)\n(STARTTERM (FUNCTIONSYMBOLS goal))\n${rules}\n`);
  const proof = join(directory, "count.json");
  for (const [command, ...flags] of [
    ["terminate"],
    ["terminate", "--potential"],
    ["ctl", "--property", "AF(exit: x <= 0) && EF(exit)"],
  ]) {
    const { rows } = await call(command, system, ...flags, "--certificate", proof, "--json");
    t.deepEqual([rows[0].verdict, rows[0].vacuous], ["holds", undefined]);
    t.is((await call("check", system, proof)).status, 0);
  }
  t.regex((await call("run", system, "--input", "x=2")).out, /ends after 3 steps/);
});
