/**
 * Variables are numbers whose lowest bit is their sort. A constraint can thus tell by itself whether it may be
 * tightened, and no operation needs a typing environment.
 */
import type { Format } from "./floating.js";
import type { Rational } from "./rational.js";

export type Variable = number;
export type Sort = "integer" | "real";

/** A value for each variable; one that is left out counts as 0. */
export type Point = ReadonlyMap<Variable, Rational>;
export interface Names {
  (variable: Variable): string;
  /** Set where some variables are floating-point, whose conditions read differently. */
  readonly formatOf?: (variable: Variable) => Format | undefined;
}

export const variableAt = (index: number, sort: Sort): Variable => 2 * index + (sort === "real" ? 1 : 0);
export const indexOf = (variable: Variable): number => variable >> 1;
export const isInteger = (variable: Variable): boolean => (variable & 1) === 0;
export const sortOf = (variable: Variable): Sort => (isInteger(variable) ? "integer" : "real");
export const anonymous: Names = (variable) => `${isInteger(variable) ? "i" : "r"}${indexOf(variable)}`;

/** Hands out variables that nobody else uses. */
export class Supply {
  constructor(private nextIndex: number = 0) {}

  static above(used: Iterable<Variable>): Supply {
    let highest = -1;
    for (const variable of used) highest = Math.max(highest, indexOf(variable));
    return new Supply(highest + 1);
  }

  fresh(sort: Sort): Variable {
    return variableAt(this.nextIndex++, sort);
  }
}
