import test from "ava";
import { terminate } from "../../analyses/termination/index.js";
import { Search } from "../../analyses/termination/search.js";
import { solveBilinear } from "../../analyses/termination/templates/bilinear.js";
import {
  affineTemplate,
  componentTemplate,
  lexicographicTemplate,
  multiphaseTemplate,
  piecewiseTemplate,
  splitTemplate,
  supportedAffineTemplate,
} from "../../analyses/termination/templates/index.js";
import { instantiate } from "../../analyses/termination/templates/instance.js";
import { solvePinned } from "../../analyses/termination/templates/pinned.js";
import { affine, lexicographic, multiphase, piecewise } from "../../analyses/termination/templates/shapes.js";
import { loopPins, NON_DECREASING } from "../../analyses/termination/templates/values.js";
import { loadZ3 } from "../../analyses/z3/index.js";
import { polyhedra } from "../../domains/polyhedra.js";
import { ordinalLeaves } from "../../domains/ranking/ordinal.js";
import { Budget } from "../../src/engine/budget.js";
import { and } from "../../src/math/formula.js";
import { transitionSystem } from "../../src/program/system.js";
import { runsFrom } from "../../src/proof/checker.js";
import { loopsOf } from "../../src/proof/problem.js";
import { parse } from "../support/parse.js";

const over = (sort) => (names, body) =>
  parse(
    `typedef double real;
    extern int __VERIFIER_nondet_int(void);
    extern real __VERIFIER_nondet_real(void);
    extern void __VERIFIER_assume(int);
    int main(void) {
      ${[...names].map((name) => `${sort} ${name} = any;`).join(" ")}
      ${body}
      return 0;
    }`
      .replaceAll(/\bany\b/g, `__VERIFIER_nondet_${sort}()`)
      .replaceAll(/\bassume\b/g, "__VERIFIER_assume"),
  );
const [reals, integers] = [over("real"), over("int")];

const problemOf = (program) => runsFrom(transitionSystem(program, {}, Budget.lasting()), and([]));
const loopOf = (program) => loopsOf(problemOf(program))[0];

function proves(provers, program) {
  const warn = (message) => {
    throw new Error(message);
  };
  const context = { budget: Budget.lasting(), domain: polyhedra, leaves: ordinalLeaves, warn };
  return new Search(problemOf(program)).follow([{ provers: [provers].flat() }], context).open.length === 0;
}

const GROWING = "while (q >= 0) { q = q - y; y = y + 1; }";
const DIFF42 = "q = y + 42; while (q >= 0) { t = y; y = 2 * t - q; q = (t + q) / 2; }";
const GCD = "assume(a >= 1 && b >= 1); while (a - b >= 1 || b - a >= 1) { if (a > b) a = a - b; else b = b - a; }";
const ODD_STEP = "assume(2 * y >= z); while (q >= 0 && z == 1) q = q - 2 * y + 1;";

test("the affine template finds its function and a non-decreasing invariant together", (t) => {
  t.true(proves(affineTemplate, reals("qy", `assume(y > 1); ${GROWING}`)));
  t.true(proves(affineTemplate, reals("qy", "while (q >= 0) { if (y > 0) q = q - y - 1; else q = q + y - 1; }")));
  t.false(proves(affineTemplate, reals("qy", GROWING)));
});

for (const [name, program] of Object.entries({
  "shrinks towards its bound": reals("qy", "y = 2; while (q >= 0) { q = q - y; y = (y + 1) / 2; }"),
  "grows by an eigenvalue of the update": reals("qyt", DIFF42),
  "one path establishes afresh": reals("ab", GCD),
  "is strict and rules a path out": reals("qy", "assume(y > 0); while (q >= 0) { if (y > 0) q = q - 1; y = y / 2; }"),
}))
  test(`an invariant that ${name} needs more multipliers than 1`, (t) => {
    t.false(proves(affineTemplate, program));
    t.true(proves(supportedAffineTemplate, program));
  });

for (const [name, program] of Object.entries({
  "two phases": reals("qy", GROWING),
  "a phase that ends in havoc": reals(
    "qy",
    "while (q >= 0 && (y >= 1 || y <= 0)) { if (y >= 1) { y = 0; q = any; } else { y = y - 1; q = q - 1; } }",
  ),
  "a rotation": reals(
    "qyzt",
    "while (q >= 0) { q = q + z - y - 1; t = y; y = (3 * t - 4 * z) / 5; z = (4 * t + 3 * z) / 5; }",
  ),
  "phases that need an invariant": integers("qyz", "assume(z >= 1); while (q >= 0) { q -= y; y += z; }"),
}))
  test(`the multiphase template ranks ${name}`, (t) => {
    t.false(proves(affineTemplate, program));
    t.true(proves(multiphaseTemplate, program));
  });

