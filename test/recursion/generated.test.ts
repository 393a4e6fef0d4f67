/** The generated functions read alike in C and in JavaScript, whose own stack is the reference for the interpreter's. */
import test from "ava";
import { terminate } from "../../analyses/termination/index.js";
import { range } from "../../src/collections.js";
import { Budget } from "../../src/engine/budget.js";
import { formulaOf, holdsAt } from "../../src/math/formula.js";
import { run } from "../../src/program/interpreter.js";
import { seededRandom } from "../../src/random.js";
import { inputsOf, parse, valueIn } from "../support/parse.js";

const PROGRAMS = 20;
const INPUTS = [-2, -1, 0, 1, 2, 3, 4];
const UNITS = 60_000;

function generated(seed) {
  const below = seededRandom(seed);
  const pick = (...options) => options[below(options.length)];
  const term = () => pick("n", "n - 1", "n - 1", "n - 2", "n + 1", "g", "0", "1");
  const call = (argument = pick("n - 1", "n - 1", "n - 2", term())) => `${pick("f", "f", "h")}(${argument})`;
  const value = () => pick(call(), call(), `${call()} + 1`, `${call()} - ${call()}`, call(call()), `g + ${call()}`);
  const effect = () =>
    pick("", "", "", "g++;", `g = ${term()};`, "n--;", `if (n == ${below(4)}) exit(0);`, "while (n > 2) n--;");
  const body = () =>
    `if (n ${pick("<=", "<=", "==")} 0) return ${term()}; ${effect()} int r = ${value()}; ${effect()} return ${pick("r", "r + 1", "r + n", "n")};`;
  const last = pick("", `while (r == ${below(3)});`, `while (g > ${below(2)});`, "while (r < 0);");
  return `int g = 0; int out = 0; int f(int n) { ${body()} } int h(int n) { ${body()} }
    int main(int x) { int r = f(x); out = r; ${last} }`;
}

/** The globals at the end, or nothing if the run is long. */
function reference(source, x) {
  const script = source
    .replace(/int (\w+)\(int (\w+)\) \{/g, "function $1($2) { tick();")
    .replaceAll("int ", "let ")
    .replaceAll("while (", "while (tick() && ");
  let fuel = 100;
  const stop = (reason) => {
    throw reason;
  };
  const program = `${script} try { main(${x}); } catch (reason) { if (reason !== "exit") return; } return [g, out];`;
  return new Function("tick", "exit", program)(
    () => fuel-- > 0 || stop("fuel"),
    () => stop("exit"),
  );
}

test("the interpreter's stack agrees with JavaScript's", (t) => {
  for (const source of range(2 * PROGRAMS).map(generated)) {
    const program = parse(source);
    for (const x of INPUTS) {
      const expected = reference(source, x);
      if (!expected) continue;
      const { outcome, state, exact } = run(program, inputsOf(program, { x }), { maxSteps: 2000 });
      const globals = ["g", "out"].map((name) => valueIn(program, state, name));
      t.deepEqual([outcome, exact, globals], ["ended", true, expected.map(String)], `${source} with x = ${x}`);
    }
  }
});

test("answers agree with the interpreter", (t) => {
  const claimed = { holds: 0, fails: 0 };
  for (const source of range(PROGRAMS).map(generated)) {
    const program = parse(source);
    const answer = Budget.lasting().attempt(UNITS, (budget) => terminate(program, { budget }));
    t.deepEqual(answer.warnings, [], source);
    for (const x of INPUTS) {
      const inputs = inputsOf(program, { x });
      const ends = (maxSteps) => run(program, inputs, { maxSteps }).outcome === "ended";
      if (holdsAt(formulaOf(answer.holdsWhen), inputs)) claimed.holds += Number(t.true(ends(50_000), `${source} ${x}`));
      if (holdsAt(formulaOf(answer.failsWhen), inputs)) claimed.fails += Number(t.false(ends(500), `${source} ${x}`));
    }
  }
  t.true(claimed.holds > PROGRAMS && claimed.fails > PROGRAMS / 2, JSON.stringify(claimed));
});
