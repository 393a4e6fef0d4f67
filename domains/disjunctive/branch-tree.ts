/**
 * Trees that split on the program's own branch tests (Chen and Cousot, "A Binary Decision Tree Abstract Domain
 * Functor", 2015). Tests are read on the present state, so a loop with phases gets one leaf for each phase. The leaves
 * narrow one by one in the solver's decreasing passes.
 */
import { remember } from "../../src/collections.js";
import { fitted, type NumericDomain } from "../../src/engine/lattice.js";
import type { Cube } from "../../src/math/constraint.js";
import { tidy } from "../../src/math/cube.js";
import { variablesOf } from "../../src/math/formula.js";
import { isFeasible } from "../../src/math/satisfy.js";
import { type Decision, decisionsOf } from "./decisions.js";
import { type Case, type Partition, partitioned } from "./partition.js";

export const BRANCH_DEPTH = 4;

/** A later test splits every cell, and a nested one only the cells on its side of the tests around it (§3.1). */
function cellsOf(decisions: readonly Decision[], cell: Cube, depth: number): Cube[] {
  if (depth === 0) return [cell];
  for (const [index, { test, under }] of decisions.entries()) {
    const parts = [test, ...test.negations()].map((side) => tidy([...cell, side])).filter((part) => isFeasible(part));
    if (parts.length > 1 && isFeasible([...cell, ...under]))
      return parts.flatMap((part) => cellsOf(decisions.slice(index + 1), part, depth - 1));
  }
  return [cell];
}

/** No path makes more than `depth` tests. Until `forProgram` supplies them, there are none to make. */
export function branchTree<T>(
  leaves: NumericDomain<T>,
  depth: number = BRANCH_DEPTH,
  decisions: readonly Decision[] = [],
): NumericDomain<Partition<T>> {
  const shapes = new Map<string, readonly Cube[]>();
  // A test on a variable of which nothing is known, as when it is dead, would only use up depth.
  const cellsFor = (cases: readonly Case<T>[]): readonly Cube[] => {
    const known = variablesOf(cases.flatMap(({ cell, leaf }) => [...cell, ...leaves.describe(leaf).flat()]));
    const isUseful = decisions.map(({ test }) => test.form.variables.every((variable) => known.has(variable)));
    const useful = decisions.filter((_, index) => isUseful[index]);
    return remember(shapes, isUseful.map(Number).join(""), () => cellsOf(useful, [], depth));
  };
  const name = `branch-tree(${leaves.name}${depth === BRANCH_DEPTH ? "" : `, ${depth}`})`;
  return {
    ...partitioned(name, leaves, { cellsFor, isFinite: true }),
    forProgram: (program) => branchTree(fitted(leaves, program), depth, decisionsOf(program)),
  };
}