test("the lexicographic template ranks a counter that is reset", (t) => {
  const program = integers("xy", "while (x > 0 && y > 0) { if (any) { x--; y = any; } else y--; }");
  t.false(proves(supportedAffineTemplate, program));
  t.true(proves(lexicographicTemplate, program));
});

test("the piecewise template finds its pieces", (t) => {
  t.true(
    proves(piecewiseTemplate, integers("ab", "while (a > 0 && b > 0 && a != b) { if (a > b) a -= b; else b -= a; }")),
  );
  t.false(proves(piecewiseTemplate, integers("x", "while (x > 0) x++;")));
});

for (const [name, program] of Object.entries({
  "a minimum": integers(
    "pq",
    "while (p > 0 && q > 0 && p != q) { if (p < q) { p--; q = any; } else { q--; p = any; } }",
  ),
  "an absolute value": reals("x", "while (x >= 1 || x <= -1) { if (x > 0) x = 1 - x; else x = -1 - x; }"),
}))
  test(`pieces that meet at a test rank ${name}`, (t) => {
    t.false(proves([affineTemplate, componentTemplate], program));
    t.true(proves(splitTemplate, program));
  });

test("components rank nested loops, with an invariant for the inner one", (t) => {
  const program = integers("ijnd", "for (i = 0; i < n; i++) { d = 1; for (j = 0; j < i; j += d) d++; }");
  t.false(proves(affineTemplate, program));
  t.true(proves([affineTemplate, componentTemplate], program));
});

for (const [name, program] of Object.entries({
  "the integer hull of a loop and its invariant": integers("qyz", ODD_STEP),
  "a fact from before an outer loop": integers(
    "ijnd",
    "assume(d >= 1); for (i = 0; i < n; i++) for (j = 0; j < i; j += d) {}",
  ),
  "a fact from before an earlier loop": integers("qyn", "assume(y >= 1); while (n > 0) n--; while (q >= 0) q -= y;"),
}))
  test(`the method uses ${name}`, (t) => {
    const { verdict, warnings } = terminate(program, { method: "templates", budget: Budget.lasting() });
    t.deepEqual({ verdict, warnings }, { verdict: "holds", warnings: [] });
  });

for (const [name, program] of Object.entries({
  "a fall by no fixed amount": reals("x", "while (x > 0) x = x / 2;"),
  "a fixed point between the integers": reals("qyz", ODD_STEP),
  "a strict invariant that gives no least step": reals("qy", "assume(y > 0); while (q >= 0) { q -= y; y /= 2; }"),
}))
  test(`no template fits ${name}`, (t) => {
    const { verdict, warnings } = terminate(program, { method: "templates", budget: Budget.lasting() });
    t.not(verdict, "holds");
    t.deepEqual(warnings, []);
  });

test("as many multipliers are left over as the degree of the template says", (t) => {
  const loop = loopOf(reals("qy", GROWING));
  const degree = (template) =>
    instantiate(loop, template, [], Budget.lasting())
      .system.refutations.flatMap(({ multipliers }) => multipliers)
      .filter(({ role }) => role === "atom").length;
  t.is(degree(affine()), 0);
  for (const k of [2, 3, 4]) {
    t.is(degree(multiphase(k)), (k * (k - 1)) / 2);
    t.is(degree(piecewise(k)), 2 * k * k - 1);
    t.is(degree(lexicographic(k)), ((k - 1) * (k - 2)) / 2);
  }
});

test("one system can be solved under different pins", (t) => {
  const [loop, budget] = [loopOf(reals("qyt", DIFF42)), Budget.lasting()];
  const { system } = instantiate(loop, affine(), [">="], budget);
  const pins = loopPins(loop.transitions, budget);
  t.true(pins.hypothesis.map(String).includes("3/2"));
  t.is(solvePinned(system, NON_DECREASING, budget), undefined);
  t.truthy(solvePinned(system, pins, budget));
});

test("Z3 finds a multiplier that is neither 0 nor 1", async (t) => {
  const oracle = await loadZ3(Budget.lasting());
  const meter = Budget.lasting();
  const solve = (source) => {
    const { system } = instantiate(loopOf(reals("qy", source)), affine(), [">="], meter);
    return [solvePinned(system, NON_DECREASING, meter), solveBilinear(system, oracle, meter)].map(Boolean);
  };
  t.deepEqual(solve("y = 2; while (q >= 0) { q = q - y; y = (y + 6) / 7; }"), [false, true]);
  t.deepEqual(solve("y = 2; while (q >= 0) { q = q - y; y = y / 7; }"), [false, false]);
});
