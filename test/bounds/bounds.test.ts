import test from "ava";
import { bound } from "../../analyses/bounds/index.js";
import { parseIts } from "../../frontend/its/index.js";
import { boundText } from "../../report/bound.js";
import { Budget } from "../../src/engine/budget.js";
import { run } from "../../src/program/interpreter.js";
import { boundAt } from "../../src/proof/bounds/checker.js";
import { generatedPrograms } from "../support/generate.js";
import { gridOf, inputsOf, parse } from "../support/parse.js";
import { CASES } from "./cases.js";
import { boundOf, compared } from "./support.js";

for (const [name, degree, source] of CASES)
  test(`${name} has degree ${degree}, and no run exceeds a bound`, (t) => {
    const program = parse(source);
    const { proved, warnings } = boundOf(program);
    t.deepEqual(warnings, []);
    t.is(proved.certificate.degree, degree);
    const { runs, excesses } = compared(program, proved, [-2, 0, 3, 6]);
    t.not(runs, 0);
    t.deepEqual(excesses, []);
    for (const inputs of gridOf(program, [-1, 4])) {
      const visited = [];
      run(program, inputs, { maxSteps: 5000, onStep: ({ location }) => visited.push(location) });
      for (const { head, visits } of proved.loops)
        t.true(visited.filter((location) => location === head).length <= boundAt(visits, inputs));
    }
  });

test("no run of a generated program exceeds its bound", (t) => {
  let growing = 0;
  for (const { seed, source } of generatedPrograms(40)) {
    const program = parse(source);
    const { proved, warnings = [] } = boundOf(program, 60_000) ?? {};
    t.deepEqual(warnings, [], `seed ${seed}`);
    if (!proved) continue;
    const { runs, excesses } = compared(program, proved, [-3, 0, 5]);
    t.deepEqual(excesses, [], `seed ${seed}\n${source}`);
    if (runs > 0 && proved.certificate.degree > 0) growing++;
  }
  t.true(growing >= 3, `${growing} bounds depend on the inputs`);
});

for (const [name, source] of [
  ["doubling", "void f(int n) { int x = 1; while (n > 0) { x += x; n--; } while (x > 0) x--; }"],
  [
    "adding two values to each other",
    "void f(int n, int a, int b) { while (n-- > 0) { a += b; b += a; } while (a > 0) a--; }",
  ],
  ["squaring", "void f(int n, int x) { while (n > 0) { x = x * x; n--; } while (x > 0) x--; }"],
  ["recursion on two branches", "void g(int n) { if (n > 0) { g(n - 1); g(n - 1); } } void f(int n) { g(n); }"],
  ["a free limit", "void f(int n) { while (n > 0) { int x = ?; while (x > 0) x--; n--; } }"],
])
  test(`${name} terminates without a polynomial bound`, (t) => {
    const { proved, termination } = boundOf(parse(source));
    t.is(proved, undefined);
    t.is(termination.verdict, "holds");
  });

test("a precondition can give a bound, or lower its degree", (t) => {
  const under = (precondition) => boundOf(parse("void f(int x, int d) { while (x > 0) x -= d; }", { precondition }));
  t.is(under().termination.verdict, "fails");
  t.is(under("d > 0").proved.certificate.degree, 1);
  t.is(under("d > 0 && x < 100").proved.certificate.degree, 0);
});

test("the steps of a run that gets stuck in the middle of a path are counted", (t) => {
  const rules = "a(x) -> b(x)\n b(x) -> c(x)\n c(x) -> d(x)\n d(x) -> a(x) :|: x > x";
  const system = `(GOAL COMPLEXITY) (STARTTERM (FUNCTIONSYMBOLS a)) (VAR x) (RULES\n${rules}\n)`;
  for (const program of [
    parseIts(system, "koat", { implicitExits: true }),
    parse("void f(int x) { x++; x++; x++; assume(x > x); }"),
  ]) {
    const inputs = inputsOf(program, { x: 0 });
    const { steps } = run(program, inputs, { maxSteps: 100 });
    t.true(steps >= 3 && steps <= boundAt(boundOf(program).proved.steps, inputs));
  }
});

test("a bound keeps a difference in one piece, and joins the two signs of a value", (t) => {
  const textOf = (source) => {
    const program = parse(source);
    return boundText(program, boundOf(program).proved.steps);
  };
  t.regex(textOf("void f(int i, int n) { while (i < n) i++; }"), /^\d \* max\(n - i, 0\) \+ \d$/);
  t.regex(textOf("void f(int x) { if (x < 0) x = -x; while (x > 0) x--; }"), /^\d \* \|x\| \+ \d$/);
});

test("each bound is reported as soon as it is proved", (t) => {
  const reported = [];
  const program = parse("void f(int n) { while (n > 0) n--; }");
  const { proved } = bound(program, { budget: Budget.lasting(), onProgress: (answer) => reported.push(answer.proved) });
  t.is(reported.at(-1), proved);
});
