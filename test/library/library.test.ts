import { readFileSync } from "node:fs";
import test from "ava";
import parity from "../../examples/domains/parity.js";
import * as library from "../../index.js";
import * as testing from "../../testing.js";

const { above, atLeast, atMost, check, composeDomain, Constraint, ctl, equal, invariants, Linear } = library;
const { InputError, not, parse, ProgramBuilder, solve, terminate } = library;

test("the surface is this, and the reference names all of it", (t) => {
  const names = [...Object.keys(library).sort(), ...Object.keys(testing)];
  t.is(
    names.join(" "),
    "Constraint InputError Linear PluginError ProgramBuilder Rational above affineLeaves and atLeast atMost below " +
      "bound check checkAsync composeDomain ctl entails equal invariants isInteger not or ordinalLeaves parse solve terminate terminateAsync testDomain",
  );
  const reference = readFileSync("docs/library.md", "utf8");
  t.deepEqual(
    names.filter((name) => !new RegExp(`\`${name}\\b`).test(reference)),
    [],
  );
});

test("a certificate is accepted for its program alone", async (t) => {
  const source = "void f(int x) { while (x != 0) x--; }";
  const program = await parse(source);
  const { verdict, exact, holdsWhen, failsWhen, certificate } = terminate(program);
  t.deepEqual([verdict, exact, holdsWhen, failsWhen], ["fails", true, "x >= 0", "x <= -1"]);
  t.deepEqual(check(program, certificate), {
    accepted: true,
    claim: "termination",
    verdict,
    exact,
    holdsWhen,
    failsWhen,
    restsOnZ3: false,
  });
  t.false(check(await parse(source.replace("--", "++")), certificate).accepted);
  t.regex(check(program, "{").reason, /^malformed certificate/);
});

test("CTL", async (t) => {
  const program = await parse("void f(int x) { while (x > 0) x--; }", { property: "AF(x == 0)" });
  const { holdsWhen, certificate } = ctl(program);
  t.is(holdsWhen, "x >= 0");
  t.true(check(program, certificate).accepted);
});

test("invariants, with a domain by name, by value or composed", async (t) => {
  const program = await parse(readFileSync("examples/domains/even.c", "utf8"));
  const domains = ["octagons", parity, composeDomain("product(intervals, mine)", { mine: parity })];
  const results = domains.map((domain) => invariants(program, { domain }));
  t.deepEqual(
    results.map(({ verdict }) => verdict),
    ["unknown", "holds", "holds"],
  );
  t.like(check(program, results[1].certificate), { accepted: true, verdict: "holds" });
});

test("a built program assigns all at once", (t) => {
  const builder = new ProgramBuilder();
  const [x, y] = [builder.variable("x"), builder.variable("y")];
  builder
    .edge("start", "swapped", { when: equal(x, y.shifted(1)), assign: { x: y, y: x } })
    .edge("swapped", "end", { assign: { x: "any" } });
  t.is(invariants(builder.build()).invariants.find(({ labels }) => labels[0] === "swapped").invariant, "x == y - 1");
});

test("a built program has conditions, a precondition and a certificate", (t) => {
  const builder = new ProgramBuilder();
  const x = builder.variable("x");
  builder
    .edge("start", "start", { when: not(equal(x)), assign: { x: x.shifted(-1) } })
    .edge("start", "end", { when: equal(x) });
  const { holdsWhen, certificate } = terminate(builder.build());
  t.is(holdsWhen, "x >= 0");
  t.true(check(builder.build(), certificate).accepted);
  t.is(terminate(builder.build(library.and([atLeast(x), Constraint.multiple(x, 2n)]))).verdict, "holds");
});

test("the solver widens and narrows", (t) => {
  const upperBounds = {
    bottom: -Infinity,
    leq: (a, b) => a <= b,
    join: Math.max,
    widen: (a, b) => (b > a ? Infinity : a),
  };
  const equations = {
    nodes: ["head", "body"],
    dependencies: (node) => [node === "head" ? "body" : "head"],
    evaluate: (node, at) => (node === "head" ? Math.max(0, at("body") + 1) : Math.min(at("head"), 99)),
  };
  t.deepEqual(Object.fromEntries(solve(equations, upperBounds)), { head: 100, body: 99 });
});

test("bad input is named", async (t) => {
  await t.throwsAsync(parse("void f( {"), { instanceOf: InputError });
  const [program, builder] = [await parse("void f() {}"), new ProgramBuilder()];
  const [x, r] = [builder.variable("x"), builder.variable("r", "real")];
  for (const [call, message] of [
    [() => terminate(parse("void f() {}")), /await parse/],
    [() => terminate(program, { method: "magic" }), /one of tree/],
    [() => terminate(program, { timeout: 0 }), /positive/],
    [() => terminate(program, { domain: "boxes" }), /no domain named 'boxes'/],
    [() => terminate(program, { leaves: parity }), /takes a ranking leaf/],
    [() => ctl(program), /no CTL formula/],
    [() => builder.variable("x"), /taken/],
    [() => builder.edge("end", "start", { when: above(x) }), /leave/],
    [() => builder.edge("start", "end", { assign: { x: r } }), /no integer/],
    [() => builder.edge("start", "end", { assign: { z: x } }), /no variable z/],
    [() => builder.edge("start", "end", { when: atMost(Linear.variable(40)) }), /did not declare/],
  ])
    t.throws(call, { message });
});

test("a transition system is parsed, bounded and checked", async (t) => {
  const rules = "(STARTTERM (FUNCTIONSYMBOLS f)) (RULES f(A) -> f(A - 1) :|: A > 0)";
  const program = await library.parse(rules, { format: "koat" });
  const { verdict, degree, certificate } = library.bound(program);
  t.deepEqual([verdict, degree, library.check(program, certificate).accepted], ["holds", 1, true]);
  await t.throwsAsync(library.parse(rules, { format: "pascal" }), { message: /format must be one of/ });
});

test("the asynchronous calls give what the synchronous ones do", async (t) => {
  const program = await library.parse("void f(int x) { while (x != END) x--; }", { defines: ["END=3"] });
  const { holdsWhen, certificate } = await library.terminateAsync(program);
  t.deepEqual([holdsWhen, (await library.checkAsync(program, certificate)).holdsWhen], ["x >= 3", "x >= 3"]);
});

test("parse reads included files through the caller", async (t) => {
  const readInclude = ({ name }) => ({ name, text: "#define STEP 1" });
  const program = await parse('#include "step.h"\nvoid f(int x) { while (x > 0) x -= STEP; }', { readInclude });
  t.is(terminate(program).verdict, "holds");
});

test("a program that was read for a formula answers no other question", async (t) => {
  const program = await parse("int main() { int x = ?; while (x) x--; }", { property: "AF(exit)" });
  for (const analysis of [terminate, invariants, library.bound])
    t.throws(() => analysis(program), { instanceOf: RangeError, message: /for ctl alone/ });
});

test("check says what a certificate from bound proves", async (t) => {
  const bounded = await parse("void f(int x) { while (x > 0) x--; }");
  const { bound, certificate } = library.bound(bounded);
  t.like(check(bounded, certificate), { accepted: true, claim: "bound", holdsWhen: "true", bound, degree: 1 });
  const endless = await parse("void f(int x) { while (x > 0) x++; }");
  t.like(check(endless, library.bound(endless).certificate), { claim: "termination", verdict: "fails" });
});
