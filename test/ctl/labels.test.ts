import test from "ava";
import { holdsExactlyWhen } from "./exactly.js";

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

for (const [title, row] of Object.entries(CASES)) test(title, (t) => t.true(holdsExactlyWhen(...row)));
