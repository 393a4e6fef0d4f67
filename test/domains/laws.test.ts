import test from "ava";
import { congruenceValues } from "../../domains/congruences.js";
import { intervalValues } from "../../domains/intervals.js";
import { polyhedra } from "../../domains/polyhedra.js";
import { domainMatrix } from "../../domains/registry.js";
import * as toolkit from "../../domains/toolkit.js";
import maximumFrom from "../../examples/domains/maximum.js";
import parityFrom from "../../examples/domains/parity.js";
import { composeDomain } from "../../library/options.js";
import { testDomain } from "../../testing.js";

const { affineLeaves, ordinalLeaves, Constraint, Rational } = toolkit;
const [parity, maximum] = [parityFrom(toolkit), maximumFrom(toolkit)];

function lawful(title, extension, runs) {
  test(`${title} keeps the laws`, (t) => {
    const { passed, text } = testDomain(extension, { runs });
    t.true(passed, text);
  });
}

for (const text of domainMatrix()) lawful(text, composeDomain(text), text.includes("(") ? 15 : 150);
for (const values of [intervalValues, congruenceValues, parity]) lawful(`the value domain ${values.name}`, values, 60);
for (const leaves of [affineLeaves, ordinalLeaves, maximum]) lawful(`the leaf ${leaves.name}`, leaves, 100);

const FAULTS = [
  ["add covers", parity, { add: (a, b) => (a === "odd" && b === "odd" ? "odd" : parity.add(a, b)) }],
  ["scale covers", parity, { scale: (value) => value }],
  [
    "constant covers",
    parity,
    { constant: (n) => parity.constant(n.isInteger ? Rational.of(BigInt(Number(n.numerator))) : n) },
  ],
  ["satisfying covers", parity, { satisfying: (relation) => (relation === "multiple" ? "even" : "any") }],
  ["leq implies", parity, { leq: (a, b) => parity.leq(a, b) || (a === "odd" && b === "even") }],
  ["widening converges", intervalValues, { widen: intervalValues.join }],
  [
    "operands stay",
    intervalValues,
    { add: (a, b) => Object.assign(a, intervalValues.add(a, b)), top: { ...intervalValues.top } },
  ],
  ["join covers", polyhedra, { join: (a) => a }],
  ["the lattice laws", polyhedra, { meet: (a) => a }],
  [
    "assign covers",
    polyhedra,
    { assign: (a, all) => [...all].reduce((b, one) => polyhedra.assign(b, new Map([one])), a) },
  ],
  ["forget frees", polyhedra, { forget: (a) => a }],
  ["assume is exact", polyhedra, { expresses: () => true }],
  ["step pays", maximum, { step: (rank, update) => maximum.step(rank, update, 0) }],
  ["atMost implies", maximum, { atMost: () => Constraint.TRUE }],
  ["cover lies above", maximum, { cover: (site, parts) => maximum.cover(site, parts.slice(1)) }],
];

for (const [law, sound, fault] of FAULTS)
  test(`a fault in ${Object.keys(fault)[0]} of ${sound.name} breaks "${law}"`, (t) => {
    const { laws, text } = testDomain({ ...sound, ...fault }, { runs: 150 });
    t.truthy(laws.find((result) => result.law.startsWith(law)).counterexample, text);
  });

test("a failure shrinks to a small counterexample", (t) => {
  const { laws } = testDomain({ ...parity, scale: (value) => value });
  const { counterexample } = laws.find(({ law }) => law.startsWith("scale"));
  t.regex(counterexample[0], /^a = (constant|satisfying)\([^()]*\)$/);
  t.regex(counterexample[2], /^scale\(a, factor\) must hold /);
});

test("an operation that throws breaks its law", (t) => {
  t.regex(testDomain({ ...parity, integers: (value) => value.no.such }).text, /parity: integers threw TypeError/);
});
