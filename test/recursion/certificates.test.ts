import test from "ava";
import { Constraint, equal } from "../../src/math/constraint.js";
import { Linear } from "../../src/math/linear.js";
import { check, systemFor } from "../../src/proof/checker.js";
import { readCertificate, writeCertificate } from "../../src/proof/format.js";
import { Judge, Rejection } from "../../src/proof/judge.js";
import { parse } from "../support/parse.js";
import { analysed, DEPTH, MCCARTHY } from "./support.js";

const verdictOf = (program, certificate) => check(systemFor(program, certificate), certificate, new Judge()).verdict;
const rejects = (t, program, certificate, message) =>
  t.throws(() => verdictOf(program, certificate), { instanceOf: Rejection, message });

const variable = (program, name) => Linear.variable(program.declarations.find((one) => one.name === name).variable);
const claiming = (recursion) => ({
  claim: "termination",
  cutPoints: [],
  recursion: { summaries: new Map(), exactCalls: [], unfolding: 0, ...recursion },
});
const summary = (holds, invariants = new Map(), name = "f") =>
  claiming({ summaries: new Map([[name, { holds, invariants }]]) });
const skippingAll = (program) =>
  claiming({ exactCalls: program.calls.map(({ location }) => program.locations[location].name) });

test("a stored certificate is accepted, but not without its summaries or for another function", (t) => {
  const source = `${MCCARTHY} void main(int x) { f(x); }`;
  const { program, answer } = analysed(source);
  const stored = readCertificate(writeCertificate(program, {}, answer.certificate));
  t.is(verdictOf(program, stored.about(program)), "holds");
  rejects(t, program, { ...stored.about(program), recursion: undefined }, /./);
  const other = parse(source.replace("n - 10", "n - 11"));
  rejects(t, other, stored.about(other), /establishes/);
});

test("forged summaries are rejected", (t) => {
  const program = parse(`${DEPTH} void main(int x) { f(x); }`);
  const isZero = (name) => equal(variable(program, name));
  rejects(t, program, summary(Constraint.FALSE), /establishes/);
  rejects(t, program, summary(isZero("f_result")), /establishes/);
  rejects(t, program, summary(Constraint.FALSE, new Map([["f.1", Constraint.FALSE]])), /establishes/);
  rejects(t, program, summary(isZero("x")), /speaks only of/);
  rejects(t, program, summary(isZero("n")), /speaks only of/);
  rejects(t, program, summary(Constraint.TRUE, new Map(), "g"), /recursive function g/);
});

test("an infinite run cannot skip a call whose result is open", (t) => {
  const program = parse(`${DEPTH} void main(int x) { while (f(x) < 0); }`);
  rejects(t, program, skippingAll(program), /settles what the call gives/);
});

for (const stop of ["exit(0)", "assume(0)", "assert(n > 0)", "n = 1 / n", "g(n)"])
  test(`an infinite run cannot skip a call that reaches ${stop}`, (t) => {
    const program = parse(`void g(int n) { if (n == 0) abort(); g(n); }
      void f(int n) { if (n > 0) f(n - 1); else ${stop}; } void main() { f(3); while (1); }`);
    const [first] = skippingAll(program).recursion.exactCalls;
    rejects(t, program, claiming({ exactCalls: [first] }), /can go on/);
  });

test("claims that count steps are rejected", (t) => {
  const program = parse(`${DEPTH} void main(int x) { f(x); }`, { property: "AF(exit)" });
  for (const claim of ["ctl", "potential-termination", "bound"])
    rejects(t, program, { claim, cutPoints: [] }, /no recursion/);
});
