/** Programs whose weakest precondition for termination is known. */
import { readFileSync } from "node:fs";
import test from "ava";
import { terminate } from "../../analyses/termination/index.js";
import { Budget } from "../../src/engine/budget.js";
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
