/**
 * Says that a state has a successor. Choices are ours to make, so they are quantified existentially. Quotients and the
 * results of non-linear operations are not: the state fixes them, and the claim must hold for any values that fit
 * their linear facts. This under-approximates, and so does leaving out the edges that are not exact.
 */
import { above, atMost, type Cube } from "../math/constraint.js";
import { halvesOf } from "../math/cube.js";
import { and, type Formula, or, substitute } from "../math/formula.js";
import { Linear } from "../math/linear.js";
import { Rational } from "../math/rational.js";
import { isInteger, type Sort, Supply, sortOf, type Variable } from "../math/variable.js";
import { factsOf, type Operation } from "./nonlinear.js";
import { hasExactEdges, isLocal, localsOf, type Transition } from "./transition.js";

const FIRST_COMPUTED_INDEX = 1 << 24;

/** Stands for a function of the state before, and is shared by all transitions from that state. */
export const isComputed = (variable: Variable): boolean => variable >= 2 * FIRST_COMPUTED_INDEX;
export const isChoice = (variable: Variable): boolean => isLocal(variable) && !isComputed(variable);

export interface Existence {
  /** True of the computed variables. */
  readonly facts: Formula;
  /** What the computed variables that are not linear stand for. */
  readonly operations: readonly Operation[];
  /** If some choices satisfy it, one of the transitions fires and meets its demand. */
  readonly firing: Formula;
}

/** Forms `f` for which the guard leaves an integer local no value but `⌊f⌋`. */
function floorsFor(local: Variable, guard: Cube): Linear[] {
  const bounds = halvesOf(guard).filter((bound) => bound.isConvex && bound.form.mentions(local));
  const limits = (sign: number): Linear[] =>
    bounds.flatMap(({ form }) => (form.coefficient(local).sign === sign ? [form.solvedFor(local)] : []));
  const isNarrow = (width: Linear): boolean => width.isConstant && width.constant.compare(Rational.ONE) < 0;
  return isInteger(local) ? limits(-1).filter((upper) => limits(1).some((lower) => isNarrow(upper.minus(lower)))) : [];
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
  const operations: Operation[] = [];
  const define = (operation: Operation): Formula => {
    operations.push(operation);
    return factsOf(operation);
  };
  const share = (key: string, sort: Sort, factsAbout: (result: Variable) => Formula): Linear => {
    const result = computed.get(key) ?? supply.fresh(sort);
    if (!computed.has(key)) facts.push(factsAbout(result));
    computed.set(key, result);
    return Linear.variable(result);
  };

  const firings = transitions.flatMap((transition) => {
    if (!hasExactEdges(transition)) return [];
    const shared = new Map<Variable, Linear>();
    const fixed = (form: Linear): Linear | undefined =>
      [form.substitute(shared)].find(({ variables }) => !variables.some(isChosen));
    const meaningOf = (local: Variable): Linear | undefined => {
      const operation = transition.operations.find(({ result }) => result === local);
      const [left, right] = operation ? [fixed(operation.left), fixed(operation.right)] : [];
      if (operation)
        return (
          left &&
          right &&
          share(`${left.key}${operation.operator}${right.key}${sortOf(local)}`, sortOf(local), (result) =>
            define({ ...operation, result, left, right }),
          )
        );
      const ratio = floorsFor(local, transition.guard).map(fixed).find(Boolean);
      return (
        ratio &&
        share(`floor ${ratio.key}`, "integer", (whole) =>
          and([atMost(Linear.variable(whole), ratio), above(Linear.variable(whole).shifted(1), ratio)]),
        )
      );
    };
    for (let known = -1; shared.size > known; ) {
      known = shared.size;
      for (const local of localsOf(transition).filter((open) => !shared.has(open))) {
        const meaning = meaningOf(local);
        if (meaning) shared.set(local, meaning);
      }
    }
    if (!transition.operations.every(({ result }) => shared.has(result))) return [];
    const firing = and([...transition.guard, demandOn(transition)]);
    return [shared.size > 0 ? substitute(firing, shared) : firing];
  });
  return { facts: and(facts), operations, firing: or(firings) };
}
