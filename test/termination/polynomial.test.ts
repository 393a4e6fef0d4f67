import test from "ava";
import fc from "fast-check";
import { identitiesOf } from "../../analyses/invariants/polynomial/index.js";
import { terminate } from "../../analyses/termination/index.js";
import { Budget } from "../../src/engine/budget.js";
import { and } from "../../src/math/formula.js";
import { Ideal } from "../../src/math/ideal.js";
import { Polynomial } from "../../src/math/polynomial.js";
import { Rational } from "../../src/math/rational.js";
import { variableNames } from "../../src/program/program.js";
import { transitionSystem } from "../../src/program/system.js";
import { runsFrom } from "../../src/proof/checker.js";
import { MalformedCertificate } from "../../src/proof/format.js";
import { obligationsText } from "../../src/proof/smtlib.js";
import { claim, found, headsOf, judged, part, rank } from "../proof/writing.js";
import { parse } from "../support/parse.js";
import { startZ3 } from "../support/z3.js";

const programOf = (body, sort = "int") =>
  parse(`void f(${["x", "y", "z", "c", "k"].map((name) => `${sort} ${name}`).join(", ")}) { ${body} }`);
const verdictOf = (program, method?) => terminate(program, { method, budget: Budget.lasting() }).verdict;
const either = (guard, a, b) => `while (${guard}) { if (?) { ${a} } else { ${b} } }`;

const CHASE = either("x >= y", "y += x; x++;", "x -= z; y += z * z; z--;");
const interaction = (gain) => either("x >= 0", `x += y; y -= 2; z += ${gain};`, `x += z; y += ${gain}; z -= 2;`);
const squares = (step) => `x = 0; y = 0; while (c + x - y * y <= k) { x += ${step}; y++; c++; }`;

const PROVED = {
  "a chase, by the sign test": CHASE,
  "paths that feed each other, by the Taylor test": interaction(1),
  "a conjunction, one path after the other": either("x >= 0 && z * z * z >= y", "x--; y--;", "z += y; y--;"),
  "guarded commands with counters": "while (x < c || y < k) { if (x >= c) y++; else if (y >= k || ?) x++; else y++; }",
  "disjuncts that need different orders": either(
    "(x >= 0 && y >= 0) || (c >= 0 && k >= 0)",
    "x--; y++; k--;",
    "y--; c--; k++;",
  ),
  "a leaf whose sign an invariant gives": "if (z < 0) while (x >= 0) { x += y; y += z; }",
  "nested loops": "while (x * x * x <= k) { y = ?; while (y * y <= c) y++; x++; }",
};

for (const [title, body] of Object.entries(PROVED))
  test(`finite differences prove ${title}`, (t) => t.is(verdictOf(programOf(body), "polynomial"), "holds"));

test("finite differences work over the reals, and give up on an infinite tree", (t) => {
  t.is(verdictOf(programOf(CHASE, "real"), "polynomial"), "holds");
  t.is(verdictOf(programOf("if (x >= 1) while (x <= k) x = 2 * x;"), "polynomial"), "unknown");
});

const [X, Y] = [[["1", "x"]], [["1", "y"]]];
const DIVERGING = {
  "leaves that only the other path lowers": [either("x >= 0", "x += y; z--;", "x += z; y--;"), X],
  "a Taylor sum that is positive on the diagonal": [interaction(3), X],
  "a Taylor sum that is 0 on the diagonal": [interaction(2), X],
  "paths that enable each other": ["while (x >= 0 || y >= 0) if (x >= 0) { x--; y++; } else { x++; y--; }", X, Y],
  "a leaf that may be 0": ["while (x >= 0 && y <= 0) x += y;", X],
  "a polynomial that the guard does not bound": ["while (y >= 0) { x--; y++; }", X],
  "a polynomial that never changes": ["while (x >= 0) y++;", X, [["-1"]], []],
  "an unknown value": ["while (x >= 0) { x += y; y = ?; }", X],
  "a path that changes nothing": [either("x >= 0", "x--;", ""), X],
  "a special case with another update": ["while (x >= 0) if (y == 0) x += y; else x--;", X],
};

for (const [title, [body, ...polynomials]] of Object.entries(DIVERGING))
  test(`the differences rule is not misled by ${title}`, (t) => {
    const step = { rule: "differences", polynomials };
    t.regex(judged(programOf(body), claim({ steps: [step, step] })).rejection.message, /only finitely often/);
  });

const SQUARE = [
  ["1", "x"],
  ["-1", "y", "y"],
];

