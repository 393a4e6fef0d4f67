/** Expressions used for their truth. A pure one stays a single condition; effects make short circuits into branches. */
import { present } from "../../src/collections.js";
import { ALWAYS, type Comparison, type Condition, NEVER } from "../../src/program/expression.js";
import { connect, integer, not, read } from "../terms.js";
import type { Context } from "./context.js";
import { discard, evaluate, evaluateBoth } from "./expressions.js";
import type { Graph, Place } from "./graph.js";
import { characterTest } from "./headers/characters.js";
import type { Syntax } from "./syntax.js";
import { INT } from "./types.js";
import { comparison, indicator, isNonZero, type Value } from "./values.js";

/** Runs that a short circuit has decided wait in `yes` and `no`. For those at the graph's cursor, `condition` decides. */
export interface Test {
  readonly condition: Condition;
  readonly yes: readonly Place[];
  readonly no: readonly Place[];
}

const COMPARISONS: readonly Comparison[] = ["<", "<=", "==", "!=", ">=", ">"];

export const plain = (condition: Condition): Test => ({ condition, yes: [], no: [] });
const negated = ({ condition, yes, no }: Test): Test => ({ condition: not(condition), yes: no, no: yes });
export const isPlain = ({ yes, no }: Test): boolean => yes.length + no.length === 0;

export function isLogical(node: Syntax): boolean {
  return [...COMPARISONS, "&&", "||", "!"].includes(node.optional("operator")?.text ?? "");
}

/** Sends every run on to `yes` or `no`. The caller must then move the cursor. */
export function branch(graph: Graph, test: Test, yes: Place, no: Place): void {
  graph.link(graph.here, yes, test.condition);
  graph.link(graph.here, no, not(test.condition));
  for (const place of test.yes) graph.link(place, yes);
  for (const place of test.no) graph.link(place, no);
}

/** The right operand runs only if the left one is true, for `and`, or false, for `or`. */
function shortCircuit(context: Context, kind: "and" | "or", node: Syntax): Test {
  const { graph } = context;
  // By De Morgan's law, `or` is `and` with the outcomes swapped.
  const oriented = (outcome: Test): Test => (kind === "and" ? outcome : negated(outcome));
  const left = test(context, node.field("left"));
  const { start, end, result: right } = graph.aside(() => test(context, node.field("right")));
  const [first, second] = [oriented(left), oriented(right)];
  if (first.yes.length === 0 && (start === end || first.condition === NEVER))
    return { ...left, condition: connect(kind, [left.condition, right.condition]) };
  const decided = graph.junction();
  branch(graph, first, start, decided);
  graph.here = end;
  return oriented({ ...second, no: [decided, ...second.no] });
}

function testOperator(context: Context, node: Syntax): Test {
  const operator = node.field("operator").text;
  if (operator === "!") return negated(test(context, node.field("argument")));
  if (operator === "&&" || operator === "||") return shortCircuit(context, operator === "&&" ? "and" : "or", node);
  const [left, right] = evaluateBoth(context, node.field("left"), node.field("right"));
  return plain(comparison(context, present(COMPARISONS.find((known) => known === operator)), left, right, node));
}

export function test(context: Context, node: Syntax): Test {
  return context.effort.within(node, () => {
    if (node.kind === "parenthesized_expression") return test(context, present(node.children[0]));
    if (isLogical(node)) return testOperator(context, node);
    if (node.kind !== "comma_expression")
      return plain(characterTest(context, node) ?? isNonZero(evaluate(context, node), node));
    discard(context, node.field("left"));
    return test(context, node.field("right"));
  });
}

/** The 1 or 0 of a comparison or a connective. */
export function truthValue(context: Context, node: Syntax): Value {
  const { graph, variables } = context;
  const outcome = test(context, node);
  if (isPlain(outcome)) return { type: INT, expression: indicator(context, outcome.condition) };
  const { variable } = variables.temporary(INT);
  const [yes, no, after] = [graph.junction(), graph.junction(), graph.junction()];
  branch(graph, outcome, yes, no);
  graph.link(yes, after, ALWAYS, [{ kind: "assign", variable, value: integer(1n) }]);
  graph.link(no, after, ALWAYS, [{ kind: "assign", variable, value: integer(0n) }]);
  graph.here = after;
  return { type: INT, expression: read(variable) };
}

/** A condition that needs no command to evaluate, as a precondition must be. */
export function pureCondition(context: Context, node: Syntax): Condition {
  const { start, end, result } = context.graph.aside(() => test(context, node));
  if (start === end) return result.condition;
  return node.refuse("this condition may only compare values: no effects, calls, '?' or division by what may be zero");
}
