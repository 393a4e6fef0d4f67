/**
 * The exact semantics of a program from one input, by listing its states (Cousot and Cousot, "An Abstract
 * Interpretation Framework for Termination", 2012, section 11). It uses no abstraction and no linear solving.
 */
import { groupBy, present, remember } from "../../src/collections.js";
import { reachable } from "../../src/engine/order.js";
import { absolute, Rational } from "../../src/math/rational.js";
import { isInteger, type Point, type Variable } from "../../src/math/variable.js";
import { type Condition, type Expression, evaluate, isTrue, variablesRead } from "../../src/program/expression.js";
import { firstState, type Progress, successors } from "../../src/program/interpreter.js";
import { type LocationId, locationOf, type Program } from "../../src/program/program.js";
import { relevantVariables } from "../../src/program/relevance.js";

export interface State {
  readonly location: LocationId;
  /** Of the variables that still matter, and the observed ones. */
  readonly values: Point;
  readonly observable: boolean;
  readonly next: State[];
  /** Whether `next` is all that can follow. The frontier of a search that was cut short is not complete. */
  complete: boolean;
}

export interface StateGraph {
  readonly program: Program;
  /** The first state comes first. There is none if the input violates the initial condition. */
  readonly states: readonly State[];
}

export interface OracleOptions {
  readonly stateLimit?: number;
  /** Variables to keep in every state. */
  readonly observed?: readonly Variable[];
}

const STATE_LIMIT = 2000;
const WIDEST_RANGE = 64n;
const LARGEST_VALUE = 1n << 128n;

type Atom = Extract<Condition, { kind: "compare" }>;

const atomsOf = (condition: Condition): Atom[] =>
  condition.kind === "compare"
    ? [condition]
    : condition.kind === "not"
      ? atomsOf(condition.operand)
      : condition.parts.flatMap(atomsOf);

/**
 * The integers that a choice may take, if guards alone follow it and compare it with other terms. Those terms cut the
 * line into stretches on which the guards do not change. Beyond the outermost, one value stands for all: that is
 * complete if the guards reject it, or if nothing reads the variable afterwards.
 */
function candidatesOf(
  variable: Variable,
  { rest, state }: Progress,
  readLater: boolean,
): { values: Rational[]; complete: boolean } {
  const firstOther = rest.findIndex(({ kind }) => kind !== "guard");
  const others = firstOther < 0 ? [] : rest.slice(firstOther);
  const guards = rest.slice(0, rest.length - others.length).flatMap((c) => (c.kind === "guard" ? [c.condition] : []));
  const reads = (term: Expression | Condition): boolean => variablesRead(term).includes(variable);
  const atoms = guards.flatMap(atomsOf).filter(reads);
  const terms = atoms.flatMap(({ left, right }) => {
    const [own, other] = reads(left) ? [left, right] : [right, left];
    return own.kind === "variable" && !reads(other) ? [evaluate(other, state)] : [];
  });
  const cuts = terms.length > 0 ? terms : [Rational.ZERO];
  const low = cuts.reduce((a, b) => a.min(b)).floor() - 1n;
  const high = cuts.reduce((a, b) => a.max(b)).ceiling() + 1n;
  const values: Rational[] = [];
  for (let n = low; n <= high && n <= low + WIDEST_RANGE; n++) values.push(Rational.of(n));
  const passes = (n: bigint): boolean =>
    guards.every((guard) => isTrue(guard, new Map(state).set(variable, Rational.of(n))));
  const dead =
    !readLater && others.every((c) => c.kind === "choose" || !reads(c.kind === "guard" ? c.condition : c.value));
  const understood = isInteger(variable) && terms.length === atoms.length && high - low <= WIDEST_RANGE;
  return { values, complete: understood && (dead || !(passes(low) || passes(high))) };
}

/** Prepares a program for exploration from any number of inputs. */
export function explorer(program: Program, options: OracleOptions = {}): (inputs: Point) => StateGraph {
  const { stateLimit = STATE_LIMIT, observed = [] } = options;
  const relevant = relevantVariables(program, observed);
  return (inputs) => {
    const states = new Map<string, State>();
    const stateAt = (location: LocationId, all: Point): State => {
      const values = new Map([...relevant(location)].map((variable) => [variable, all.get(variable) ?? Rational.ZERO]));
      const { observable } = locationOf(program, location);
      const key = `${location}:${[...values.values()].join()}`;
      return remember(states, key, () => ({ location, values, observable, next: [], complete: false }));
    };
    const first = firstState(program, inputs);
    if (first) stateAt(program.entry, first);
    for (const state of states.values()) {
      if (states.size > stateLimit) break;
      if ([...state.values.values()].some(({ numerator }) => absolute(numerator) > LARGEST_VALUE)) continue;
      state.complete = true;
      const steps = successors(program, state.location, state.values, (variable, after) => {
        const { values, complete } = candidatesOf(variable, after, relevant(after.edge.to).has(variable));
        state.complete &&= complete;
        return values;
      });
      state.complete &&= steps.every(({ edge }) => edge.exact);
      state.next.push(
        ...new Set(steps.filter(({ edge }) => edge.exact).map((step) => stateAt(step.edge.to, step.state))),
      );
    }
    return { program, states: [...states.values()] };
  };
}

export type Finding<T> = T | "inconclusive";

/** Discarded runs count for nothing: if there is no other, every run ends, and none does. */
export interface Behaviour {
  readonly everyRunEnds: Finding<boolean>;
  readonly someRunEnds: Finding<boolean>;
  readonly someRunIsInfinite: Finding<boolean>;
  /** The steps of the longest run: `Infinity` if one never ends, and 0 if there is none. */
  readonly longestRun: Finding<number>;
}

export function behaviourOf({ program, states }: StateGraph): Behaviour {
  const arrivals = groupBy(
    states.flatMap((from) => from.next.map((to) => ({ from, to }))),
    ({ to }) => to,
  );
  const unranked = new Map(states.map((state) => [state, state.next.length]));
  const ranks = new Map<State, number>();
  // A state is ranked once all its successors are. What stays unranked leads to a cycle.
  const ranked = reachable(
    states.filter(({ next }) => next.length === 0),
    (state) => {
      const onward = state.next.map((next) => present(ranks.get(next)) + Number(next.observable));
      ranks.set(state, state.location === program.exit ? 0 : Math.max(...onward));
      const sources = (arrivals.get(state) ?? []).map(({ from }) => from);
      for (const source of sources) unranked.set(source, present(unranked.get(source)) - 1);
      return sources.filter((source) => unranked.get(source) === 0);
    },
  );
  const complete = states.every((state) => state.complete);
  const ifComplete = <T>(finding: T): Finding<T> => (complete ? finding : "inconclusive");
  const someRunEnds = states.some(({ location }) => location === program.exit) || ifComplete(false);
  if (ranked.size < states.length)
    return { everyRunEnds: false, someRunEnds, someRunIsInfinite: true, longestRun: Number.POSITIVE_INFINITY };
  const longestRun = ifComplete(Math.max(0, states[0] ? present(ranks.get(states[0])) : 0));
  return { everyRunEnds: ifComplete(true), someRunEnds, someRunIsInfinite: ifComplete(false), longestRun };
}
