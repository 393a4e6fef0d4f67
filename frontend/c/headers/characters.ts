/** `<ctype.h>` in the "C" locale. A test gives some number other than 0 if it passes, so only its truth is exact. */
import { range } from "../../../src/collections.js";
import type { Condition, Expression } from "../../../src/program/expression.js";
import { between, binary, compare, connect, integer, not } from "../../terms.js";
import type { Builtin } from "../builtins.js";
import type { Context } from "../context.js";
import { unlessDoubtful } from "../floats.js";
import { estimate } from "../memory/pointers.js";
import type { Syntax } from "../syntax.js";
import { INT } from "../types.js";
import { convert, indicator } from "../values.js";
import { operands } from "./library.js";

/** Each pair of characters is a range. */
const CLASSES: ReadonlyMap<string, string> = new Map([
  ["isdigit", "09"],
  ["isxdigit", "09AFaf"],
  ["isupper", "AZ"],
  ["islower", "az"],
  ["isalpha", "AZaz"],
  ["isalnum", "09AZaz"],
  ["isspace", "\t\r  "],
  ["isblank", "\t\t  "],
  ["isprint", " ~"],
  ["isgraph", "!~"],
  ["ispunct", "!/:@[`{~"],
  ["iscntrl", "\x00\x1f\x7f\x7f"],
]);

function isAmong(ranges: string, value: Expression): Condition {
  const codeAt = (index: number): Expression => integer(BigInt(ranges.charCodeAt(index)));
  return connect(
    "or",
    range(ranges.length / 2).map((pair) => between(codeAt(2 * pair), value, codeAt(2 * pair + 1))),
  );
}

const operand = (context: Context, call: Syntax): Expression =>
  convert(context, operands(context, call, 1)(0), INT, call).expression;

/** Whether the program leaves the function and the locale as they are. */
const isStandard = ({ definitions, scope, setsLocale }: Context, name: string): boolean =>
  !setsLocale && !definitions.has(name) && (scope.find(name)?.kind ?? "function") === "function";

/** The truth of a call such as `isspace(c)`; `undefined` for any other expression. */
export function characterTest(context: Context, node: Syntax): Condition | undefined {
  const name = node.kind === "call_expression" ? node.field("function").text : "";
  const ranges = CLASSES.get(name);
  return ranges && isStandard(context, name) ? isAmong(ranges, operand(context, node)) : undefined;
}

const changeCase =
  (ranges: string, distance: bigint): Builtin =>
  (context, call) => {
    const value = operand(context, call);
    const step = binary("*", integer(distance), indicator(context, isAmong(ranges, value)));
    // glibc may read a negative `char` as an unsigned one.
    const isOdd = compare("<", value, integer(-1n));
    const either = (result: Expression): Condition =>
      connect(
        "or",
        [0n, 256n].map((shift) => compare("==", result, binary("+", value, integer(shift)))),
      );
    const changed = { type: INT, expression: binary("+", value, step) };
    return { type: INT, expression: unlessDoubtful(context, changed, isOdd, either) };
  };

export function characterModel(context: Context, name: string): Builtin | undefined {
  const ranges = CLASSES.get(name);
  if (!(ranges || name === "toupper" || name === "tolower") || !isStandard(context, name)) return undefined;
  if (!ranges) return name === "toupper" ? changeCase("az", -32n) : changeCase("AZ", 32n);
  return (inner, call) => {
    const passes = isAmong(ranges, operand(inner, call));
    const zero = integer(0n);
    return estimate(inner, INT, (result) =>
      connect("or", [
        connect("and", [passes, compare(">", result, zero)]),
        connect("and", [not(passes), compare("==", result, zero)]),
      ]),
    );
  };
}
