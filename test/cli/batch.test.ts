import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import test from "ava";
import { processTerminal } from "../../cli/terminal.js";
import { call, directory, file } from "./harness.js";

const DOWN = "void f(int x) {\n  while (x > 0)\n    x--;\n}\n";
const STUCK = "void f(int x) {\n  while (x > 0)\n    x--;\n  while (x == 0)\n    ;\n}\n";
const folder = join(directory, "folder");
for (const part of ["inner", ".hidden"]) mkdirSync(join(folder, part), { recursive: true });
symlinkSync(folder, join(folder, "inner", "cycle"));
const [down, stuck] = [file("folder/a.c", DOWN), file("folder/inner/a.c", STUCK)];
const broken = file("folder/b c.c", "int main() {\n  int x = 1 +;\n}\n");
file("folder/notes.txt", DOWN);
file("folder/.hidden/a.c", DOWN);

/** Parity, but it misbehaves on a program that holds one of these constants. */
const plugin = file(
  "moody.mjs",
  `import parity from "${pathToFileURL(resolve("examples/domains/parity.js"))}";
  const kept = [];
  const moods = {
    101: () => { for (;;) kept.push(new Array(1e6).fill(0)); },
    102: () => process.exit(7),
    103: () => { process.kill(process.ppid === ${process.pid} ? process.pid : process.ppid, "SIGINT"); for (;;); },
  };
  export default (toolkit) => {
    const domain = parity(toolkit);
    let isLeaking = false;
    const constant = (value) => { isLeaking ||= String(value) === "104"; moods[value]?.(); return domain.constant(value); };
    const leq = (a, b) => { if (isLeaking) kept.push(new Array(2e4).fill(0)); return domain.leq(a, b); };
    return { ...domain, constant, leq };
  };`,
);
const moody = (mood) =>
  file(`mood${mood}.c`, `void f(int y) { int x = ${mood}; while (y > 0) { y--; x += y; } assert(x); }`);

async function built(...args) {
  const child = spawn(process.execPath, ["dist/cli.js", ...args]);
  const [out, err, [status]] = await Promise.all([
    child.stdout.toArray(),
    child.stderr.toArray(),
    once(child, "close"),
  ]);
  const lines = args.includes("--json") ? out.join("").trim().split("\n") : [];
  const rows = Object.fromEntries(lines.map((line) => JSON.parse(line)).map((row) => [basename(row.file), row]));
  return { status, out: out.join(""), err: err.join(""), rows };
}

test.serial("a folder gives its programs in order, and a summary that stays out of JSON", async (t) => {
  const { status, rows, err } = await call("terminate", folder, "--json");
  t.like({ status, rows }, { status: 2, rows: [{ file: down }, { file: broken }, { file: stuck }] });
  t.is(rows.length, 3);
  t.regex(err, /3 files in .*: 1 holds, 1 fails, 1 bad input$/);
  t.regex((await call("terminate", folder)).out, /^fails +[\d.]+ .*inner.a\.c$/m);
  t.notRegex((await call("terminate", down)).out, /seconds/);
});

test.serial("shards split the files, whatever their order", async (t) => {
  const shard = async (part, ...files) =>
    (await call("invariants", ...files, "--json", "--shard", part)).rows.map((row) => row.file);
  t.deepEqual(await shard("1/2", stuck, broken, down), [down, stuck]);
  t.deepEqual(await shard("2/2", folder), [broken]);
  t.deepEqual(await shard("4/4", folder), []);
  for (const part of ["0/2", "3/2", "2"]) t.is((await call("terminate", folder, "--shard", part)).status, 2);
});

test.serial("workers answer as this process does, and outputs mirror the folder", async (t) => {
  const out = join(directory, "proofs/");
  const pooled = await built("terminate", folder, "--json", "--jobs", "2", "--certificate", out);
  const timeless = (text) =>
    text
      .trim()
      .replace(/"seconds":[\d.]+/g, "")
      .split("\n")
      .sort();
  t.deepEqual(timeless(pooled.out), timeless((await call("terminate", folder, "--json")).out));
  t.true(existsSync(join(out, "a.c.cert.json")));
  t.is((await call("check", stuck, join(out, "inner", "a.c.cert.json"))).status, 0);
});

