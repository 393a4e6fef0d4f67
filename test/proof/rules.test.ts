import test from "ava";
import fc from "fast-check";
import { holdsAt } from "../../src/math/formula.js";
import { MalformedCertificate, readCertificate, writeCertificate } from "../../src/proof/format.js";
import { editsFrom, mutated, plausibleChange } from "./mutate.js";
import { SAMPLES } from "./samples.js";
import { found, judged } from "./writing.js";

for (const { name, program, diverging, json, fails } of SAMPLES) {
  test(`${name}: accepted, and the same after a round trip`, (t) => {
    const reading = { entry: "f", precondition: "1 > 0", freeGlobals: true };
    const { rejection, certificate, finding } = judged(program, { ...json, reading });
    t.is(rejection, undefined);
    t.is(finding.verdict, json.holds.when.is === "and" ? "unknown" : "holds");
    const text = writeCertificate(program, reading, certificate);
    const stored = readCertificate(text);
    t.deepEqual(stored.reading, reading);
    t.is(writeCertificate(program, reading, stored.about(program)), text);
    t.deepEqual(judged(program, JSON.parse(text)).finding, finding);
  });

  test(`${name}: rejected once the program is edited to diverge`, (t) => {
    const { rejection, obligations } = judged(diverging, json);
    t.regex(rejection.message, /^cannot show that the path from \S+ \(line 1\) to /);
    t.regex(rejection.message, fails);
    const { premise, conclusion } = obligations.at(-1);
    const point = rejection.counterexample ?? new Map();
    t.deepEqual([holdsAt(premise, point), holdsAt(conclusion, point)], [true, false]);
  });

  test(`${name}: rejected without any one of its steps and parts`, (t) => {
    const thinned = (proof) => [
      ...proof.steps.map((_, index) => ({ ...proof, steps: proof.steps.toSpliced(index, 1) })),
      ...proof.parts.flatMap((inner, index) => [
        { ...proof, parts: proof.parts.toSpliced(index, 1) },
        ...thinned(inner).map((less) => ({ ...proof, parts: proof.parts.with(index, less) })),
      ]),
    ];
    for (const proof of thinned(json.holds.proof))
      t.regex(
        judged(program, { ...json, holds: { ...json.holds, proof } }).rejection?.message ?? "accepted",
        /^cannot show that the path from/,
      );
  });
}

test("no mutant of a proof is accepted for a program that diverges", (t) => {
  const cases = SAMPLES.flatMap(({ program, diverging, json }) =>
    [json, found(program), found(program, "tree")]
      .filter((own) => own?.holds)
      .map((own) => ({
        diverging,
        json: { ...json, cutPoints: own.cutPoints, holds: { ...own.holds, when: json.holds.when } },
      })),
  );
  const runs = 2500;
  let rejections = 0;
  fc.assert(
    fc.property(fc.nat(cases.length - 1), editsFrom(plausibleChange), (index, edits) => {
      const { diverging, json } = cases[index];
      const holds = { ...json.holds, proof: mutated(json.holds.proof, edits) };
      try {
        const { rejection } = judged(diverging, { ...json, holds });
        rejections++;
        return rejection !== undefined;
      } catch (error) {
        return error instanceof MalformedCertificate;
      }
    }),
    { seed: 3, numRuns: runs },
  );
  t.true(rejections > runs / 4, `only ${rejections} mutants reached the checker`);
});
