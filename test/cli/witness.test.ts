import { readFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { call, directory, file } from "./harness.js";

const FLOW = "examples/flow.c";
const seesaw = file("seesaw.c", "void f(int x) {\n  while (x >= 0 && x <= 1)\n    if (?) x++;\n    else x--;\n}\n");
const rising = file("rising.c", "void f(int k) { while (k > 0) { int j = ?; if (j <= k) break; k = j; } }");

async function certificateOf(source, ...flags) {
  const path = join(directory, "witness.json");
  await call("terminate", source, "--certificate", path, ...flags);
  return path;
}

test.serial("an exact answer gives both sides and an example, and check words them alike", async (t) => {
  const sides = /terminates exactly when {2}r <= 0 \|\| x < y\n {2}runs forever when {2}r >= 1 && x >= y/;
  const { status, out } = await call("terminate", FLOW);
  t.is(status, 1);
  t.regex(out, sides);
  t.regex(out, /for example x = 0, y = 0, r = 1\n +along the lines {2}2 3 4 again and again/);
  t.regex((await call("check", FLOW, await certificateOf(FLOW))).out, sides);
  t.regex((await call("terminate", file("spin.c", "int main() { for (;;); }"))).out, /runs forever for every input\n/);
});

test.serial("an inexact answer names what is unknown, and the loop to blame", async (t) => {
  const source = file("hard.c", "void f(int x) {\n  while (x > 1)\n    x = x % 2 ? 3 * x + 1 : x / 2;\n}\n");
  const flags = ["terminate", source, "--method", "tree"];
  const [row] = (await call(...flags, "--json")).rows;
  t.like(row, { exact: false, witness: null });
  t.regex((await call(...flags)).out, new RegExp(`unknown when  ${row.unknownWhen}\n`));
  const braking = file("braking.c", "void f(int x, int y) {\n  while (x >= 0) { x += y; y++; }\n}\n");
  t.deepEqual((await call("terminate", braking, "--verdict-only", "--json")).rows[0].blamed, [2]);
  t.regex((await call("terminate", braking, "--verdict-only")).out, /the loop at line 2 is not settled/);
});

test.serial("run follows the choices of a witness", async (t) => {
  t.regex((await call("terminate", seesaw)).out, /can run forever when.*\n +with the choices {2}1,0 again and again/);
  const [{ witness }] = (await call("terminate", seesaw, "--json")).rows;
  t.deepEqual([witness.inputs, witness.stem.choices], [{ x: "0" }, []]);
  const flags = ["run", seesaw, "--max-steps", "200", "--json", "--repeat", `${witness.cycle.choices}`];
  t.like((await call(...flags)).rows, [{ outcome: "running" }]);
  t.like((await call(...flags, "--choices", "1")).rows, [{ outcome: "ended", choices: ["1", "1"] }]);
});

test.serial("a replay makes choices that never repeat, from the certificate's inputs or from ours", async (t) => {
  const flags = [
    "run",
    rising,
    "--replay",
    await certificateOf(rising, "--precondition", "k > 4"),
    "--max-steps",
    "400",
  ];
  t.like(await call(...flags, "--json"), { status: 3, rows: [{ outcome: "running", inputs: { k: "5" } }] });
  t.like((await call(...flags, "--json", "--input", "k=70")).rows, [{ outcome: "running", inputs: { k: "70" } }]);
  t.regex((await call(...flags, "--input", "k=0")).err, /only when k >= 5/);
});

test.serial("a replay needs an accepted certificate of an infinite run", async (t) => {
  const valid = file("valid.json", readFileSync(await certificateOf(seesaw)));
  const countdown = file("down.c", "void f(int x) { while (x > 0) x--; }");
  for (const [cause, ...args] of [
    [/rejected/, countdown, "--replay", valid],
    [/no infinite run/, countdown, "--replay", await certificateOf(countdown)],
    [/junk\.json: malformed/, seesaw, "--replay", file("junk.json", "{")],
    [/no such file/, seesaw, "--replay", join(directory, "missing.json")],
    [/mutually exclusive/, seesaw, "--replay", valid, "--choices", "1"],
  ]) {
    const { status, err } = await call("run", ...args);
    t.is(status, 2);
    t.regex(err, cause);
  }
});

test.serial("--potential asks whether some run ends", async (t) => {
  t.regex((await call("terminate", seesaw, "--potential")).out, /can terminate for every input/);
  t.regex((await call("terminate", FLOW, "--potential")).out, /never terminates when .* for example/);
  t.regex((await call("terminate", FLOW, "--potential", "--method", "tree")).err, /excludes --method/);
  const { rows } = await call("terminate", FLOW, "--potential", "--timeout", "1e-9", "--json");
  t.like(rows, [{ question: "potential-termination", verdict: "unknown", timedOut: true }]);
});
