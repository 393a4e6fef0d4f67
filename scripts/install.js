// Installs from the lock file when a dependency is missing, so that a fresh clone needs no first step.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const { dependencies, devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const names = Object.keys({ ...dependencies, ...devDependencies });
if (!names.every((name) => existsSync(`node_modules/${name}/package.json`))) {
  // npm's chatter goes to standard error, which keeps `npm start -- --json` readable by a program.
  const { status } = spawnSync("npm ci --include=dev", { shell: true, stdio: ["ignore", 2, 2] });
  process.exitCode = status ?? 1;
}
