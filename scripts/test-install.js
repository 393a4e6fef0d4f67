// Installs the last commit in each way that a user can, outside the checkout, and tries it there. It works on a clone,
// so the checkout's dist/ is left alone. Arguments keep the ways whose name contains one of them.
import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";

const PATIENCE_MILLISECONDS = 10 * 60 * 1000;
const root = realpathSync(mkdtempSync(join(tmpdir(), "wellfounded-install-")));
const clone = join(root, "clone");

/** The user's own environment, without what `npm run` adds, and with compilers that only fail. */
function userEnvironment() {
  const traps = join(root, "no-compiler");
  mkdirSync(traps);
  for (const name of ["cc", "c++", "gcc", "g++", "clang", "clang++", "make"])
    writeFileSync(join(traps, name), `#!/bin/sh\necho "${name} must not be needed" >&2\nexit 1\n`, { mode: 0o755 });
  const isAdded = (name) => /^(?:npm_(?!config_)|npm_config_(?:local_|global_)?prefix$|INIT_CWD$)/.test(name);
  const path = process.env.PATH.split(delimiter).filter((folder) => !folder.endsWith(join("node_modules", ".bin")));
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !isAdded(name))),
    PATH: [traps, ...path].join(delimiter),
    npm_config_audit: "false",
    npm_config_fund: "false",
    npm_config_prefer_offline: "true",
  };
}

const env = userEnvironment();

function run(cwd, [command, ...args], expectedStatus = 0) {
  const options = { cwd, env, encoding: "utf8", timeout: PATIENCE_MILLISECONDS };
  const { status, stdout, stderr, error } = spawnSync(command, args, options);
  assert.equal(status, expectedStatus, `${command} ${args.join(" ")}\n${error ?? ""}${stdout}${stderr}`);
  return stdout;
}

function tryCommand(home, bin) {
  cpSync(join(clone, "examples", "flow.c"), join(home, "flow.c"));
  writeFileSync(join(home, "down.c"), "void f(int x) { while (x > 0) x--; }\n");
  assert.match(run(home, [bin, "terminate", "flow.c", "--certificate", "proof.json"], 1), /terminates exactly when/);
  assert.match(run(home, [bin, "check", "flow.c", "proof.json"]), /accepted/);
  const lines = run(home, [bin, "terminate", "down.c", "flow.c", "--jobs", "2", "--json"], 1).trim().split("\n");
  assert.deepEqual(lines.map((line) => JSON.parse(line).verdict).sort(), ["fails", "holds"]);
  const product = "void f(int x, int y) { while (x < 100 && y >= 2 && x >= 1) x = x * y * y * y; }\n";
  writeFileSync(join(home, "product.c"), product);
  assert.match(run(home, [bin, "terminate", "product.c", "down.c", "--verdict-only"]), /with Z3/);
}

function tryLibrary(project) {
  const script = `import { parse, terminate } from "wellfounded";
    import "wellfounded/testing";
    console.log(terminate(await parse("void f(int x) { while (x != 0) x--; }")).holdsWhen);`;
  assert.equal(run(project, [process.execPath, "--input-type=module", "-e", script]), "x >= 0\n");
  assert(existsSync(join(project, "node_modules", "wellfounded", "dist", "types", "index.d.ts")), "no declarations");
}

async function tryPlayground(home, bin) {
  const options = { cwd: home, env, stdio: ["ignore", "pipe", "inherit"], timeout: PATIENCE_MILLISECONDS };
  const server = spawn(bin, ["playground", "--port", "0"], options);
  const ended = once(server, "exit");
  try {
    for await (const line of createInterface(server.stdout)) {
      const [address] = /http:\/\/127\.0\.0\.1:\d+\/?/.exec(line) ?? [];
      if (!address) continue;
      const [, script] = /<script[^>]* src="([\w./-]+)"/.exec(await (await fetch(address)).text()) ?? [];
      assert(script, "the playground's page has no script");
      const response = await fetch(new URL(script, address));
      assert(response.ok && (await response.text()), "the playground's script is not served");
      return;
    }
    assert.fail("the playground printed no address");
  } finally {
    server.kill();
    await ended;
  }
}

function tarball() {
  const path = join(root, "wellfounded.tgz");
  if (!existsSync(path)) {
    const [{ filename }] = Object.values(JSON.parse(run(clone, ["npm", "pack", "--json", "--pack-destination", root])));
    cpSync(join(root, filename), path);
  }
  return path;
}

const gitUrl = () => `git+${pathToFileURL(clone)}`;

const WAYS = [
  { name: "tarball-local", source: tarball, isGlobal: false },
  { name: "tarball-global", source: tarball, isGlobal: true },
  { name: "git-local", source: gitUrl, isGlobal: false },
  { name: "git-global", source: gitUrl, isGlobal: true },
];

async function tryWay({ name, source, isGlobal }) {
  const home = join(root, name);
  mkdirSync(home);
  if (!isGlobal) writeFileSync(join(home, "package.json"), '{ "private": true }\n');
  run(home, ["npm", "install", source(), ...(isGlobal ? ["--global", "--prefix", home] : [])]);
  const bin = join(home, isGlobal ? "bin" : join("node_modules", ".bin"), "wellfounded");
  assert(realpathSync(bin).startsWith(home), `the command is a link to ${realpathSync(bin)}`);
  tryCommand(home, bin);
  tryLibrary(isGlobal ? join(home, "lib") : home);
  await tryPlayground(home, bin);
  console.log(`ok ${name}`);
}

try {
  run(".", ["git", "clone", "--quiet", ".", clone]);
  // A checkout on a build server may be on no branch, and npm looks for one.
  run(clone, ["git", "checkout", "--quiet", "-B", "installed"]);
  const filters = process.argv.slice(2);
  for (const way of WAYS)
    if (filters.length === 0 || filters.some((part) => way.name.includes(part))) await tryWay(way);
} finally {
  rmSync(root, { recursive: true, force: true });
}
