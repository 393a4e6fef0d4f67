/** The fixpoint solver, on a user's own equations. */
import type { Lattice } from "../src/engine/lattice.js";
import { ascending, type Equations, solve as iterate } from "../src/engine/solver.js";
import { budgetOf, type Timed } from "./options.js";

export interface SolveOptions extends Timed {
  /** Rounds of plain joins before widening starts. By default 2. */
  readonly delay?: number;
  /** Decreasing passes after each outermost cycle. By default 2. */
  readonly narrowingPasses?: number;
}

/** A value for each node, above the least fixpoint; or `undefined` if the time runs out. */
export function solve<N, T>(
  equations: Equations<N, T>,
  lattice: Lattice<T>,
  options: SolveOptions = {},
): Map<N, T> | undefined {
  const { delay, narrowingPasses } = options;
  const budget = budgetOf(options);
  const solution = budget.within(() => iterate(equations, ascending(lattice, { delay, narrowingPasses }), budget));
  return solution && new Map(equations.nodes.map((node) => [node, solution.get(node, lattice.bottom)]));
}
