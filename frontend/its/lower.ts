/**
 * A rule as commands. The formats state next values through equations. Solving those for the next values turns them into
 * assignments, which lets slicing drop the variables that do not matter; most equations just say that nothing changes.
 */
import { remember } from "../../src/collections.js";
import { indexOf, type Variable, variableAt } from "../../src/math/variable.js";
import { type Condition, type Expression, variablesRead } from "../../src/program/expression.js";
import type { Command } from "../../src/program/program.js";
import { isFree, type Rule } from "./rule.js";

/** Chained definitions can double in size at each link, so larger ones stay equations. */
const MAX_DEFINITION_SIZE = 60;

type Rename = (variable: Variable) => Expression | undefined;

function replaced(term: Expression, rename: Rename): Expression {
  if (term.kind === "variable") return rename(term.variable) ?? term;
  return term.kind === "binary"
    ? { ...term, left: replaced(term.left, rename), right: replaced(term.right, rename) }
    : term;
}

function replacedIn(condition: Condition, rename: Rename): Condition {
  if (condition.kind === "compare")
    return { ...condition, left: replaced(condition.left, rename), right: replaced(condition.right, rename) };
  if (condition.kind === "not") return { ...condition, operand: replacedIn(condition.operand, rename) };
  return { ...condition, parts: condition.parts.map((part) => replacedIn(part, rename)) };
}

const sizeOf = (term: Expression): number => (term.kind === "binary" ? 1 + sizeOf(term.left) + sizeOf(term.right) : 1);

/** Uses each equation `free = term` as a definition, and gives the rest of the guard. */
function solved({ guard, next }: Rule): Pick<Rule, "guard" | "next"> {
  const definitions = new Map<Variable, Expression>();
  const mentioned = new Set<Variable>();
  const define = (target: Expression, term: Expression): boolean => {
    if (target.kind !== "variable" || !isFree(target.variable) || definitions.has(target.variable)) return false;
    const value = replaced(term, (variable) => definitions.get(variable));
    const read = variablesRead(value);
    if (read.includes(target.variable) || sizeOf(value) > (mentioned.has(target.variable) ? 1 : MAX_DEFINITION_SIZE))
      return false;
    if (mentioned.has(target.variable))
      for (const [variable, older] of definitions)
        definitions.set(
          variable,
          replaced(older, (v) => (v === target.variable ? value : undefined)),
        );
    definitions.set(target.variable, value);
    for (const variable of read) mentioned.add(variable);
    return true;
  };
  const rest = guard.filter(
    (part) =>
      !(
        part.kind === "compare" &&
        part.operator === "==" &&
        (define(part.left, part.right) || define(part.right, part.left))
      ),
  );
  const rename: Rename = (variable) => definitions.get(variable);
  return { guard: rest.map((part) => replacedIn(part, rename)), next: next.map((term) => replaced(term, rename)) };
}

/** Turns rules into commands. All rules share their temporaries, which come after the state variables. */
export class Lowering {
  variableCount: number;

  constructor(private readonly stateSize: number) {
    this.variableCount = stateSize;
  }

  commandsOf(rule: Rule): Command[] {
    const { guard, next } = solved(rule);
    const changes = next.flatMap((value, place) =>
      value.kind === "variable" && indexOf(value.variable) === place
        ? []
        : [{ variable: variableAt(place, "integer"), value }],
    );
    const uses = new Map<Variable, number>();
    for (const variable of [...guard, ...changes.map(({ value }) => value)].flatMap(variablesRead))
      uses.set(variable, (uses.get(variable) ?? 0) + 1);
    const isArbitrary = (value: Expression): boolean =>
      value.kind === "variable" && isFree(value.variable) && uses.get(value.variable) === 1;

    const commands: Command[] = [];
    let used = this.stateSize;
    const temporary = (): Variable => {
      this.variableCount = Math.max(this.variableCount, used + 1);
      return variableAt(used++, "integer");
    };
    const drawn = new Map<Variable, Expression>();
    const draw = (): Expression => {
      const variable = temporary();
      commands.push({ kind: "choose", variable });
      return { kind: "variable", variable };
    };
    const rename: Rename = (variable) => (isFree(variable) ? remember(drawn, variable, draw) : undefined);

    const parts = guard.map((part) => replacedIn(part, rename));
    if (parts.length > 0) commands.push({ kind: "guard", condition: { kind: "and", parts } });
    const assignments = changes
      .filter(({ value }) => !isArbitrary(value))
      .map(({ variable, value }) => ({ variable, value: replaced(value, rename) }));
    // The updates are simultaneous, so a variable that a later one reads is written last, through a temporary.
    const lastRead = new Map(
      assignments.flatMap(({ value }, index) => variablesRead(value).map((variable) => [variable, index] as const)),
    );
    const late: Command[] = [];
    for (const [index, { variable, value }] of assignments.entries()) {
      const target = (lastRead.get(variable) ?? -1) > index ? temporary() : variable;
      commands.push({ kind: "assign", variable: target, value });
      if (target !== variable) late.push({ kind: "assign", variable, value: { kind: "variable", variable: target } });
    }
    const arbitrary = changes
      .filter(({ value }) => isArbitrary(value))
      .map(({ variable }): Command => ({ kind: "choose", variable }));
    return [...commands, ...late, ...arbitrary];
  }
}
