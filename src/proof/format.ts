/** Certificates as JSON. Numbers are strings, so that none loses a digit. docs/certificates.md describes the format. */
import * as v from "valibot";
import { range } from "../collections.js";
import { Constraint } from "../math/constraint.js";
import { and, type Formula, or } from "../math/formula.js";
import { Linear } from "../math/linear.js";
import { Polynomial } from "../math/polynomial.js";
import { MAX_MODULUS } from "../math/projection.js";
import { Rational } from "../math/rational.js";
import { isInteger, type Variable } from "../math/variable.js";
import { MAX_DEGREE } from "../program/expansion.js";
import { MAX_UNFOLDING } from "../program/procedures.js";
import { type Program, variableNames } from "../program/program.js";
import { namesWithPrimes, primed } from "../program/transition.js";
import { MEASURE_RULES } from "./bounds/certificate.js";
import {
  type ByNode,
  type Certificate,
  type Evidence,
  type Part,
  type Reading,
  SHAPES,
  type Step,
} from "./certificate.js";
import { Rejection } from "./judge.js";

const FORMAT = "wellfounded-certificate";
const VERSION = 1;
/** The key of a form's constant. No variable has this name. */
const CONSTANT = "1";
const MAX_NESTING = 400;

/** The text is no certificate. */
export class MalformedCertificate extends Error {}

export function writeCertificate(program: Program, reading: Reading, certificate: Certificate): string {
  const names = namesWithPrimes(variableNames(program));
  const encode = (_key: string, value: unknown): unknown => {
    if (value instanceof Map) return Object.fromEntries(value);
    if (value instanceof Rational) return `${value}`;
    if (value instanceof Linear) {
      const terms = value.terms.map(({ variable, coefficient }) => [names(variable), `${coefficient}`]);
      return Object.fromEntries(value.constant.isZero ? terms : [...terms, [CONSTANT, `${value.constant}`]]);
    }
    if (value instanceof Polynomial)
      return value.monomials.map(({ coefficient, factors }) => [coefficient, ...factors.map((x) => names(x))]);
    if (value instanceof Constraint)
      return { is: value.relation, form: value.form, modulus: value.isConvex ? undefined : `${value.modulus}` };
    if (typeof value === "object" && value && "kind" in value && "parts" in value)
      return { is: value.kind, of: value.parts };
    return value;
  };
  return `${JSON.stringify({ format: FORMAT, version: VERSION, ...certificate, reading }, encode, 1)}\n`;
}

type Reader<T> = v.GenericSchema<unknown, T>;

const number: Reader<Rational> = v.pipe(
  v.string(),
  v.check((text) => Rational.parse(text) !== undefined, 'expected a number such as "-3" or "7/2"'),
  v.transform((text) => Rational.parse(text) ?? Rational.ZERO),
);

/** Through a map, since a variable may well be called `constructor`. */
const table = <T>(item: Reader<T>): Reader<ByNode<T>> =>
  v.pipe(
    v.custom<object>(
      (input) => typeof input === "object" && input !== null && !Array.isArray(input),
      "expected an object",
    ),
    v.transform((input) => new Map<string, unknown>(Object.entries(input))),
    v.map(v.string(), item),
  );

const HEADER = v.object({
  format: v.literal(FORMAT),
  version: v.literal(VERSION, ({ received }) => `this release reads version ${VERSION}, not ${received}`),
  claim: v.picklist(["termination", "potential-termination", "ctl", "invariants", "bound"]),
  reading: v.strictObject({
    entry: v.optional(v.string()),
    precondition: v.optional(v.string()),
    freeGlobals: v.optional(v.boolean()),
    defines: v.optional(v.array(v.string())),
    includeDirectories: v.optional(v.array(v.string())),
    property: v.optional(v.string()),
  }),
});

function formReader(program: Program, allowsPrimes: boolean): Reader<Linear> {
  const declared = new Map(program.declarations.map(({ name, variable }) => [name, variable]));
  const variableNamed = (name: string): Variable => {
    const isAfter = allowsPrimes && name.endsWith("'");
    const variable = declared.get(isAfter ? name.slice(0, -1) : name);
    if (variable === undefined) throw new Rejection(`the program has a variable ${name}`);
    return isAfter ? primed(variable) : variable;
  };
  return v.pipe(
    table(number),
    v.transform((terms) =>
      Linear.of(
        [...terms].flatMap(([name, value]) => (name === CONSTANT ? [] : [[variableNamed(name), value] as const])),
        terms.get(CONSTANT),
      ),
    ),
  );
}

/** A list of monomials, each a coefficient and then the names of its factors. */
function polynomialReader(form: Reader<Linear>): Reader<Polynomial> {
  const factor = v.pipe(
    v.string(),
    v.transform((name): unknown => ({ [name]: "1" })),
    form,
  );
  const monomial = v.pipe(v.tupleWithRest([number], factor), v.maxLength(1 + MAX_DEGREE));
  return v.pipe(
    v.array(monomial),
    v.transform((monomials) =>
      Polynomial.of(
        monomials.map(([coefficient, ...factors]) => ({ coefficient, factors: factors.flatMap((f) => f.variables) })),
      ),
    ),
  );
}

