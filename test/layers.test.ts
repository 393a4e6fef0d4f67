/** The rules of who may import whom. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { posix } from "node:path";
import test from "ava";
import { reachable } from "../src/engine/order.js";

const MAY_IMPORT = {
  src: [],
  frontend: ["src"],
  domains: ["src"],
  analyses: ["src", "domains"],
  report: ["src", "domains", "analyses"],
  web: ["src", "frontend", "domains", "analyses", "report"],
  library: ["src", "frontend", "domains", "analyses", "report"],
  cli: ["src", "frontend", "domains", "analyses", "report", "package.json"],
};

const layerOf = (file) => file.split("/")[0];
const files = Object.keys(MAY_IMPORT)
  .filter((layer) => existsSync(layer))
  .flatMap((layer) => readdirSync(layer, { recursive: true }).map((name) => `${layer}/${name.replaceAll("\\", "/")}`))
  .filter((file) => file.endsWith(".ts"));
const code = new Map(files.map((file) => [file, readFileSync(file, "utf8").replace(/\/\*.*?\*\/|\/\/[^\n]*/gs, "")]));

const specifiersOf = (file) =>
  [...(code.get(file) ?? "").matchAll(/(?:\bfrom |^import |\bimport\(\s*)"([^"\s]+)"/gm)].map((match) => match[1]);
const importsOf = (file) =>
  specifiersOf(file)
    .filter((specifier) => specifier.startsWith("."))
    .map((specifier) => posix.join(posix.dirname(file), specifier).replace(/\.js$/, ".ts"));

test("imports run one way", (t) => {
  const allowed = (file, target) => [layerOf(file), ...MAY_IMPORT[layerOf(file)]].includes(layerOf(target));
  t.true(importsOf("cli/main.ts").includes("cli/execute.ts"));
  t.deepEqual(
    files.flatMap((file) => importsOf(file).flatMap((target) => (allowed(file, target) ? [] : `${file} -> ${target}`))),
    [],
  );
});

test("only the command line touches Node's APIs", (t) => {
  const usesNode = (file) =>
    specifiersOf(file).some(isBuiltin) || /\b(?:process|Buffer)\.\w|\brequire\("/.test(code.get(file));
  t.deepEqual([...new Set(files.filter(usesNode).map(layerOf))], ["cli"]);
});

test("the proof checker rests on no domain and no analysis, even indirectly", (t) => {
  const trusted = reachable(
    files.filter((file) => file.startsWith("src/proof/")),
    importsOf,
  );
  t.deepEqual(
    [...trusted].filter((file) => layerOf(file) !== "src"),
    [],
  );
});
