import test from "ava";
import fc from "fast-check";
import { MalformedCertificate, readCertificate } from "../../src/proof/format.js";
import { parse } from "../support/parse.js";
import { editsFrom, mutated, remove } from "./mutate.js";
import { SAMPLES } from "./samples.js";
import { atLeastZero, claim, found, judged, rank, TRUE } from "./writing.js";

test("a malformed certificate is refused with its place and its cause", (t) => {
  const program = parse("void f(int x, real r) { while (x > r) x--; }");
  const multiple = (form, modulus) => claim({ when: { is: "multiple", form, modulus } });
  const deep = Array.from({ length: 500 }).reduce((inner) => ({ is: "and", of: [inner] }), TRUE);
  for (const [cause, json] of [
    [/not JSON/, '{"format": '],
    [/at the top/, "null"],
    [/at format/, {}],
    [/reads version 1, not 2/, { ...claim({}), version: 2 }],
    [/at claim/, { ...claim({}), claim: "beauty" }],
    [/at reading\.entry/, { ...claim({}), reading: { entry: 3 } }],
    [/at reading\.domain/, { ...claim({}), reading: { domain: "octagons" } }],
    [/at hold:/, { ...claim({}), hold: {} }],
    [/at holds\.proof\.steps\.0\.rule/, claim({ steps: [{ rule: "trust" }] })],
    [/steps\.0\.components: expected an object/, claim({ steps: [rank([])] })],
    [/at holds\.when\.form\.x/, claim({ when: atLeastZero({ x: 1 }) })],
    ...["1/0", "1e9", "NaN", ""].map((x) => [/expected a number/, claim({ when: atLeastZero({ x }) })]),
    ...["0", "-2", "1000000000000"].map((modulus) => [/modulus: expected a whole/, multiple({ x: "1" }, modulus)]),
    [/integer variables/, multiple({ r: "1" }, "2")],
    [/whole coefficients/, multiple({ x: "1/2" }, "2")],
    [/nested more than/, claim({ when: deep })],
  ]) {
    const text = typeof json === "string" ? json : JSON.stringify(json);
    t.throws(() => readCertificate(text).about(program), { instanceOf: MalformedCertificate, message: cause });
  }
});

test("names that mean something to JavaScript, and long numbers, survive", (t) => {
  for (const name of ["__proto__", "constructor", "toJSON", "kind"]) {
    const program = parse(`void f(int ${name}, int parts) { while (${name} + parts < 9007199254740993) ${name}++; }`);
    t.like(judged(program, found(program, "tree")), { finding: { verdict: "holds" } }, name);
  }
});

test("whatever is put into a certificate, it is malformed, rejected or accepted", (t) => {
  const word = fc.constantFrom("and", "or", "==", "multiple", "rank", "chain", "exit", "start", "__proto__", "-7/2");
  const value = fc.oneof(fc.jsonValue({ maxDepth: 2 }), word, fc.constantFrom([], {}));
  const change = fc.oneof(
    fc.constant(remove),
    value.map((given) => (owner, key) => Reflect.set(owner, key, structuredClone(given))),
    word.map(
      (name) => (owner, key) =>
        Array.isArray(owner) ||
        Object.defineProperty(owner, name, {
          ...Object.getOwnPropertyDescriptor(owner, key),
          value: structuredClone(owner[key]),
        }),
    ),
  );
  const outcomes = new Set();
  fc.assert(
    fc.property(fc.nat(SAMPLES.length - 1), editsFrom(change), (index, edits) => {
      const { program, json } = SAMPLES[index];
      try {
        outcomes.add(judged(program, mutated(json, edits)).rejection ? "rejected" : "accepted");
      } catch (error) {
        if (!(error instanceof MalformedCertificate)) throw error;
        outcomes.add("malformed");
      }
    }),
    { seed: 5, numRuns: 2000 },
  );
  t.deepEqual([...outcomes].sort(), ["accepted", "malformed", "rejected"]);
});

test("a certificate that is cut short is malformed", (t) => {
  const text = JSON.stringify(SAMPLES[0].json);
  for (let length = 0; length < text.length; length++)
    t.throws(() => readCertificate(text.slice(0, length)), { instanceOf: MalformedCertificate });
});
