import { readFileSync } from "node:fs";
import test from "ava";
import { wellfounded, write } from "./project.js";

write("parity.js", readFileSync("examples/domains/parity.js"));
write("maximum.js", readFileSync("examples/domains/maximum.js"));
write("even.c", readFileSync("examples/domains/even.c"));
write("plain.c", "void f() {}");
write("stuck.c", readFileSync("examples/domains/even.c", "utf8").replace("assert(x != 7)", "while (x == 7)"));

const variant = (name, changes) =>
  write(name, `import parity from "./parity.js"; export default (kit) => ({ ...parity(kit), ${changes} });`);

test("a package that imports the library works inside a composition", (t) => {
  write("node_modules/@lab/parity/package.json", '{ "type": "module", "exports": { "import": "./main.js" } }');
  write(
    "node_modules/@lab/parity/main.js",
    'import * as library from "wellfounded"; import parity from "../../../parity.js"; export default parity(library);',
  );
  const { status, stdout, stderr } = wellfounded("invariants", "even.c", "--domain", "product(intervals, @lab/parity)");
  t.is(status, 0, stdout + stderr);
});

test("terminate takes a domain and a leaf together", (t) => {
  const flags = ["--method", "lexicographic", "--domain", "./parity.js", "--domain", "./maximum.js"];
  t.is(wellfounded("terminate", "stuck.c", ...flags).status, 0);
});

test("a module that cannot serve is told why", (t) => {
  variant("lacking.js", "scale: undefined, widen: 3");
  write("broken.js", "export default {");
  for (const [domain, message] of [
    ["./lacking.js", /lacking\.js: as a value domain it lacks widen, scale/],
    ["./broken.js", /broken\.js: cannot load the module: SyntaxError/],
    ["./absent.js", /absent\.js: there is no such file/],
    ["octagon", /not one of intervals, octagons/],
    ["branch-tree(./maximum.js)", /is a ranking leaf, but branch-tree takes domains of states/],
  ]) {
    const { status, stderr } = wellfounded("ctl", "even.c", "--property", "AF(n <= 0)", "--domain", domain);
    t.is(status, 2);
    t.regex(stderr, message);
  }
});

test("an operation that throws costs one file its answer", (t) => {
  variant("throwing.js", "add() { throw new Error('not yet'); }");
  const { status, stdout, stderr } = wellfounded("invariants", "even.c", "plain.c", "--domain", "./throwing.js");
  t.is(status, 2);
  t.regex(stderr, /^even\.c: the plug-in \.\/throwing\.js: add threw Error: not yet, at .*throwing\.js:1/);
  t.regex(stdout, /^plain\.c: /);
});
