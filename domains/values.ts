/**
 * Non-relational domains (Cousot and Cousot, "Static Determination of Dynamic Properties of Programs", 1976). Say how
 * to approximate one set of numbers, and `lift` makes a domain of states that keeps such a set for each variable.
 */
import { Map as PersistentMap } from "immutable";
import type { BoundedLattice, NumericDomain } from "../src/engine/lattice.js";
import type { Constraint, Cube, Relation } from "../src/math/constraint.js";
import { tidy } from "../src/math/cube.js";
import { NOWHERE } from "../src/math/formula.js";
import { Linear } from "../src/math/linear.js";
import { Rational } from "../src/math/rational.js";
import { isInteger, type Variable } from "../src/math/variable.js";

/** Sets of rational numbers. `top` is always a sound answer, and only the lattice operations ever get `bottom`. */
export interface ValueDomain<V> extends BoundedLattice<V> {
  readonly name: string;
  /** Covers the number. */
  constant(value: Rational): V;
  /** Covers the sums of a number from each set. */
  add(a: V, b: V): V;
  /** Covers the products with a factor that is not 0. */
  scale(value: V, factor: Rational): V;
  /** Covers the numbers that are `>= 0`, `> 0`, `== 0`, or a `multiple` of the modulus. */
  satisfying(relation: Relation, modulus: bigint): V;
  /** Covers the integers in the set. */
  integers(value: V): V;
  /** Constraints that hold whenever the variable is in the set. */
  describe(value: V, variable: Variable): Cube;
  /** Whether the solutions of this constraint on a single variable form one of the sets. */
  expresses(constraint: Constraint): boolean;
}

/** A variable that is left out may have any value, and none has the empty set. */
type Environment<V> = PersistentMap<Variable, V>;
export type State<V> = Environment<V> | "unreachable";

/** What one constraint teaches can sharpen another, without end. */
const PROPAGATION_ROUNDS = 4;

export function lift<V>(values: ValueDomain<V>): NumericDomain<State<V>> {
  const top: Environment<V> = PersistentMap();
  const isEmpty = (value: V): boolean => values.leq(value, values.bottom);
  const ofSort = (variable: Variable, value: V): V => (isInteger(variable) ? values.integers(value) : value);
  const read = (state: Environment<V>, variable: Variable): V => state.get(variable) ?? ofSort(variable, values.top);

  function write(state: State<V>, variable: Variable, value: V): State<V> {
    if (state === "unreachable" || isEmpty(value)) return "unreachable";
    return values.leq(ofSort(variable, values.top), value) ? state.delete(variable) : state.set(variable, value);
  }

  function restrict(state: State<V>, variable: Variable, allowed: V): State<V> {
    if (state === "unreachable" || values.leq(read(state, variable), allowed)) return state;
    const common = values.meet(read(state, variable), allowed);
    return isEmpty(common) ? "unreachable" : write(state, variable, ofSort(variable, common));
  }

  const evaluate = (state: Environment<V>, { terms, constant }: Linear): V =>
    terms.reduce(
      (sum, { variable, coefficient }) => values.add(sum, values.scale(read(state, variable), coefficient)),
      values.constant(constant),
    );

  /** If `a·x + rest` is in a set, then `x` is in `(set - rest) / a`. */
  function propagate(state: State<V>, { form, relation, modulus }: Constraint): State<V> {
    if (state === "unreachable") return state;
    const allowed = values.satisfying(relation, modulus);
    if (isEmpty(values.meet(evaluate(state, form), allowed))) return "unreachable";
    return form.terms.reduce((result: State<V>, { variable, coefficient }) => {
      const minusRest = evaluate(state, Linear.variable(variable).times(coefficient).minus(form));
      return restrict(result, variable, values.scale(values.add(allowed, minusRest), Rational.ONE.over(coefficient)));
    }, state);
  }

  const covering =
    (combine: (a: V, b: V) => V) =>
    (a: State<V>, b: State<V>): State<V> => {
      if (a === "unreachable") return b;
      if (b === "unreachable" || a === b) return a;
      return a.reduce((result: State<V>, value, v) => write(result, v, combine(value, read(b, v))), a);
    };

  return {
    name: values.name,
    bottom: "unreachable",
    top,
    isBottom: (state) => state === "unreachable",
    leq: (a, b) => a === "unreachable" || (b !== "unreachable" && b.every((value, v) => values.leq(read(a, v), value))),
    join: covering((a, b) => values.join(a, b)),
    widen: covering((old, next) => values.widen(old, next)),
    meet: (a, b) => (b === "unreachable" ? b : b.reduce((result: State<V>, value, v) => restrict(result, v, value), a)),
    assume(state, constraints) {
      let result = state;
      for (let round = 0; round < PROPAGATION_ROUNDS; round++) {
        const before = result;
        result = constraints.reduce(propagate, before);
        if (result === before) break;
      }
      return result;
    },
    assign(state, assignments) {
      if (state === "unreachable") return state;
      let result: State<V> = state;
      for (const [variable, form] of assignments)
        result = write(result, variable, ofSort(variable, evaluate(state, form)));
      return result;
    },
    forget: (state, variables) => (state === "unreachable" ? state : state.deleteAll(variables)),
    describe(state) {
      if (state === "unreachable") return NOWHERE;
      return [tidy([...state].sort(([a], [b]) => a - b).flatMap(([variable, set]) => values.describe(set, variable)))];
    },
    expresses: (constraint) => constraint.form.terms.length <= 1 && values.expresses(constraint),
  };
}
