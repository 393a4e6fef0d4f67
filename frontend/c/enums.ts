/** The types that `enum` names, and their constants. A tag lives in the scope as that of a struct does. */
import { integer } from "../terms.js";
import type { Context } from "./context.js";
import { constantOf, typeOf } from "./expressions.js";
import type { Binding } from "./scope.js";
import type { Syntax } from "./syntax.js";
import { INT, type IntegerType, integerType, machineRange, type Type, unsupported } from "./types.js";

function holds(type: IntegerType, value: bigint): boolean {
  const [low, high] = machineRange(type);
  return low <= value && value <= high;
}

/** As in gcc, it is unsigned unless a value is negative. */
function typeFor(values: readonly bigint[], packed: boolean): IntegerType {
  const signed = values.some((value) => value < 0n);
  const widths = packed ? [8, 16, 32] : [32];
  return integerType(widths.find((bits) => values.every((it) => holds(integerType(bits, signed), it))) ?? 64, signed);
}

function declareConstants(context: Context, list: Syntax, packed: boolean): IntegerType {
  const values = new Map<string, bigint>();
  const bind = (value: bigint, wide: Type): Binding => ({
    kind: "constant",
    value: { type: holds(INT, value) ? INT : wide, expression: integer(value) },
  });
  // Until the list ends, a large constant has the type of its expression.
  let [next, written]: [bigint, Type] = [0n, INT];
  for (const enumerator of list.children) {
    const [name, given] = [enumerator.field("name"), enumerator.optional("value")];
    if (given) written = typeOf(context, given);
    if (given && written.kind !== "integer") given.refuse("this must be an integer");
    if (given) next = constantOf(context, given, written).numerator;
    context.scope.declare(name, bind(next, written));
    values.set(name.text, next++);
  }
  const type = typeFor([...values.values()], packed);
  for (const [name, value] of values) context.scope.set(name, bind(value, type));
  return type;
}

/** One that is not defined, as when its header is not read, is an `int`. */
export function enumType(context: Context, node: Syntax): Type {
  const [tag, list] = [`enum ${node.optional("name")?.text ?? "{...}"}`, node.optional("body")];
  const known = context.scope.find(tag);
  const defined = node.optional("underlying_type")
    ? unsupported("enums with an underlying type")
    : list && declareConstants(context, list, node.first.packing === "packed");
  if (defined) context.scope.set(tag, { kind: "type", type: defined });
  return defined ?? (known?.kind === "type" ? known.type : INT);
}
