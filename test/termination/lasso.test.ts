import test from "ava";
import { terminate } from "../../analyses/termination/index.js";
import { Budget } from "../../src/engine/budget.js";
import { parse } from "../support/parse.js";

function answerFor(sort, body, options = {}) {
  const source = `typedef double real; void main(${sort} x, ${sort} y, ${sort} z, int n) { ${body} }`;
  return terminate(parse(source, options), { method: "lasso", budget: Budget.lasting() });
}

const COUNTDOWN = "while (x >= 0) { x = x - y; y = y + 1; }";
const HALF = "if (2 * y >= 1) while (x >= 0) x = x - 2 * y + 1;";
const CORNER = "if (y + z >= 1 && y >= z) while (x >= 0) x = x - 2 * y + 1;";

const PROVED = {
  "a step that the stem makes positive": ["real", `y = 23; ${COUNTDOWN}`],
  "a relational invariant": ["real", "x = y + 42; while (x >= 0) { y = 2 * y - x; x = (y + x) / 2; }"],
  "a loop that the stem cannot enter": ["int", "x = 0; while (x > 0) x++;"],
  "two stems": ["int", `if (n > 0) y = n; else y = 1 - n; ${COUNTDOWN}`],
  "paths that need an invariant each": [
    "int",
    "y = 1; z = 1; while (x >= 0) if (__VERIFIER_nondet_int()) { x -= y; y++; } else { x -= z; z++; }",
  ],
  "an inner loop with its own stem": ["int", `while (n > 0) { y = 1; ${COUNTDOWN} n--; }`],
  "a stem that passes through a loop": ["int", `y = 1; while (n > 0) { n--; y++; } ${COUNTDOWN}`],
  "an inner loop that rests on the outer stem": ["int", `z = 1; while (n > 0) { y = z; ${COUNTDOWN} n--; z++; }`],
  "a stem that needs tightening": ["int", HALF],
  "a stem that needs its integer hull": ["int", CORNER],
  "a stem that begins with the precondition": ["int", COUNTDOWN, { precondition: "y > 0" }],
  "a loop that the precondition rules out": ["int", "while (x > 0) x++;", { precondition: "x < 0" }],
};

for (const [title, [sort, body, options]] of Object.entries(PROVED))
  test(`proves ${title}`, (t) => t.like(answerFor(sort, body, options), { verdict: "holds", warnings: [] }));

const ENDLESS = {
  "a step that falls": ["real", "y = 23; while (x >= 0) { x = x - y; y = y - 1; }"],
  "a second stem that breaks the invariant": ["int", "if (n > 0) y = 1; else y = 0; while (x >= 0) x -= y;"],
  "an earlier loop that breaks the invariant": ["int", "y = 1; while (n > 0) { n--; y--; } while (x >= 0) x -= y;"],
  "reals, which must not be tightened": ["real", HALF],
  "reals, which have no integer hull": ["real", CORNER],
};

for (const [title, [sort, body]] of Object.entries(ENDLESS))
  test(`proposes no proof for ${title}`, (t) => {
    const { verdict, warnings } = answerFor(sort, body);
    t.not(verdict, "holds");
    t.deepEqual(warnings, []);
  });

test("an invariant that converges from above is out of reach", (t) => {
  const answer = answerFor("real", "y = 2; while (x >= 0) { x = x - y; y = (y + 1) / 2; }");
  t.like(answer, { verdict: "unknown", warnings: [] });
});
