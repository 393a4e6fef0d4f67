import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { gravest } from "../../cli/command.js";
import { withDeadline } from "../../cli/deadline.js";
import { withProgram } from "../../cli/files.js";
import { Budget } from "../../src/engine/budget.js";
import { call, directory, file } from "./harness.js";

const FLOW = "examples/flow.c";
const countdown = file("countdown.c", "void f(int x) {\n  while (x > 0)\n    x--;\n}\n");
const broken = file("broken.c", "int main() {\n  int x = 1 +;\n}\n");

test.serial("terminate prints its answer as text or as JSON", async (t) => {
  t.regex((await call("terminate", countdown)).out, /countdown\.c: terminates/);
  const { status, rows } = await call("terminate", "--json", countdown, FLOW);
  t.like(rows, [{ file: countdown, verdict: "holds", holdsWhen: "true", exact: true }, { file: FLOW }]);
  t.not(rows[1].verdict, "holds");
  t.is(status, rows[1].verdict === "fails" ? 1 : 3);
});

test.serial("flags reach the front end and the analysis", async (t) => {
  const source = file("two.c", "int g; void up(int x) { while (x > 0) x += g - 1; } void spin() { while (1); }");
  const statusWith = async (...flags) => (await call("terminate", source, ...flags)).status;
  t.is(await statusWith(), 2);
  t.is(await statusWith("--entry", "up", "--method", "tree", "--domain", "polyhedra", "--verdict-only"), 0);
  t.true([1, 3].includes(await statusWith("--entry", "up", "--free-globals")));
  t.is(await statusWith("--entry", "up", "--free-globals", "--precondition", "-g == 0"), 0);
});

test.serial("a bad file gets its cause, and costs no other file its result", async (t) => {
  const bad = [
    join(directory, "missing.c"),
    mkdtempSync(join(directory, "hollow-")),
    file("empty.c", ""),
    file("binary.c", Buffer.from("\x7fELF\x01\0\0\x01\x01")),
  ];
  const { status, rows } = await call("terminate", "--json", ...bad, broken, countdown);
  t.is(status, 2);
  for (const [index, cause] of [/no such file/, /directory/, /empty/, /binary/].entries())
    t.regex(rows[index].error.message, cause);
  t.like(rows.slice(4), [{ error: { line: 2 }, verdict: undefined }, { verdict: "holds" }]);
});

test.serial("a syntax error shows its line with a caret", async (t) => {
  const { status, out, err } = await call("terminate", broken);
  t.deepEqual([status, out], [2, ""]);
  t.regex(err, /broken\.c:2:\d+: .*\n.*int x = 1 \+;\n *\^/);
  t.regex((await call("terminate", countdown, "--precondition", "nobody > 0")).err, /precondition.*nobody/);
});

