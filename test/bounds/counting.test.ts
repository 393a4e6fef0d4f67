import test from "ava";
import fc from "fast-check";
import { bound } from "../../analyses/bounds/index.js";
import { examine } from "../../cli/examine.js";
import { Budget } from "../../src/engine/budget.js";
import { Linear } from "../../src/math/linear.js";
import { Polynomial } from "../../src/math/polynomial.js";
import { Rational } from "../../src/math/rational.js";
import { run } from "../../src/program/interpreter.js";
import { boundAt } from "../../src/proof/bounds/checker.js";
import { imageLaw, pointsOfNest } from "../../src/proof/bounds/image.js";
import { readCertificate, writeCertificate } from "../../src/proof/format.js";
import { gridOf, inputsOf, parse } from "../support/parse.js";
import { boundOf, compared } from "./support.js";

const TRIANGLE = "void f(int n) { for (int i = 0; i < n; i++) for (int j = 0; j < i; j++); }";
const exact = (rows) => rows.map((row) => row.map((slope) => Rational.of(slope)));
const leading = ({ loops }) =>
  `${loops.map(({ visits }) => visits.polynomial).sort((a, b) => b.degree - a.degree)[0].monomials[0].coefficient}`;

function enumerated(slopes, limits, outer = []) {
  const k = outer.length;
  if (k === slopes.length) return 1;
  const end = slopes[k].reduce((sum, slope, i) => sum + slope * outer[i], limits[k]);
  let points = 0;
  for (let value = 0; value < end; value++) points += enumerated(slopes, limits, [...outer, value]);
  return points;
}

test("a nest is counted exactly if no base is negative, and covered by any bounds on its bases", (t) => {
  const slope = fc.integer({ min: -2, max: 2 });
  const limit = fc.integer({ min: -3, max: 7 });
  const nests = fc.tuple(fc.tuple(fc.tuple(), fc.tuple(slope), fc.tuple(slope, slope)), fc.tuple(limit, limit, limit));
  const slack = fc.array(fc.nat(3), { minLength: 3, maxLength: 3 });
  const property = fc.property(nests, slack, ([slopes, limits], thirds) => {
    const law = imageLaw({ rule: "image", forms: new Map(), slopes: exact(slopes) });
    const bases = law.stakes([0, 0, 0, ...limits].map((x) => Linear.constant(x))).map(({ constant }) => constant);
    const points = enumerated(slopes, limits);
    if (bases.every(({ sign }) => sign >= 0))
      t.is(`${pointsOfNest(exact(slopes)).evaluate(new Map(bases.entries()))}`, `${points}`);
    const heights = bases.map((base, k) => base.max(Rational.ZERO).plus(Rational.of(BigInt(thirds[k]), 3n)));
    t.true(law.length(heights.map((height) => Polynomial.constant(height))).constant.floor() >= points);
  });
  fc.assert(property, { seed: 7, numRuns: 400 });
});

for (const [name, coefficient, source] of [
  ["a triangle", "1/2", TRIANGLE],
  [
    "a triangle in one loop",
    "1/2",
    "void f(int n) { int i = 0, j = 0; while (i < n) if (j < i) j++; else { j = 0; i++; } }",
  ],
  ["a tetrahedron", "1/6", TRIANGLE.replace("j++)", "j++) for (int k = 0; k < j; k++)")],
  ["a pyramid", "1/3", TRIANGLE.replace("j++)", "j++) for (int k = 0; k < i; k++)")],
])
  test(`the leading coefficient of ${name} is ${coefficient}, and real runs come close`, (t) => {
    const program = parse(source);
    const { proved } = boundOf(program);
    t.is(leading(proved), coefficient);
    t.deepEqual(compared(program, proved, [-1, 0, 1, 2, 3, 7]).excesses, []);
    const inputs = inputsOf(program, { n: 40 });
    const ratio = Number(boundAt(proved.steps, inputs)) / run(program, inputs, { maxSteps: 1e6 }).steps;
    t.true(ratio >= 1 && ratio < 1.5, `${ratio}`);
  });

test("two nested countdowns stay within the paper's 1 + (N + 1) + N(N + 1) visits", (t) => {
  const program = parse("void f(int n) { for (int i = n; i > 0; i--) for (int j = n; j > 0; j--); }");
  const { loops } = boundOf(program).proved;
  for (const n of [0n, 1n, 2n, 9n]) {
    const visits = loops.reduce((sum, loop) => sum + boundAt(loop.visits, inputsOf(program, { n: Number(n) })), 1n);
    t.is(visits, 1n + (n + 1n) + n * (n + 1n));
  }
});

test("no run of a slanted nest exceeds its bound, even where ranges are empty", (t) => {
  const end = fc.constantFrom("0", "2", "i", "i - 3", "2 * i", "n", "n - i", "m", "m - i", "m + i");
  const property = fc.property(fc.constantFrom("0", "m", "-2"), end, end, (first, low, high) => {
    const program = parse(
      `void f(int n, int m) { for (int i = ${first}; i < n; i++) for (int j = ${low}; j < ${high}; j++); }`,
    );
    const { proved, warnings } = boundOf(program);
    t.deepEqual(warnings, []);
    for (const inputs of gridOf(program, [-4, 0, 1, 9]))
      t.true(run(program, inputs, { maxSteps: 1e5 }).steps <= boundAt(proved.steps, inputs));
  });
  fc.assert(property, { seed: 3, numRuns: 12 });
});

test("a verdict alone does not pay for a smaller coefficient", (t) => {
  t.is(leading(bound(parse(TRIANGLE), { budget: Budget.lasting(), verdictOnly: true }).proved), "1");
});

test("a forged image is rejected", (t) => {
  const program = parse(TRIANGLE);
  const json = JSON.parse(writeCertificate(program, {}, boundOf(program).proved.certificate));
  const judged = (change, subject = program) => {
    const measures = json.measures.map((m) => (m.rule === "image" ? { ...m, ...change(m) } : m));
    return examine(subject, () => readCertificate(JSON.stringify({ ...json, measures })).about(subject));
  };
  const withForms =
    (change) =>
    ({ forms }) => ({
      forms: Object.fromEntries(Object.entries(forms).map(([node, own]) => [node, change(own)])),
    });
  const shifted = (k, by) => withForms((own) => own.with(k, { ...own[k], 1: `${Number(own[k][1] ?? 0) + by}` }));
  t.truthy(judged(() => ({})).finding);
  for (const [change, message] of [
    [() => ({ slopes: [[], ["-2"]] }), /bounded/],
    [() => ({ slopes: [[], ["-1/2"]] }), /whole slope/],
    [() => ({ slopes: [["1"], ["-1"]] }), /whole slope/],
    [() => ({ slopes: [] }), /whole slope/],
    [withForms((own) => own.slice(1)), /integer limit/],
    [withForms((own) => own.with(1, { i: "1/2", j: "-1/2" })), /integer component/],
    [withForms((own) => own.with(1, {})), /bounded/],
    [withForms((own) => own.with(2, { n: "1", j: "1" })), /bounded/],
    [shifted(1, -1), /bounded/],
    [shifted(2, -1), /bounded/],
    [shifted(3, -1), /bounded/],
  ])
    t.regex(judged(change).rejection.message, message);
});
