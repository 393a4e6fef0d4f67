// Bundles the command line, with its libraries and the C grammar, into dist/.
import { build } from "esbuild";
import { bundleOptions } from "./bundle.js";

await build({ ...bundleOptions, entryPoints: { cli: "cli/main.ts" }, outdir: "dist" });
