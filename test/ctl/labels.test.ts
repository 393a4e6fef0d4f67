import test from "ava";
import { checkCtl } from "../../analyses/ctl/index.js";
import { Budget } from "../../src/engine/budget.js";
import { parse } from "../support/parse.js";
import { isRegionOf } from "../termination/weakest.js";

const CASES = {
  "a label called exit is not the end of the run": [
    "void f(int x) { if (x > 0) goto exit; return; exit: while (1); }",
    "AF(exit)",
    "x <= 0",
  ],
  "a label before a case marks the step that the switch leads to": [
    "void f(int x) { switch (x) { one: case 1: x = 2; } }",
    "EX(one: true)",
    "x == 1",
  ],
};

for (const [title, [source, property, weakest]] of Object.entries(CASES))
  test(title, (t) => {
    const answer = checkCtl(parse(source, { property }), { budget: Budget.lasting() });
    t.true(answer.exact && isRegionOf(answer.holdsWhen, source, weakest));
  });
