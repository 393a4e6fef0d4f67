// Bundles the command and the library, with their dependencies and the C grammar, into dist/. They share their chunks,
// so a plug-in that imports the library gets the very classes that the command uses. dist/playground/ is a static site.
import { mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { browserOptions, bundleOptions } from "./bundle.js";
import { noticesOf } from "./licences.js";

const CHUNKS = join("dist", "chunks");
const PLAYGROUND = join("dist", "playground");
const NOTICES = "third-party-licences.txt";
const GRACE_MILLISECONDS = 5 * 60 * 1000;

const forNode = build({
  ...bundleOptions,
  entryPoints: { cli: "cli/main.ts", worker: "cli/batch/worker.ts", index: "index.ts", testing: "testing.ts" },
  // It starts its workers from files of its own.
  external: [...bundleOptions.external, "tinypool"],
  outdir: "dist",
  splitting: true,
  minifyWhitespace: true,
  minifySyntax: true,
  // Node prints the line of an uncaught error.
  lineLimit: 160,
  chunkNames: "chunks/[name]-[hash]",
  write: false,
  metafile: true,
});
const forBrowsers = build({
  ...browserOptions,
  entryPoints: ["index.html", "style.css", "main.ts", "worker.ts"].map((name) => `web/playground/${name}`),
  outdir: PLAYGROUND,
  metafile: true,
});
const builds = await Promise.all([forNode, forBrowsers]);
const outputFiles = [
  ...builds.flatMap((result) => result.outputFiles),
  { path: join("dist", NOTICES), contents: noticesOf(builds) },
  { path: join(PLAYGROUND, NOTICES), contents: noticesOf([await forBrowsers]) },
];

if (process.argv.includes("--release")) rmSync("dist", { recursive: true, force: true });

// A command may be running meanwhile. So each file appears whole, the chunks come first, and old ones stay a while.
for (const directory of [CHUNKS, PLAYGROUND]) mkdirSync(directory, { recursive: true });
const isEntry = ({ path }) => Number(!path.includes(CHUNKS));
for (const { path, contents } of outputFiles.toSorted((a, b) => isEntry(a) - isEntry(b))) {
  const draft = join("dist", `.draft-${process.pid}`);
  writeFileSync(draft, contents, { mode: path.endsWith("cli.js") ? 0o755 : 0o644 });
  renameSync(draft, path);
}
writeFileSync(join("dist", "package.json"), '{ "type": "module" }\n');
for (const chunk of readdirSync(CHUNKS).map((name) => join(CHUNKS, name)))
  if (statSync(chunk, { throwIfNoEntry: false })?.mtimeMs < Date.now() - GRACE_MILLISECONDS)
    rmSync(chunk, { force: true });
