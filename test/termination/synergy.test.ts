import test from "ava";
import { terminate } from "../../analyses/termination/index.js";
import { loadZ3 } from "../../analyses/z3/index.js";
import { Budget } from "../../src/engine/budget.js";
import { parse } from "../support/parse.js";

const oracle = await loadZ3(Budget.lasting());
const bySynergy = (source, options = {}) =>
  terminate(parse(`void f(int m, int n, int k) { ${source} }`), {
    budget: Budget.lasting(),
    method: "synergy",
    ...options,
  });

function proves(t, source, options) {
  const answer = bySynergy(source, options);
  t.like(answer, { verdict: "holds", method: "synergy", warnings: [] });
  return answer;
}

const DOUBLING = "while (m + y >= 0 && m <= n) { m = 2 * m + y; y = z; z = z + 1; }";

test("a counterexample to the rank leads to the invariant that supports it", (t) => {
  proves(t, `int y = n, z = n + 1; ${DOUBLING}`);
  proves(t, "m = n + 42; while (m >= 0) { n = 2 * n - m; m = (n + m) / 2; }");
});

test("an outer loop is ranked first, and its inner loop after it", (t) => {
  proves(t, "while (n > 0) { m = n; while (m > 0) m--; n--; }");
});

test("Z3 is not relied on where the linear facts about a product suffice", (t) => {
  const source = "int a = 0, b = 0; while (a * b <= n || a * b <= m) { a++; b++; }";
  t.false(proves(t, source).restsOnZ3);
});

test("a descent that only the true product shows becomes a lemma", (t) => {
  const source = "while (k > 0 && m > 2 && n > m) k = k - n * m + m * m;";
  const { restsOnZ3, certificate } = proves(t, source, { oracle });
  t.true(restsOnZ3);
  t.true(certificate.holds.proof.parts.some(({ steps }) => steps.some(({ rule }) => rule === "lemma")));
});

test("a loop that can run forever gets no proof", (t) => {
  const { verdict, warnings } = bySynergy("while (k > 0) k = k - m * m;", { oracle });
  t.deepEqual([verdict, warnings], ["unknown", []]);
});
