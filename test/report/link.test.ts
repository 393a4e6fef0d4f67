import test from "ava";
import fc from "fast-check";
import { ANALYSES, BLANK } from "../../web/playground/job.js";
import { fragmentOf, jobIn } from "../../web/playground/link.js";
import published from "./link-v1.json" with { type: "json" };

// People keep links. The fixture must never change.
test("a link of version 1 opens", (t) => {
  t.deepEqual(jobIn(published.fragment), published.job);
});

test("any job survives its link", (t) => {
  const text = fc.string({ unit: "binary" });
  const texts = { source: text, property: text, precondition: text, domain: text };
  const jobs = fc.record({ file: fc.constant("a.koat"), analysis: fc.constantFrom(...ANALYSES), ...texts });
  for (const job of fc.sample(jobs, { seed: 1, numRuns: 200 }))
    t.deepEqual(jobIn(new URL(fragmentOf(job), "http://127.0.0.1/").hash), { ...job });
});

test("missing fields have defaults, and unknown ones are ignored", (t) => {
  t.deepEqual(jobIn("#v=1&source=x&later=1"), { ...BLANK, source: "x" });
});

test("a link that cannot be read says why", (t) => {
  t.regex(jobIn("#top"), /holds no program/);
  t.regex(jobIn("#v=2&source=x"), /version 2/);
  t.regex(jobIn("#v=1&analysis=guess"), /'guess'/);
});