test.serial("bad usage exits with 2 and names the fault", async (t) => {
  for (const [cause, ...args] of [
    [/name a command/],
    [/terminate/, "terminat", FLOW],
    [/name the program's file\nSee 'wellfounded terminate --help'/, "terminate"],
    [/and then its certificate/, "check", FLOW],
    [/no command 'examples.flow.c'; the commands are terminate, /, FLOW],
    [/put the command first/, "--json", "terminate", FLOW],
    [/no flag --files/, "terminate", countdown, "--files", FLOW],
    [/no flag --certificate/, "check", FLOW, "a.json", "--certificate", "b.json"],
    [/give --property once/, "ctl", FLOW, "--property", "false", "--property=true"],
    [/no flag -x/, "terminate", FLOW, "-x"],
    [/'-' names no file/, "terminate", "-"],
    [/'-' names no file/, "terminate", countdown, "-"],
    [/--free-globals takes no value/, "terminate", FLOW, "--free-globals=1"],
    [/excludes --format termcomp/, "terminate", FLOW, "--potential", "--format", "termcomp"],
    [/replay and define/, "run", FLOW, "--replay", "proof.json", "-DN"],
    [/colour/, "terminate", FLOW, "--colour"],
    [/--method takes one of .*tree/, "terminate", FLOW, "--method", "guess"],
    [/--domain: .circles. is no file/, "terminate", FLOW, "--domain", "circles"],
    [/--timeout takes/, "terminate", FLOW, "--timeout", "soon"],
    [/--timeout takes/, "terminate", FLOW, "--timeout", "0"],
    [/entry/, "terminate", FLOW, "--entry"],
    [/entry/, "terminate", FLOW, "--no-entry"],
    [/before '--'/, "terminate", FLOW, "--", FLOW],
    [/--max-steps takes/, "run", FLOW, "--max-steps", "1.5"],
    [/NAME=VALUE/, "run", FLOW, "--input", "x"],
    [/--choices takes/, "run", FLOW, "--choices", "1,,2"],
    [/the inputs are x, y, r/, "run", FLOW, "--input", "z=1"],
    [/is an integer/, "run", FLOW, "--input", "x=1/2"],
    [/precondition does not hold for x = 0/, "run", FLOW, "--precondition", "x > 0"],
  ]) {
    const { status, out, err } = await call(...args);
    t.deepEqual([status, out], [2, ""], args.join(" "));
    t.regex(err, cause);
  }
});

test.serial("help lists the commands and their flags", async (t) => {
  t.regex((await call("--help")).out, /terminate.*run/s);
  const { status, out } = await call("terminate", "--help");
  t.is(status, 0);
  t.regex(out, /--precondition.*--timeout[^\n]*default: 60/s);
  t.is((await call("help", "terminate")).out, out);
});

test.serial("run reports how the run ends", async (t) => {
  const ended = await call("run", countdown, "--input", "x=2", "--trace");
  t.is(ended.status, 0);
  t.regex(ended.out, /^step 0, line 2: x = 2\nstep 1, line 3: x = 2\n.*ends after 5 steps/s);
  const endless = await call("run", FLOW, "--input", "r=1", "--input", "x=1", "--max-steps", "30", "--json");
  t.like(endless, {
    status: 3,
    rows: [{ outcome: "running", steps: 30, inputs: { x: "1", y: "0" }, state: { y: "0", r: "11" } }],
  });
});

test.serial("the choices that run reports replay it", async (t) => {
  const source = file("sum.c", "int main() { int s = 0; for (int i = 0; i < 3; i++) s += [-5, 5]; assert(s != -6); }");
  const [first] = (await call("run", source, "--seed", "4", "--json")).rows;
  t.deepEqual((await call("run", source, `--choices=${first.choices}`, "--json")).rows, [first]);
  const failing = await call("run", source, "--choices", "-1,-2,-3");
  t.is(failing.status, 1);
  t.regex(failing.out, /fails the assertion at line 1/);
  t.regex((await call("run", source, "--choices", "9")).out, /discarded/);
});

test.serial("the gravest status wins", (t) => {
  t.deepEqual([[0, 3, 1, 2, 4], [0, 3, 1, 2], [0, 3, 1], [0, 3], [0]].map(gravest), [4, 2, 1, 3, 0]);
});

test.serial("a crash is an internal error of that file", async (t) => {
  const { status, output } = await withProgram(FLOW, { json: true }, () => BigInt("x"));
  t.is(status, 4);
  t.regex(JSON.parse(output).error.message, /^internal error/);
});

test.serial("a task that never finishes is stopped, and its last progress is kept", (t) => {
  const spinning = (turn) => (budget, onProgress) => {
    onProgress("so far");
    for (;;) turn(budget);
  };
  t.is(
    withDeadline(
      Budget.lasting(0.01),
      spinning((budget) => budget.spend()),
    ),
    "so far",
  );
  t.is(
    withDeadline(
      Budget.lasting(0.01),
      spinning(() => "ignores the budget"),
    ),
    "so far",
  );
  t.is(
    withDeadline(Budget.lasting(), () => "done"),
    "done",
  );
});

test.serial("the built command starts, and passes on its status", (t) => {
  const { bin, version } = JSON.parse(readFileSync("package.json", "utf8"));
  const spawn = (...args) => spawnSync(process.execPath, [bin.wellfounded, ...args], { encoding: "utf8" });
  t.true(readFileSync(bin.wellfounded, "utf8").startsWith("#!/usr/bin/env node\n"));
  t.like(spawn("--version"), { status: 0, stdout: `${version}\n` });
  t.like(spawn("terminate", countdown), { status: 0, stderr: "" });
  t.like(spawn("terminate", broken), { status: 2, stdout: "" });
});

test.serial("a plug-in's path may hold brackets", async (t) => {
  const plugin = file("parity (1).mjs", readFileSync("examples/domains/parity.js"));
  t.like((await call("invariants", countdown, "--domain", plugin, "--json")).rows, [{ domain: "parity" }]);
});

test.serial("the build carries the licences of what it bundles", (t) => {
  const notices = readFileSync("dist/third-party-licences.txt", "utf8");
  for (const name of ["yargs", "tree-sitter-c", "preact"])
    t.regex(notices, new RegExp(`^${name} \\S+ \\(MIT\\)\n\n\\w`, "m"));
});

const onLinux = existsSync("/dev/full") && existsSync("/proc/self") ? test.serial : test.serial.skip;
const shell = (line) =>
  spawnSync("bash", ["-o", "pipefail", "-c", `"$0" dist/cli.js ${line}`, process.execPath], { encoding: "utf8" });

onLinux("output that cannot be written is bad usage, and no verdict", (t) => {
  const lost = "wellfounded: cannot write the output: no space left on device\n";
  t.like(shell(`terminate ${countdown} >/dev/full`), { status: 2, stderr: lost });
  t.is(shell("terminate missing.c 2>/dev/full").status, 2);
  t.regex(shell(`terminate ${countdown} --certificate /proc/proofs/`).stderr, /cannot write the file/);
});

onLinux("the work stops when the reader has seen enough", (t) => {
  const traced = shell(`run ${FLOW} --input r=1 --trace --max-steps 1000000000 | head -1`);
  t.like(traced, { status: 130, stdout: "step 0, line 2: x = 0, y = 0, r = 1\n", stderr: "" });
  t.like(shell(`terminate ${countdown} ${FLOW} --jobs 1 | true`), { status: 130, stderr: "" });
});

onLinux("--all-functions reads its file once, so that may be a pipe", (t) => {
  const { status, stdout } = shell(`terminate <(cat ${countdown}) --all-functions`);
  t.is(status, 0);
  t.regex(stdout, /: terminates for every input\n$/);
});
