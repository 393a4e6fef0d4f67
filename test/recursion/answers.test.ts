import test from "ava";
import { bound } from "../../analyses/bounds/index.js";
import { checkCtl } from "../../analyses/ctl/index.js";
import { invariants } from "../../analyses/invariants/index.js";
import { answerText } from "../../report/text.js";
import { Budget } from "../../src/engine/budget.js";
import { formulaOf, holdsAt } from "../../src/math/formula.js";
import { witnessFault } from "../oracle/witness.js";
import { inputsOf, parse } from "../support/parse.js";
import { analysed, DEPTH, MCCARTHY } from "./support.js";

const always = () => true;

/** Each program has the one input x, and ends exactly where the function says. */
const CASES = {
  "McCarthy 91": [`${MCCARTHY} void main(int x) { f(x); }`, always],
  "a loop on McCarthy's result": [`${MCCARTHY} void main(int x) { int r = f(x); while (r == 91); }`, (x) => x > 101],
  Ackermann: [
    `int a(int m, int n) { return m == 0 ? n + 1 : n == 0 ? a(m - 1, 1) : a(m - 1, a(m, n - 1)); }
     void main(int x) { if (x >= 0) a(x, x); }`,
    always,
  ],
  "mutual recursion": [
    "int odd(int n) { return n == 0 ? 0 : even(n - 1); } int even(int n) { return n == 0 ? 1 : odd(n - 1); } void main(int x) { even(x); }",
    (x) => x >= 0,
  ],
  "a recursive entry": ["void f(int x) { if (x != 0) f(x - 2); }", (x) => x >= 0 && x % 2 === 0],
  "an arbitrary argument": ["void f(int x) { if (x != 3) f(x + 1); } void main() { f(?); }", (x) => x <= 3],
  "divergence after a return": [
    "int g(int n) { return n == 0 ? 1 : g(g(n - 1) + 1); } void main(int x) { if (x >= 0) g(x); }",
    (x) => x <= 0,
  ],
  "a local that outlives the call": ["void f(int x) { int y = x; if (x > 0) { f(x - 1); while (y != x); } }", always],
  "a global that the callee raises": [
    "int g; void f(int n) { if (n > 0) { g++; f(n - 1); } } void main(int x) { f(x); while (g == 4); }",
    (x) => x !== 4,
  ],
  "a static local, which all calls share": [
    "void f() { static int calls; if (++calls < 5) { f(); while (calls != 5); } } void main(int x) { f(); }",
    always,
  ],
  "two calls in one expression": [`${DEPTH} void main(int x) { while (f(x) - f(2) == 1); }`, (x) => x !== 3],
  "recursion inside a loop": [`${DEPTH} void main(int x) { while (x > 0) x = f(x) - 1; }`, always],
  "a loop inside recursion": [
    "int f(int n) { if (n <= 0) return 0; int r = f(n - 1); for (int i = r; i != 0; i--); return r + 1; } void main(int x) { f(x); }",
    always,
  ],
  "a callee that exits": [
    "void f(int n) { if (n == 0) exit(0); if (n > 0) f(n - 1); } void main(int x) { f(x); while (1); }",
    (x) => x >= 0,
  ],
  "a callee that discards the run": [
    "void f(int n) { assume(n != 0); if (n > 0) f(n - 1); } void main(int x) { f(x); while (1); }",
    (x) => x >= 0,
  ],
  "a choice within a call that returns": [
    "int f(int n) { if (n > 0) return f(n - 1); return [0, 9]; } void main(int x) { if (x == 1) while (f(x) == 7); }",
    (x) => x !== 1,
  ],
};

for (const [title, [source, ends]] of Object.entries(CASES))
  test(`settles ${title}`, (t) => {
    const { program, answer } = analysed(source);
    t.like(answer, { exact: true, warnings: [] });
    for (const x of [-3, -1, 0, 1, 2, 3, 4, 5, 100, 101, 102])
      t.is(holdsAt(formulaOf(answer.holdsWhen), inputsOf(program, { x })), ends(x), `x = ${x}`);
    t.is(witnessFault(program, answer), undefined);
  });

test("names the function that is ranked, and needs no summary for it", (t) => {
  const { program, answer } = analysed(`${DEPTH}\nvoid main(int x) { f(x); }`);
  t.regex(answerText("f.c", program, answer), /recursion of f at line 1 is ranked by n/);
  t.is(answer.certificate.recursion.summaries.size, 0);
  t.is(answer.stepBound(inputsOf(program, { x: 3 })), undefined);
});

test("says that no run is left only if none is", (t) => {
  const vacuity = (rest) => analysed(`${DEPTH} void main() { f(99); ${rest} }`).answer.vacuous;
  t.is(vacuity(""), undefined);
  t.is(vacuity("assume(0);"), "assumptions");
});

test("proves an assertion by a summary, and not a false one", (t) => {
  const verdictOf = (claim) =>
    invariants(parse(`${MCCARTHY} void main(int x) { assert(${claim}); }`), { budget: Budget.lasting() }).verdict;
  t.is(verdictOf("f(x) >= 91"), "holds");
  t.is(verdictOf("f(x) == 91"), "unknown");
});

test("leaves open the questions that count steps, and says why", (t) => {
  const source = `${DEPTH} void main(int x) { f(x); }`;
  const options = { budget: Budget.lasting() };
  const answers = [
    analysed(source, { potential: true }).answer,
    checkCtl(parse(source, { property: "AF(exit)" }), options),
  ];
  t.is(bound(parse(source), options).proved, undefined);
  for (const { certificate, warnings } of answers) {
    t.is(certificate, undefined);
    t.regex(warnings.join(), /recursive/);
  }
});
