// Compiles the benchmarks and runs the one that the arguments name.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { build } from "esbuild";
import { bundleOptions } from "./bundle.js";

mkdirSync("build", { recursive: true });
const outdir = mkdtempSync(resolve("build", "bench-"));
try {
  await build({ ...bundleOptions, entryPoints: ["bench/main.ts", "bench/worker.ts"], outdir, splitting: true });
  // npm moves to the project's root, but the paths in the arguments start from where it was called.
  const options = { stdio: "inherit", cwd: process.env.INIT_CWD };
  process.exitCode =
    spawnSync(process.execPath, [join(outdir, "main.js"), ...process.argv.slice(2)], options).status ?? 1;
} finally {
  rmSync(outdir, { recursive: true });
}
