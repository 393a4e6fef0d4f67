// Compiles the tests and runs them with ava. Arguments keep the test files whose path contains one of them,
// and flags go to ava.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { bundleOptions } from "./bundle.js";

const [flags, filters] = [true, false].map((isFlag) =>
  process.argv.slice(2).filter((word) => word.startsWith("--") === isFlag),
);
const entryPoints = readdirSync("test", { recursive: true })
  // These need Chromium, so they run only when asked for by name.
  .filter((file) => !file.startsWith("browser") || filters.includes("browser"))
  .map((file) => join("test", file))
  .filter((file) => file.endsWith(".test.ts") && (filters.length === 0 || filters.some((part) => file.includes(part))));

mkdirSync("build", { recursive: true });
const outdir = mkdtempSync(join("build", "test-"));
try {
  const external = [...bundleOptions.external, "ava", "fast-check", "playwright-core"];
  await build({ ...bundleOptions, entryPoints, outdir, outbase: "test", external, sourcemap: true });
  const ava = join("node_modules", "ava", "entrypoints", "cli.mjs");
  process.exitCode = spawnSync(process.execPath, [ava, outdir, ...flags], { stdio: "inherit" }).status ?? 1;
} finally {
  rmSync(outdir, { recursive: true });
}
