/** A factor that never rises and is never negative comes to rest. After that, its products are often linear. */
import { atLeast, atMost } from "../../../src/math/constraint.js";
import { and } from "../../../src/math/formula.js";
import { Linear } from "../../../src/math/linear.js";
import { entails, isFeasible } from "../../../src/math/satisfy.js";
import { Expansion } from "../../../src/program/expansion.js";
import { isLocal, nodesOf, valueAfter } from "../../../src/program/transition.js";
import type { Prover } from "../prover.js";
import { rankStep } from "../synthesis.js";

/** Unlike the linear provers, it is content to remove a part of a transition, such as `q >= 1` from `q = q / 4`. */
export const shrinkingFactor: Prover = {
  method: "lexicographic",
  effort: 40_000,
  propose({ transitions }, { budget }) {
    const products = transitions.flatMap((transition) => [...new Expansion(transition, budget).products.values()]);
    const factor = [...new Set(products.flatMap(({ variables }) => variables))].find((variable) => {
      const value = Linear.variable(variable);
      const changing = transitions.filter(({ update }) => update.has(variable));
      return (
        !isLocal(variable) &&
        changing.every((t) =>
          entails(and(t.guard), and([atLeast(value), atMost(valueAfter(t, variable), value)]), budget),
        ) &&
        changing.some((t) => isFeasible([...t.guard, atMost(valueAfter(t, variable), value.shifted(-1))], budget))
      );
    });
    return factor === undefined ? [] : [rankStep("linear", nodesOf(transitions), [() => Linear.variable(factor)])];
  },
};
