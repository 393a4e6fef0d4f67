/** An explicit-state CTL model checker (Clarke, Emerson and Sistla, 1986), over the states that the interpreter lists. */
import { valueIn } from "../support/parse.js";

/** Iterates from a set until nothing changes. */
function fixpoint(start, step) {
  for (let set = start; ; ) {
    const next = step(set);
    if (next.size === set.size) return set;
    set = next;
  }
}

/** The structure has only the states from which some run goes on forever. `satisfying` gives a set of them. */
export function modelOf({ program, states }) {
  const visible = (state) => (state.observable ? [state] : state.next.flatMap(visible));
  const steps = new Map(
    states.filter((s) => s.observable).map((s) => [s, s.location === program.exit ? [s] : s.next.flatMap(visible)]),
  );
  const live = fixpoint(
    new Set(steps.keys()),
    (set) => new Set([...set].filter((s) => steps.get(s).some((n) => set.has(n)))),
  );
  const next = (state) => steps.get(state).filter((n) => live.has(n));
  const where = (test) => new Set([...live].filter(test));

  function satisfying({ operator, operands, label, test }) {
    const isAt = ({ location }) =>
      label === "exit" ? location === program.exit : program.locations[location].labels.includes(label);
    if (!operator)
      return where((s) => (!label || isAt(s)) && (!test || test((name) => Number(valueIn(program, s.values, name)))));
    const [p, q] = operands.map(satisfying);
    const leadsTo = (s, set) => next(s)[operator[0] === "A" ? "every" : "some"]((n) => set.has(n));
    const until = (hold, goal) => fixpoint(goal, (set) => where((s) => set.has(s) || (hold.has(s) && leadsTo(s, set))));
    if (operator === "NOT") return where((s) => !p.has(s));
    if (operator === "AND") return where((s) => p.has(s) && q.has(s));
    if (operator === "OR") return where((s) => p.has(s) || q.has(s));
    if (operator === "->") return where((s) => !p.has(s) || q.has(s));
    if (operator[1] === "X") return where((s) => leadsTo(s, p));
    if (operator[1] === "G") return fixpoint(p, (set) => where((s) => set.has(s) && leadsTo(s, set)));
    return operator[1] === "F" ? until(live, p) : until(p, q);
  }

  /** The most steps before the goal, from a state of which every run reaches it. */
  function longestWay(state, goal, known = new Map()) {
    if (!known.has(state))
      known.set(state, goal.has(state) ? 0 : 1 + Math.max(...next(state).map((n) => longestWay(n, goal, known))));
    return known.get(state);
  }
  return { first: states[0], live, satisfying, longestWay };
}
