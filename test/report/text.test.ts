import test from "ava";
import { cubeText } from "../../report/conditions.js";
import { atLeast, atMost, Constraint } from "../../src/math/constraint.js";
import { Linear } from "../../src/math/linear.js";
import { variableAt } from "../../src/math/variable.js";
import { call, file } from "../cli/harness.js";

test("a range is written from its lower end, and as tightly as a congruence allows", (t) => {
  const x = Linear.variable(variableAt(0, "integer"));
  const evenWithin = (low, high) =>
    cubeText(
      [Constraint.multiple(x, 2n), atMost(x, Linear.constant(high)), atLeast(x, Linear.constant(low))],
      () => "x",
    );
  t.is(evenWithin(1, 7), "x >= 2 && x <= 6 && x % 2 == 0");
  t.is(evenWithin(23, 25), "x == 24");
});

test("an answer shows the polynomial identities that its proof uses", async (t) => {
  const squares = "void f(int c, int k) { int x = 0, y = 0; while (c + x - y * y <= k) { x += 2 * y + 1; y++; c++; } }";
  const { out } = await call("terminate", file("squares.c", squares));
  t.regex(out, /is ranked by .*with the invariant {2}(?:y\^2 == x|x == y\^2)\n/s);
});

test("an answer shows the polynomial that finite differences drive down", async (t) => {
  const cubes = file("cubes.c", "void f(int x, int k) {\n  while (x * x * x <= k) x++;\n}");
  const { out } = await call("terminate", cubes, "--method", "polynomial");
  t.regex(out, /loop at line 2 cannot keep {2}-x\^3 \+ k >= 0 {2}forever/);
});

test("where no bound exists, no loop is blamed for the inputs that were not looked at", async (t) => {
  const { out } = await call("bound", "examples/flow.c");
  t.regex(out, /no bound exists\n {2}runs forever when/);
  t.notRegex(out, /not settled/);
});
