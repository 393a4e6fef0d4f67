// Builds the package when npm packs it, links it, or installs it from git or from a folder.
import { spawnSync } from "node:child_process";
import { realpathSync } from "node:fs";
import { join, sep } from "node:path";

const { npm_command: command, npm_config_global: global, npm_config_location: location, INIT_CWD } = process.env;

const isCalledHere = (realpathSync(INIT_CWD ?? ".") + sep).startsWith(realpathSync(".") + sep);
const isGlobal = global === "true" || location === "global";
// `npm ci` in a checkout only fetches: `npm start` and `npm test` build for themselves.
const onlyFetches = isCalledHere && !isGlobal && ["ci", "install", "install-test", "install-ci-test"].includes(command);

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
