// The esbuild settings that the command, the tests and the pages share.
import { readdirSync, readFileSync } from "node:fs";
import { build } from "esbuild";

const common = { bundle: true, format: "esm", loader: { ".wasm": "binary" }, logLevel: "warning" };

/** The modules that web/embedded.d.ts declares. */
const EMBEDDED = {
  async viewer() {
    const entryPoints = ["web/viewer.ts", "web/views/report.css"];
    const { outputFiles } = await build({ ...browserOptions, format: "iife", entryPoints, outdir: "." });
    const textOf = (extension) => outputFiles.find(({ path }) => path.endsWith(extension)).text;
    return { script: textOf(".js"), style: textOf(".css") };
  },
  examples() {
    const names = readdirSync("examples").filter((name) => /\.(c|koat)$/.test(name));
    return Object.fromEntries(names.map((name) => [name, readFileSync(`examples/${name}`, "utf8")]));
  },
};

const embedded = {
  name: "embedded",
  setup({ onResolve, onLoad }) {
    const made = {};
    onResolve({ filter: /^embedded:/ }, ({ path }) => ({ path: path.split(":")[1], namespace: "embedded" }));
    onLoad({ filter: /./, namespace: "embedded" }, async ({ path }) => {
      made[path] ??= EMBEDDED[path]();
      return { contents: JSON.stringify(await made[path]), loader: "json" };
    });
  },
};

export const bundleOptions = {
  ...common,
  platform: "node",
  target: "node20",
  external: ["z3-solver", "tinypool"],
  plugins: [embedded],
};

export const browserOptions = {
  ...common,
  platform: "browser",
  target: "es2023",
  minify: true,
  write: false,
  loader: { ...common.loader, ".html": "copy" },
  // The parser's runtime imports Node's modules only where it finds itself in Node.
  external: ["z3-solver", "fs/promises", "module"],
  plugins: [embedded],
};