function proofBy(program, identity = SQUARE) {
  const [head] = headsOf(program);
  const parts = [part([head], [rank({ [head]: [{ k: "1", c: "-1" }] })])];
  return claim({ steps: [{ rule: "identities", zero: { [head]: [identity] } }], parts });
}

function byIdentity(body, identity?) {
  const program = programOf(body);
  return judged(program, proofBy(program, identity)).rejection?.message ?? "accepted";
}

test("the identities rule makes a guard linear", (t) => t.is(byIdentity(squares("2 * y + 1")), "accepted"));

test("the identities rule rejects forgeries for loops that diverge", (t) => {
  const endless = squares("2 * y");
  t.regex(byIdentity(endless), /establishes the identities/);
  t.regex(byIdentity(endless, [["1"]]), /establishes the identities/);
  t.regex(byIdentity(endless, [...SQUARE, ["1", "y"]]), /only finitely often/);
  t.regex(byIdentity(squares("?")), /establishes the identities/);
  t.regex(byIdentity("while (x != y * y || c <= k) { x += 2 * y + 1; y++; c++; }"), /establishes the identities/);
});

test("a polynomial must name variables of the program, and have a bounded degree", (t) => {
  t.regex(byIdentity(squares(1), [["1", "w"]]), /has a variable w/);
  t.throws(() => byIdentity(squares(1), [["1", ...Array(99).fill("x")]]), { instanceOf: MalformedCertificate });
});

test("identities are found across nested loops", (t) => {
  const program = programOf("x = 0; y = 0; while (x < k) { for (z = 0; z != c; z++) x++; y++; if (y == k) break; }");
  const zero = identitiesOf(runsFrom(transitionSystem(program), and([])), 2, Budget.lasting());
  const texts = [...zero.values()].flat().map((identity) => identity.toString(variableNames(program)));
  t.true(texts.includes("y * c - x + z"), texts.join("; "));
});

const BY_DEFAULT = {
  "a sum of squares": "x = 0; y = 0; while (c + 6 * x - 2 * y * y * y - 3 * y * y - y < k) { c++; y++; x += y * y; }",
  "a step that an identity shows to be 1":
    "x = 0; y = 0; while (x <= k) { z = x; x += 1 + y - x * x; y += 2 * z + 1; }",
  "a factor that comes to rest": "if (x >= 0) while (x * y + c <= k) { x = x / 4; y = ?; c++; }",
};

for (const [title, body] of Object.entries(BY_DEFAULT))
  test(`the default strategy proves ${title}`, (t) => t.is(verdictOf(programOf(body)), "holds"));

test("reduction keeps a polynomial's value wherever the equations hold", (t) => {
  const small = fc.integer({ min: -3, max: 3 }).map((n) => Rational.of(n));
  const monomial = fc.record({ factors: fc.array(fc.constantFrom(0, 2, 4), { maxLength: 3 }), coefficient: small });
  const polynomial = fc.array(monomial, { maxLength: 4 }).map((monomials) => Polynomial.of(monomials));
  const keepsValue = (values, equations, subject) => {
    const point = new Map(values.map((value, index) => [2 * index, value]));
    const ideal = new Ideal(equations.map((p) => p.minus(Polynomial.constant(p.evaluate(point)))));
    return ideal.reduce(subject).evaluate(point).equals(subject.evaluate(point));
  };
  const property = fc.property(
    fc.tuple(small, small, small),
    fc.array(polynomial, { maxLength: 3 }),
    polynomial,
    keepsValue,
  );
  t.notThrows(() => fc.assert(property, { seed: 8, numRuns: 200 }));
});

test("Z3 confirms the non-linear obligations of both rules, and refutes a forged identity", async (t) => {
  const z3 = await startZ3();
  t.teardown(z3.stop);
  const answers = (program, json) => {
    const { obligations } = judged(program, json);
    t.true(obligations.some(({ operations }) => operations?.length > 0));
    return [...new Set(z3.answers(obligationsText(program, obligations)))];
  };
  const [chase, mixed] = [programOf(CHASE), programOf(interaction(1), "real")];
  for (const program of [chase, mixed]) t.deepEqual(answers(program, found(program, "polynomial")), ["unsat"]);
  const [honest, endless] = [programOf(squares("2 * y + 1")), programOf(squares("2 * y"))];
  t.deepEqual(answers(honest, proofBy(honest)), ["unsat"]);
  t.true(answers(endless, proofBy(endless)).includes("sat"));
});
