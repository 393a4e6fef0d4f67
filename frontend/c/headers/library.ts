/** Models of the standard library's functions. Each allows at least what the real one does. */

import { between, binary, compare, integer } from "../../terms.js";
import { argumentsOf, type Builtin } from "../builtins.js";
import type { Context } from "../context.js";
import { evaluateAll, preserved, withoutParentheses } from "../expressions.js";
import { constantIn, extentOf } from "../memory/layout.js";
import { defer, SPACING } from "../memory/memory.js";
import { cellAt, copy, write } from "../memory/objects.js";
import { estimate, foreignAddress } from "../memory/pointers.js";
import { charactersOf, isString } from "../memory/strings.js";
import { isRecursive } from "../recursion.js";
import type { Syntax } from "../syntax.js";
import { CHAR, holdsAddress, INT, integerType, isUnbounded, pointerTo, SIZE, type Type, VOID } from "../types.js";
import { arbitrary, contentOf, convert, placeholder, type Value } from "../values.js";

const RAND_MAX = 2147483647n;
const LONG = integerType(64, true);

/** The values of exactly `count` arguments. */
export function operands(context: Context, call: Syntax, count: number): (index: number) => Value {
  const values = evaluateAll(context, argumentsOf(call));
  const refuse = (): never =>
    call.refuse(`'${call.field("function").text}' takes ${count} arguments, not ${values.length}`);
  return values.length === count ? (index) => values[index] ?? refuse() : refuse();
}

const within =
  (low: bigint, high: bigint): Builtin =>
  (context, call, target) => {
    evaluateAll(context, argumentsOf(call));
    const value = arbitrary(context, INT, target && isUnbounded(target.type) ? target : undefined);
    context.graph.emit({ kind: "guard", condition: between(integer(low), value.expression, integer(high)) });
    return value;
  };

export const absolute =
  (type: Type): Builtin =>
  (context, call) => {
    const { graph } = context;
    const { expression } = convert(context, operands(context, call, 1)(0), type, call);
    const cell = context.variables.temporary(type);
    const [{ variable }, after, zero] = [cell, graph.junction(), integer(0n)];
    graph.link(graph.here, after, compare(">=", expression, zero), [{ kind: "assign", variable, value: expression }]);
    const negated = binary("-", zero, expression);
    graph.link(graph.here, after, compare("<", expression, zero), [{ kind: "assign", variable, value: negated }]);
    graph.here = after;
    return contentOf(cell);
  };

/** Allocation succeeds. The size is the product of the arguments. */
const allocate =
  (count: number, zeroed: boolean): Builtin =>
  (context, call, target) => {
    const operand = operands(context, call, count);
    const size = binary("*", operand(0).expression, count > 1 ? operand(1).expression : integer(1n));
    const name = context.variables.cells.find((cell) => cell === target && cell.owner !== "temporary")?.name ?? "heap";
    const summary = context.callers.some((caller) => isRecursive(context, caller));
    const block = context.memory.add({ kind: "heap", name, owner: "callee", size: constantIn(size), summary });
    const into = context.variables.temporary(pointerTo(VOID));
    defer(context, { kind: "create", block, zeroed, into, size });
    return contentOf(into);
  };

/** Any function may set `errno`, so it lies in a block in which nothing is tracked. */
const errorNumber: Builtin = ({ memory }, call) => {
  const block = memory.declaredBy(call, {
    kind: "aggregate",
    name: "errno",
    owner: "temporary",
    summary: true,
    isRestless: true,
  });
  return { type: pointerTo(INT), expression: integer(block.base) };
};

const expected: Builtin = (context, call) => convert(context, operands(context, call, 2)(0), LONG, call);

const ignore: Builtin = (context, call) => {
  evaluateAll(context, argumentsOf(call));
  return placeholder(VOID);
};

/** It changes nothing that the program can read, and its result is not modelled. */
const observer: Builtin = (context, call) => {
  evaluateAll(context, argumentsOf(call));
  return estimate(context, INT);
};

function literalText(node: Syntax | undefined): string | undefined {
  const characters = node && isString(withoutParentheses(node)) ? charactersOf(withoutParentheses(node)) : undefined;
  return characters
    ?.slice(0, characters.indexOf(0n))
    .map((code) => String.fromCharCode(Number(code) & 255))
    .join("");
}

export function letEscape(context: Context, values: readonly Value[]): void {
  for (const { type, expression } of values)
    if (holdsAddress(type)) defer(context, { kind: "escape", address: expression });
}

