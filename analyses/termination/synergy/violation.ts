/** Counterexamples to guesses. One that misses by a hair moves the next guess by a hair, so wide misses are preferred. */
import { atLeast } from "../../../src/math/constraint.js";
import { and, type Formula, implicantAt, not } from "../../../src/math/formula.js";
import type { Outcome } from "../../../src/math/integer.js";
import { solutionOf } from "../../../src/math/satisfy.js";
import type { Transition } from "../../../src/program/transition.js";
import type { Judge } from "../../../src/proof/judge.js";
import { pinOf } from "../runs.js";

const MARGINS = [1024, 128, 16, 4];

/** A firing that meets the premise and not the conclusion. If Z3 cannot tell, one that the linear facts allow. */
export function violation(
  judge: Judge,
  { guard, operations }: Transition,
  premise: Formula,
  conclusion: Formula,
): Outcome {
  const claim = { name: "the guess is right", premise: and([premise, ...guard]), conclusion };
  const isLinear = operations.length === 0;
  const exact = judge.counterexampleTo({ ...claim, operations });
  const first = exact === "undecided" && !isLinear ? judge.counterexampleTo(claim) : exact;
  if (typeof first === "string") return first;

  // Operations keep their operands and results, and so stay true.
  const fixed = operations.flatMap(({ result, left, right }) => [result, ...left.variables, ...right.variables]);
  const misses = implicantAt(not(conclusion), first);
  const demands = [claim.premise, ...misses, ...fixed.map((variable) => pinOf(variable, first))];
  let point = first;
  for (const { form } of misses) {
    for (const wider of MARGINS.map((margin) => atLeast(form.shifted(-margin)))) {
      const further = wider.holdsAt(point) ? point : solutionOf(and([...demands, wider]), judge.meter);
      if (!further) continue;
      point = further;
      demands.push(wider);
      break;
    }
  }
  return point;
}
