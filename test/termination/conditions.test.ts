/** Programs whose weakest precondition for termination is known. */
import { readFileSync } from "node:fs";
import test from "ava";
import { terminate } from "../../analyses/termination/index.js";
import { answerJson } from "../../report/json.js";
import { Budget } from "../../src/engine/budget.js";
import { writeCertificate } from "../../src/proof/format.js";
import { witnessFault } from "../oracle/witness.js";
import { parse } from "../support/parse.js";
import { isRegionOf } from "./weakest.js";

const read = (name) => readFileSync(`test/termination/conditions/${name}`, "utf8");

for (const row of read("weakest.tsv").trim().split("\n").slice(1)) {
  const [name, weakest] = row.split("\t");
  test(`${name} terminates exactly when ${weakest}`, (t) => {
    const program = parse(read(name), { chosenInputs: true });
    const answer = terminate(program, { budget: Budget.lasting() });
    t.like(answer, { verdict: "fails", exact: true });
    t.deepEqual([answer.warnings, answer.blamed, answer.unknownWhen], [[], [], []]);
    t.true(isRegionOf(answer.holdsWhen, read(name), weakest));
    t.true(isRegionOf(answer.failsWhen, read(name), `!(${weakest})`));
    t.is(witnessFault(program, answer), undefined);
  });
}

test("two runs give the same answer and the same proof, also where the work runs out", (t) => {
  const braking = "void f(int x, int y) { while (x >= 0) { x += y; y++; } }";
  for (const source of [braking, read("wrap_counter.c"), read("reset_inner.c")]) {
    const outcome = () => {
      const program = parse(source, { chosenInputs: true });
      const answer = terminate(program, { budget: Budget.lasting() });
      return [answerJson("f.c", program, answer, 0), writeCertificate(program, {}, answer.certificate)];
    };
    t.deepEqual(outcome(), outcome());
  }
});
