import test from "ava";
import { obligationsText } from "../../src/proof/smtlib.js";
import { parse } from "../support/parse.js";
import { startZ3 } from "../support/z3.js";
import { SAMPLES } from "./samples.js";
import { found, judged } from "./writing.js";

const z3 = await startZ3();
test.after.always(() => z3.stop());

/** Z3 must agree with the checker on each obligation, and so refute the last of a rejected proof. */
function agree(t, program, json, isAccepted) {
  const { obligations } = judged(program, json);
  const expected = obligations.map(() => "unsat").with(-1, isAccepted ? "unsat" : "sat");
  t.deepEqual(z3.answers(obligationsText(program, obligations)), expected);
}

for (const { name, program, diverging, json } of SAMPLES)
  test(`Z3 confirms ${name}, but not for the diverging program`, (t) => {
    agree(t, program, json, true);
    agree(t, diverging, json, false);
  });

test("Z3 refutes a proof whose rank has its sign flipped", (t) => {
  const [{ program, json }] = SAMPLES;
  agree(t, program, JSON.parse(JSON.stringify(json).replace('"x":"1"', '"x":"-1"')), false);
});

test("Z3 confirms the proofs that the analysis finds", (t) => {
  for (const source of [
    "void f(int x, int y, int r) { while (r > 0) r += x - y; }",
    "void f(int n) { while (n > 0) { int x = ?; while (x > 0) x--; n--; } }",
    "void f(int and, int div) { while (and > 0 && div > 1) and = and / 2 - div % 2; }",
    "void f(real x, int n) { while (x > n) x = x - 0.25; }",
    "void f(unsigned x, int y) { while (x > 0) { x--; y = y * y; if (y == 3) break; } }",
  ]) {
    const program = parse(source);
    const certificates = [found(program), found(program, "tree")].filter(Boolean);
    t.not(certificates.length, 0, source);
    for (const json of certificates) agree(t, program, json, true);
  }
});
