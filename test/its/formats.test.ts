import test from "ava";
import fc from "fast-check";
import { checkCtl } from "../../analyses/ctl/index.js";
import { terminate } from "../../analyses/termination/index.js";
import { InputError } from "../../frontend/diagnostic.js";
import { parseIts } from "../../frontend/its/index.js";
import { regionText } from "../../report/conditions.js";
import { Budget } from "../../src/engine/budget.js";
import { run } from "../../src/program/interpreter.js";
import { inputNames } from "../../src/program/program.js";
import { inputsOf, valueIn } from "../support/parse.js";

const koat = (rules) => `(GOAL COMPLEXITY)\n(STARTTERM (FUNCTIONSYMBOLS f))\n(VAR A B)\n(RULES\n${rules}\n)\n`;
const ari = (rules, name = "g") =>
  `(format LCTRS)\n(theory Ints)\n(fun f (-> Int Int Int))\n(fun ${name} (-> Int Int Int))\n(entrypoint f)\n${rules}\n`;
const smt2 = (formula, after = "(pc1 Loc) (A1 Int) (B1 Int)") => `(declare-sort Loc 0)
(declare-const f Loc)
(define-fun init_main ((pc Loc) (A^0 Int) (B^0 Int)) Bool (cfg_init pc f true))
(define-fun next_main ((pc Loc) (A^0 Int) (B^0 Int) ${after}) Bool
  (or (cfg_trans2 pc f pc1 f ${formula})))`;

function holdsWhen(text, format, options = {}) {
  const program = parseIts(text, format, { implicitExits: true, ...options });
  const answer = terminate(program, { budget: Budget.lasting() });
  return `${answer.exact ? "" : "at least "}${regionText(answer.holdsWhen, inputNames(program))}`;
}

const DRIFT = {
  koat: koat("f(A,B) -> Com_1(f(A + B,B)) :|: A > 0"),
  ari: ari("(rule (f A B) (f C B) :guard (and (> A 0) (= C (+ A B))))"),
  smt2: smt2("(and (> A^0 0) (and (= A1 (+ A^0 B^0)) (= B^0 B1)))"),
};

for (const [format, text] of Object.entries(DRIFT))
  test(`${format}: a system gets its exact condition`, (t) => {
    t.deepEqual(holdsWhen(text, format).split(" || ").sort(), ["A <= 0", "B <= -1"]);
    t.is(holdsWhen(text, format, { precondition: "B % 2 == -1 && A == 5" }), "A == 5 && B <= -1 && (B + 1) % 2 == 0");
  });

test("a next value that nothing constrains is arbitrary", (t) => {
  t.is(holdsWhen(smt2("(and (> A^0 0) (= B^0 B1))"), "smt2"), "A <= 0");
  t.is(holdsWhen(koat("f(A,B) -> f(C,B) :|: A > 0"), "koat"), "A <= 0");
  t.is(holdsWhen(koat("f(A,B) -> f(C,B) :|: A > 0 && C < A"), "koat"), "true");
});

test("the states of an smt2 file are matched by position, not by name", (t) => {
  const swapped = smt2("(and (> A^0 0) (= A1 (- A^0 1)) (= B1 B^0))", "(pc1 Loc) (B1 Int) (A1 Int)");
  const program = parseIts(swapped, "smt2");
  const { state } = run(program, inputsOf(program, { A: 5, B: 9 }), { maxSteps: 1 });
  t.deepEqual([valueIn(program, state, "A"), valueIn(program, state, "B")], ["9", "4"]);
});

test("updates happen at once, and a run ends where no rule applies", (t) => {
  const program = parseIts(koat("f(A,B) -> g(B,A^2 + B) :|: A != B"), "koat");
  const { state, outcome } = run(program, inputsOf(program, { A: 3, B: 1 }), { maxSteps: 10 });
  t.deepEqual([outcome, valueIn(program, state, "A"), valueIn(program, state, "B")], ["ended", "1", "10"]);
});

test("exists, distinct, a location called div, and SMT-LIB's remainder", (t) => {
  const even = "(rule (f A B) (div A B))\n(rule (div A B) (div A B) :guard (exists ((A2 Int)) (= A (* 2 A2))))";
  t.is(holdsWhen(ari(even, "div"), "ari"), "(A + 1) % 2 == 0");
  t.is(holdsWhen(ari("(rule (f A B) (f A B) :guard (distinct A B))"), "ari"), "A == B");
  t.is(holdsWhen(ari("(rule (f A B) (f A B) :guard (< (mod A 3) 0))"), "ari"), "true");
});

test("a left side may repeat a variable or hold a number", (t) => {
  t.is(
    holdsWhen(koat("f(A,B) -> g(A,B)\ng(A,A) -> g(A,A) :|: A = 0\ng(1,B) -> f(0,1)"), "koat", {
      precondition: "A = 1",
    }),
    "A == 1",
  );
});

