/** Statements to control flow. A step is one statement, or one evaluation of a condition. */
import { present } from "../../src/collections.js";
import { branch, test } from "./conditions.js";
import type { Context, StatementContext } from "./context.js";
import { isDeclaration, localDeclaration, moveParametersToMemory } from "./declarations.js";
import { assign, discard, evaluate, preserved, refuseConstruct } from "./expressions.js";
import type { Place } from "./graph.js";
import { jumpEnd, linkCases, linkGotos } from "./jumps.js";
import { Scope } from "./scope.js";
import type { Syntax } from "./syntax.js";
import { VOID } from "./types.js";
import { havoc, placeholder, type Value } from "./values.js";
import type { Cell } from "./variables.js";

const nested = (context: StatementContext): StatementContext => ({ ...context, scope: new Scope(context.scope) });

function sequence(context: StatementContext, nodes: readonly Syntax[]): void {
  for (const node of nodes) statement(context, node);
}

/** The grammar gives a `case` all the statements up to the next one, where C gives it one. */
function requireOneStatement(node: Syntax): void {
  if (node.kind !== "case_statement" && node.kind !== "labeled_statement") return;
  const [first, second] = node.children.filter(({ role }) => role !== "value" && role !== "label");
  if (!first || second) node.refuse(`put braces around this '${node.first.text}' and its statement`);
  requireOneStatement(first);
}

/** An arm of an `if`, or the body of a loop. */
function substatement(context: StatementContext, node: Syntax): void {
  requireOneStatement(node);
  statement(context, node);
}

function expressionStep(context: Context, at: Syntax, expression: Syntax | undefined): void {
  context.graph.step(at.position);
  if (expression) discard(context, expression);
}

/** Goes on if the condition holds, and to `otherwise` if not. */
function proceedIf(context: Context, condition: Syntax, otherwise: Place): void {
  const next = context.graph.junction();
  branch(context.graph, test(context, condition), next, otherwise);
  context.graph.here = next;
}

function ifStatement(context: StatementContext, node: Syntax): void {
  const { graph } = context;
  graph.step(node.position);
  const [otherwise, after] = [graph.junction(), graph.junction()];
  proceedIf(context, node.field("condition"), otherwise);
  substatement(context, node.field("consequence"));
  graph.moveTo(after);
  graph.here = otherwise;
  for (const arm of node.optional("alternative")?.children ?? []) substatement(context, arm);
  graph.moveTo(after);
}

/** `while` is `for` without an initialiser and an update. */
function loop(context: StatementContext, node: Syntax): void {
  const { graph } = context;
  const [initializer, condition, update] = ["initializer", "condition", "update"].map((role) => node.optional(role));
  if (initializer && isDeclaration(initializer)) localDeclaration(context, initializer);
  else if (initializer) expressionStep(context, initializer, initializer);
  const head = graph.step(node.position);
  const [breakTo, continueTo] = [graph.junction(), graph.junction()];
  if (condition) proceedIf(context, condition, breakTo);
  substatement({ ...context, breakTo, continueTo }, node.field("body"));
  graph.moveTo(continueTo);
  if (update) expressionStep(context, update, update);
  graph.moveTo(head);
  graph.here = breakTo;
}

function doLoop(context: StatementContext, node: Syntax): void {
  const { graph } = context;
  const [breakTo, continueTo] = [graph.junction(), graph.junction()];
  graph.sharedStep(node.position, (head) => {
    graph.loopHeads.add(head);
    substatement({ ...context, breakTo, continueTo }, node.field("body"));
    graph.moveTo(continueTo);
    graph.step(node.field("condition").position);
    branch(graph, test(context, node.field("condition")), head, breakTo);
    graph.here = breakTo;
  });
}

function switchStatement(context: StatementContext, node: Syntax): void {
  const { graph } = context;
  graph.step(node.position);
  const subject = evaluate(context, node.field("condition"));
  if (subject.type.kind !== "integer") node.field("condition").refuse("a switch needs an integer");
  const [from, end] = [jumpEnd(context, node), jumpEnd(context, node, graph.junction())];
  const inner = { ...context, breakTo: end.place, cases: [] };
  graph.here = graph.junction();
  statement(inner, node.field("body"));
  graph.moveTo(end.place);
  linkCases(inner, from, subject, end);
}

