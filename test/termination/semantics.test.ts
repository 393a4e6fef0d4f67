import test from "ava";
import { argumentsOf } from "../../analyses/arguments.js";
import { terminate } from "../../analyses/termination/index.js";
import { Search } from "../../analyses/termination/search.js";
import { transitionInvariant } from "../../analyses/termination/semantics/index.js";
import { guardRanking } from "../../analyses/termination/shortcuts.js";
import { intervals } from "../../domains/intervals.js";
import { octagons } from "../../domains/octagons.js";
import { polyhedra } from "../../domains/polyhedra.js";
import { piecesText } from "../../report/conditions.js";
import { Budget } from "../../src/engine/budget.js";
import { and, formulaOf, holdsAt } from "../../src/math/formula.js";
import { variableNames } from "../../src/program/program.js";
import { transitionSystem } from "../../src/program/system.js";
import { runsFrom } from "../../src/proof/checker.js";
import { inputsOf, parse } from "../support/parse.js";

const programOf = (body) =>
  parse(
    `typedef double real; void main(int x, int y, int z, real r) { ${body.replaceAll("ANY", "__VERIFIER_nondet_int()")} }`,
  );

const textsOf = (program, loops) =>
  loops.flatMap((loop) => piecesText(loop, variableNames(program)).map(({ shape, rank }) => `${shape}: ${rank}`));

function answerFor(method, body, domain = polyhedra) {
  const program = programOf(body);
  const answer = terminate(program, { method, domain, budget: Budget.lasting() });
  return { verdict: answer.verdict, warnings: answer.warnings, ranks: textsOf(program, answer.arguments) };
}

const HOLDS = { verdict: "holds", warnings: [] };
const UNKNOWN = { verdict: "unknown", warnings: [] };

const STEP_TWO = "while (x > 0) x -= 2;";
const PARITY_BRANCH = "while (x > 0) if (x % 2 == 1) x -= 1; else x -= 2;";
const NESTED = "while (x > 0) { y = ANY; while (y > 0) y--; x--; }";
const SWAP = "while (x > 0 && y > 0) { z = x; x = y - 1; y = z - 1; }";
const CHOICE = "while (x > 0 && y > 0) { z = x; if (ANY) { x--; y = x; } else { x = y - 2; y = z + 1; } }";
const RESET = "while (x > 0 && y > 0) if (ANY) { x--; y = ANY; } else y--;";
const OPTIONAL_STEP = "while (x > 0) if (ANY) x--;";
const PARITY_GAP = "while (x != 0) x -= 2;";
const TWO_RELATIONS = "while (x > 0 && y > 0) if (ANY) { x--; y++; } else { x++; y--; }";

const PROVED_BY_BOTH = {
  "a countdown": STEP_TWO,
  "a branch on parity": PARITY_BRANCH,
  "an inner loop of any length": NESTED,
  "three nested loops": "for (x = 0; x < 99; x++) for (y = 0; y < x; y++) for (z = y; z < x; z++);",
  "an inner loop that needs an invariant": "while (x >= 0) { y = 1; while (y < x) y = 2 * y; x--; }",
  "a reset of the lesser counter": RESET,
  "a swap": SWAP,
  "a swap whose last lap has no bound": "while (x > 0) { z = x; x = y - 1; y = z - 1; }",
  "a change of sign": "while (x != 0) if (x > 0) x = 1 - x; else x = -x - 1;",
  "Euclid's algorithm": "if (x > 0 && y > 0) while (x != y) if (x > y) x -= y; else y -= x;",
  "steps of less than one": "while (r > 0) r = r - 0.25;",
  "a loop that cannot go round twice": "while (x > 0) x = -x;",
};

const ENDLESS = {
  "a step up": "while (x > 0) x++;",
  "a step that may be left out": OPTIONAL_STEP,
  "a loop whose finite runs have a bound": PARITY_GAP,
  "two paths that each have a measure": TWO_RELATIONS,
  "a swap that loses nothing": "while (x > 0 && y > 0) { z = x; x = y - 1; y = z + 1; }",
  "an inner loop that undoes the outer one": "while (x > 0) { y = 1; while (y > 0) { y--; x++; } x--; }",
  "steps that shrink": "while (r > 0) r = r / 2;",
};

for (const method of ["transition-invariants", "step-counter"]) {
  for (const [title, body] of Object.entries(PROVED_BY_BOTH))
    test(`${method} proves ${title}`, (t) => t.like(answerFor(method, body), HOLDS));
  for (const [title, body] of Object.entries(ENDLESS))
    test(`${method} proposes no proof for ${title}`, (t) => t.like(answerFor(method, body), UNKNOWN));
}

const PROVED_BY_RELATIONS = {
  "a choice between a copy and a swap": CHOICE,
  "a copy in either direction": "while (x > 0 && y > 0) if (ANY) x = --y; else y = --x;",
  "two phases": "while (x > 0) { x += y; y--; }",
  "an oscillation that grows": "while (x > 0) x = 10 - 2 * x;",
};

