/** CTL formulas over the states of a program. */

import type { Variable } from "../math/variable.js";
import { type Condition, variablesRead } from "./expression.js";

export type Quantifier = "A" | "E";

/** `text` is the formula as the user wrote it. */
export type Property = { readonly text: string } & (
  | {
      readonly kind: "atom";
      readonly condition: Condition;
      /** If given, the atom is false at every other location. `exit` stands for the exit. */
      readonly label?: string;
    }
  | { readonly kind: "not" | "and" | "or" | "implies"; readonly operands: readonly Property[] }
  | {
      readonly kind: "next" | "finally" | "globally" | "until";
      readonly quantifier: Quantifier;
      readonly operands: readonly Property[];
    }
);

export function observedVariables(property: Property): Variable[] {
  return [
    ...new Set(
      property.kind === "atom" ? variablesRead(property.condition) : property.operands.flatMap(observedVariables),
    ),
  ];
}
