/** An SMT solver for what linear arithmetic cannot decide. It is optional, and everything else works without one. */
import { Rational } from "../math/rational.js";
import type { Meter } from "../math/simplex.js";
import type { Point, Variable } from "../math/variable.js";

export interface Query {
  /** SMT-LIB declarations and assertions. */
  readonly script: string;
  /** The constants whose values are wanted. */
  readonly wanted: readonly string[];
  /** The work allowed, as Z3's `rlimit`. Unlike a time limit, it gives the same answer in each run. */
  readonly rlimit: number;
  /** Set for polynomials over the reals alone, which have a decision procedure. */
  readonly isReal?: boolean;
}

export interface Reply {
  readonly answer: "sat" | "unsat" | "unknown";
  /** The wanted values that are rational. */
  readonly model: ReadonlyMap<string, Rational>;
  /** The part of `rlimit` that was used. One unit takes about as long as one of a budget. */
  readonly work: number;
}

export interface Oracle {
  /** Any failure is `unknown`, and so is the end of the time that the oracle was given. */
  solve(query: Query): Reply;
}

/** What it costs to set the solver up for one query. */
const UNITS_PER_QUERY = 5_000;

export const symbolOf = (variable: Variable): string => `v${variable}`;

/** Asks about a script that names variables by `symbolOf`, and charges the work. A wanted value that is not rational is `undecided`. */
export function consult(
  oracle: Oracle,
  query: Omit<Query, "wanted">,
  wanted: readonly Variable[],
  meter?: Meter,
): Point | "unsatisfiable" | "undecided" {
  const { answer, model, work } = oracle.solve({ ...query, wanted: wanted.map(symbolOf) });
  meter?.spend(UNITS_PER_QUERY + work);
  if (answer === "unsat") return "unsatisfiable";
  if (answer !== "sat" || !wanted.every((variable) => model.has(symbolOf(variable)))) return "undecided";
  return new Map(wanted.map((variable) => [variable, model.get(symbolOf(variable)) ?? Rational.ZERO]));
}
