/**
 * Constraint trees as the disjunctive refinement of a domain (Urban and Miné, "A Decision Tree Abstract Domain for
 * Proving Conditional Termination", 2014, Remarks 1 and 5). A join tests the constraints that tell its operands apart,
 * and widening keeps the tests of its left operand.
 *
 * The paper's leaves are 0 and 1. Here they come from the domain, so that a path need not spell out all that holds.
 */
import { distinctBy } from "../../src/collections.js";
import { fitted, type NumericDomain } from "../../src/engine/lattice.js";
import type { Constraint, Cube } from "../../src/math/constraint.js";
import { halvesOf, tidy } from "../../src/math/cube.js";
import { type Partition, partitioned, partOf } from "./partition.js";

export const CONSTRAINT_DEPTH = 3;

const sidesOf = (test: Constraint): Constraint[] => [test, ...test.negations()];

/** No path makes more than `depth` tests. What is still apart below that is joined. */
export function constraintTree<T>(
  leaves: NumericDomain<T>,
  depth: number = CONSTRAINT_DEPTH,
): NumericDomain<Partition<T>> {
  const within = (values: readonly T[], cell: Cube): T[] =>
    values.map((leaf) => partOf(leaves, { cell, leaf })).filter((part) => !leaves.isBottom(part));

  /** The test that cuts the fewest values in two, then splits them most evenly. Their order plays no part. */
  function bestTest(values: readonly T[]): Constraint | undefined {
    const stated = halvesOf(values.flatMap((value) => leaves.describe(value).flat()));
    const binary = stated.filter((test) => (test.isConvex || test.modulus === 2n) && leaves.expresses(test));
    return distinctBy(binary, ({ key }) => key)
      .map((test) => {
        const [yes = 0, no = 0] = sidesOf(test).map((side) => within(values, [side]).length);
        return { test, pieces: yes + no, fewest: Math.min(yes, no), size: test.form.terms.length };
      })
      .filter(({ fewest }) => fewest > 0 && fewest < values.length)
      .sort(
        (a, b) => a.pieces - b.pieces || b.fewest - a.fewest || a.size - b.size || (a.test.key < b.test.key ? -1 : 1),
      )[0]?.test;
  }

  function cellsOf(values: readonly T[], cell: Cube, left: number): Cube[] {
    if (left === 0) return [cell];
    const parts = within(values, cell);
    const isOneValue = parts.some((outer) => parts.every((inner) => leaves.leq(inner, outer)));
    const test = isOneValue ? undefined : bestTest(parts);
    return test ? sidesOf(test).flatMap((side) => cellsOf(parts, tidy([...cell, side]), left - 1)) : [cell];
  }

  const name = `constraint-tree(${leaves.name}${depth === CONSTRAINT_DEPTH ? "" : `, ${depth}`})`;
  return {
    ...partitioned(name, leaves, {
      cellsFor: (cases) =>
        cellsOf(
          cases.map((one) => partOf(leaves, one)),
          [],
          depth,
        ),
      isFinite: false,
    }),
    forProgram: (program) => constraintTree(fitted(leaves, program), depth),
  };
}
