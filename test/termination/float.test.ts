import test from "ava";
import { terminate } from "../../analyses/termination/index.js";
import { regionText } from "../../report/conditions.js";
import { Budget } from "../../src/engine/budget.js";
import { INFINITY, NAN } from "../../src/math/floating.js";
import { formulaOf, holdsAt } from "../../src/math/formula.js";
import { run } from "../../src/program/interpreter.js";
import { inputNames } from "../../src/program/program.js";
import { seededRandom } from "../../src/random.js";
import { exactly } from "../support/floats.js";
import { parse, valueIn } from "../support/parse.js";

const programOf = (type, body) => parse(`void main(${type} x) { ${body} }`);
const answerFor = (program) => terminate(program, { method: "float", budget: Budget.lasting() });

const CASES = {
  "a countdown within the exact range": ["holds", "float", "if (x <= 16777216) while (x >= 0) x--;"],
  "a countdown from beyond it": ["fails", "float", "if (x <= 1e9f) while (x >= 0) x--;"],
  "the same countdown in double": ["holds", "double", "if (x <= 1e9) while (x >= 0) x--;"],
  "a logarithm of a finite number": ["holds", "double", "if (x <= 1e308) while (x >= 37) x /= 37;"],
  "a logarithm of infinity": ["fails", "double", "while (x >= 37) x /= 37;"],
  "a square that overflows": ["fails", "float", "if (x > 0 && x < 1e30f) { x *= x; while (x >= 37) x /= 37; }"],
  "a counter that stalls after millions of steps": ["fails", "float", "for (x = 0; x < 2e7f; x++);"],
  "a double step that a float absorbs": ["fails", "float", "for (x = 0; x < 1e9; x += 0.1);"],
  "a double step that it does not": ["holds", "float", "for (x = 0; x < 1000; x += 0.1);"],
  "doubling until overflow": ["holds", "float", "for (x = 1; x < INFINITY; x *= 2);"],
  "a negated comparison, which NaN passes": ["fails", "float", "while (!(x < 0) && !(x >= 0));"],
  "a division by zero, which does not end the run": ["fails", "double", "x = 1 / 0.0; while (x > 1) x--;"],
  "a choice in each turn": ["fails", "float", "x = 1; while (x > 0) x = __VERIFIER_nondet_float();"],
};

for (const [name, [verdict, type, body]] of Object.entries(CASES))
  test(`${name}: ${verdict}`, (t) => {
    const answer = answerFor(programOf(type, body));
    t.deepEqual([answer.verdict, answer.warnings], [verdict, []]);
  });

test("no run is claimed for a number that is not a value of the format", (t) => {
  for (const first of ["", "while (x > 0) x = 0; x = __VERIFIER_nondet_float();"])
    t.not(answerFor(programOf("float", `${first} if (x > 1 && x < 1.00000001) while (1);`)).verdict, "fails");
});

test("no run is claimed that rests on the sign of a zero", (t) => {
  t.not(answerFor(programOf("double", "x = 0; x = 1 / -x; while (x > 0);")).verdict, "fails");
});

test("conditions and witnesses name the special values", (t) => {
  for (const [condition, text, value] of [
    ["x != x", "x != x", NAN],
    ["x > DBL_MAX", "x == INFINITY", INFINITY],
  ]) {
    const program = programOf("double", `while (${condition});`);
    const answer = answerFor(program);
    t.is(regionText(answer.failsWhen, inputNames(program)), text);
    t.deepEqual([...answer.witness().inputs.values()], [value]);
  }
});

test("literals and conversions round as in C, and stay exact in a real", (t) => {
  const VALUES = [
    ["double", "0.1 + 0.2", exactly(0.1 + 0.2)],
    ["double", "0.1f", exactly(Math.fround(0.1))],
    ["double", "x ? 0.1 : 0.7", exactly(0.7)],
    ["double", "0x1.8p-1", "3/4"],
    ["float", "16777217", "16777216"],
    ["float", "1e39", INFINITY],
    ["int", "-2.9", "-2"],
    ["int", "0.1 + 0.2 == 0.3", "0"],
    ["int", "(NAN < 1) + (NAN >= 1) + (NAN == NAN) + (-NAN <= 1) + !NAN", "0"],
    ["real", "0.1 + 0.2", "3/10"],
    ["real", "x ? 0.1 : 0.7", "7/10"],
  ];
  for (const [type, text, value] of VALUES) {
    const program = programOf("int", `${type} r = ${text};`);
    t.is(valueIn(program, run(program, new Map(), { maxSteps: 9 }).state, "r"), `${value}`, text);
  }
});

test("answers for generated loops agree with the interpreter, and the interpreter with the machine", (t) => {
  const below = seededRandom(3);
  const pick = (items) => items[below(items.length)];
  const STARTS = [0, 1, -3, 0.5, 2 ** 24, 2 ** 25, -(2 ** 26), 2 ** 127, 2 ** -149, Infinity, -Infinity, Number.NaN];
  const TESTS = { "<": (a, b) => a < b, ">=": (a, b) => a >= b, ">": (a, b) => a > b, "!=": (a, b) => a !== b };
  const STEPS = { "+": (a, b) => a + b, "-": (a, b) => a - b, "*": (a, b) => a * b, "/": (a, b) => a / b };
  for (let round = 0; round < 6; round++) {
    const [relation, symbol] = [pick(Object.keys(TESTS)), pick(Object.keys(STEPS))];
    const [limit, step] = [pick([0, 1, 100, 3e7]), pick([1, 2, 0.1, 37])];
    const source = `while (x ${relation} ${limit}) x = x ${symbol} ${step};`;
    const program = programOf("float", source);
    const { holdsWhen, failsWhen } = answerFor(program);
    for (const start of STARTS) {
      const inputs = new Map([[program.inputs[0].variable, exactly(start)]]);
      let [x, turns] = [start, 0];
      const next = () => Math.fround(STEPS[symbol](x, step));
      for (; turns < 60 && TESTS[relation](x, limit); turns++) x = next();
      const goesOn = TESTS[relation](x, limit);
      const { outcome, state } = run(program, inputs, { maxSteps: goesOn ? 120 : 200 });
      const at = `${source} from ${start}`;
      t.is(outcome, goesOn ? "running" : "ended", at);
      t.is(valueIn(program, state, "x"), `${exactly(x)}`, at);
      if (!goesOn) t.false(holdsAt(formulaOf(failsWhen), inputs), at);
      else if (Object.is(next(), x)) t.false(holdsAt(formulaOf(holdsWhen), inputs), at);
    }
  }
});
