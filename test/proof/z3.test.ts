import test from "ava";
import { terminate } from "../../analyses/termination/index.js";
import { loadZ3 } from "../../analyses/z3/index.js";
import { replyIn } from "../../analyses/z3/session.js";
import { Budget } from "../../src/engine/budget.js";
import { equal } from "../../src/math/constraint.js";
import { and } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { Rational } from "../../src/math/rational.js";
import { applyOperator } from "../../src/program/expression.js";
import { check, systemFor } from "../../src/proof/checker.js";
import { readCertificate, writeCertificate } from "../../src/proof/format.js";
import { Judge, Rejection } from "../../src/proof/judge.js";
import { parse } from "../support/parse.js";

const oracle = await loadZ3(Budget.lasting());
const SHRINKING = "void f(int m, int n, int k) { while (k > 0 && m > 2 && n > m) k = k - n * m + m * m; }";
const GROWING = "void f(int x, int y) { while (x * x > y * y + 50) x = x + 1; }";
const analysed = (source, options) => terminate(parse(source), { budget: Budget.lasting(), ...options });

test("Z3 gives each operation the interpreter's result, and no other", (t) => {
  const [result, left, right] = [0, 2, 4].map(Linear.variable);
  const is = (form, value) => equal(form, Linear.constant(value));
  const signed = [
    [7, 2],
    [-7, 2],
    [7, -2],
    [-7, -2],
    [5, 0],
  ];
  const cases = {
    "*": [[-7, 2]],
    quotient: signed,
    remainder: signed,
    shift: [
      [-7, 2],
      [-7, -2],
    ],
    "&": [[12, 10]],
  };
  for (const [operator, pairs] of Object.entries(cases))
    for (const [a, b] of pairs) {
      const value = applyOperator(operator, Rational.of(a), Rational.of(b));
      const meets = (claimed) =>
        new Judge(undefined, undefined, oracle).counterexampleTo({
          premise: and([is(left, a), is(right, b)]),
          conclusion: is(result, claimed),
          operations: [{ result: 0, operator, left, right }],
        }) === "unsatisfiable";
      t.deepEqual([meets(value), meets(value.plus(Rational.ONE))], [true, false], `${a} ${operator} ${b}`);
    }
});

test("an answer after an error does not count, nor does an irrational value", (t) => {
  t.is(replyIn('(error "line 1")\nunsat\n(:rlimit 3)\n').answer, "unknown");
  const { model } = replyIn("sat\n(:rlimit 3)\n((a (- (/ 1.0 6.0))))\n((b (root-obj (+ (^ x 2) (- 2)) 1)))\n((c 4))\n");
  t.deepEqual([...model].map(String), ["a,-1/6", "c,4"]);
});

function rechecker(source, options) {
  const { certificate, restsOnZ3 } = analysed(source, { oracle, ...options });
  const text = writeCertificate(parse(source), {}, certificate);
  const recheck = (other, solver = oracle) => {
    const program = parse(other);
    const proof = readCertificate(text).about(program);
    return check(systemFor(program, proof), proof, new Judge(undefined, undefined, solver)).verdict;
  };
  return { restsOnZ3, recheck };
}

test("a lemma is rejected where it is false, and where Z3 cannot tell", (t) => {
  const { recheck } = rechecker(SHRINKING, { method: "synergy" });
  t.is(recheck(SHRINKING), "holds");
  t.throws(() => recheck(SHRINKING.replace("n > m", "n >= m")), { instanceOf: Rejection });
  const unsure = { solve: () => ({ answer: "unknown", model: new Map(), work: 0 }) };
  t.throws(() => recheck(SHRINKING, unsure), { instanceOf: Rejection });
});

test("a non-linear recurrent set is found, and is rejected for a loop that leaves it", (t) => {
  const { restsOnZ3, recheck } = rechecker(GROWING, { verdictOnly: true });
  t.true(restsOnZ3);
  t.is(recheck(GROWING), "fails");
  t.throws(() => recheck(GROWING.replace("x + 1", "x / 2")), { instanceOf: Rejection });
});

test("a linear program never asks for Z3, even if it stays unsettled", (t) => {
  const collatz = "void f(int x) { while (x > 1) x = x % 2 ? 3 * x + 1 : x / 2; }";
  t.like(analysed(collatz, { mayPause: true, method: "synergy" }), { verdict: "unknown", resume: undefined });
  t.like(analysed("void f(int x, int y) { while (x > 0) x += y; }", { mayPause: true }), {
    exact: true,
    resume: undefined,
  });
});

test("an analysis goes on with a warning if Z3 cannot be loaded", (t) => {
  const paused = analysed("void f(int x) { while (x > 0) x = x - x * x; }", { mayPause: true, method: "synergy" });
  t.like(paused.resume("no Z3"), { verdict: "holds", restsOnZ3: false, warnings: ["no Z3"], resume: undefined });
});
