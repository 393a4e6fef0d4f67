/**
 * Says that a state has a successor. Choices are ours to make, so they are quantified existentially. The result of a
 * non-linear operation is not: all that is known of it are its linear facts, so the claim must hold for any value
 * that fits them. This under-approximates, and so does leaving out the edges that are not exact.
 */
import { and, type Formula, or, substitute } from "../math/formula.js";
import { Linear } from "../math/linear.js";
import { Supply, sortOf, type Variable } from "../math/variable.js";
import { factsOf } from "./nonlinear.js";
import { isLocal, type Transition } from "./transition.js";

const FIRST_COMPUTED_INDEX = 1 << 24;

/** Stands for the result of an operation on the state before, and is shared by all transitions from that state. */
export const isComputed = (variable: Variable): boolean => variable >= 2 * FIRST_COMPUTED_INDEX;
export const isChoice = (variable: Variable): boolean => isLocal(variable) && !isComputed(variable);

export interface Existence {
  /** True of the computed variables. */
  readonly facts: Formula;
  /** If some choices satisfy it, one of the transitions fires and meets its demand. */
  readonly firing: Formula;
}

/** `demandOn` gives a condition over the state before and the transition's locals. */
export function someFiring(
  transitions: readonly Transition[],
  demandOn: (transition: Transition) => Formula,
  isChosen: (variable: Variable) => boolean = isChoice,
): Existence {
  const supply = new Supply(FIRST_COMPUTED_INDEX);
  const computed = new Map<string, Variable>();
  const facts: Formula[] = [];
  const firings = transitions.flatMap((transition) => {
    if (!transition.edges.every(({ exact }) => exact)) return [];
    const shared = new Map<Variable, Linear>();
    for (const operation of transition.operations) {
      const [left, right] = [operation.left.substitute(shared), operation.right.substitute(shared)];
      if ([...left.variables, ...right.variables].some(isChosen)) return [];
      const key = `${left.key}${operation.operator}${right.key}${sortOf(operation.result)}`;
      const result = computed.get(key) ?? supply.fresh(sortOf(operation.result));
      if (!computed.has(key)) facts.push(factsOf({ ...operation, result, left, right }));
      computed.set(key, result);
      shared.set(operation.result, Linear.variable(result));
    }
    const firing = and([...transition.guard, demandOn(transition)]);
    return [shared.size > 0 ? substitute(firing, shared) : firing];
  });
  return { facts: and(facts), firing: or(firings) };
}
