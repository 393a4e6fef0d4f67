/**
 * States for guessing identities. The runs heed what the kernel's algebra heeds: updates and equalities. They ignore
 * inequalities, so that no loop ends too early, and they take arbitrary values for the locals that are not products.
 */
import { distinctBy, groupBy, present, range, remember } from "../../../src/collections.js";
import type { Polynomial } from "../../../src/math/polynomial.js";
import type { Meter } from "../../../src/math/simplex.js";
import type { Variable } from "../../../src/math/variable.js";
import type { Expansion } from "../../../src/program/expansion.js";
import { indexBy, isLocal, localsOf, type Node, nodesOf, type Transition } from "../../../src/program/transition.js";
import type { Problem } from "../../../src/proof/problem.js";
import { seededRandom } from "../../../src/random.js";
import { type Sample, valueAt } from "./residues.js";

/** What the algebra sees of some transitions. */
interface Move {
  readonly to: Node;
  readonly unknowns: readonly Variable[];
  readonly equations: readonly Polynomial[];
  readonly update: readonly (readonly [Variable, Polynomial])[];
}

interface Place {
  readonly node: Node;
  readonly state: Sample;
}

const MAX_RUNS = 200;
const MAX_IDLE_RUNS = 12;
const RUN_LENGTH = 50;
/** Values are small, so that a counter can meet its limit within a run. */
const VALUES = 12;
/** How many times as likely a way is if it is favoured. */
const FAVOUR = 8;
/** One run has one value of each input, so only one in so many of its states is kept. */
const THINNING = 4;

function moveOf(transition: Transition, expansion: Expansion): Move {
  const unknowns = localsOf(transition).filter((local) => !expansion.products.has(local));
  // An equation that mentions an unknown would hold for the right value, so it does not bar the move.
  const equations = expansion.equations.filter(({ variables }) => !variables.some(isLocal));
  return { to: transition.to, unknowns, equations, update: [...expansion.update] };
}

class Sampler {
  readonly found = new Map<Node, Map<string, Sample>>();
  private readonly random = seededRandom(1);
  private readonly ways = new Map<Node | undefined, Move[][]>();
  private readonly outgoing: (node: Node) => readonly Transition[];
  private readonly variables: readonly Variable[];

  constructor(
    private readonly problem: Problem,
    private readonly expansionOf: (transition: Transition) => Expansion,
    private readonly meter: Meter,
  ) {
    this.outgoing = indexBy(problem.transitions, "from");
    this.variables = [...new Set(nodesOf(problem.transitions).flatMap(({ variables }) => variables))];
  }

  /** Runs until the nodes have enough states, or get no new ones. A run that `forces` ignores equalities too. */
  collect(nodes: readonly Node[], wanted: number, forces: boolean): void {
    const tables = new Map(nodes.map((node) => [node, new Map<string, Sample>()]));
    for (let run = 0, idle = 0; run < MAX_RUNS && idle < MAX_IDLE_RUNS && nodes.length > 0; run++, idle++) {
      let place = this.step(undefined, new Map(this.arbitrary(this.variables)), false, forces);
      for (let step = 0; place && step < RUN_LENGTH; step++) {
        const { node, state } = place;
        const [table, key] = [tables.get(node), node.variables.map((variable) => state.get(variable)).join()];
        if (table && table.size < wanted && !table.has(key) && (step < 2 || this.random(THINNING) === 0)) {
          this.found.set(node, table.set(key, state));
          idle = 0;
        }
        place = this.step(node, state, run % 2 === 1, forces);
      }
    }
  }

  /** Favours the ways that are seldom open, such as `i == n`. Lingering in a loop gives its counters many values. */
  private step(from: Node | undefined, state: Sample, lingers: boolean, forces: boolean): Place | undefined {
    const options = this.waysFrom(from).flatMap((moves) => {
      const open = moves.filter(({ equations }) => equations.every((zero) => valueAt(zero, state) === 0n));
      this.meter.spend(moves.length);
      if (open.length === 0) return forces ? [moves] : [];
      const isFavoured = moves.every(({ equations }) => equations.length > 0) || (lingers && moves[0]?.to === from);
      return range(isFavoured ? FAVOUR : 1).map(() => open);
    });
    if (options.length === 0) return undefined;
    const { to, unknowns, update } = this.pick(this.pick(options));
    const before = new Map([...state, ...this.arbitrary(unknowns)]);
    this.meter.spend(1 + update.length);
    return {
      node: to,
      state: new Map([...state, ...update.map(([v, value]) => [v, valueAt(value, before)] as const)]),
    };
  }

  /** The moves from a node, or else the entries, by target. Dead ends are left out. */
  private waysFrom(node: Node | undefined): Move[][] {
    return remember(this.ways, node, () => {
      const moves = (node ? this.outgoing(node) : this.problem.entries)
        .filter(({ to }) => this.outgoing(to).length > 0)
        .map((transition) => moveOf(transition, this.expansionOf(transition)));
      return [...groupBy(moves, ({ to }) => to).values()].map((group) =>
        distinctBy(group, ({ equations, update }) => `${equations}|${update}`),
      );
    });
  }

  private arbitrary(variables: readonly Variable[]): [Variable, bigint][] {
    return variables.map((variable) => [variable, BigInt(this.random(VALUES))]);
  }

  private pick<T>(items: readonly T[]): T {
    return present(items[this.random(items.length)]);
  }
}

/** Up to `wanted` distinct states at each node that has a way on. */
export function samplesOf(
  problem: Problem,
  expansionOf: (transition: Transition) => Expansion,
  wanted: number,
  meter: Meter,
): (node: Node) => readonly Sample[] {
  const sampler = new Sampler(problem, expansionOf, meter);
  const nodes = [...new Set(problem.transitions.map(({ from }) => from))];
  for (const forces of [false, true]) {
    const unseen = nodes.filter((node) => !sampler.found.has(node));
    sampler.collect(unseen, wanted, forces);
  }
  return (node) => [...(sampler.found.get(node)?.values() ?? [])];
}
