// Installs from the lock file when a dependency is missing, so that a fresh clone needs no first step.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

// These undo what an npm that runs this script hands down, as `npm install --global` and `npm pack --dry-run` do.
const HERE = "--global=false --location=project --prefix=. --dry-run=false --include=dev --include=optional";

const { dependencies, devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const names = Object.keys({ ...dependencies, ...devDependencies });
if (!names.every((name) => existsSync(`node_modules/${name}/package.json`))) {
  // Without scripts, no compiler is called and `prepare` cannot start itself again.
  const command = `npm ci ${HERE} --ignore-scripts --no-audit --no-fund`;
  // npm's chatter goes to standard error, which keeps `npm start -- --json` readable by a program.
  const { status } = spawnSync(command, { shell: true, stdio: ["ignore", 2, 2] });
  process.exitCode = status ?? 1;
}
