import test from "ava";
import { terminate } from "../../analyses/termination/index.js";
import { isDeterministic } from "../../analyses/witness/determinism.js";
import { steering } from "../../analyses/witness/steering.js";
import { Budget } from "../../src/engine/budget.js";
import { atMost, Constraint } from "../../src/math/constraint.js";
import { Linear } from "../../src/math/linear.js";
import { run } from "../../src/program/interpreter.js";
import { transitionSystem } from "../../src/program/system.js";
import { witnessFault } from "../oracle/witness.js";
import { inputsOf, parse } from "../support/parse.js";
import { isRegionOf } from "./weakest.js";

const answerFor = (program, options = {}) => terminate(program, { budget: Budget.lasting(), ...options });

/** The source, where it can run forever, and whether its witness has a cycle. */
const CASES = {
  "an inner loop that takes longer each time": [
    "void f(int k) { while (k >= 0) { k++; int j = k; while (j >= 1) j--; } }",
    "k >= 0",
    false,
  ],
  "choices that must grow": [
    "void f(int k) { while (k > 0) { int j = ?; if (j <= k) break; k = j; } }",
    "k > 0",
    false,
  ],
  "an inner loop that never ends": [
    "void f(int n, int d) { while (n > 0) { while (d != 0) d--; n--; } }",
    "n > 0 && d < 0",
    true,
  ],
  "choices that must alternate": [
    "void f(int x) { while (x >= 0 && x <= 1) { if (?) x++; else x--; } }",
    "x >= 0 && x <= 1",
    true,
  ],
  "a choice before the loop, and an assumption": [
    "void f(int x) { if (x > 0) { int d = ?; assume(d > 40); while (x > 0) x += d - 42; } }",
    "x > 0",
    true,
  ],
  "choices that do not matter": ["void f(int x, int y) { while (x > 0) { y = [5, 9]; x += [-1, 0]; } }", "x > 0", true],
  "a stem of a million turns": [
    "void f(int x) { int i = 0; while (i < 1000000) i++; while (x == i) {} }",
    "x == 1000000",
    false,
  ],
  "a congruence": ["void f(int x) { while (x != 0) x -= 3; }", "x < 0 || x % 3 != 0", true],
  "a real that halves": ["void f(real x) { while (x > 0) x = x / 2; }", "x > 0", true],
};

for (const [name, [source, condition, hasCycle]] of Object.entries(CASES))
  test(`divergence by ${name}`, (t) => {
    const program = parse(source, { chosenInputs: true });
    const answer = answerFor(program);
    t.like(answer, { verdict: "fails", exact: true });
    t.true(isRegionOf(answer.failsWhen, source, condition));
    t.is(witnessFault(program, answer, 3000), undefined);
    t.is(answer.witness().cycle !== undefined, hasCycle);
  });

test("a loop that only the rationals keep alive ends", (t) => {
  t.is(answerFor(parse("void f(int x) { while (x > 0) x = x / 2; }")).verdict, "holds");
});

test("some run may end where not every run does", (t) => {
  const source = "void f(int x, int a) { while (x > 0) { if (?) x -= a; else x++; } }";
  const answer = answerFor(parse(source), { potential: true });
  t.true(answer.exact && isRegionOf(answer.holdsWhen, source, "x <= 0 || a > 0"));
});

test("a run is steered down a sequence of regions", (t) => {
  const program = parse("void f(int x) { while (x > 0) x += [-1, 5]; }");
  const system = transitionSystem(program);
  const x = Linear.variable(program.inputs[0].variable);
  const atExit = (node) => (node === system.exit ? Constraint.TRUE : Constraint.FALSE);
  const guide = steering(system, [atExit, ...[0, 1, 2, 3].map((n) => () => atMost(x, Linear.constant(n)))]);
  t.like(run(program, inputsOf(program, { x: 4 }), { guide, maxSteps: 100 }), { outcome: "ended", steps: 9 });
});

test("only a choice that a branch depends on makes a program nondeterministic", (t) => {
  const bodies = ["x++;", "y = ?;", "x += [0, 1];", "if (?) break;"];
  t.deepEqual(
    bodies.map((body) => isDeterministic(parse(`void f(int x, int y) { while (x > 0) { ${body} } }`))),
    [true, true, false, false],
  );
});
