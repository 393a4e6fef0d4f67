/** Functions whose meaning is fixed: assumptions, assertions, ways to end a run, and arbitrary values. */
import { ALWAYS, type Condition, variablesRead } from "../../src/program/expression.js";
import { between, not } from "../terms.js";
import { type Test, test } from "./conditions.js";
import type { Context } from "./context.js";
import { discard, evaluateBoth } from "./expressions.js";
import type { Graph, Place } from "./graph.js";
import type { Syntax } from "./syntax.js";
import { INT, isUnbounded, pointerTo, STANDARD_TYPES, sizedType, type Type, VOID } from "./types.js";
import { arbitrary, placeholder, type Value } from "./values.js";
import type { Cell } from "./variables.js";

export type Builtin = (context: Context, call: Syntax, target: Cell | undefined) => Value;

export const argumentsOf = (call: Syntax): readonly Syntax[] => call.field("arguments").children;

function soleArgument(call: Syntax): Syntax {
  const [first, second] = argumentsOf(call);
  return first && !second ? first : call.refuse(`'${call.field("function").text}' takes one argument`);
}

/** Keeps the runs that pass, and sends the others to `failure`. A constant guard stays, so that no place is lost. */
function insist(graph: Graph, { condition, yes, no }: Test, failure?: Place): Value {
  const guarded = (to: Place, guard: Condition): void =>
    graph.link(graph.here, to, ALWAYS, [{ kind: "guard", condition: guard }]);
  const next = graph.junction();
  guarded(next, condition);
  for (const place of yes) graph.link(place, next);
  if (failure) {
    guarded(failure, not(condition));
    for (const place of no) graph.link(place, failure);
  }
  graph.here = next;
  return placeholder(VOID);
}

const assume: Builtin = (context, call) => insist(context.graph, test(context, soleArgument(call)));

const assert: Builtin = (context, call) =>
  insist(context.graph, test(context, soleArgument(call)), context.graph.failureOf(soleArgument(call), call.position));

function leave(context: Context, call: Syntax, destination: Place): Value {
  for (const argument of argumentsOf(call)) discard(context, argument);
  context.graph.jump(destination);
  return placeholder(VOID);
}

const stop: Builtin = (context, call) => leave(context, call, context.graph.exit);
const fail: Builtin = (context, call) => leave(context, call, context.graph.failureOf(call, call.position));

/** `[a, b]` is parsed as a call of `[`. */
const range: Builtin = (context, call, target) => {
  const [first, second, third] = argumentsOf(call);
  if (!first || !second || third) return call.refuse("a range has two ends, as in [0, 9]");
  const [low, high] = evaluateBoth(context, first, second);
  if (low.type.kind !== "integer" || high.type.kind !== "integer") call.refuse("the ends of a range must be integers");
  const reads = [low, high].flatMap(({ expression }) => variablesRead(expression));
  const value = arbitrary(
    context,
    INT,
    target && isUnbounded(target.type) && !reads.includes(target.variable) ? target : undefined,
  );
  context.graph.emit({ kind: "guard", condition: between(low.expression, value.expression, high.expression) });
  return value;
};

const FIXED: ReadonlyMap<string, Builtin> = new Map([
  ["[", range],
  ["assume", assume],
  ["__VERIFIER_assume", assume],
  ["assert", assert],
  ["exit", stop],
  ["abort", stop],
  ["__VERIFIER_error", fail],
]);

/** These yield to a definition in the program. */
const DEFAULTS: ReadonlyMap<string, Builtin> = new Map([
  ["__VERIFIER_assert", assert],
  ["reach_error", fail],
  ["__assert_fail", fail],
  ["_exit", stop],
  ["_Exit", stop],
  ["quick_exit", stop],
  ["__builtin_trap", stop],
  ["__builtin_abort", stop],
  ["__builtin_exit", stop],
  ["__builtin_unreachable", stop],
]);

const NONDET_PREFIX = "__VERIFIER_nondet_";

function nondetType(suffix: string): Type | undefined {
  const [, unsigned, size] = /^(u|unsigned_?)?(char|short|int|long|longlong|)$/.exec(suffix) ?? [];
  if (size === undefined) return suffix === "pointer" ? pointerTo(VOID) : STANDARD_TYPES.get(suffix);
  return sizedType([unsigned ? "unsigned" : "signed", size === "longlong" ? "long" : size]);
}

export function builtinNamed(name: string, isDefined: boolean): Builtin | undefined {
  if (!name.startsWith(NONDET_PREFIX)) return FIXED.get(name) ?? (isDefined ? undefined : DEFAULTS.get(name));
  return (context, call, target) => {
    const declared = context.scope.find(name);
    const type =
      nondetType(name.slice(NONDET_PREFIX.length)) ?? (declared?.kind === "function" ? declared.result : undefined);
    for (const argument of argumentsOf(call)) discard(context, argument);
    return arbitrary(context, type ?? call.refuse(`the type of '${name}' is not known: declare it`), target);
  };
}
