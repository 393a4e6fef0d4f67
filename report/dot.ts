/** The control-flow graph with its invariants, in Graphviz's DOT language. */
import type { InvariantsAnswer } from "../analyses/invariants/index.js";
import type { Names } from "../src/math/variable.js";
import type { Condition, Expression } from "../src/program/expression.js";
import { type Command, type LocationId, locationOf, type Program, variableNames } from "../src/program/program.js";
import { isFloating, partsOf } from "../src/program/rounding.js";
import { nameOf } from "./floats.js";
import { invariantLines, oneLine } from "./invariants.js";
import { lineText } from "./lines.js";

/** Graphviz reads both backslash escapes and HTML entities in a label. */
const escaped = (text: string): string =>
  oneLine(text)
    .replace(/["\\]/g, "\\$&")
    .replace(/&(?=#?\w+;)/g, "&amp;");
const label = (lines: readonly string[]): string => `label="${lines.map((line) => `${escaped(line)}\\l`).join("")}"`;

const SYMBOLS: Readonly<Record<string, string>> = { quotient: "/", remainder: "%", shift: "<<" };
const OPPOSITES = { "<": ">=", "<=": ">", "==": "!=", "!=": "==", ">=": "<", ">": "<=" } as const;

function termText(term: Expression | Condition, names: Names): string {
  const operand = (inner: Expression | Condition): string =>
    inner.kind === "constant" || inner.kind === "variable" ? termText(inner, names) : `(${termText(inner, names)})`;
  switch (term.kind) {
    case "constant":
      return nameOf(term.value) ?? `${term.value}`;
    case "variable":
      return names(term.variable);
    case "binary":
      if (isFloating(term.operator)) {
        const { format, action } = partsOf(term.operator);
        return /^\w/.test(action)
          ? `${format.name}_${action}(${termText(term.left, names)}, ${termText(term.right, names)})`
          : `(${format.name}) (${operand(term.left)} ${action} ${operand(term.right)})`;
      }
      return `${operand(term.left)} ${SYMBOLS[term.operator] ?? term.operator} ${operand(term.right)}`;
    case "compare":
      return `${termText(term.left, names)} ${term.operator} ${termText(term.right, names)}`;
    case "truncate":
      return `(int) ${operand(term.operand)}`;
    case "wrap":
      return `wrap(${termText(term.operand, names)})`;
    case "not":
      return term.operand.kind === "compare"
        ? termText({ ...term.operand, operator: OPPOSITES[term.operand.operator] }, names)
        : `!${operand(term.operand)}`;
    case "and":
    case "or":
      return term.parts.map(operand).join(term.kind === "and" ? " && " : " || ") || `${term.kind === "and"}`;
  }
}

export function commandText(command: Command, names: Names): string {
  if (command.kind === "guard") return `[${termText(command.condition, names)}]`;
  return `${names(command.variable)} = ${command.kind === "choose" ? "?" : termText(command.value, names)}`;
}

export function invariantsDot(file: string, program: Program, { points, assertions }: InvariantsAnswer): string {
  const attributesOf = (id: LocationId): string => {
    const { position, labels } = locationOf(program, id);
    const title = [id === program.exit ? "exit" : lineText(position), ...labels].join(", ");
    const assertion = assertions.find(({ failure }) => failure === id);
    if (assertion) {
      const [outcome, color] = assertion.proved ? ["never fails", "darkgreen"] : ["not proved", "red"];
      return `${label([`${title}: ${outcome}`, assertion.text])}, color=${color}`;
    }
    const point = points.find(({ location }) => location === id);
    return point ? `${label([title, ...invariantLines(program, point)])}, style=bold` : label([title]);
  };
  const names = variableNames(program);
  const statements = [
    label([file]),
    "node [shape=box]",
    "start [shape=point]",
    ...program.locations.map((_, id) => `n${id} [${attributesOf(id)}]`),
    `start -> n${program.entry}`,
    ...program.edges.map(
      ({ from, to, commands }) => `n${from} -> n${to} [${label(commands.map((one) => commandText(one, names)))}]`,
    ),
  ];
  return ["digraph {", ...statements.map((statement) => `  ${statement};`), "}"].join("\n");
}
