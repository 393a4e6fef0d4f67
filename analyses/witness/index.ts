/** From the failing side of a checked certificate to one run that a person can follow. */

import { present } from "../../src/collections.js";
import { Budget } from "../../src/engine/budget.js";
import { and, type Formula } from "../../src/math/formula.js";
import { Rational } from "../../src/math/rational.js";
import type { Meter } from "../../src/math/simplex.js";
import type { Point } from "../../src/math/variable.js";
import { type Chooser, type Guide, run } from "../../src/program/interpreter.js";
import { representableSolution } from "../../src/program/representable.js";
import type { TransitionSystem } from "../../src/program/system.js";
import type { Certificate } from "../../src/proof/certificate.js";
import type { NodeSet } from "../../src/proof/claims.js";
import { nodeSet } from "../../src/proof/temporal.js";
import { cycleIn, hasLargeValue, type Stretch, stretchOf, type Watched } from "./legs.js";
import { type Ending, refutationOf } from "./refutation.js";
import { pinnedTo, smallSolution } from "./small.js";
import { steering } from "./steering.js";

export interface Witness {
  readonly inputs: Point;
  /** How the run begins, if the claim is about one run. */
  readonly stem?: Stretch;
  /** What follows the stem again and again, if that was proved. */
  readonly cycle?: Stretch;
  /** For `ctl`: where the stem leads, and what is true there. */
  readonly ending?: Ending;
}

const WATCHED_LEGS = 120;
/** The guide cannot stop a run within a recursive call that it skips. */
const WATCHED_STEPS = 20_000;
const LONGEST_PERIOD = 12;
const UNITS_PER_TASK = 100_000;

/** Small inputs that satisfy the condition and agree with those that are given. */
export function inputsSatisfying(
  { program }: TransitionSystem,
  when: Formula,
  given: Point = new Map(),
  meter?: Meter,
): Point | undefined {
  const variables = program.inputs.map(({ variable }) => variable);
  const solution = representableSolution(program, and([when, pinnedTo(given)]), (formula) =>
    smallSolution(formula, variables, meter),
  );
  return solution && new Map(variables.map((variable) => [variable, solution.get(variable) ?? Rational.ZERO]));
}

/** The first legs of the steered run, each of them run to its end. */
function watch(system: TransitionSystem, region: NodeSet, inputs: Point): Watched[] {
  const legs: Watched[] = [];
  Budget.lasting().attempt(UNITS_PER_TASK, (meter) => {
    const steer = steering(system, [region], { meter, onLeg: (leg) => legs.push({ ...leg, choices: [] }) });
    const guide: Guide = (now) => {
      const move = legs.length > WATCHED_LEGS || hasLargeValue(now.state) ? undefined : steer(now);
      // Using up the share is what stops the run.
      if (!move) meter.spend(UNITS_PER_TASK + 1);
      return move;
    };
    const choose: Chooser = ({ advised = Rational.ZERO }) => {
      present(legs.at(-1)).choices.push(advised);
      return advised;
    };
    run(system.program, inputs, { guide, choose, maxSteps: WATCHED_STEPS });
  });
  return legs.slice(0, -1);
}

function lassoOf(legs: readonly Watched[], region: NodeSet): Pick<Witness, "stem" | "cycle"> {
  const found = cycleIn(legs, LONGEST_PERIOD, region);
  if (!found) return { stem: stretchOf(legs) };
  const { start, period } = found;
  return { stem: stretchOf(legs.slice(0, start)), cycle: stretchOf(legs.slice(start, start + period)) };
}

/** Its work is bounded, and draws on no budget of the analysis. What does not fit is left out. */
export function witnessOf(system: TransitionSystem, certificate: Certificate): Witness | undefined {
  const when = certificate.fails?.when;
  const inputs =
    when && Budget.lasting().attempt(UNITS_PER_TASK, (meter) => inputsSatisfying(system, when, undefined, meter));
  if (!inputs) return undefined;
  if (certificate.claim !== "termination") {
    const found = certificate.claim === "ctl" ? refutationOf(system, certificate, inputs) : undefined;
    if (!found) return { inputs };
    return { inputs, stem: stretchOf(found.stem), cycle: found.cycle && stretchOf(found.cycle), ending: found.ending };
  }
  const region = nodeSet(present(certificate.fails).recurrent);
  return { inputs, ...lassoOf(watch(system, region, inputs), region) };
}
