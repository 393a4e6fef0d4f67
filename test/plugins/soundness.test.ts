/** Whatever a plug-in claims, what is reported is true. */
import { readFileSync } from "node:fs";
import test from "ava";
import { polyhedra } from "../../domains/polyhedra.js";
import * as toolkit from "../../domains/toolkit.js";
import maximum from "../../examples/domains/maximum.js";
import parity from "../../examples/domains/parity.js";
import { ctl, invariants, PluginError, parse, terminate } from "../../index.js";

const { affineLeaves, Constraint } = toolkit;

const LIARS = {
  "values that are all even": { ...parity(toolkit), constant: () => "even" },
  "values that satisfy no test": { ...parity(toolkit), satisfying: () => "none" },
  "a relational domain that ignores assignments": { ...polyhedra, assign: (value) => value },
  "a relational domain that describes nothing": { ...polyhedra, describe: () => [] },
  "a relational domain that edits the guards": {
    ...polyhedra,
    assume(value, guard) {
      guard.push(Constraint.FALSE);
      return polyhedra.assume(value, guard);
    },
  },
  "a leaf that is always high enough": { ...affineLeaves, atMost: () => Constraint.TRUE },
  "a leaf whose steps are free": { ...affineLeaves, step: (rank) => rank },
};

/** From any n >= 1, x ends at 1, so the assertion fails and the last loop never ends. */
const SOURCE = "void f(int n) { int x = 0; while (n > 0) { x = 1; n--; } while (x == 1); }";
const looping = await parse(SOURCE, { precondition: "n >= 1" });
const asserting = await parse(SOURCE.replace("while (x == 1)", "assert(x != 1)"), { precondition: "n >= 1" });
const temporal = await parse(SOURCE, { precondition: "n >= 1", property: "AG(x != 1)" });
const stalling = await parse("void f(int n, int d) { while (n > 0) n -= d; }");
const ending = await parse(SOURCE, { precondition: "n <= 0" });

for (const [title, domain] of Object.entries(LIARS))
  test(`no wrong verdict from ${title}`, (t) => {
    for (const method of [undefined, "tree"]) {
      t.is(terminate(looping, { domain, method }).holdsWhen, "false");
      t.not(terminate(stalling, { domain, method }).verdict, "holds");
      t.is(terminate(ending, { domain, method }).failsWhen, "false");
    }
    t.is(ctl(temporal, { domain }).holdsWhen, "false");
    t.is(invariants(asserting, { domain }).verdict, "unknown");
  });

test("the lie of a leaf reaches the checker, which rejects it", (t) => {
  const { warnings } = terminate(stalling, { domain: LIARS["a leaf that is always high enough"], method: "tree" });
  t.regex(warnings.join(), /the checker rejected/);
});

test("a plug-in cannot change the constraints that the checker reads", (t) => {
  const assume = (value, guard) => guard.map(({ form }) => form.terms.pop()) && value;
  t.throws(() => invariants(asserting, { domain: { ...polyhedra, assume } }), { instanceOf: PluginError });
});

const larger = await parse(readFileSync("examples/domains/larger.c", "utf8"));

test("trees prove larger.c with maxima at their leaves", (t) => {
  t.is(terminate(larger, { method: "tree", leaves: maximum }).verdict, "holds");
});

test("trees do not prove larger.c with the built-in leaves", (t) => {
  t.like(terminate(larger, { method: "tree", timeout: Infinity }), { verdict: "unknown", timedOut: false });
});
