// Builds the package when npm packs it, links it, or installs it from git or from a folder.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { basename, join, sep } from "node:path";

const { npm_command: command, npm_config_global: global, npm_config_location: location, INIT_CWD } = process.env;

const here = realpathSync(".");
const isCalledHere = (realpathSync(INIT_CWD ?? ".") + sep).startsWith(here + sep);
const isGlobal = global === "true" || location === "global";
const isTemporaryClone = basename(here).startsWith("git-clone");
// `npm ci` in a checkout only fetches: `npm start` and `npm test` build for themselves. To install from git, npm runs
// an install in its clone and then this script once more.
const isInstall = ["ci", "install", "install-test", "install-ci-test", "update"].includes(command);
const onlyFetches = isInstall && isCalledHere && (!isGlobal || isTemporaryClone);

/**
 * That inner install inherits `--global`, and so replaces the package's new directory with a link to the clone, which
 * npm is about to delete. Whatever was in the directory is lost, and for that reason the dependencies are bundled.
 */
function restoreGlobalDirectory() {
  const { npm_config_global_prefix: prefix = "", npm_package_name: name } = process.env;
  const path = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", name);
  if (!existsSync(path) || realpathSync(path) !== here) return;
  unlinkSync(path);
  mkdirSync(path);
}

if (isGlobal && isTemporaryClone && !onlyFetches) restoreGlobalDirectory();

const STEPS = [
  // A global install from git comes here without the dev dependencies.
  [join("scripts", "install.js")],
  [join("scripts", "build.js"), "--release"],
  [join("node_modules", "typescript", "bin", "tsc"), "-p", "tsconfig.types.json"],
  [join("scripts", "types.js")],
];

for (const step of onlyFetches ? [] : STEPS) {
  const { status } = spawnSync(process.execPath, step, { stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}
