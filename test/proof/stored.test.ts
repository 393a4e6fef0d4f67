/** Certificates of format version 1. Every release must accept them, so add files to stored/ and never edit one. */
import { readdirSync, readFileSync } from "node:fs";
import test from "ava";
import { examineWithin } from "../../cli/examine.js";
import { loadC } from "../../frontend/c/index.js";
import { readProgram } from "../../frontend/read.js";
import { Budget } from "../../src/engine/budget.js";
import { readCertificate } from "../../src/proof/format.js";

const FOLDER = "test/proof/stored";
const HOLDS = { finding: { verdict: "holds", exact: true } };
const SPLITS = { finding: { verdict: "fails", exact: true } };
const ofDegree = (degree) => ({ finding: { cost: { steps: { polynomial: { degree } } } } });

const PROVED = {
  "claim-bound": ofDegree(2),
  "claim-ctl": SPLITS,
  "claim-invariants": HOLDS,
  "claim-potential-termination": SPLITS,
  "claim-termination": SPLITS,
  "measure-phases": ofDegree(1),
  "measure-race": ofDegree(1),
  reading: HOLDS,
  recursion: SPLITS,
  "rule-chain": HOLDS,
  "rule-differences": HOLDS,
  "rule-history": HOLDS,
  "rule-identities": HOLDS,
  "rule-invariant": { finding: { verdict: "unknown", exact: false } },
  "rule-lemma": { ...HOLDS, restsOnZ3: true },
  "rule-policy": HOLDS,
  "rule-rank": HOLDS,
  "rule-refine": HOLDS,
};

const frontEnd = loadC();
const textOf = (file) => readFileSync(`${FOLDER}/${file}`, "utf8");

async function examined(name, text) {
  const stored = readCertificate(text);
  const source = { name: `${name}.c`, text: textOf(`${name}.c`) };
  const program = await readProgram(source, JSON.parse(text).claim, stored.reading, () => frontEnd);
  return examineWithin(program, () => stored.about(program), Budget.lasting());
}

for (const [name, proved] of Object.entries(PROVED))
  test.serial(`the stored certificate ${name} is accepted`, async (t) => {
    const examination = await examined(name, textOf(`${name}.json`));
    t.is(examination.rejection?.message, undefined);
    t.like(examination, proved);
  });

test("each stored proof of a rule needs that rule", async (t) => {
  for (const name of Object.keys(PROVED).filter((key) => key.startsWith("rule-"))) {
    const without = (key, value) => (key === "steps" ? value.filter(({ rule }) => name !== `rule-${rule}`) : value);
    t.truthy((await examined(name, JSON.stringify(JSON.parse(textOf(`${name}.json`), without)))).rejection, name);
  }
});

test("no stored file is left unchecked", (t) => {
  const files = Object.keys(PROVED).flatMap((name) => [`${name}.c`, `${name}.json`]);
  t.deepEqual(readdirSync(FOLDER).sort(), files.sort());
});