test.serial("a worker that dies or runs out of memory costs no other file its result", async (t) => {
  const files = [moody(101), moody(102), down];
  const { status, rows, err } = await built("invariants", ...files, "--json", "--domain", plugin, "--memory", "128");
  t.is(status, 4);
  t.like(rows, { "mood101.c": { verdict: "unknown", timedOut: false }, "a.c": { verdict: "holds" } });
  t.regex(rows["mood101.c"].warnings[0], /out of memory/);
  t.regex(rows["mood102.c"].error.message, /status 7/);
  t.notRegex(err, /FATAL/);
});

test.serial("a single file that fills the heap is unknown, with the reason", (t) => {
  const source = file(
    "leak.c",
    `void f(int y) { int x = 104; ${"while (y > 0) { y--; x += y; } y = ?;".repeat(80)} assert(x); }`,
  );
  const args = ["--max-old-space-size=400", "dist/cli.js", "invariants", source, "--domain", plugin, "--json"];
  const { stdout } = spawnSync(process.execPath, args, { encoding: "utf8" });
  t.like(JSON.parse(stdout), { verdict: "unknown", timedOut: false });
  t.regex(stdout, /out of memory/);
});

for (const [where, ...flags] of [["this process"], ["a worker", "--memory", "512"]])
  test.serial(`Ctrl-C keeps what is done in ${where}`, async (t) => {
    const { status, out } = await built("invariants", down, moody(103), stuck, "--domain", plugin, "-j", "1", ...flags);
    t.is(status, 130);
    t.regex(out, /a\.c: no assertion can fail.*interrupted after 1 of 3 files/s);
  });

test.serial("SARIF has one log, which points at the loop, the assertion and the error", async (t) => {
  const places = async (...args) => {
    const { version, runs } = JSON.parse((await call(...args, "--format", "sarif")).out);
    t.is(version, "2.1.0");
    return runs[0].results.map(({ ruleId, locations: [{ physicalLocation: place }] }) =>
      [ruleId, basename(place.artifactLocation.uri), place.region.startLine].join(" "),
    );
  };
  t.deepEqual(await places("terminate", folder), ["input-error b%20c.c 2", "non-termination a.c 4"]);
  t.deepEqual(await places("bound", down, stuck), ["non-termination a.c 4"]);
  t.deepEqual(await places("terminate", stuck, "--method", "lexicographic"), ["unsettled-termination a.c 4"]);
  t.deepEqual(await places("ctl", stuck, "--property", "AF(exit)"), ["property-fails a.c 4"]);
  const asserts = file("asserts.c", "void f(int x) {\n  assert(x == x);\n  assert(x > 0);\n}\n");
  t.deepEqual(await places("invariants", asserts), ["unproved-assertion asserts.c 3"]);
});

test.serial("colour needs a terminal, and yields to NO_COLOR", (t) => {
  const [{ isTTY }, saved] = [process.stdout, process.env];
  const isColoured = (screen, env) => {
    process.stdout.isTTY = screen;
    process.env = env;
    return processTerminal(undefined).colours.print;
  };
  const seen = [isColoured(true, {}), isColoured(true, { NO_COLOR: "1" }), isColoured(false, {})];
  process.stdout.isTTY = isTTY;
  process.env = saved;
  t.deepEqual(seen, [true, false, false]);
});

test.serial("a mistyped flag or value gets the nearest, and every command has examples", async (t) => {
  t.regex((await call("terminate", "--jsno", down)).err, /did you mean --json\?/);
  t.regex((await call("ctl", down, "--propery=AF(exit)")).err, /did you mean --property\?/);
  t.regex((await call("terminate", down, "--method", "laso")).err, /did you mean lasso\?/);
  t.notRegex((await call("terminate", down, "--zzzzzz")).err, /did you mean/);
  const commands = [...(await call("--help")).out.matchAll(/^ {2}wellfounded (\w+)/gm)].map(([, name]) => name);
  for (const name of new Set(commands)) t.regex((await call(name, "--help")).out, /Examples:/, name);
});
