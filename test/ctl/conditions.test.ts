import { readFileSync } from "node:fs";
import test from "ava";
import { checkCtl } from "../../analyses/ctl/index.js";
import { Budget } from "../../src/engine/budget.js";
import { parse } from "../support/parse.js";
import { isRegionOf } from "../termination/weakest.js";

const read = (name) => readFileSync(`test/ctl/programs/${name}`, "utf8");

for (const row of read("expected.tsv").trim().split("\n").slice(1)) {
  const [name, , , property, , weakest] = row.split("\t");
  test(`${name} satisfies ${property} exactly when ${weakest}`, (t) => {
    const answer = checkCtl(parse(read(name), { property }), { budget: Budget.lasting() });
    t.true(answer.exact && isRegionOf(answer.holdsWhen, read(name), weakest));
    t.deepEqual(answer.warnings, []);
  });
}
