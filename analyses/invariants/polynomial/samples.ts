/**
 * States for guessing identities. The runs heed what the kernel's algebra heeds: updates and equalities. They ignore
 * inequalities, so that no loop ends too early, and they take arbitrary values for the locals that are not products.
 */
import { distinctBy, groupBy, present, remember } from "../../../src/collections.js";
import type { Polynomial } from "../../../src/math/polynomial.js";
import type { Meter } from "../../../src/math/simplex.js";
import type { Variable } from "../../../src/math/variable.js";
import type { Expansion } from "../../../src/program/expansion.js";
import { indexBy, isLocal, localsOf, type Node, type Transition } from "../../../src/program/transition.js";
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

const MAX_RUNS = 200;
const RUN_LENGTH = 30;
/** Every other run lingers in its loops, so that counters take many values. */
const LINGERING = 12;
const THINNING = 5;

function moveOf(transition: Transition, expansion: Expansion): Move {
  const unknowns = localsOf(transition).filter((local) => !expansion.products.has(local));
  // An equation that mentions an unknown would hold for the right value, so it does not bar the move.
  const equations = expansion.equations.filter(({ variables }) => !variables.some(isLocal));
  return { to: transition.to, unknowns, equations, update: [...expansion.update] };
}

/** Up to `wanted` distinct states at each node. */
export function samplesOf(
  { entries, transitions }: Problem,
  expansionOf: (transition: Transition) => Expansion,
  wanted: number,
  meter: Meter,
): (node: Node) => readonly Sample[] {
  const random = seededRandom(1);
  const arbitrary = (): bigint => BigInt(random(2 ** 30));
  const pick = <T>(items: readonly T[]): T => present(items[random(items.length)]);
  const movesOf = (options: readonly Transition[]): Move[][] => {
    const moves = options.map((transition) => moveOf(transition, expansionOf(transition)));
    return [...groupBy(moves, ({ to }) => to).values()].map((group) =>
      distinctBy(group, ({ equations, update }) => `${equations}|${update}`),
    );
  };
  const [outgoing, known] = [indexBy(transitions, "from"), new Map<Node, Move[][]>()];
  const variables = new Set(
    [...entries, ...transitions].flatMap(({ from, to }) => [...from.variables, ...to.variables]),
  );

  /** An exit such as `i == n` is hardly ever open, so the move that is nearest to open will do. */
  function fire(moves: readonly Move[], state: Sample): { node: Node; state: Sample } {
    meter.spend(moves.reduce((work, { equations }) => work + equations.length, 4));
    const misses = moves.map(({ equations }) => equations.filter((zero) => valueAt(zero, state) !== 0n).length);
    const { to, unknowns, update } = pick(moves.filter((_, index) => misses[index] === Math.min(...misses)));
    const before = new Map([...state, ...unknowns.map((local) => [local, arbitrary()] as const)]);
    return {
      node: to,
      state: new Map([...state, ...update.map(([v, value]) => [v, valueAt(value, before)] as const)]),
    };
  }

  const found = new Map<Node, Map<string, Sample>>();
  const first = movesOf(entries);
  for (let run = 0, idle = 0; run < MAX_RUNS && idle < LINGERING && first.length > 0; run++, idle++) {
    let { node, state } = fire(pick(first), new Map([...variables].map((variable) => [variable, arbitrary()])));
    for (let step = 0; step < RUN_LENGTH * (1 + (run % 2)); step++) {
      const [here, now] = [node, state];
      const seen = remember(found, here, () => new Map<string, Sample>());
      const key = here.variables.map((variable) => now.get(variable)).join();
      // One run has one value of each input, so it may give only a few of the states.
      if (seen.size < wanted && !seen.has(key) && (step < 2 || random(THINNING) === 0)) {
        seen.set(key, now);
        idle = 0;
      }
      const ways = remember(known, here, () => movesOf(outgoing(here))).filter(([move]) =>
        move ? outgoing(move.to).length > 0 : false,
      );
      if (ways.length === 0) break;
      const staying = run % 2 === 1 ? ways.filter(([move]) => move?.to === here) : [];
      ({ node, state } = fire(pick([...ways, ...staying.flatMap((way) => Array<Move[]>(LINGERING).fill(way))]), now));
    }
  }
  return (node) => [...(found.get(node)?.values() ?? [])];
}
