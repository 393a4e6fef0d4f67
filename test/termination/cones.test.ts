import test from "ava";
import {
  coneRanking,
  conesPlan,
  fastCones,
  generalCones,
  singleVariableRanking,
} from "../../analyses/termination/cones/index.js";
import { terminate } from "../../analyses/termination/index.js";
import { Search } from "../../analyses/termination/search.js";
import { polyhedra } from "../../domains/polyhedra.js";
import { ordinalLeaves } from "../../domains/ranking/ordinal.js";
import { Budget } from "../../src/engine/budget.js";
import { and } from "../../src/math/formula.js";
import { transitionSystem } from "../../src/program/system.js";
import { runsFrom } from "../../src/proof/checker.js";
import { parse } from "../support/parse.js";

const programOf = (parameters, body) => parse(`typedef double real; void main(${parameters}) { ${body} }`);

function follows(t, plan, program) {
  const context = { budget: Budget.lasting(), domain: polyhedra, leaves: ordinalLeaves, warn: (text) => t.fail(text) };
  return new Search(runsFrom(transitionSystem(program), and([]))).follow(plan, context).open.length === 0;
}

const numericCones = { ...generalCones, provers: [coneRanking] };
const CHOICE = "__VERIFIER_nondet_int()";

/** Each program, the weakest stage that proves it, and one that does not. */
const PROVED = {
  "nested loops whose inner bound is unwritten": [
    fastCones,
    undefined,
    "int i, int j",
    "while (i >= 0) { j = 0; while (j < i) j++; i--; }",
  ],
  "a doubling that needs its entry bound": [
    fastCones,
    { provers: [singleVariableRanking, coneRanking] },
    "int n",
    "int p = 1; while (p < n) { int m = n; while (m > 0) m -= p; p = 2 * p; }",
  ],
  "a real step below 1": [fastCones, undefined, "real x", "while (x > 0) x = x - 0.125;"],
  "a swap, which no single variable ranks": [
    numericCones,
    fastCones,
    "int i, int j, int k",
    "while (i <= 100 && j <= k) { int t = i; i = j; j = t + 1; k--; }",
  ],
  "McCarthy's 91 function, where merged paths let single variables do": [
    fastCones,
    undefined,
    "int y",
    `int z = 1;
     while (y <= 100) { y += 11; z++; }
     while (z > 1) { y -= 10; z--; if (y <= 100 || z != 1) { if (y > 100) { y -= 10; z--; } y += 11; z++; } }`,
  ],
  "a symbolic step": [generalCones, numericCones, "real x, real d", "if (d > 0) while (x >= 0) x = x - d;"],
  "a symbolic step that grows": [
    generalCones,
    numericCones,
    "real x, real d",
    "if (d > 0) while (x >= 0) { x = x - d; d = 2 * d; }",
  ],
  "a step that is positive only in the tail": [
    generalCones,
    numericCones,
    "int x, int y, int z",
    `while (x > 0) { x -= y; y = z; z = ${CHOICE}; if (z < 1) return; }`,
  ],
};

for (const [title, [enough, tooWeak, parameters, body]] of Object.entries(PROVED))
  test(`proves ${title}`, (t) => {
    const program = programOf(parameters, body);
    t.true(follows(t, [enough], program));
    if (tooWeak) t.false(follows(t, [tooWeak], program));
    const answer = terminate(program, { method: "cones", budget: Budget.lasting() });
    t.like(answer, { verdict: "holds", warnings: [] });
  });

const ENDLESS = {
  "cycles that are ranked only one by one": [
    "int x, int y",
    `while (x > 0 && y > 0) if (${CHOICE}) { x--; y++; } else { x++; y--; }`,
  ],
  "a fall by no fixed amount": ["real x", "while (x > 0) x = x / 2;"],
  "a symbolic step that shrinks": ["real x, real d", "if (d > 0) while (x >= 0) { x = x - d; d = d / 2; }"],
  "a symbolic step that may be 0": ["real x, real d", "if (d >= 0) while (x > 0) x = x - d;"],
  "a bound that moves too": ["int i, int n", "while (i < n) { i++; n++; }"],
};

for (const [title, [parameters, body]] of Object.entries(ENDLESS))
  test(`proposes no proof for ${title}`, (t) => t.false(follows(t, conesPlan, programOf(parameters, body))));
