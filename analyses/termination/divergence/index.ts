/**
 * The search for an infinite run: recurrent sets among the transitions that no termination proof accounts for, and a
 * way to reach one of them from the start (Doménech, "Termination Analysis of Programs with Complex Control-Flow",
 * 2020, §4.2). Only exact edges take part.
 */

import { range } from "../../../src/collections.js";
import type { Budget } from "../../../src/engine/budget.js";
import type { Cube } from "../../../src/math/constraint.js";
import { and } from "../../../src/math/formula.js";
import type { TransitionSystem } from "../../../src/program/system.js";
import { cyclesOf, indexBy, type Node, nodesOf, restricted, type Transition } from "../../../src/program/transition.js";
import type { Problem } from "../../../src/proof/problem.js";
import { recurrentByTrees } from "../../regions/closure.js";
import { closedWalks } from "../../regions/walks.js";
import { stallingSets } from "../float/stalls.js";
import type { Context } from "../prover.js";
import { addNonlinearRecurrence } from "./nonlinear.js";
import { recurrentSets } from "./recurrent.js";
import { DivergingRegion } from "./region.js";
import { Simulation } from "./simulation.js";

export type Technique = "walks" | "simulation" | "trees";

/** What each technique may spend in the first round, in budget units. */
const UNITS = 25_000;
const NONLINEAR_UNITS = 1_500_000;
const TURNS_PER_SET = 12;

export class Refuter {
  readonly region: DivergingRegion;
  private readonly suspects: readonly Transition[];
  private runs = 0;

  constructor(
    private readonly system: TransitionSystem,
    invariantAt: (node: Node) => Cube,
    open: readonly Problem[],
  ) {
    this.region = new DivergingRegion(system, invariantAt);
    const edges = new Set(open.flatMap(({ transitions }) => transitions.flatMap((transition) => transition.edges)));
    this.suspects = system.transitions.filter((t) => t.edges.every((edge) => edge.exact && edges.has(edge)));
  }

  /** One round, `scale` times as thorough as the least. Tells whether an infinite run is known. */
  search(techniques: readonly Technique[], scale: number, context: Context): boolean {
    const { region } = this;
    const within = (task: (budget: Budget) => void): void => {
      if (!region.isReached) context.budget.attempt(UNITS * scale, task);
    };
    const loops = cyclesOf(
      this.suspects.flatMap((t) => restricted(t, and(region.invariantAt(t.from)), context.budget)),
    );
    if (loops.length === 0) return region.isReached;
    for (const loop of loops) within((budget) => this.tryStalls(loop, budget));
    for (const technique of techniques) {
      if (technique === "simulation") within((budget) => this.simulate(6 * scale, budget));
      else
        for (const loop of loops)
          within((budget) =>
            technique === "walks" ? this.tryWalks(loop, scale, budget) : this.tryTrees(loop, { ...context, budget }),
          );
    }
    within((budget) => region.grow(40 * scale, budget));
    return region.isReached;
  }

  /** Looks for a recurrent set that only Z3 can confirm, if that is loaded. Tells whether an infinite run is known. */
  searchNonlinear({ budget, z3 }: Context): boolean {
    const { system, region } = this;
    const oracle = z3?.oracle;
    if (oracle && !region.isReached)
      budget.attempt(NONLINEAR_UNITS, (share) => addNonlinearRecurrence(system, region, oracle, share));
    return region.isReached;
  }

  private simulate(count: number, budget: Budget): void {
    for (const _ of range(count))
      if (!this.region.isReached)
        new Simulation(this.region, new Set(this.suspects), this.runs++, budget).run(this.system);
  }

  private tryWalks(loop: readonly Transition[], scale: number, budget: Budget): void {
    const { region } = this;
    const outgoing = indexBy(loop, "from");
    const nodes = nodesOf(loop);
    const limits = { laps: scale > 1 ? 4 : 2, length: Math.max(4, 2 * nodes.length) };
    // The nodes take turns, so that short walks anywhere come before long ones.
    let sources = nodes.map((node) => closedWalks(node, outgoing, limits, budget));
    while (sources.length > 0 && !region.isReached) {
      sources = sources.filter((source) => {
        const { value: walk, done } = source.next();
        for (const cube of done || region.isReached ? [] : recurrentSets(walk.whole, budget)) {
          if (!region.isNews(walk.whole.from, cube, budget)) continue;
          region.addLap(walk, [cube], [], budget);
          region.grow(TURNS_PER_SET + nodes.length, budget);
          if (region.isReached) break;
        }
        return !done;
      });
    }
  }

  /** Costs nothing unless the loop computes in floating point. */
  private tryStalls(loop: readonly Transition[], budget: Budget): void {
    const { region } = this;
    for (const sets of stallingSets(loop, region.invariantAt, budget)) {
      if (region.isReached) return;
      if (![...sets].some(([node, cube]) => region.isNews(node, cube, budget))) continue;
      region.add([...sets].map(([node, cube]) => [node, [cube]]));
      region.grow(TURNS_PER_SET + sets.size, budget);
    }
  }

  private tryTrees(loop: readonly Transition[], context: Context): void {
    const recurrent = recurrentByTrees(loop, context);
    this.region.add(nodesOf(loop).map((node) => [node, recurrent(node)]));
    this.region.grow(TURNS_PER_SET, context.budget);
  }
}