/** Only `%n` writes. */
const print =
  (formatAt: number): Builtin =>
  (context, call) => {
    const values = evaluateAll(context, argumentsOf(call));
    if (/%[^a-zA-Z%]*[hljzt]*n/.test(literalText(argumentsOf(call)[formatAt]) ?? "%n"))
      letEscape(context, values.slice(formatAt + 1));
    return estimate(context, INT);
  };

/** A plain numeric conversion can store any value. Of any other, we know only where it writes. */
const scan =
  (formatAt: number): Builtin =>
  (context: Context, call: Syntax) => {
    const targets = evaluateAll(context, argumentsOf(call)).slice(formatAt + 1);
    const format = literalText(argumentsOf(call)[formatAt]) ?? "%s";
    const plain = /^(?:[^%]|%[hlz]*[diuxoc])*$/.test(format) && format.split("%").length === targets.length + 1;
    for (const target of targets) {
      const { type, expression: address } = target;
      if (type.kind !== "pointer") call.refuse("the arguments after the format must be pointers");
      if (plain && type.target.kind === "integer") {
        const reference = { type: type.target, address };
        write(context, reference, arbitrary(context, type.target, cellAt(context, reference)), call);
      } else defer(context, { kind: "overwrite", address });
    }
    return estimate(context, INT, (count) => between(integer(-1n), count, integer(BigInt(targets.length))));
  };

const stringLength: Builtin = (context, call) => {
  operands(context, call, 1);
  const text = literalText(argumentsOf(call)[0]);
  if (text !== undefined) return { type: SIZE, expression: integer(BigInt(text.length)) };
  return estimate(context, SIZE, (length) => compare("<", length, integer(SPACING)));
};

const destinationOf = (context: Context, value: Value, call: Syntax): Value =>
  preserved(context, convert(context, value, pointerTo(VOID), call), call);

const setBytes: Builtin = (context, call) => {
  const operand = operands(context, call, 3);
  const destination = destinationOf(context, operand(0), call);
  const source = constantIn(operand(1).expression) === 0n ? "zeros" : undefined;
  defer(context, {
    kind: "overwrite",
    address: destination.expression,
    length: constantIn(operand(2).expression),
    source,
  });
  return destination;
};

const copyBytes: Builtin = (context, call) => {
  const operand = operands(context, call, 3);
  const [{ type }, length] = [operand(0), constantIn(operand(2).expression)];
  const destination = destinationOf(context, operand(0), call);
  const [address, source] = [destination.expression, convert(context, operand(1), pointerTo(VOID), call).expression];
  const element = type.kind === "pointer" && type.target.kind !== "unusable" ? type.target : undefined;
  const size = element && extentOf(element);
  if (element && size && length !== undefined && length % size === 0n)
    copy(context, { type: { kind: "array", element, length: integer(length / size) }, address }, source, call);
  else defer(context, { kind: "overwrite", address, length, source });
  return destination;
};

/** For `strcpy` of a literal, and no other call. */
export function literalCopyModel(name: string, call: Syntax): Builtin | undefined {
  const text = name === "strcpy" ? literalText(argumentsOf(call)[1]) : undefined;
  if (text === undefined) return undefined;
  return (context) => {
    const operand = operands(context, call, 2);
    const { expression: address } = destinationOf(context, operand(0), call);
    const type: Type = { kind: "array", element: CHAR, length: integer(BigInt(text.length + 1)) };
    return { type: pointerTo(CHAR), expression: copy(context, { type, address }, operand(1).expression, call) };
  };
}

const named = (names: string, model: Builtin): [string, Builtin][] => names.split(" ").map((name) => [name, model]);

/** These yield to a definition in the program. */
export const LIBRARY: ReadonlyMap<string, Builtin> = new Map([
  ...named("abs", absolute(INT)),
  ...named("labs llabs", absolute(LONG)),
  ...named("rand", within(0n, RAND_MAX)),
  ...named("getchar getc fgetc", within(-1n, 255n)),
  ...named("malloc alloca __builtin_alloca", allocate(1, false)),
  ...named("calloc", allocate(2, true)),
  ...named("__builtin_expect", expected),
  ...named("__errno_location", errorNumber),
  ...named("__va_area", (context) => foreignAddress(context, pointerTo(VOID))),
  ...named("free srand", ignore),
  ...named("puts fputs putchar putc fputc fflush strcmp strncmp memcmp atoi", observer),
  ...named("printf", print(0)),
  ...named("fprintf", print(1)),
  ...named("scanf", scan(0)),
  ...named("fscanf", scan(1)),
  ...named("strlen", stringLength),
  ...named("memset", setBytes),
  ...named("memcpy memmove", copyBytes),
]);
