/**
 * Solves a Motzkin system as it stands, by Z3's procedure for polynomials over the reals (Leike, §5.2). Only the
 * multipliers are taken from the model. With them the system is linear, and is solved again exactly.
 */
import type { Linear } from "../../../src/math/linear.js";
import type { Meter } from "../../../src/math/simplex.js";
import type { Point } from "../../../src/math/variable.js";
import { consult, type Oracle, symbolOf } from "../../../src/proof/oracle.js";
import { formTerm } from "../../../src/proof/terms.js";
import type { Bilinear, MotzkinSystem, Multiplier, Refutation } from "./motzkin.js";
import { solveWith } from "./pinned.js";

const RLIMIT = 250_000;

const term = (form: Linear): string => formTerm(form, symbolOf, true);

const sumTerm = ({ linear, products }: Bilinear): string =>
  `(+ 0.0 ${term(linear)} ${products.map(({ multiplier, factor }) => `(* ${symbolOf(multiplier)} ${term(factor)})`).join(" ")})`;

/** Pinning the multipliers that scaling accounts for loses nothing (Thm 6.15), and leaves few products. */
function rangeOf({ variable, role, strict }: Multiplier): string {
  const name = symbolOf(variable);
  if (role === "atom" || role === "hypothesis") return `(>= ${name} 0.0)`;
  return role === "support" && !strict ? `(= ${name} 1.0)` : `(or (= ${name} 1.0) (= ${name} 0.0))`;
}

function conditionsOf({ multipliers, weights, slopes, constant, strictness }: Refutation): string[] {
  return [
    ...multipliers.map(rangeOf),
    ...weights.map((weight) => `(>= ${symbolOf(weight)} 0.0)`),
    ...slopes.map((slope) => `(= ${sumTerm(slope)} 0.0)`),
    `(<= ${sumTerm(constant)} 0.0)`,
    `(> ${term(strictness)} ${sumTerm(constant)})`,
  ];
}

/** Values for the unknown coefficients of the system's functions, if Z3 finds rational multipliers. */
export function solveBilinear(system: MotzkinSystem, oracle: Oracle, meter: Meter): Point | undefined {
  const { refutations } = system;
  const multipliers = refutations.flatMap((refutation) => refutation.multipliers.map(({ variable }) => variable));
  const forms = refutations
    .flatMap(({ slopes, constant }) => [...slopes, constant])
    .flatMap(({ linear, products }) => [linear, ...products.map(({ factor }) => factor)]);
  const unknowns = new Set([
    ...multipliers,
    ...refutations.flatMap(({ weights }) => weights),
    ...forms.flatMap(({ variables }) => variables),
  ]);
  const script = [
    ...[...unknowns].map((unknown) => `(declare-const ${symbolOf(unknown)} Real)`),
    ...refutations.flatMap(conditionsOf).map((condition) => `(assert ${condition})`),
  ].join("\n");
  const model = consult(oracle, { script, rlimit: RLIMIT, isReal: true }, multipliers, meter);
  return typeof model === "string" ? undefined : solveWith(system, model, meter);
}
