import test from "ava";
import { invariants } from "../../analyses/invariants/index.js";
import { terminate } from "../../analyses/termination/index.js";
import { polyhedra } from "../../domains/polyhedra.js";
import { buildDomain, parseDomain } from "../../domains/registry.js";
import { regionText } from "../../report/conditions.js";
import { Budget } from "../../src/engine/budget.js";
import { Constraint } from "../../src/math/constraint.js";
import { formulaOf, holdsAt } from "../../src/math/formula.js";
import { run, seededChooser } from "../../src/program/interpreter.js";
import { variableNames } from "../../src/program/program.js";
import { check, systemFor } from "../../src/proof/checker.js";
import { Judge, Rejection } from "../../src/proof/judge.js";
import { generatedPrograms } from "../support/generate.js";
import { gridOf, parse } from "../support/parse.js";

const domainOf = (text) => buildDomain(parseDomain(text));
const analyse = (program, domain) => invariants(program, { budget: Budget.lasting(), domain });
const textsOf = (program, { points }) => points.map(({ invariant }) => regionText(invariant, variableNames(program)));

const UP_AND_DOWN = parse(`int main() {
  int x = 0, y = 0;
  while (y >= 0) { if (x <= 50) y++; else y--; x++; }
  assert(x == 103);
}`);

test("Example 1 of Chen and Cousot has the paper's invariant", (t) => {
  const answer = analyse(UP_AND_DOWN, domainOf("branch-tree(polyhedra)"));
  t.deepEqual(textsOf(UP_AND_DOWN, answer), ["(x >= 0 && x <= 50 && x == y) || (x >= 51 && x <= 103 && x + y == 102)"]);
  t.is(answer.verdict, "holds");
  for (const convex of ["polyhedra", "branch-tree(polyhedra, 0)"])
    t.is(analyse(UP_AND_DOWN, domainOf(convex)).verdict, "unknown");
});

test("variables that no guard reads are shown, at loops and at labels", (t) => {
  const program = parse("int main() { int i = 0, s = 0; while (i < 9) { i++; s += 2; } done: return s; }");
  const [loop, label] = textsOf(program, analyse(program, polyhedra));
  t.regex(loop, /2 \* i == s/);
  t.is(label, "i == 9 && s == 18");
});

test("each assertion is judged by itself", (t) => {
  const program = parse("int main() { int i = 0; while (i < 9) i += 2;\n assert(i == 10);\n assert(i == 9); }");
  const { verdict, assertions } = analyse(program, domainOf("product(intervals, congruences)"));
  t.deepEqual([verdict, ...assertions.map(({ proved }) => proved)], ["unknown", true, false]);
});

test("the checker rejects invariants that are not inductive", (t) => {
  const { certificate } = analyse(UP_AND_DOWN, polyhedra);
  const verdictOf = (claimed) => check(systemFor(UP_AND_DOWN, claimed), claimed, new Judge()).verdict;
  const failure = UP_AND_DOWN.locations[UP_AND_DOWN.assertions[0].failure].name;
  const forged = new Map([...certificate.invariants, [failure, Constraint.FALSE]]);
  t.throws(() => verdictOf({ ...certificate, invariants: forged }), { instanceOf: Rejection });
  t.is(verdictOf({ ...certificate, cutPoints: [], invariants: new Map() }), "unknown");
});

const AGAINST_RUNS = [
  ...["product(octagons, congruences)", "branch-tree(polyhedra, 2)", "constraint-tree(intervals)"].map(domainOf),
  {
    ...polyhedra,
    name: "an unsound domain",
    join: (a, b) => (a.isEmpty ? b : a),
    leq: (a, b) => a.isEmpty || !b.isEmpty,
  },
];

for (const domain of AGAINST_RUNS)
  test(`runs of generated programs stay within the invariants of ${domain.name}`, (t) => {
    let visits = 0;
    for (const { seed, source } of generatedPrograms(20)) {
      const program = parse(source);
      const answer = analyse(program, domain);
      const claims = new Map(answer.points.map(({ location, invariant }) => [location, formulaOf(invariant)]));
      t.truthy(answer.certificate, source);
      for (const inputs of gridOf(program, [-2, 0, 3])) {
        const onStep = ({ location, state }) => {
          if (!claims.has(location)) return;
          visits++;
          if (!holdsAt(claims.get(location), state)) t.fail(source);
        };
        const { failedAssertion } = run(program, inputs, { maxSteps: 60, choose: seededChooser(seed), onStep });
        if (answer.assertions.some(({ failure, proved }) => proved && failure === failedAssertion?.failure))
          t.fail(source);
      }
    }
    t.true(visits > 100);
  });

const verdictBy = (method, domain, source) =>
  terminate(parse(source), { method, domain: domainOf(domain), budget: Budget.lasting() }).verdict;

test("a method proves a loop with two modes only with a branch tree", (t) => {
  const source = `void f(int x, int c) {
    int d = c > 0 ? 1 : -1;
    while (x > 0) { if (d > 0) x -= d; else x += d; }
  }`;
  t.is(verdictBy("lexicographic", "polyhedra", source), "unknown");
  t.is(verdictBy("lexicographic", "branch-tree(polyhedra)", source), "holds");
});

test("a method proves a loop that steps by two only with congruences", (t) => {
  const source =
    "void f(int n) { if (n < 0) return; int x = 0; while (n > 0) { n--; x += 4; } while (x != 0) x -= 2; }";
  t.is(verdictBy("lexicographic", "polyhedra", source), "unknown");
  t.is(verdictBy("lexicographic", "product(polyhedra, congruences)", source), "holds");
});
