/** Quantifier-free formulas over linear constraints, kept in negation normal form. */
import { Constraint, type Cube } from "./constraint.js";
import type { Substitution } from "./linear.js";
import { anonymous, type Names, type Point, type Variable } from "./variable.js";

export interface Junction {
  readonly kind: "and" | "or";
  readonly parts: readonly Formula[];
}
export type Formula = Constraint | Junction;

/** A set of states as a union of cubes. The empty region is false. */
export type Region = readonly Cube[];

export const EVERYWHERE: Region = [[]];
export const NOWHERE: Region = [];

function junction(kind: Junction["kind"], operands: readonly Formula[]): Formula {
  const neutral = kind === "and" ? Constraint.TRUE : Constraint.FALSE;
  const parts: Formula[] = [];
  for (const operand of operands) {
    if (operand === neutral) continue;
    if (operand === Constraint.TRUE || operand === Constraint.FALSE) return operand;
    if (operand.kind === kind) for (const part of operand.parts) parts.push(part);
    else parts.push(operand);
  }
  return parts.length > 1 ? { kind, parts } : (parts[0] ?? neutral);
}

export const and = (parts: readonly Formula[]): Formula => junction("and", parts);
export const or = (parts: readonly Formula[]): Formula => junction("or", parts);
export const formulaOf = (region: Region): Formula => or(region.map(and));

/** Multiplies a formula out, without solving anything. It undoes `formulaOf`. */
export function cubesOf(formula: Formula): Region {
  if (formula.kind === "constraint")
    return formula === Constraint.FALSE ? NOWHERE : [formula === Constraint.TRUE ? [] : [formula]];
  if (formula.kind === "or") return formula.parts.flatMap(cubesOf);
  return formula.parts
    .map(cubesOf)
    .reduce((left, right) => left.flatMap((a) => right.map((b) => [...a, ...b])), EVERYWHERE);
}

export function not(formula: Formula): Formula {
  if (formula.kind === "constraint") return or(formula.negations());
  return junction(formula.kind === "and" ? "or" : "and", formula.parts.map(not));
}

export function substitute(formula: Formula, substitution: Substitution): Formula {
  if (formula.kind === "constraint") return formula.substitute(substitution);
  return junction(
    formula.kind,
    formula.parts.map((part) => substitute(part, substitution)),
  );
}

export function holdsAt(formula: Formula, point: Point): boolean {
  if (formula.kind === "constraint") return formula.holdsAt(point);
  const holds = (part: Formula): boolean => holdsAt(part, point);
  return formula.kind === "and" ? formula.parts.every(holds) : formula.parts.some(holds);
}

export function constraintsOf(formula: Formula): Constraint[] {
  return formula.kind === "constraint" ? [formula] : formula.parts.flatMap(constraintsOf);
}

export function variablesOf(constraints: Iterable<Constraint>): Set<Variable> {
  const variables = new Set<Variable>();
  for (const { form } of constraints) for (const term of form.terms) variables.add(term.variable);
  return variables;
}

/** A cube that contains the point and implies the formula, which must hold at the point. */
export function implicantAt(formula: Formula, point: Point): Constraint[] {
  if (formula.kind === "constraint") return [formula];
  if (formula.kind === "and") return formula.parts.flatMap((part) => implicantAt(part, point));
  return implicantAt(formula.parts.find((part) => holdsAt(part, point)) ?? Constraint.FALSE, point);
}

/** A C condition. */
export function formulaText(formula: Formula, names: Names = anonymous): string {
  if (formula.kind === "constraint") return formula.toString(names);
  const texts = formula.parts.map((part) =>
    part.kind === "constraint" ? part.toString(names) : `(${formulaText(part, names)})`,
  );
  return texts.join(formula.kind === "and" ? " && " : " || ");
}
