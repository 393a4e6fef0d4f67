import { readFileSync } from "node:fs";
import test from "ava";
import { terminate } from "../../analyses/termination/index.js";
import { DOMAINS } from "../../domains/registry.js";
import { piecesText, regionText } from "../../report/conditions.js";
import { Budget } from "../../src/engine/budget.js";
import { formulaOf, holdsAt } from "../../src/math/formula.js";
import { firstState, run } from "../../src/program/interpreter.js";
import { inputNames, variableNames } from "../../src/program/program.js";
import { gridOf, inputsOf, inputsText, parse } from "../support/parse.js";

const FLOW = readFileSync("examples/flow.c", "utf8");

function analysed(source, domain) {
  const program = parse(source);
  const answer = terminate(program, { method: "tree", domain, budget: Budget.lasting() });
  return {
    ...answer,
    program,
    condition: regionText(answer.holdsWhen, inputNames(program)),
    ranks: answer.arguments.flatMap((loop) => piecesText(loop, variableNames(program))).map(({ rank }) => rank),
    covers: (point) => holdsAt(formulaOf(answer.holdsWhen), point),
  };
}

test("finds a condition that the program never tests, with a rank linear in r", (t) => {
  const { condition, ranks, certificate } = analysed(FLOW);
  t.is(condition, "r <= 0 || x < y");
  t.truthy(certificate);
  t.regex(ranks.filter((rank) => !/^\d+$/.test(rank)).join(), /^(\d+ \* )?r( \+ \d+)?$/);
});

/** Each has an input that diverges, and one that the method must cover. */
const TRAPS = {
  "break is no return": ["void f(int x) { while (1) { if (x <= 0) break; x--; } while (x < 0); }", -1, 0],
  "a choice does not drop out of a conjunction": ["void f(int x) { while (x > 0) { if (? && x > 0) x--; } }", 1, 0],
  "an early return skips the rest": [
    "int g(int x) { if (x == 3) return x; return x - 1; } void f(int x) { while (x > 0) x = g(x); }",
    3,
    0,
  ],
  "a function may be defined after its call": [
    "void g(int x); void f(int x) { g(x); } void g(int x) { while (x > 0); }",
    1,
    0,
  ],
  "a guard that the nodes cannot hold": ["void f(int x, int y, int z) { while (2 * x + 3 * y > z + 1); }", 1],
  "a guard on parity": ["void f(int x) { while (x != 0) x -= 2; }", 7, 0],
};

for (const { domain } of DOMAINS) {
  test(`${domain.name}: an unbounded choice inside a loop takes ordinals`, (t) => {
    const { verdict, ranks, program, stepBound } = analysed(
      "void f(int n) { int x; while (n > 0) { x = ?; while (x > 0) x--; n--; } }",
      domain,
    );
    t.is(verdict, "holds");
    t.regex(ranks.join(), /ω/);
    t.is(stepBound(inputsOf(program, { n: 1 })), undefined);
  });

  test(`${domain.name}: runs from the proved inputs end within the bound`, (t) => {
    for (const source of [
      FLOW,
      "void f(int x) { while (x != 0) { if (x > 0) x--; else x++; } }",
      "void f(int x, int y) { while (x > 0) x--; while (y != 0) y--; }",
    ]) {
      const { program, covers, stepBound, warnings } = analysed(source, domain);
      const points = gridOf(program, [-2, 0, 1, 5]).filter(covers);
      t.deepEqual([points.length > 0, warnings], [true, []], source);
      for (const point of points) {
        const first = firstState(program, point);
        const { outcome, steps } = run(program, first, { maxSteps: 1000 });
        t.true(outcome === "ended" && steps <= (stepBound(first) ?? steps), inputsText(program, point));
      }
    }
  });

  for (const [name, [source, diverging, ending]] of Object.entries(TRAPS))
    test(`${domain.name}: ${name}`, (t) => {
      const { program, covers, warnings } = analysed(source, domain);
      t.false(covers(inputsOf(program, { x: diverging })));
      if (ending !== undefined) t.true(covers(inputsOf(program, { x: ending })));
      t.deepEqual(warnings, []);
    });
}
