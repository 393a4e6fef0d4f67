import test from "ava";
import { run, seededChooser } from "../../src/program/interpreter.js";
import { driftsForever } from "../support/drift.js";
import { generatedPrograms, generateProgram } from "../support/generate.js";
import { behaviourOf, explorer } from "../support/oracle.js";
import { gridOf, inputsOf, inputsText, parse } from "../support/parse.js";

function subject(body, x, y = 0) {
  const program = parse(`void f(int x, int y) { ${body} }`);
  return [program, inputsOf(program, { x, y })];
}
function behaviour(body, x) {
  const [program, inputs] = subject(body, x);
  return behaviourOf(explorer(program)(inputs));
}
const findings = (body, x) => {
  const { everyRunEnds, someRunEnds, someRunIsInfinite } = behaviour(body, x);
  return [everyRunEnds, someRunEnds, someRunIsInfinite];
};

test("the longest run takes the slowest choice each time", (t) => {
  const slowest = run(...subject("while (x > 0) x -= 1;", 6), { maxSteps: 100 });
  t.is(behaviour("while (x > 0) x -= [1, 3];", 6).longestRun, slowest.steps);
  t.deepEqual(findings("while (x > 0) x -= [1, 3];", 6), [true, true, false]);
});

test("a cycle is an infinite run, whether or not it can be left", (t) => {
  t.deepEqual(findings("while (x > 0) y++;", 1), [false, false, true]);
  t.deepEqual(findings("while (x > 0) if (?) x--;", 2), [false, true, true]);
});

test("a discarded run neither ends nor diverges", (t) => {
  t.deepEqual(findings("while (1) { x--; assume(x > 0); }", 3), [true, false, false]);
});

test("the state limit and unbounded choices leave the question open, unless a cycle is found", (t) => {
  t.deepEqual(findings("while (x > 0) x++;", 1), ["inconclusive", "inconclusive", "inconclusive"]);
  t.deepEqual(findings("if (x) { y = ?; while (y == 1000) {} }", 1), ["inconclusive", true, "inconclusive"]);
  t.deepEqual(findings("while (x > 0) x = ?;", 1), [false, true, true]);
});

test("growth without end is told from a long run", (t) => {
  t.true(driftsForever(...subject("while (x > 0) x++;", 1)));
  t.true(driftsForever(...subject("while (x < y) { x++; y++; }", 0, 1)));
  t.true(driftsForever(...subject("while (x > 0) { x = 2 * x + y; y++; }", 1)));
  t.true(driftsForever(...subject("while (x % 2 == 1) x += 2;", 1)));
  t.false(driftsForever(...subject("while (x < 100000) x++;", 1)));
  t.false(driftsForever(...subject("while (x % 1000 != 0) x++;", 1)));
  t.false(driftsForever(...subject("while (x > 0) { x += y; y--; }", 1, 100000)));
});

test("a seed fixes its program", (t) => {
  t.is(generateProgram(5), generateProgram(5));
  t.not(generateProgram(5), generateProgram(6));
});

test("random runs of generated programs stay within what exploration found", (t) => {
  for (const { seed, source } of generatedPrograms(60)) {
    const program = parse(source);
    const explore = explorer(program, { stateLimit: 300 });
    for (const inputs of gridOf(program, [-1, 2])) {
      const { everyRunEnds, someRunEnds, longestRun } = behaviourOf(explore(inputs));
      const { outcome, steps } = run(program, inputs, { choose: seededChooser(seed), maxSteps: 310 });
      const where = `${inputsText(program, inputs)}\n${source}`;
      if (outcome === "ended") t.true(someRunEnds !== false && !(steps > longestRun), where);
      if (everyRunEnds === true) t.true(outcome !== "running" && !driftsForever(program, inputs), where);
    }
  }
});
