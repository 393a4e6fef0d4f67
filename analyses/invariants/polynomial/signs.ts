/**
 * Signs as invariants. Each one rules out cases of the products, and widening tends to lose them among so many cases.
 * The cases also put cut points between a test and the code that relies on it, so the tests are candidates too.
 */
import { distinctBy } from "../../../src/collections.js";
import { above, atLeast, type Constraint } from "../../../src/math/constraint.js";
import { halvesOf } from "../../../src/math/cube.js";
import { Linear } from "../../../src/math/linear.js";
import { shadowOf } from "../../../src/math/projection.js";
import { hasProducts } from "../../../src/program/expansion.js";
import { indexBy, type Node } from "../../../src/program/transition.js";
import { inductivePart, invariantSteps } from "../../termination/invariants.js";
import type { Preparation } from "../../termination/prover.js";

export const signInvariants: Preparation = {
  effort: 300_000,
  propose(problem, { budget }, open) {
    if (!open.some(({ transitions }) => transitions.some(hasProducts))) return [];
    const incoming = indexBy(problem.transitions, "to");
    const candidatesAt = (node: Node): Constraint[] => {
      const signs = node.variables.map(Linear.variable).flatMap((value) => [atLeast(value), above(value)]);
      const tests = distinctBy(incoming(node), ({ from }) => from).flatMap(({ guard }) =>
        halvesOf(shadowOf(guard, (variable) => !node.variables.includes(variable), budget).cube),
      );
      return distinctBy([...signs, ...tests], ({ key }) => key);
    };
    return invariantSteps(problem, inductivePart(problem, candidatesAt, budget), budget);
  },
};
