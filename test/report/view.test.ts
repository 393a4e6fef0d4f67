import { readFileSync } from "node:fs";
import test from "ava";
import fc from "fast-check";
import { cFrontEnd } from "../../frontend/c/loaded.js";
import { leafAt, pathTo, rankAt } from "../../report/html/evaluate.js";
import { Rational } from "../../src/math/rational.js";
import { analyse } from "../../web/playground/analyse.js";
import { BLANK } from "../../web/playground/job.js";
import { LONG } from "./programs.js";

const replyTo = (job) => analyse({ ...BLANK, ...job }, async () => cFrontEnd);
const viewOf = async (job) => JSON.parse(JSON.stringify((await replyTo(job)).view));
const example = (name) => readFileSync(`examples/${name}`, "utf8");
const at = (...values) => values.map((value) => Rational.of(value));
const rankIn = (space, point) => rankAt(leafAt(space, point).rank, point).join();

const SPLITS = {
  "flow.c": [{}, (x, y, r) => r <= 0 || x < y],
  "stride.c": [{}, (from, to) => from <= to && (to - from) % 2 === 0],
  "euclid.c": [{}, (a, b) => a === b || (a > 0 && b > 0)],
  "server.c": [{ analysis: "ctl", property: "AG(req == 1 -> AF(ack == 1))" }, (size, chunk) => size <= 0 || chunk > 0],
};
for (const [name, [settings, holds]] of Object.entries(SPLITS))
  test(`the plot and the trees of ${name} show the true split`, async (t) => {
    const { spaces } = await viewOf({ source: example(name), ...settings });
    t.true(spaces.length > 1);
    for (const space of spaces) {
      const points = fc.tuple(...space.axes.map(() => fc.integer({ min: -5, max: 5 })));
      for (const values of fc.sample(points, { seed: 1, numRuns: 200 })) {
        const [leaf, end] = [leafAt(space, at(...values)), pathTo(space.tree, at(...values)).at(-1)];
        t.deepEqual([end.outcome, end.rank], [leaf.outcome, leaf.rank]);
        if (space === spaces[0]) t.is(leaf.outcome, holds(...values) ? "holds" : "fails");
      }
    }
  });

test("values beyond 2^53 stay exact", async (t) => {
  const [inputs] = (await viewOf({ source: "void f(long x) { while (x == 9007199254740993) ; }" })).spaces;
  t.is(inputs.axes[0].start, "9007199254740993");
  t.is(leafAt(inputs, at(2n ** 53n + 1n)).outcome, "fails");
  t.is(leafAt(inputs, at(2n ** 53n)).outcome, "holds");
});

test("an input against the precondition neither holds nor fails", async (t) => {
  for (const analysis of ["terminate", "bound", "invariants"]) {
    const { spaces } = await viewOf({ source: "void f(int x) { while (x) x--; }", precondition: "x >= 3", analysis });
    const inputs = spaces.find(({ title }) => title === "Inputs");
    t.deepEqual([leafAt(inputs, at(2)).outcome, leafAt(inputs, at(3)).outcome], ["outside", "holds"]);
  }
});

test("a loop's rank is carried back to the inputs", async (t) => {
  const source = "int g = 7;\nvoid f(int n) { int i = 2 * n + g; while (i > 0) i--; }";
  const [inputs, loop] = (await viewOf({ source })).spaces;
  t.is(rankIn(inputs, at(10)), rankIn(loop, at(27)));
});

test("a bound is evaluated, and covers the steps", async (t) => {
  const { spaces, notes } = await viewOf({ source: example("triangle.c"), analysis: "bound" });
  t.true(Number(rankIn(spaces[0], at(0, 100))) >= 4950);
  t.deepEqual(notes.map(({ line }) => line).sort(), [3, 4]);
});

test("invariants and assertions are noted at their lines, and follow the domain", async (t) => {
  const notes = async (domain) =>
    (await viewOf({ source: example("transfer.c"), analysis: "invariants", domain })).notes.map(
      ({ line, label }) => `${line} ${label}`,
    );
  t.deepEqual(await notes(""), ["6 invariant", "10 proved"]);
  t.deepEqual(await notes("intervals"), ["6 invariant", "10 not proved"]);
});

test("the witness has the state before each line", async (t) => {
  const { witness } = await viewOf({ source: "void f(int x) {\n while (x > 0)\n  x++;\n}" });
  t.deepEqual(
    witness.steps.map(({ lap, line, values }) => `${lap} ${line} ${values}`),
    ["1 2 x = 1", "1 3 x = 1", "2 2 x = 2", "2 3 x = 2"],
  );
});

test("of a large graph, only the size is given", async (t) => {
  t.true((await viewOf({ source: LONG })).graph.locations > 1000);
});

test("a fault names the text to blame", async (t) => {
  const source = "void f(int x) {\n  x = y;\n}";
  t.like(await replyTo({ source }), { fault: { field: "source", position: { line: 2, column: 7 } } });
  const good = { source: example("flow.c") };
  t.like(await replyTo({ ...good, precondition: "z > 0" }), { fault: { field: "precondition" } });
  t.like(await replyTo({ ...good, analysis: "ctl" }), { fault: { field: "property" } });
  t.regex((await replyTo({ ...good, domain: "./mine.js" })).fault.message, /has no domain/);
});

test("the tree and the graph of a floating-point loop speak C", async (t) => {
  const { spaces, graph } = await viewOf({ source: "void f(float x) { while (x >= 0) x = x - 1; }" });
  const testsIn = (tree) => (tree.test ? [tree.text, ...testsIn(tree.yes), ...testsIn(tree.no)] : []);
  t.true(testsIn(spaces[0].tree).includes("x < 0"));
  for (const text of testsIn(spaces[0].tree)) t.regex(text, /^x /);
  for (const x of [-3, 1, 2 ** 24, 2 ** 25])
    t.is(pathTo(spaces[0].tree, at(x)).at(-1).outcome, x > 2 ** 24 ? "fails" : "holds");
  const commands = graph.edges.flatMap((edge) => edge.commands).join("\n");
  t.regex(commands, /x <= INFINITY/);
  t.regex(commands, /^x = \(float\) \(x \+ -1\)$/m);
});
