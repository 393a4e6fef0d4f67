/** The tests of a program's `if` statements, as read off its graph. Any test is sound to split on, so this only guesses. */
import { distinctBy, groupBy } from "../../src/collections.js";
import { type Element, weakTopologicalOrder } from "../../src/engine/order.js";
import { Constraint, type Cube } from "../../src/math/constraint.js";
import { cubeKey, halvesOf } from "../../src/math/cube.js";
import { constraintsOf } from "../../src/math/formula.js";
import { type Condition, variablesRead } from "../../src/program/expression.js";
import { type Edge, type LocationId, outgoingEdges, type Program } from "../../src/program/program.js";
import { Execution } from "../../src/program/symbolic.js";
import { isLocal } from "../../src/program/transition.js";

export interface Decision {
  /** An inequality or a congruence. */
  readonly test: Constraint;
  /** The outcomes of the tests that enclose it. */
  readonly under: Cube;
}

/** A congruence has one outcome for each residue. */
const LARGEST_MODULUS = 4n;

const isLinear = ({ form }: Constraint): boolean => !form.isConstant && !form.variables.some(isLocal);
const guardsOf = ({ commands }: Edge): Condition[] =>
  commands.flatMap((command) => (command.kind === "guard" ? [command.condition] : []));

function testsIn(condition: Condition): Constraint[] {
  if (condition.kind === "not") return testsIn(condition.operand);
  if (condition.kind !== "compare") return condition.parts.flatMap(testsIn);
  const { left, operator } = condition;
  if (left.kind !== "binary" || left.operator !== "remainder" || left.right.kind !== "constant")
    return halvesOf(constraintsOf(new Execution().formula(condition))).filter(isLinear);
  const modulus = left.right.value.abs().numerator;
  if (modulus === 0n || modulus > LARGEST_MODULUS || (operator !== "==" && operator !== "!=")) return [];
  return constraintsOf(new Execution().formula({ ...condition, operator: "==", left: left.left }))
    .filter((difference) => isLinear(difference) && difference.form.isIntegral)
    .map(({ form }) => Constraint.multiple(form, modulus));
}

function outcomesOf(edge: Edge): Constraint[] {
  return guardsOf(edge)
    .map((guard) => new Execution().formula(guard))
    .flatMap((formula) => (formula.kind === "and" ? formula.parts : [formula]))
    .flatMap((part) => (part.kind === "constraint" && isLinear(part) ? [part] : []));
}

const membersOf = ({ head, body = [] }: Element<LocationId>): LocationId[] => [head, ...body.flatMap(membersOf)];
const loopsIn = (elements: readonly Element<LocationId>[]): Element<LocationId>[] =>
  elements.flatMap((element) => (element.body ? [element, ...loopsIn(element.body)] : []));

/** Those within loops come first, and otherwise the order is the program's. */
export function decisionsOf(program: Program): Decision[] {
  const [outgoing, incoming] = [outgoingEdges(program), groupBy(program.edges, ({ to }) => to)];
  const order = weakTopologicalOrder([...new Set([program.entry, ...program.locations.keys()])], (location) =>
    (incoming.get(location) ?? []).map(({ from }) => from),
  );
  const loops = new Map(loopsIn(order).map((loop) => [loop.head, new Set(membersOf(loop))]));
  const looping = new Set([...loops.values()].flatMap((members) => [...members]));
  const failures = new Set(program.assertions.map(({ failure }) => failure));
  const temporaries = new Set(program.declarations.flatMap(({ variable, temporary }) => (temporary ? [variable] : [])));

  const enclosing = new Map<LocationId, Cube>();
  for (const location of order.flatMap(membersOf)) {
    const [first = [], ...others] = (incoming.get(location) ?? [])
      .filter(({ from }) => enclosing.has(from))
      .map((edge) => [...(enclosing.get(edge.from) ?? []), ...outcomesOf(edge)]);
    enclosing.set(
      location,
      first.filter(({ key }) => others.every((cube) => cube.some((outcome) => outcome.key === key))),
    );
  }

  const isBranch = (location: LocationId): boolean =>
    outgoing(location).length > 1 &&
    outgoing(location).every(({ to }) => !failures.has(to) && (loops.get(location)?.has(to) ?? true));
  const decisions = [...program.locations.keys()]
    .filter(isBranch)
    .sort((a, b) => Number(looping.has(b)) - Number(looping.has(a)))
    .flatMap((location) =>
      outgoing(location)
        .flatMap(guardsOf)
        .filter((guard) => !variablesRead(guard).every((variable) => temporaries.has(variable)))
        .flatMap(testsIn)
        .map((test) => ({ test, under: enclosing.get(location) ?? [] })),
    );
  return distinctBy(decisions, ({ test, under }) => `${test.key}|${cubeKey(under)}`);
}
