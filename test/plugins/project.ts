/** A user's folder, in which the built package is installed. */
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import test from "ava";

const folder = mkdtempSync(join(tmpdir(), "wellfounded-user-"));
const installed = join(folder, "node_modules", "wellfounded");
for (const part of ["dist", "package.json"]) cpSync(part, join(installed, part), { recursive: true });
symlinkSync(resolve("node_modules"), join(installed, "node_modules"));
test.after.always(() => rmSync(folder, { recursive: true }));

export function write(name, content) {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), content);
}
write("package.json", '{ "type": "module" }');

export const node = (...args) => spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
export const wellfounded = (...args) => node(join(installed, "dist", "cli.js"), ...args);
