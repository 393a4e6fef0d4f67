import test from "ava";
import { examine } from "../../cli/examine.js";
import { MalformedCertificate, readCertificate, writeCertificate } from "../../src/proof/format.js";
import { obligationsText } from "../../src/proof/smtlib.js";
import { seededRandom } from "../../src/random.js";
import { parse } from "../support/parse.js";
import { startZ3 } from "../support/z3.js";
import { CASES } from "./cases.js";
import { boundOf, compared } from "./support.js";

const z3 = await startZ3();
test.after.always(() => z3.stop());

const written = (program) => JSON.parse(writeCertificate(program, {}, boundOf(program).proved.certificate));
const judged = (program, json) => examine(program, () => readCertificate(JSON.stringify(json)).about(program));
const PROVED = CASES.map(([name, , source]) => ({
  name,
  source,
  program: parse(source),
  json: written(parse(source)),
}));
const proofOf = (wanted) => PROVED.find(({ name }) => name === wanted);

test("a saved certificate is accepted, and Z3 discharges its obligations", (t) => {
  for (const { name, program, json } of PROVED) {
    const { finding, obligations } = judged(program, json);
    t.is(finding.cost.steps.polynomial.degree, json.degree, name);
    t.deepEqual(
      z3.answers(obligationsText(program, obligations)),
      obligations.map(() => "unsat"),
      name,
    );
  }
});

test("a lower degree is rejected, and so is a proof that lacks its last measure", (t) => {
  for (const { name, program, json } of PROVED.filter(({ json }) => json.degree > 0)) {
    t.regex(judged(program, { ...json, degree: json.degree - 1 }).rejection.message, /has degree/, name);
    const measures = json.measures.slice(0, -1);
    t.regex(judged(program, { ...json, measures }).rejection.message, /bounded number of times/, name);
  }
});

test("a proof does not carry over to a program that takes longer", (t) => {
  for (const [name, part, replacement] of [
    ["a countdown", "n--", "n++"],
    ["a sequence that hands on a sum", "s += n", "s += s + 1"],
    ["a product", "a * b", "a * b * b"],
    ["a stack with pushes and multiple pops", "s++", "s += n"],
    ["values that swap", "b + 1", "b + a"],
    ["a race", "3 * y", "2 * y"],
    ["two phases", "y--", "y -= 0"],
  ]) {
    const { source, json } = proofOf(name);
    t.truthy(judged(parse(source.replace(part, replacement)), json).rejection, name);
  }
});

test("steps that lose runs are refused, and so is a race that nobody wins", (t) => {
  const { program, json } = proofOf("a countdown");
  t.regex(judged(program, { ...json, steps: [{ rule: "chain", nodes: ["exit"] }] }).rejection.message, /exit/);
  const race = proofOf("a race");
  const tied = race.json.measures.map((measure) =>
    measure.rule === "race" ? { ...measure, fast: measure.slow } : measure,
  );
  t.regex(judged(race.program, { ...race.json, measures: tied }).rejection.message, /slow < fast/);
  const rank = { rule: "rank", shape: "linear", components: json.measures.at(-1).forms };
  t.throws(() => judged(program, { ...json, steps: [rank], measures: [] }), { instanceOf: MalformedCertificate });
});

test("whatever a forged certificate is found to prove is true", (t) => {
  const below = seededRandom(11);
  const tally = { accepted: 0, rejected: 0 };
  const forged = (key, value) => {
    if (below(8) > 0) return value;
    if (key === "rule" && ["potential", "phases"].includes(value)) return ["potential", "phases"][below(2)];
    if (typeof value === "string" && /^-?\d+$/.test(value)) return `${Number(value) + below(5) - 2}`;
    return key === "measures" ? value.toReversed() : value;
  };
  for (const { name, program, json } of PROVED)
    for (let round = 0; round < 8; round++) {
      const { measures } = JSON.parse(JSON.stringify({ measures: json.measures }), forged);
      const { finding } = judged(program, { ...json, measures, degree: 9 });
      tally[finding ? "accepted" : "rejected"]++;
      if (finding) t.deepEqual(compared(program, finding.cost, [-1, 5]).excesses, [], name);
    }
  t.true(tally.accepted > 10 && tally.rejected > 10, JSON.stringify(tally));
});
