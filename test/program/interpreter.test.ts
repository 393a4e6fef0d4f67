import test from "ava";
import { range } from "../../src/collections.js";
import { Rational } from "../../src/math/rational.js";
import { run, seededChooser, successors } from "../../src/program/interpreter.js";
import { inputsOf, parse, valueIn } from "../support/parse.js";

function runOf(source, inputs = {}, options = {}) {
  const program = parse(source, options);
  const result = run(program, inputsOf(program, inputs), { maxSteps: 1000, ...options });
  return { ...result, value: (name) => valueIn(program, result.state, name) };
}
const seededRuns = (source) => range(60).map((seed) => runOf(source, {}, { choose: seededChooser(seed) }));
const valuesSeen = (source) =>
  [...new Set(seededRuns(source).map((r) => (r.outcome === "ended" ? r.value("g") : r.outcome)))].sort();

const COUNTDOWN = "void f(int x) { while (x != 0) x--; }";

test("each statement and each test of a condition is a step", (t) => {
  const seen = [];
  t.like(runOf(COUNTDOWN, { x: 3 }, { onStep: ({ steps }) => seen.push(steps) }), { outcome: "ended", steps: 7 });
  t.deepEqual(seen, range(8));
});

test("the step limit stops a run, but not one that ends right at it", (t) => {
  t.like(runOf(COUNTDOWN, { x: -1 }), { outcome: "running", steps: 1000 });
  t.is(runOf(COUNTDOWN, { x: 3 }, { maxSteps: 7 }).outcome, "ended");
});

test("integers are unbounded, and division truncates", (t) => {
  const result = runOf("int q, r; void f(int x) { q = x / 2; r = x % 2; }", { x: -(2n ** 70n) - 1n });
  t.deepEqual([result.value("q"), result.value("r")], [`${-(2n ** 69n)}`, "-1"]);
  t.is(runOf("void f(int x) { while (x > 1) x = x * x; }", { x: 2 }).outcome, "overgrown");
});

test("globals start as declared, and the precondition is enforced", (t) => {
  const source = "int g = 5; void f(int x) { g += x; }";
  t.is(runOf(source, { x: 2 }, { precondition: "x > 0" }).value("g"), "7");
  t.like(runOf(source, { x: 0 }, { precondition: "x > 0" }), { outcome: "excluded", steps: 0 });
  t.is(runOf(source, { x: 2, g: 10 }, { freeGlobals: true }).value("g"), "12");
});

test("a failed assumption discards the run, and a failed assertion ends it", (t) => {
  const source = "void f(int x) {\n assume(x > 0);\n assert(x > 1);\n}";
  t.is(runOf(source, { x: 0 }).outcome, "discarded");
  t.like(runOf(source, { x: 1 }), { outcome: "ended", failedAssertion: { position: { line: 3 } } });
  t.like(runOf(source, { x: 2 }), { outcome: "ended", failedAssertion: undefined });
});

test("the branches of a choice share one draw", (t) => {
  const source = "int g; void f() { if (?) g = 1; else g = 2; }";
  const draws = [Rational.ZERO, Rational.ONE];
  t.is(runOf(source, {}, { choose: () => draws.shift() }).value("g"), "2");
  t.is(draws.length, 1);
  t.deepEqual(valuesSeen(source), ["1", "2"]);
});

test("random choices respect ranges and the assumptions ahead", (t) => {
  t.deepEqual(valuesSeen("int g; void f() { g = [1000, 1002]; }"), ["1000", "1001", "1002"]);
  t.deepEqual(valuesSeen("int g; void f() { g = ?; assume(g == -700 || g == -701); }"), ["-700", "-701"]);
  t.deepEqual(valuesSeen("int g, h; void f() { g = ?; h = ?; assume(g + h == 900 && g - h == 100); }"), ["500"]);
  t.deepEqual(valuesSeen("int g; void f() { g = ?; assume(g > 1 && g < 2); }"), ["discarded"]);
});

test("a seed fixes the run", (t) => {
  const sums = () => seededRuns("int g; void f() { while (?) g += [0, 9]; }").map((result) => result.value("g"));
  t.deepEqual(sums(), sums());
  t.true(new Set(sums()).size > 5);
});

test("any of several open edges can be taken, and an inexact one is remembered", (t) => {
  const plain = parse("void f() { }");
  const edge = { from: 0, to: 1, commands: [], position: { line: 1, column: 1 } };
  const locations = ["entry", "exit"].map((name) => ({ ...plain.locations[plain.exit], name }));
  const program = { ...plain, locations, entry: 0, exit: 1, edges: [true, false].map((exact) => ({ ...edge, exact })) };
  const results = range(20).map((seed) => run(program, new Map(), { choose: seededChooser(seed), maxSteps: 5 }));
  t.deepEqual([...new Set(results.map(({ outcome, exact }) => `${outcome} ${exact}`))].sort(), [
    "ended false",
    "ended true",
  ]);
});

test("successors try each candidate, and keep those that the guards accept", (t) => {
  const program = parse("int g; void f() { g = [1, 3]; }");
  const candidates = () => range(6).map((n) => Rational.of(n));
  const ends = (location, state) =>
    location === program.exit
      ? [valueIn(program, state, "g")]
      : successors(program, location, state, candidates).flatMap((next) => ends(next.edge.to, next.state));
  t.deepEqual(ends(program.entry, new Map()), ["1", "2", "3"]);
});