function caseLabel(context: StatementContext, node: Syntax): void {
  const cases = context.cases ?? node.refuse(`'${node.first.text}' is outside a switch`);
  context.graph.landing();
  cases.push({ ...jumpEnd(context, node), scope: context.scope });
  sequence(
    context,
    node.children.filter(({ role }) => role !== "value"),
  );
}

function labelled(context: StatementContext, node: Syntax): void {
  const label = node.field("label");
  context.graph.sharedStep(node.position, (place) => {
    place.labels.push(label.text);
    context.labels.push(jumpEnd(context, label));
    sequence(context, node.children.slice(1));
  });
}

function returnStatement(context: StatementContext, node: Syntax): void {
  const { graph, result } = context;
  const [value] = node.children;
  graph.step(node.position);
  if (value && result) assign(context, result, value);
  else if (value) discard(context, value);
  else if (result) graph.emit(...havoc(result));
  graph.jump(context.returnTo);
}

function jumpStatement(context: StatementContext, node: Syntax): void {
  const { graph } = context;
  graph.step(node.position);
  if (node.kind === "break_statement")
    graph.jump(context.breakTo ?? node.refuse("'break' is outside a loop or switch"));
  else if (node.kind === "continue_statement")
    graph.jump(context.continueTo ?? node.refuse("'continue' is outside a loop"));
  else {
    context.gotos.push(jumpEnd(context, node));
    graph.here = graph.junction();
  }
}

type Translation = (context: StatementContext, node: Syntax) => void;

/** Even a condition can declare something, as in `if (sizeof(enum { A }))`. */
const scoped =
  (translate: Translation): Translation =>
  (context, node) =>
    translate(nested(context), node);

const TRANSLATIONS: Readonly<Record<string, Translation>> = {
  compound_statement: scoped((context, node) => sequence(context, node.children)),
  expression_statement: (context, node) => expressionStep(context, node, node.children[0]),
  attributed_statement: (context, node) => statement(context, present(node.children.at(-1))),
  if_statement: scoped(ifStatement),
  while_statement: scoped(loop),
  for_statement: scoped(loop),
  do_statement: scoped(doLoop),
  switch_statement: scoped(switchStatement),
  case_statement: caseLabel,
  labeled_statement: labelled,
  return_statement: returnStatement,
  break_statement: jumpStatement,
  continue_statement: jumpStatement,
  goto_statement: jumpStatement,
};

function statement(context: StatementContext, node: Syntax): void {
  const translate = isDeclaration(node) ? localDeclaration : (TRANSLATIONS[node.kind] ?? refuseConstruct(node));
  context.effort.within(node, () => translate(context, node));
}

const isInFunction = (context: Context): context is StatementContext => "returnTo" in context;

/** gcc's `({ ...; value; })`. Like a call, it takes its steps in addition to the statement that holds it. */
export function statementExpression(outer: Context, node: Syntax): Value {
  if (!isInFunction(outer)) return node.refuse("a statement must be inside a function");
  const [context, { graph }, last] = [nested(outer), outer, node.children.at(-1)];
  const [result] = last?.kind === "expression_statement" ? last.children : [];
  const site = graph.current;
  sequence(context, result ? node.children.slice(0, -1) : node.children);
  if (result) graph.step(result.position);
  const value = result ? evaluate(context, result) : placeholder(VOID);
  graph.current = site;
  return value.type.kind === "unusable" ? value : preserved(context, value, node);
}

/** The scope already holds the parameters. Without a `return`, the result is any value. */
export function functionBody(outer: Context, definition: Syntax, result?: Cell): void {
  const { graph, scope } = outer;
  const context: StatementContext = {
    ...outer,
    functionScope: scope,
    labels: [],
    gotos: [],
    returnTo: graph.junction(),
    result,
    breakTo: undefined,
    continueTo: undefined,
    cases: undefined,
  };
  moveParametersToMemory(context, definition);
  sequence(context, definition.field("body").children);
  graph.moveTo(context.returnTo, result ? havoc(result) : []);
  linkGotos(context);
}
