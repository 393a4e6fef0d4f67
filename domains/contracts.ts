/** The three extension points as data: each operation, and what it must give back. */
import type { NumericDomain } from "../src/engine/lattice.js";
import { Constraint } from "../src/math/constraint.js";
import type { Junction } from "../src/math/formula.js";
import { Linear } from "../src/math/linear.js";
import type { RankingLeaf } from "./ranking/leaf.js";
import type { ValueDomain } from "./values.js";

export interface Result {
  readonly description: string;
  accepts(result: unknown): boolean;
}

/** `constant` marks a member that is a value and no function. */
export type Contract = Readonly<Record<string, Result | "constant">>;
type ContractOf<T> = Record<Exclude<keyof T, "name" | "forProgram">, Result | "constant">;

const every = (list: unknown, test: (item: unknown) => boolean): boolean => Array.isArray(list) && list.every(test);
const isCube = (cube: unknown): boolean => every(cube, (item) => item instanceof Constraint);

function isFormula(formula: unknown): boolean {
  const { kind, parts } = Object(formula) as Partial<Junction>;
  return formula instanceof Constraint || ((kind === "and" || kind === "or") && every(parts, isFormula));
}

function isPiece(piece: unknown): boolean {
  const { cube, rank } = Object(piece) as Record<string, unknown>;
  return isCube(cube) && every(rank, (form) => form instanceof Linear);
}

const VALUE: Result = { description: "a value", accepts: (result) => result !== undefined };
const OPTIONAL: Result = { description: "a rank or undefined", accepts: () => true };
const BOOLEAN: Result = { description: "true or false", accepts: (result) => typeof result === "boolean" };
const LATTICE = { bottom: "constant", top: "constant", leq: BOOLEAN, join: VALUE, meet: VALUE, widen: VALUE } as const;

export const CONTRACTS = {
  "value domain": {
    ...LATTICE,
    constant: VALUE,
    add: VALUE,
    scale: VALUE,
    satisfying: VALUE,
    integers: VALUE,
    describe: { description: "an array of Constraint", accepts: isCube },
    expresses: BOOLEAN,
  } satisfies ContractOf<ValueDomain<unknown>>,
  "relational domain": {
    ...LATTICE,
    isBottom: BOOLEAN,
    assume: VALUE,
    assign: VALUE,
    forget: VALUE,
    describe: { description: "an array of arrays of Constraint", accepts: (region) => every(region, isCube) },
    expresses: BOOLEAN,
  } satisfies ContractOf<NumericDomain<unknown>>,
  "ranking leaf": {
    of: OPTIONAL,
    describe: {
      description: "an array of { cube: Constraint[], rank: Linear[] }",
      accepts: (pieces) => every(pieces, isPiece),
    },
    step: VALUE,
    atMost: { description: "a Constraint, or a formula made with and, or and not", accepts: isFormula },
    cover: OPTIONAL,
    extrapolate: OPTIONAL,
  } satisfies ContractOf<RankingLeaf<unknown>>,
} as const;

export type Kind = keyof typeof CONTRACTS;
