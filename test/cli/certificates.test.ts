import { existsSync, linkSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { call, directory, file } from "./harness.js";

const at = (...names) => join(directory, ...names);
const read = (path) => readFileSync(path, "utf8");

const SOURCE = "void f(int fuel) {\n  while (fuel > 0)\n    fuel = fuel - 1;\n}\n";
const countdown = file("countdown.c", SOURCE);
const climbing = file("climbing.c", SOURCE.replace("- 1", "+ 1"));
const proof = at("proof.json");
test.before(() => call("terminate", countdown, "--certificate", proof));

test.serial("check accepts what terminate wrote, and both export the same obligations", async (t) => {
  const { status, out } = await call("check", countdown, proof, "--smtlib", at("checked.smt2"));
  t.deepEqual([status, out], [0, `${countdown}: terminates for every input\n  certificate accepted`]);
  await call("terminate", countdown, "--smtlib", at("found.smt2"));
  t.regex(read(at("found.smt2")), /does not raise the rank.*\(check-sat\)/s);
  t.is(read(at("found.smt2")), read(at("checked.smt2")));
});

test.serial("a certificate for some inputs is accepted too, with its condition", async (t) => {
  await call("terminate", "examples/flow.c", "--method", "tree", "--certificate", at("flow.json"));
  t.like(await call("check", "examples/flow.c", at("flow.json"), "--json"), {
    status: 0,
    rows: [{ checked: true, holdsWhen: "r <= 0 || x < y" }],
  });
});

test.serial("a certificate that refutes termination is accepted with 0 as well", async (t) => {
  const { cutPoints, holds: _, ...header } = JSON.parse(read(proof));
  const when = { is: ">", form: { fuel: "1" } };
  const refutation = JSON.stringify({ ...header, cutPoints, fails: { when, recurrent: { [cutPoints[0]]: when } } });
  const path = file("refutation.json", refutation);
  const { status, out } = await call("check", climbing, path);
  t.is(status, 0);
  t.regex(out, /runs forever when {2}fuel >= 1\n {2}nothing is claimed of other inputs/);
  t.is((await call("check", countdown, path)).status, 1);
});

test.serial("check reads the program with the stored options, and shows them", async (t) => {
  const source = file("two.c", "int g; void up(int x) { while (x > 0) x += g; } void spin() { while (1); }");
  const options = ["--entry", "up", "--free-globals", "--precondition", "g < 0 /*\x1b[2K\n*/"];
  await call("terminate", source, ...options, "--certificate", at("up.json"));
  const { status, out } = await call("check", source, at("up.json"));
  t.is(status, 0);
  t.regex(out, /meets the precondition\n.*entry function {2}up\n.*precondition {2}g < 0 \/\* \[2K \*\/\n.*globals/);
  const elsewhere = await call("check", countdown, at("up.json"));
  t.is(elsewhere.status, 2);
  t.regex(elsewhere.err, /up\.json has the program read\n.*entry function {2}up/);
});

test.serial("a precondition that nothing meets is pointed out", async (t) => {
  const empty = file("empty.json", JSON.stringify({ ...JSON.parse(read(proof)), reading: { precondition: "0" } }));
  t.regex((await call("check", climbing, empty)).out, /no input meets the precondition/);
});

test.serial("a rejection names the obligation, with a counterexample in source names", async (t) => {
  const { status, out } = await call("check", climbing, proof);
  t.is(status, 1);
  t.regex(out, /rejected\n {2}cannot show that .*line 2.* does not raise the rank\n {2}counterexample {2}fuel = \d+$/);
  const [{ checked, verdict, rejection }] = (await call("check", climbing, proof, "--json")).rows;
  t.deepEqual([checked, verdict, Object.keys(rejection.counterexample)], [false, undefined, ["fuel"]]);
  const renamed = await call("check", file("renamed.c", SOURCE.replaceAll("fuel", "gas")), proof);
  t.is(renamed.status, 1);
  t.regex(renamed.out, /has a variable fuel/);
});

test.serial("a certificate that cannot be read exits with 2 and its cause", async (t) => {
  for (const [cause, path] of [
    [/no such file/, at("missing.json")],
    [/directory/, directory],
    [/empty/, file("blank.json", "")],
    [/not JSON/, countdown],
    [/reads version 1/, file("later.json", JSON.stringify({ ...JSON.parse(read(proof)), version: 9 }))],
    [/at holds\.proof.*rule/, file("rule.json", read(proof).replace('"rank"', '"trust"'))],
  ]) {
    const { status, out, err } = await call("check", countdown, path);
    t.deepEqual([status, out, err.startsWith(`${path}: `)], [2, "", true]);
    t.regex(err, cause);
    t.regex((await call("check", countdown, path, "--json")).rows[0].error.message, cause);
  }
});

test.serial("a certificate is read however an editor saved it", async (t) => {
  const text = `\ufeff${read(proof).replaceAll("\n", "\r\n")}`;
  const wide = (content) => Buffer.from(content, "utf16le");
  for (const bytes of [text, wide(text), wide(text).swap16(), wide(text.slice(1))])
    t.is((await call("check", countdown, file("saved.json", bytes))).status, 0);
});

test.serial("a check that runs out of time exits with 3, and exports nothing", async (t) => {
  const outcome = await call("check", countdown, proof, "--timeout", "1e-9", "--json", "--smtlib", at("late.smt2"));
  t.like(outcome, { status: 3, rows: [{ checked: false, timedOut: true }] });
  t.false(existsSync(at("late.smt2")));
});

test.serial("several files write into a directory", async (t) => {
  const out = `${at("new", "proofs")}/`;
  const other = file("other.c", SOURCE);
  t.is((await call("terminate", countdown, other, other, "--certificate", out, "--smtlib", out)).status, 0);
  t.deepEqual(readdirSync(out).sort(), [
    "countdown.c.cert.json",
    "countdown.c.smt2",
    "other.c.cert.json",
    "other.c.smt2",
  ]);
});

test.serial("no output overwrites an input or another output", async (t) => {
  symlinkSync(countdown, at("soft"));
  linkSync(countdown, at("hard"));
  mkdirSync(at("sub"));
  const [namesake, saved] = [file("sub/countdown.c", SOURCE), read(proof)];
  for (const [cause, ...args] of [
    [/2 inputs; name a directory/, "terminate", countdown, climbing, "--certificate", at("one.json")],
    [/overwrite the source file/, "terminate", "--certificate", countdown, climbing],
    [/overwrite the input/, "terminate", countdown, "--certificate", at("soft")],
    [/overwrite the input/, "terminate", countdown, "--smtlib", at("hard")],
    [/overwrite the input/, "check", countdown, proof, "--smtlib", proof],
    [/which --certificate writes/, "terminate", countdown, "--certificate", at("both"), "--smtlib", at("both")],
    [/which --smtlib writes/, "terminate", countdown, namesake, "--smtlib", directory],
    [/--smtlib takes the name/, "terminate", countdown, "--smtlib", "-"],
  ]) {
    const { status, out, err } = await call(...args);
    t.deepEqual([status, out], [2, ""], args.join(" "));
    t.regex(err, cause);
  }
  t.deepEqual([read(countdown), read(proof)], [SOURCE, saved]);
});

test.serial("an output that cannot be written does not cost the answer", async (t) => {
  const { status, rows, err } = await call("terminate", countdown, "--json", "--certificate", at("no", "proof.json"));
  t.deepEqual([status, rows[0].verdict], [2, "holds"]);
  t.regex(err, /proof\.json: --certificate cannot write the file: no such file or directory/);
});

test.serial("an answer without a certificate says so", async (t) => {
  const stale = file("stale.json", "old");
  const { status, err } = await call("terminate", countdown, "--timeout", "1e-9", "--certificate", stale);
  t.deepEqual([status, read(stale)], [3, "old"]);
  t.regex(err, /has no certificate.*keeps its old content/);
});