function formulaReader(form: Reader<Linear>): Reader<Formula> {
  const modulus = v.pipe(
    v.string(),
    v.check(
      (text) => /^[1-9]\d*$/.test(text) && BigInt(text) <= MAX_MODULUS,
      `expected a whole number from 1 to ${MAX_MODULUS}`,
    ),
  );
  const wholeForm = v.pipe(
    form,
    v.check((f) => f.isIntegral && f.variables.every(isInteger), "expected whole coefficients and integer variables"),
  );
  const formula: Reader<Formula> = v.pipe(
    v.variant("is", [
      v.strictObject({ is: v.picklist([">=", ">", "=="]), form }),
      v.strictObject({ is: v.literal("multiple"), form: wholeForm, modulus }),
      v.strictObject({ is: v.picklist(["and", "or"]), of: v.array(v.lazy(() => formula)) }),
    ]),
    v.transform((read): Formula => {
      if ("of" in read) return (read.is === "and" ? and : or)(read.of);
      return read.is === "multiple"
        ? Constraint.multiple(read.form, BigInt(read.modulus))
        : Constraint.of(read.form, read.is);
    }),
  );
  return formula;
}

function certificateReader(program: Program): Reader<Certificate> {
  const form = formReader(program, false);
  const [formula, relation] = [formulaReader(form), formulaReader(formReader(program, true))];
  const names = v.array(v.string());
  const version = v.strictObject({
    name: v.string(),
    when: formula,
    next: v.optional(names),
    initial: v.optional(v.boolean()),
  });
  const reshaping = v.variant("rule", [
    v.strictObject({ rule: v.literal("invariant"), holds: table(formula) }),
    v.strictObject({ rule: v.literal("refine"), versions: table(v.array(version)) }),
    v.strictObject({ rule: v.literal("chain"), nodes: names }),
  ]);
  const step: Reader<Step> = v.variant("rule", [
    ...reshaping.options,
    v.strictObject({ rule: v.literal("identities"), zero: table(v.array(polynomialReader(form))) }),
    v.strictObject({ rule: v.literal("differences"), polynomials: v.array(polynomialReader(form)) }),
    v.strictObject({ rule: v.literal("lemma"), holds: table(table(relation)) }),
    v.strictObject({ rule: v.literal("history"), node: v.string(), holds: table(relation), measures: v.array(form) }),
    v.strictObject({
      rule: v.literal("policy"),
      within: table(formula),
      escape: v.optional(v.strictObject({ distances: table(v.array(form)), rate: number })),
    }),
    v.strictObject({
      rule: v.literal("rank"),
      shape: v.picklist(SHAPES),
      components: table(v.array(form)),
      unit: v.optional(table(form)),
    }),
  ]);
  const proofFields = { steps: v.array(step), parts: v.array(v.lazy(() => part)) };
  const part: Reader<Part> = v.strictObject({ nodes: names, ...proofFields });
  const proof = v.strictObject(proofFields);
  const piece = v.strictObject({ name: v.string(), node: v.string(), when: formula, moves: table(relation) });
  const evidence: Reader<Evidence> = v.strictObject({
    operands: v.array(v.lazy(() => evidence)),
    region: v.optional(table(formula)),
    proof: v.optional(proof),
    through: v.optional(names),
    layers: v.optional(v.array(v.strictObject({ pieces: v.array(piece), proof }))),
  });
  const recursion = v.strictObject({
    summaries: table(v.strictObject({ holds: relation, invariants: table(relation) })),
    exactCalls: names,
    unfolding: v.picklist(range(MAX_UNFOLDING + 1)),
  });
  const common = { ...HEADER.entries, cutPoints: names };
  const side = v.optional(v.strictObject({ when: formula, evidence }));
  return v.variant("claim", [
    v.strictObject({
      ...common,
      claim: v.literal("termination"),
      recursion: v.optional(recursion),
      holds: v.optional(v.strictObject({ when: formula, proof })),
      fails: v.optional(v.strictObject({ when: formula, recurrent: table(formula) })),
    }),
    v.strictObject({
      ...common,
      claim: v.literal("invariants"),
      recursion: v.optional(recursion),
      invariants: table(formula),
    }),
    v.strictObject({
      ...common,
      claim: v.literal("bound"),
      degree: v.pipe(v.number(), v.integer(), v.minValue(0)),
      steps: v.array(reshaping),
      measures: v.array(
        v.variant("rule", [
          v.strictObject({ rule: v.picklist(MEASURE_RULES), forms: table(v.array(form)) }),
          v.strictObject({ rule: v.literal("race"), forms: table(v.array(form)), slow: number, fast: number }),
          v.strictObject({ rule: v.literal("image"), forms: table(v.array(form)), slopes: v.array(v.array(number)) }),
        ]),
      ),
    }),
    v.strictObject({ ...common, claim: v.literal("potential-termination"), holds: side, fails: side }),
    v.strictObject({
      ...common,
      claim: v.literal("ctl"),
      liveness: v.strictObject({ live: evidence, dead: evidence }),
      holds: side,
      fails: side,
    }),
  ]);
}

function parsed<T>(reader: Reader<T>, json: unknown): T {
  const result = v.safeParse(reader, json, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  throw new MalformedCertificate(`at ${v.getDotPath(issue) ?? "the top"}: ${issue.message}`);
}

function requireShallow(json: unknown): void {
  let level = [json];
  for (let depth = 0; level.length > 0; depth++) {
    if (depth > MAX_NESTING) throw new MalformedCertificate(`it is nested more than ${MAX_NESTING} levels deep`);
    level = level.flatMap((value) => (typeof value === "object" && value ? Object.values(value) : []));
  }
}

/** A certificate file. Its options come first, since they say how to read the program that gives its names a meaning. */
export interface StoredCertificate {
  readonly claim: Certificate["claim"];
  readonly reading: Reading;
  /** Throws `MalformedCertificate`, or a `Rejection` if it names a variable that the program lacks. */
  about(program: Program): Certificate;
}

export function readCertificate(text: string): StoredCertificate {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw new MalformedCertificate(`it is not JSON: ${(error as Error).message}`);
  }
  requireShallow(json);
  const { claim, reading } = parsed(HEADER, json);
  return { claim, reading, about: (program) => parsed(certificateReader(program), json) };
}
