/**
 * The values that a program's flags take together. Protocols keep their control state in such variables, and a convex
 * invariant says little of it. This is constant propagation that joins nothing, and forgets a variable at a node
 * instead once it has too many values there.
 */
import { present, remember } from "../../src/collections.js";
import { equal } from "../../src/math/constraint.js";
import { substituteCube } from "../../src/math/cube.js";
import type { Region } from "../../src/math/formula.js";
import { Linear, type Substitution } from "../../src/math/linear.js";
import { isFeasible } from "../../src/math/satisfy.js";
import type { Meter } from "../../src/math/simplex.js";
import type { Variable } from "../../src/math/variable.js";
import { indexBy, type Node, type Transition, valueAfter } from "../../src/program/transition.js";
import type { Problem } from "../../src/proof/problem.js";

const MAX_VALUES = 8;
const MAX_MODES = 48;

/** Constants for some of the variables. */
type Mode = Substitution;

/** The modes of one node. All give values to the same variables, so no two overlap. */
class Modes {
  private known = new Map<string, Mode>();
  /** Those whose successors are still to be found. */
  fresh: Mode[] = [];

  constructor(private flags: readonly Variable[]) {}

  get all(): Mode[] {
    return [...this.known.values()];
  }

  add(mode: Mode): void {
    if (this.flags.some((flag) => !mode.has(flag))) this.keep(this.flags.filter((flag) => mode.has(flag)));
    if (!this.note(mode)) return;
    const counts = this.flags.map((flag) => new Set(this.all.map((other) => other.get(flag)?.key)).size);
    const most = Math.max(0, ...counts);
    if (most > MAX_VALUES || this.known.size > MAX_MODES) this.keep(this.flags.toSpliced(counts.indexOf(most), 1));
  }

  private keep(flags: readonly Variable[]): void {
    const { all } = this;
    [this.flags, this.known, this.fresh] = [flags, new Map(), []];
    for (const mode of all) this.note(mode);
  }

  /** Tells whether it is new. */
  private note(mode: Mode): boolean {
    const own = new Map(this.flags.map((flag) => [flag, present(mode.get(flag))]));
    const key = [...own.values()].map((value) => value.key).join();
    if (this.known.has(key)) return false;
    this.known.set(key, own);
    this.fresh.push(own);
    return true;
  }
}

function modeAfter(transition: Transition, mode: Mode, meter: Meter): Mode | undefined {
  meter.spend(1 + transition.to.variables.length);
  const guard = substituteCube(transition.guard, mode);
  if (!isFeasible(guard, meter)) return undefined;
  const known = new Map(mode);
  for (const { form, relation } of guard)
    if (relation === "==" && form.terms.length === 1)
      for (const variable of form.variables) known.set(variable, form.solvedFor(variable));
  const values = transition.to.variables.map((v) => [v, valueAfter(transition, v).substitute(known)] as const);
  return new Map(values.filter(([, value]) => value.isConstant));
}

/** An inductive invariant, as disjoint cubes. */
export function reachableModes({ entries, transitions }: Problem, meter: Meter): (node: Node) => Region {
  const [outgoing, table, pending] = [indexBy(transitions, "from"), new Map<Node, Modes>(), new Set<Node>()];
  const modesAt = (node: Node): Modes => remember(table, node, () => new Modes(node.variables));
  const follow = (transition: Transition, mode: Mode): void => {
    const next = modeAfter(transition, mode, meter);
    if (!next) return;
    modesAt(transition.to).add(next);
    pending.add(transition.to);
  };
  for (const entry of entries) follow(entry, new Map());
  for (const node of pending) {
    pending.delete(node);
    for (const mode of modesAt(node).fresh.splice(0)) for (const transition of outgoing(node)) follow(transition, mode);
  }
  return (node) => modesAt(node).all.map((mode) => [...mode].map(([v, value]) => equal(Linear.variable(v), value)));
}
