/** Jumps to labels, by `goto` and by `switch`. They are linked once the whole function or `switch` has been seen. */
import { groupBy } from "../../src/collections.js";
import type { Rational } from "../../src/math/rational.js";
import { ALWAYS, type Condition } from "../../src/program/expression.js";
import { between, compare, connect, constant, not } from "../terms.js";
import type { Context, JumpEnd, StatementContext } from "./context.js";
import { constantOf } from "./expressions.js";
import type { Place } from "./graph.js";
import { defer } from "./memory/memory.js";
import type { Syntax } from "./syntax.js";
import { promoted } from "./types.js";
import { havoc, type Value } from "./values.js";

export function jumpEnd(context: Context, node: Syntax, place: Place = context.graph.here): JumpEnd {
  const [automatics, aggregates] = [context.scope.automatics(), context.scope.aggregates()];
  context.effort.spend(node, automatics.length + aggregates.length);
  return { node, place, automatics, aggregates };
}

/** A variable whose declaration is jumped over has no known value. */
function link(context: Context, from: JumpEnd, to: JumpEnd, condition: Condition): void {
  const { graph } = context;
  const existing = new Set([...from.automatics, ...from.aggregates]);
  const commands = to.automatics.filter((cell) => !existing.has(cell)).flatMap(havoc);
  const { start, end } = graph.aside(() => {
    for (const creation of to.aggregates)
      if (!existing.has(creation)) defer(context, { ...creation, zeroed: false, skipped: true });
  });
  graph.link(from.place, start === end ? to.place : start, condition, commands, from.node.position);
  if (start !== end) graph.link(end, to.place, ALWAYS, [], from.node.position);
}

export function linkGotos(context: StatementContext): void {
  const labels = groupBy(context.labels, ({ node }) => node.text);
  for (const jump of context.gotos) {
    const name = jump.node.field("label");
    const [target, twin] = labels.get(name.text) ?? [];
    if (twin) name.refuse(`there is more than one label '${name.text}'`);
    link(context, jump, target ?? name.refuse(`there is no label '${name.text}'`), ALWAYS);
  }
}

/** `end` is where the `switch` goes if nothing matches and there is no `default`. */
export function linkCases(context: StatementContext, from: JumpEnd, subject: Value, end: JumpEnd): void {
  const matches = new Map<string, Condition>();
  let otherwise = end;
  for (const label of context.cases ?? []) {
    const given = label.node.optional("value");
    if (!given) {
      if (otherwise !== end) label.node.refuse("this switch already has a default");
      otherwise = label;
      continue;
    }
    const numberIn = (node: Syntax): Rational =>
      constantOf({ ...context, scope: label.scope }, node, promoted(subject.type));
    // gcc's `case 1 ... 5` is parsed as an operation.
    const isRange = given.optional("operator")?.text === "...";
    const value = numberIn(isRange ? given.field("left") : given);
    if (matches.has(`${value}`)) given.refuse(`this switch already has a case ${value}`);
    const match = isRange
      ? between(constant(value), subject.expression, constant(numberIn(given.field("right"))))
      : compare("==", subject.expression, constant(value));
    matches.set(`${value}`, match);
    link(context, from, label, match);
  }
  link(context, from, otherwise, connect("and", [...matches.values()].map(not)));
}