test("a power with a variable exponent never yields a claim of divergence", (t) => {
  t.is(holdsWhen(koat("f(A,B) -> f(0 - 2^A,B) :|: A > 0"), "koat"), "at least A <= 0");
});

test("CTL sees the locations as labels, and the exit", (t) => {
  const program = parseIts(koat("f(A,B) -> g(A,B) :|: A > 0\ng(A,B) -> g(A,B)"), "koat", {
    property: "AF(exit) || EF(g: A ≥ 5)",
  });
  const { holdsWhen: region, exact } = checkCtl(program, { budget: Budget.lasting() });
  t.deepEqual([exact, regionText(region, inputNames(program)).split(" || ").sort()], [true, ["A <= 0", "A >= 5"]]);
});

test("a run may end before a rule that is over-approximated", (t) => {
  const program = parseIts(koat("f(A,B) -> g(A,B) :|: A = 2^B"), "koat", { property: "AF(g: true)" });
  t.deepEqual(checkCtl(program, { budget: Budget.lasting() }).holdsWhen, []);
});

test("a name that the file uses is never given to another variable", (t) => {
  t.is(holdsWhen(koat("f(0,x0) -> f(0,x0) :|: x0 > 0"), "koat", { precondition: "x0_2 == 0" }), "x0_2 == 0 && x0 <= 0");
  t.is(holdsWhen(koat("f(A.1,A_1) -> f(A.1,A_1) :|: A_1 > 0"), "koat"), "A_1 <= 0");
  t.is(holdsWhen(ari("(rule (f |1| B) (f |1| B) :guard (> |1| 3))"), "ari"), "_1_ <= 3");
});

test("another entry brings its own names, and drops the initial condition", (t) => {
  const rules = { koat: koat("f(A,B) -> g(A,B)\ng(B,A) -> g(B,A) :|: A > 0") };
  rules.ari = ari("(rule (f A B) (g A B))\n(rule (g B A) (g B A) :guard (> A 0))");
  for (const [format, text] of Object.entries(rules)) t.is(holdsWhen(text, format, { entry: "g" }), "A <= 0");
  const guarded = smt2("(and (> A^0 0) (= A1 A^0))").replace("pc f true))", "pc s (< A^0 0))) (declare-const s Loc)");
  t.is(holdsWhen(guarded, "smt2", { entry: "f" }), "A <= 0");
});

test("a tower of powers is over-approximated, and not worked out", (t) => {
  const program = parseIts(koat("f(A,B) -> f(((((((2^64)^64)^64)^64)^64)^64),B)"), "koat", { implicitExits: true });
  t.false(program.edges[0].exact);
});

test("a conjunction may be nested to any depth", (t) => {
  const deep = `${"(and (> A^0 0) ".repeat(20_000)}(= A1 (- A^0 1))${")".repeat(20_000)}`;
  t.is(parseIts(smt2(deep), "smt2", { implicitExits: true }).edges.length, 1);
});

for (const [format, text, line, column, message] of [
  ["koat", koat("f(A,B) -> Com_2(f(A,B),f(A,B))"), 5, 11, /one right-hand side/],
  ["koat", koat("f(A,B) -> f(A +,B)"), 5, 16, /expected a number/],
  ["koat", koat(`f(A,B) -> f(${"(".repeat(5000)}`), 5, 263, /nested more than/],
  ["ari", ari("(rule (f A B) (h A B))"), 6, 15, /'h' is not a declared location/],
  ["ari", ari("(rule (f A) (g A A))"), 6, 7, /takes 2 arguments/],
  ["ari", ari("(rule (f A B) (g A B)"), 6, 1, /never closed/],
  ["smt2", smt2("(> C 0)"), 5, 33, /'C' is no integer/],
  ["smt2", smt2("(not (exists ((C Int)) (> C A1)))"), 5, 35, /under a negation/],
])
  test(`${format}: ${message.source} is reported at its place`, (t) => {
    const error = t.throws(() => parseIts(text, format), { instanceOf: InputError, message });
    t.deepEqual(error.position, { line, column });
  });

test("damaged files are read or refused, and never crash the reader", (t) => {
  const edit = fc.tuple(
    fc.nat(),
    fc.nat(6),
    fc.constantFrom("", "(", ")", " ", "-", "^", "0", "A", ",", "|", "(or)", "(=)", "->", "()"),
  );
  const damaged = fc.tuple(fc.constantFrom(...Object.entries(DRIFT)), fc.array(edit, { minLength: 1, maxLength: 3 }));
  let refused = 0;
  const property = fc.property(damaged, ([[format, text], edits]) => {
    const source = edits.reduce(
      (s, [at, cut, put]) => s.slice(0, at % s.length) + put + s.slice((at % s.length) + cut),
      text,
    );
    try {
      parseIts(source, format);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refused++;
    }
  });
  fc.assert(property, { seed: 7, numRuns: 3000 });
  t.true(refused > 1000 && refused < 3000);
});
