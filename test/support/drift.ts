/**
 * Infinite runs that never repeat a state, which exploration cannot see. If a stretch of a run leads from a state to a
 * shifted one at the same location, it is replayed on all the states further along that shift at once. If it stays
 * among them, it can be repeated forever. Those states are linear forms over parameters that are not negative.
 */
import { present } from "../../src/collections.js";
import { Linear } from "../../src/math/linear.js";
import { Rational } from "../../src/math/rational.js";
import type { Point, Variable } from "../../src/math/variable.js";
import { applyOperator, type Condition, type Expression, isTrue } from "../../src/program/expression.js";
import { type Chooser, run, type Snapshot, seededChooser } from "../../src/program/interpreter.js";
import { type Edge, locationOf, outgoingEdges, type Program } from "../../src/program/program.js";
import { relevantVariables } from "../../src/program/relevance.js";

/** A variable that is left out may hold anything. */
type Family = ReadonlyMap<Variable, Linear | undefined>;

const STEPS = 150;
const EARLIER_VISITS = 6;

const neverOpposes = (form: Linear, sign: number): boolean =>
  [form.constant, ...form.variables.map((v) => form.coefficient(v))].every((n) => n.isZero || n.sign === sign);

const keepsSign = (form: Linear): boolean => neverOpposes(form, form.constant.sign);

function formOf(expression: Expression, family: Family): Linear | undefined {
  if (expression.kind === "constant") return Linear.constant(expression.value);
  if (expression.kind === "variable") return family.get(expression.variable);
  if (expression.kind !== "binary" || ["&", "|", "^", "shift"].includes(expression.operator)) return undefined;
  const { operator } = expression;
  const [left, right] = [formOf(expression.left, family), formOf(expression.right, family)];
  if (!left || !right) return undefined;
  if (operator === "+" || operator === "-") return operator === "+" ? left.plus(right) : left.minus(right);
  if (operator === "*" && left.isConstant) return right.times(left.constant);
  if (!right.isConstant) return undefined;
  if (operator === "*" || right.constant.isZero) return left.times(right.constant);
  const slope = left.withConstant(0).times(Rational.ONE.over(right.constant));
  if (!slope.isIntegral || !keepsSign(left)) return undefined;
  return (operator === "remainder" ? Linear.ZERO : slope).shifted(
    applyOperator(operator, left.constant, right.constant),
  );
}

/** Whether the condition surely has this truth value throughout the family. */
function surely(value: boolean, condition: Condition, family: Family): boolean {
  if (condition.kind === "not") return surely(!value, condition.operand, family);
  if (condition.kind !== "compare") {
    const agrees = (part: Condition): boolean => surely(value, part, family);
    return (condition.kind === "and") === value ? condition.parts.every(agrees) : condition.parts.some(agrees);
  }
  const gap = formOf({ kind: "binary", operator: "-", left: condition.left, right: condition.right }, family);
  if (!gap || !keepsSign(gap)) return false;
  const constant = (value: Rational): Expression => ({ kind: "constant", value });
  return isTrue({ ...condition, left: constant(gap.constant), right: constant(Rational.ZERO) }, new Map()) === value;
}

function take(
  edge: Edge,
  family: Family,
  choices: readonly Rational[],
): { edge: Edge; family: Family; choices: Rational[] }[] {
  const after = new Map(family);
  const left = [...choices];
  for (const command of edge.commands) {
    if (command.kind === "assign") after.set(command.variable, formOf(command.value, after));
    else if (command.kind === "choose") after.set(command.variable, Linear.constant(left.shift() ?? 0));
    else if (!surely(true, command.condition, after)) return [];
  }
  return edge.exact ? [{ edge, family: after, choices: left }] : [];
}

/** The family after as many steps as lie between the snapshots, if all its states go the same way and come back. */
function replay(
  program: Program,
  from: Snapshot,
  to: Snapshot,
  start: Family,
  made: readonly Rational[],
): Family | undefined {
  const outgoing = outgoingEdges(program);
  let [location, family, choices] = [from.location, start, made];
  for (let steps = from.steps; steps < to.steps; steps += Number(locationOf(program, location).observable)) {
    const [taken] = outgoing(location).flatMap((edge) => take(edge, family, choices));
    if (!taken) return undefined;
    [location, family, choices] = [taken.edge.to, taken.family, taken.choices];
  }
  return location === from.location ? family : undefined;
}

function repeats(program: Program, from: Snapshot, to: Snapshot, choices: readonly Rational[]): boolean {
  const variables = [...relevantVariables(program)(from.location)];
  const base = (v: Variable): Rational => from.state.get(v) ?? Rational.ZERO;
  const shift = (v: Variable): Rational => (to.state.get(v) ?? Rational.ZERO).minus(base(v));
  const staysWithin = (offset: (v: Variable) => Linear, fits: (v: Variable, offset: Linear) => boolean): boolean => {
    const after = replay(program, from, to, new Map(variables.map((v) => [v, offset(v).shifted(base(v))])), choices);
    return variables.every((v) => {
      const value = after?.get(v);
      return value !== undefined && fits(v, value.shifted(base(v).negated()));
    });
  };
  // Either all variables move in step, along a ray, or each moves on its own, within an orthant.
  const alongRay = (v: Variable): Linear => Linear.variable(0).times(shift(v));
  const onItsOwn = (v: Variable): Linear => Linear.variable(v).times(shift(v).sign);
  return (
    staysWithin(alongRay, (v, offset) => offset.equals(alongRay(v).shifted(shift(v)))) ||
    staysWithin(onItsOwn, (v, offset) => neverOpposes(offset, shift(v).sign))
  );
}

function driftsWith(program: Program, inputs: Point, chooser: Chooser): boolean {
  const choices: Rational[] = [];
  const visits: (Snapshot & { chosen: number })[] = [];
  const { outcome, exact } = run(program, inputs, {
    maxSteps: STEPS,
    choose: (choice) => present(choices[choices.push(chooser(choice)) - 1]),
    onStep: (snapshot) => visits.push({ ...snapshot, chosen: choices.length }),
  });
  if (outcome !== "running" || !exact) return false;
  const last = present(visits.pop());
  const earlier = visits.filter(({ location }) => location === last.location).slice(-EARLIER_VISITS);
  return earlier.reverse().some((visit) => repeats(program, visit, last, choices.slice(visit.chosen)));
}

/** True only if some run from these inputs is infinite. For programs over the integers. */
export const driftsForever = (program: Program, inputs: Point): boolean =>
  [() => Rational.ONE, () => Rational.ZERO, seededChooser(1)].some((chooser) => driftsWith(program, inputs, chooser));
