/** What the types of its variables say of an integer expression. This tells how often it can wrap around. */
import { present } from "../../src/collections.js";
import { absolute } from "../../src/math/rational.js";
import { indexOf } from "../../src/math/variable.js";
import type { Expression, Operator } from "../../src/program/expression.js";
import { isUnbounded, machineRange } from "./types.js";
import type { Variables } from "./variables.js";

type Range = readonly [low: bigint, high: bigint];

const LONGEST_SHIFT = 64n;

function spanOf(values: readonly bigint[]): Range {
  const sorted = values.toSorted((a, b) => Number(a - b));
  return [present(sorted[0]), present(sorted.at(-1))];
}

function combined(operator: Operator, left: Range | undefined, right: Range | undefined): Range | undefined {
  const natural = [left, right].filter((side): side is Range => side !== undefined && side[0] >= 0n);
  if (operator === "&" && natural.length > 0) return [0n, spanOf(natural.map(([, high]) => high))[0]];
  if (!left || !right) return undefined;
  const corners = (apply: (a: bigint, b: bigint) => bigint): Range =>
    spanOf(left.flatMap((a) => right.map((b) => apply(a, b))));
  if (operator === "+") return corners((a, b) => a + b);
  if (operator === "-") return corners((a, b) => a - b);
  if (operator === "*") return corners((a, b) => a * b);
  if (operator === "shift")
    return right.every((count) => absolute(count) <= LONGEST_SHIFT)
      ? corners((a, b) => a << b)
      : right[1] <= 0n
        ? spanOf([0n, ...left])
        : undefined;
  if (natural.length < 2) return undefined;
  if (operator === "quotient" || operator === "remainder") return [0n, left[1]];
  return operator === "|" || operator === "^"
    ? [0n, (1n << BigInt((left[1] | right[1]).toString(2).length)) - 1n]
    : undefined;
}

/** Over-approximates the values; `undefined` if there is no bound. */
export function rangeOf(expression: Expression, variables: Variables): Range | undefined {
  switch (expression.kind) {
    case "constant":
      return [expression.value.floor(), expression.value.ceiling()];
    case "variable": {
      const type = variables.cells[indexOf(expression.variable)]?.type;
      return type?.kind === "integer" && !isUnbounded(type) ? machineRange(type) : undefined;
    }
    case "wrap":
      return [expression.low, expression.low + expression.modulus - 1n];
    case "binary":
      return combined(expression.operator, rangeOf(expression.left, variables), rangeOf(expression.right, variables));
    default:
      return undefined;
  }
}
