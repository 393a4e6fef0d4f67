import test from "ava";
import { c, execute } from "./c-support.js";

const inputsOf = (source, options) => c.parse(source, options).inputs.map(({ name }) => name);
const shapes = ({ edges }) => edges.map(({ commands }) => commands.map(({ kind }) => kind).join(" "));
const names = ({ locations }) => locations.map(({ name }) => name);

test("a step is a statement or the evaluation of a condition", (t) => {
  const steps = (body) => execute(`int id(int v) { return v; } int main() { ${body} }`).steps;
  t.is(steps("int x; { int y; }"), 0);
  t.is(steps("int x = 0, y = 1; x = y > 0 ? x++ : y / 2;"), 2);
  t.is(steps("for (int i = 0; i < 2; i++) {}"), 6);
  t.is(steps("int x = 2; do x--; while (x);"), 5);
  t.is(steps("int x = id(1) + id(2);"), 3);
});

test("a pure condition stays whole, and a choice goes on both edges", (t) => {
  t.deepEqual(shapes(c.parse("void f(int x, int y) { while (x > 0 && !(y || x % 2)) {} }")), ["guard", "guard"]);
  t.deepEqual(shapes(c.parse("void f() { while (?) {} }")), ["choose guard", "choose guard"]);
  t.deepEqual(shapes(c.parse("void f(int x) { x = ?; }")), ["choose"]);
});

test("every cycle passes an observable location", (t) => {
  for (const loop of ["for (;;) {}", "a: goto a;", "do {} while (1);", "while (? || ?) { int v; }"])
    t.is(execute(`int main() { ${loop} }`, { choices: Array(3000).fill(1) }).outcome, "running");
});

test("a loop's head is at its keyword, and unreachable code is dropped", (t) => {
  const { locations } = c.parse("int main(int x) {\n  do\n    x++;\n  while (1);\n  x = 0;\n}");
  t.deepEqual(
    locations.map(({ position }) => [position.line, position.column]),
    [
      [2, 3],
      [4, 9],
      [6, 1],
    ],
  );
});

test("location names follow calls and ignore layout", (t) => {
  const source = "int spin(int n) { return n; } int main() { int a = 1; a = spin(a) + spin(2); }";
  t.deepEqual(names(c.parse(source)), ["main.1", "main.2", "main.2/spin.1", "main.2/spin-2.1", "exit"]);
  t.deepEqual(names(c.parse(source.replaceAll(" ", " /* */\n"))), names(c.parse(source)));
});

test("a label marks its own statement only, and may be repeated", (t) => {
  const { locations } = c.parse("int main(int x) { if (x) { A: B: x--; } else { A: {} } x++; }");
  t.deepEqual(
    locations.map(({ labels }) => labels.join()),
    ["", "A,B", "A", "", ""],
  );
});

test("the entry's variables keep their names", (t) => {
  const { declarations } = c.parse("int g; void f(int x, int g) {} int main() { f(1, 2); int x = 0, x_2 = 0; }");
  t.deepEqual(
    declarations.map(({ name }) => name),
    ["g", "x_3", "g_2", "x", "x_2"],
  );
});

test("inputs are parameters, free globals and what is read before it is written", (t) => {
  const source = "int g = 1; extern int e; void f(int p) { int a, b, c; b = a; if (b) c = 1; b = c; }";
  t.deepEqual(inputsOf(source), ["e", "p", "a", "c"]);
  t.deepEqual(inputsOf(source, { freeGlobals: true }), ["g", "e", "p", "a", "c"]);
});

test("choices before the first branch become inputs on request", (t) => {
  const source = "int g; int main() { int x = ?; g = rand(); int y; if (x) y = ?; }";
  t.deepEqual(inputsOf(source), []);
  t.deepEqual(inputsOf(source, { chosenInputs: true }), ["g", "x"]);
  t.deepEqual(inputsOf("int main() { int x; top: x = ?; goto top; }", { chosenInputs: true }), []);
});

test("a chosen input leaves earlier values of its variable alone", (t) => {
  const source = "int x = 4; int main() { int a = x; x = ?; int b = x; x = ?; }";
  const { program, last } = execute(source, { chosenInputs: true, inputs: { x: 5, x_3: 6 } });
  t.is(program.inputs.length, 2);
  t.deepEqual(["a", "b", "x"].map(last), ["4", "5", "6"]);
});

test("a precondition limits the inputs, and may use macros and globals", (t) => {
  const source = "#define N 3\nint g = 2; int main() { int x = 0; x = ?; }";
  const outcome = (x) => execute(source, { chosenInputs: true, precondition: "x > N + g", inputs: { x } }).outcome;
  t.deepEqual([5, 6].map(outcome), ["excluded", "ended"]);
});

test("the entry is the function that nothing calls, and undefined functions are listed", (t) => {
  const program = c.parse("void g() { log(1); } void f() { g(); abort(); }");
  t.is(program.locations[program.entry].name, "f.1");
  t.deepEqual(program.assumedFunctions, ["log"]);
});
