/** The states that are known to have an infinite run, grown backward toward the start. Each has a successor among them. */

import { present, remember, take } from "../../../src/collections.js";
import type { Cube } from "../../../src/math/constraint.js";
import { and, type Formula, formulaOf, holdsAt, type Region } from "../../../src/math/formula.js";
import { includes } from "../../../src/math/region.js";
import { isFeasible, solutionOf } from "../../../src/math/satisfy.js";
import type { Meter } from "../../../src/math/simplex.js";
import type { Point } from "../../../src/math/variable.js";
import { representableSolution } from "../../../src/program/representable.js";
import type { TransitionSystem } from "../../../src/program/system.js";
import { indexBy, type Node, pulledBack, type Transition } from "../../../src/program/transition.js";
import { acceleratedPredecessors } from "../../regions/acceleration.js";
import { canFire, surePredecessors } from "../../regions/preimage.js";
import { closedWalks, type Walk } from "../../regions/walks.js";

interface Frontier {
  readonly node: Node;
  readonly cube: Cube;
  /** Lower is sooner: near the entry, and at a node that has had few turns. */
  readonly rank: number;
}

const LAPS_PER_NODE = 6;
const UNMETERED: Meter = { spend: () => undefined };

export class DivergingRegion {
  private readonly cubes = new Map<Node, Cube[]>();
  private readonly frontier: Frontier[] = [];
  private readonly distance = new Map<Node, number>();
  private readonly laps = new Map<Node, Walk[]>();
  private readonly incoming: (node: Node) => readonly Transition[];
  readonly outgoing: (node: Node) => readonly Transition[];
  /** Whether some first state is known to lie in the region. */
  isReached = false;

  constructor(
    private readonly system: TransitionSystem,
    readonly invariantAt: (node: Node) => Cube,
  ) {
    [this.incoming, this.outgoing] = [indexBy(system.transitions, "to"), indexBy(system.transitions, "from")];
    for (const [node, steps] of this.distance.set(system.entry, 0))
      for (const { to } of this.outgoing(node)) remember(this.distance, to, () => steps + 1);
  }

  at(node: Node): Region {
    return this.cubes.get(node) ?? [];
  }

  cubeHolding(node: Node, state: Point): Cube | undefined {
    return this.at(node).find((cube) => holdsAt(and(cube), state));
  }

  /** Whether the cube has reachable states that are not yet known. */
  isNews(node: Node, cube: Cube, meter: Meter): boolean {
    const reachable = [...cube, ...this.invariantAt(node)];
    return isFeasible(reachable, meter) && !includes(this.at(node), [reachable], meter);
  }

  /** Adds sets that together have successors in themselves or in the region. All go in or none, whatever the budget. */
  add(sets: readonly (readonly [Node, Region])[]): void {
    for (const [node, region] of sets) {
      const known = remember(this.cubes, node, () => []);
      for (const cube of region) {
        this.frontier.push({ node, cube, rank: (this.distance.get(node) ?? 0) + known.push(cube) });
        if (node === this.system.entry)
          this.isReached ||= this.system.initial.some((t) =>
            surePredecessors(t, and(cube), UNMETERED).some((states) =>
              representableSolution(this.system.program, and(states), solutionOf),
            ),
          );
      }
    }
  }

  /** Adds states from which the walk leads into themselves or into `then`, with the states along the way. */
  addLap({ path, whole }: Walk, region: Region, then: Region, meter: Meter): void {
    const sets: [Node, Region][] = [[whole.from, region]];
    let target: Formula = formulaOf([...region, ...then]);
    for (const transition of path.slice(1).reverse()) {
      const before = surePredecessors(transition, target, meter);
      sets.push([transition.from, before]);
      target = formulaOf(before);
    }
    const [first] = path;
    // Projection may have lost states along the way, so the first step is checked.
    if (canFire(formulaOf(region), [present(first)], (t) => pulledBack(target, t), meter)) this.add(sets);
  }

  /** Takes so many cubes one step or many laps backward, unless the start is reached first. */
  grow(turns: number, meter: Meter): void {
    for (let turn = 0; turn < turns && !this.isReached && this.frontier.length > 0; turn++) {
      const { node, cube } = present(this.frontier.sort((a, b) => b.rank - a.rank).pop());
      const stepBack = (transition: Transition): void =>
        this.add([
          [
            transition.from,
            surePredecessors(transition, and(cube), meter).filter((part) => this.isNews(transition.from, part, meter)),
          ],
        ]);
      const [looping, entering] = [true, false].map((isLoop) =>
        this.incoming(node).filter(({ from }) => (from === node) === isLoop),
      );
      entering?.forEach(stepBack);
      for (const walk of this.isReached ? [] : this.lapsAt(node, meter)) {
        const region = acceleratedPredecessors(walk.whole, cube, meter);
        if (region.some((part) => this.isNews(node, part, meter))) this.addLap(walk, region, [cube], meter);
      }
      looping?.forEach(stepBack);
    }
  }

  private lapsAt(node: Node, meter: Meter): Walk[] {
    return remember(this.laps, node, () =>
      take(closedWalks(node, this.outgoing, { laps: 1, length: 4 }, meter), LAPS_PER_NODE),
    );
  }
}
