/** An integer transition system as its formats give it: rules between locations, over numbered variables. */
import { remember } from "../../src/collections.js";
import { type Variable, variableAt } from "../../src/math/variable.js";
import type { Condition, Expression } from "../../src/program/expression.js";
import type { Position } from "../../src/program/program.js";
import { binary, compare, integer, read } from "../terms.js";

export interface Rule {
  readonly from: string;
  readonly to: string;
  readonly position: Position;
  /** A conjunction. */
  readonly guard: readonly Condition[];
  /** The values after the rule, by place. */
  readonly next: readonly Expression[];
  readonly exact: boolean;
}

export interface RuleSystem {
  /** The state variables, by place. One that is only matched against a term has no name. */
  readonly names: readonly (string | undefined)[];
  readonly start: string;
  readonly initial: readonly Condition[];
  readonly rules: readonly Rule[];
}

/** Variables from here on exist for one firing only, and may take any value that passes the guard. */
const FIRST_FREE_INDEX = 1 << 20;
const MAX_EXPONENT = 64n;

export const isFree = (variable: Variable): boolean => variable >= variableAt(FIRST_FREE_INDEX, "integer");
export const placeVariable = (place: number): Expression => read(variableAt(place, "integer"));

/** A long sum or product as a balanced tree, which keeps recursion over it shallow. */
export function folded(operator: "+" | "*", operands: readonly Expression[]): Expression {
  if (operands.length <= 1) return operands[0] ?? integer(operator === "+" ? 0n : 1n);
  const middle = operands.length >> 1;
  return binary(operator, folded(operator, operands.slice(0, middle)), folded(operator, operands.slice(middle)));
}

/** The names of one rule, and what its terms add to its guard. */
export class RuleScope {
  readonly names = new Map<string, Expression>();
  readonly guard: Condition[] = [];
  exact = true;
  private count = 0;

  fresh(): Expression {
    return placeVariable(FIRST_FREE_INDEX + this.count++);
  }

  /** A name that the left side lacks is arbitrary. */
  lookUp(name: string): Expression {
    return remember(this.names, name, () => this.fresh());
  }

  /** Matches one argument of the left side: a new name stands for its place, and anything else must equal it. */
  bind(place: number, name: string | undefined, value: () => Expression): void {
    if (name !== undefined && !this.names.has(name)) this.names.set(name, placeVariable(place));
    else this.guard.push(compare("==", placeVariable(place), value()));
  }

  /** A power that is no polynomial is over-approximated by any value. */
  power(base: Expression, exponent: Expression): Expression {
    const count = exponent.kind === "constant" ? exponent.value.numerator : -1n;
    if (count >= 0n && count <= MAX_EXPONENT && count * sizeOf(base) <= 16n * MAX_EXPONENT)
      return folded(
        "*",
        Array.from({ length: Number(count) }, () => base),
      );
    this.exact = false;
    return this.fresh();
  }
}

/** A number counts by its machine words, since powers of powers soon outgrow the memory. */
function sizeOf(term: Expression): bigint {
  if (term.kind === "binary") return sizeOf(term.left) + sizeOf(term.right);
  return term.kind === "constant" ? BigInt(Math.ceil(term.value.numerator.toString(16).length / 16)) : 1n;
}