for (const [title, body] of Object.entries(PROVED_BY_RELATIONS))
  test(`transition invariants prove ${title}`, (t) => t.like(answerFor("transition-invariants", body), HOLDS));

test("transition invariants work in weaker domains", (t) => {
  t.like(answerFor("transition-invariants", CHOICE, octagons), HOLDS);
  t.like(answerFor("transition-invariants", SWAP, intervals), HOLDS);
});

test("the measures of a transition invariant are shown, and a single one as a plain rank", (t) => {
  t.deepEqual(answerFor("transition-invariants", CHOICE).ranks, [
    "disjunctive: {x, y}, one of which drops between any two visits",
  ]);
  t.deepEqual(answerFor("transition-invariants", NESTED).ranks, ["linear: x", "linear: y"]);
});

test("a rank that comes before the measures is shown too", (t) => {
  const program = programOf(
    "while (z > 0 && x > 0 && y > 0) if (ANY) { z--; x = ANY; y = ANY; } else if (ANY) x = --y; else y = --x;",
  );
  const system = transitionSystem(program);
  const context = { budget: Budget.lasting(), domain: polyhedra, warn: t.fail };
  const { proof } = new Search(runsFrom(system, and([]))).follow(
    [{ provers: [guardRanking, transitionInvariant] }],
    context,
  );
  t.deepEqual(textsOf(program, argumentsOf(system, proof)), [
    "disjunctive: z, and then by {x, y}, one of which drops between any two visits",
  ]);
});

test("the step counter's bound is as tight as its domain allows", (t) => {
  t.deepEqual(answerFor("step-counter", STEP_TWO).ranks, ["linear: 1/2 * x + 1/2"]);
  t.deepEqual(answerFor("step-counter", STEP_TWO, octagons).ranks, ["linear: x"]);
  t.like(answerFor("step-counter", STEP_TWO, intervals), UNKNOWN);
});

test("the step counter ranks each loop of a nest, and each path of a loop", (t) => {
  t.deepEqual(answerFor("step-counter", NESTED).ranks, ["linear: x", "linear: y"]);
  t.deepEqual(answerFor("step-counter", RESET).ranks, ["lexicographic: (x, y)"]);
});

test("the least of several bounds ranks a loop that no single one does", (t) =>
  t.deepEqual(answerFor("step-counter", SWAP).ranks.toSorted(), ["piecewise: x", "piecewise: y"]));

test("the step counter finds no rank where the number of laps has no linear bound in a cell", (t) =>
  t.like(answerFor("step-counter", "while (x > 0) { x += y; y--; }"), UNKNOWN));

/** Each program, the values of `x` for which some run ends, and those for which all do. */
const [always, never] = [() => true, () => false];
const POTENTIAL = {
  "a choice to loop": ["if (ANY) while (1);", always, never],
  "a loop without an exit": ["while (1) x = 1 - x;", never, never],
  "a step that may be left out": [OPTIONAL_STEP, always, (x) => x <= 0],
  "a step up": ["while (x > 0) x++;", (x) => x <= 0, (x) => x <= 0],
  "a gap in parity": [PARITY_GAP, (x) => x >= 0 && x % 2 === 0, (x) => x >= 0 && x % 2 === 0],
  "two relations": [TWO_RELATIONS, always, (x) => x <= 1],
  "an inner loop of any length": [NESTED, always, always],
  "a failed assumption, which is no exit": ["__VERIFIER_assume(x >= 1); while (x < 3) x++;", (x) => x >= 1, always],
};

for (const [title, [body, someEnds, allEnd]] of Object.entries(POTENTIAL))
  test(`potential and definite termination of ${title}`, (t) => {
    const program = programOf(body);
    for (const [potential, expected] of [
      [true, someEnds],
      [false, allEnd],
    ]) {
      const answer = terminate(program, { potential, budget: Budget.lasting() });
      t.like(answer, { question: potential ? "potential-termination" : "termination", exact: true, warnings: [] });
      for (let x = -4; x <= 5; x++) {
        const inputs = inputsOf(program, { x, y: 1 });
        t.is(holdsAt(formulaOf(answer.holdsWhen), inputs), expected(x), `x = ${x}`);
        t.is(holdsAt(formulaOf(answer.failsWhen), inputs), !expected(x), `x = ${x}`);
      }
    }
  });

test("potential termination says so if no run is left", (t) => {
  const vacuityOf = (body) => terminate(programOf(body), { potential: true, budget: Budget.lasting() }).vacuous;
  t.is(vacuityOf("while (x > 0) x--; __VERIFIER_assume(x > 0);"), "assumptions");
  t.is(vacuityOf("__VERIFIER_assume(x > 0); while (x > 0) x++;"), undefined);
  t.is(vacuityOf("__VERIFIER_assume(x > 0);"), undefined);
});
