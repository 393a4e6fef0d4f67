/** Sample runs that suggest how fast the steps grow. They prove nothing, and only say where more work would be wasted. */
import { present, range } from "../../src/collections.js";
import type { Budget } from "../../src/engine/budget.js";
import { Rational } from "../../src/math/rational.js";
import { run } from "../../src/program/interpreter.js";
import type { Program } from "../../src/program/program.js";
import { seededRandom } from "../../src/random.js";

const DIRECTIONS = 24;
const SLOPES = [-1, 0, 0, 1, 1, 2];
const SMALL_SCALE = 8;
const HUGE_SCALE = 1_000_000;
/** A run of this many steps from huge inputs is taken to depend on them. */
const LONG_RUN = 600;
const MAX_STEPS = 8000;
/** Doubling the inputs must lengthen a run this much more than a degree less would explain. */
const MARGIN = 1.35;

/** Whether some runs seem to outgrow every polynomial of a lower degree, as their inputs are scaled up. */
export function seemsToReach(program: Program, degree: number, budget: Budget): boolean {
  const below = seededRandom(degree);
  return range(DIRECTIONS).some((attempt) => {
    const slopes = program.inputs.map(() => (attempt === 0 ? 1 : present(SLOPES[below(SLOPES.length)])));
    const stepsAt = (scale: number, maxSteps: number): number => {
      const inputs = program.inputs.map(
        ({ variable }, i) => [variable, Rational.of(scale * present(slopes[i]))] as const,
      );
      return run(program, new Map(inputs), { maxSteps, onStep: () => budget.spend(1) }).steps;
    };
    if (degree === 1) return stepsAt(HUGE_SCALE, LONG_RUN) === LONG_RUN && stepsAt(1, LONG_RUN) < LONG_RUN;
    const shorter = stepsAt(SMALL_SCALE, MAX_STEPS);
    const enough = Math.ceil(MARGIN * 2 ** (degree - 1) * Math.max(shorter, SMALL_SCALE));
    return enough <= MAX_STEPS && stepsAt(2 * SMALL_SCALE, enough) === enough;
  });
}
