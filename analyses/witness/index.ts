/** From the failing side of a checked certificate to one run that a person can follow. */
import { present, range } from "../../src/collections.js";
import { Budget } from "../../src/engine/budget.js";
import { and, type Formula } from "../../src/math/formula.js";
import { absolute, Rational } from "../../src/math/rational.js";
import type { Meter } from "../../src/math/simplex.js";
import type { Point } from "../../src/math/variable.js";
import { type Chooser, type Guide, run } from "../../src/program/interpreter.js";
import type { TransitionSystem } from "../../src/program/system.js";
import type { Certificate } from "../../src/proof/certificate.js";
import type { NodeSet } from "../../src/proof/claims.js";
import { nodeSet } from "../../src/proof/temporal.js";
import { repeatsForever } from "./period.js";
import { pinnedTo, smallSolution } from "./small.js";
import { type Leg, steering } from "./steering.js";

export interface Stretch {
  /** The source lines passed, in order. */
  readonly lines: readonly number[];
  /** In the order in which the interpreter asks for them. */
  readonly choices: readonly Rational[];
}

export interface Witness {
  readonly inputs: Point;
  /** How the run begins, if the claim is about one run. */
  readonly stem?: Stretch;
  /** What follows the stem again and again, if that was proved. */
  readonly cycle?: Stretch;
}

const WATCHED_LEGS = 120;
const LONGEST_PERIOD = 12;
const LARGEST_VALUE = 1n << 256n;
const UNITS_PER_TASK = 100_000;
const UNITS_PER_CYCLE = 20_000;

/** Small inputs that satisfy the condition and agree with those that are given. */
export function inputsSatisfying(
  { program }: TransitionSystem,
  when: Formula,
  given: Point = new Map(),
  meter?: Meter,
): Point | undefined {
  const variables = program.inputs.map(({ variable }) => variable);
  const solution = smallSolution(and([when, pinnedTo(given)]), variables, meter);
  return solution && new Map(variables.map((variable) => [variable, solution.get(variable) ?? Rational.ZERO]));
}

interface Watched extends Leg {
  readonly choices: Rational[];
}

const isLarge = ({ numerator, denominator }: Rational): boolean => absolute(numerator) * denominator > LARGEST_VALUE;

/** The first legs of the steered run, each of them run to its end. */
function watch(system: TransitionSystem, region: NodeSet, inputs: Point): Watched[] {
  const legs: Watched[] = [];
  Budget.lasting().attempt(UNITS_PER_TASK, (meter) => {
    const steer = steering(system, [region], { meter, onLeg: (leg) => legs.push({ ...leg, choices: [] }) });
    const guide: Guide = (now) => {
      const move = legs.length > WATCHED_LEGS || [...now.state.values()].some(isLarge) ? undefined : steer(now);
      // Using up the share is what stops the run.
      if (!move) meter.spend(UNITS_PER_TASK + 1);
      return move;
    };
    const choose: Chooser = ({ advised = Rational.ZERO }) => {
      present(legs.at(-1)).choices.push(advised);
      return advised;
    };
    run(system.program, inputs, { guide, choose, maxSteps: Number.POSITIVE_INFINITY });
  });
  return legs.slice(0, -1);
}

function stretchOf(legs: readonly Watched[]): Stretch {
  const lines = legs.flatMap(({ moves }) => moves.map(({ edge }) => edge.position.line));
  return {
    lines: lines.filter((line, index) => line !== lines[index - 1]),
    choices: legs.flatMap(({ choices }) => choices),
  };
}

const areAlike = (a: Watched, b: Watched): boolean =>
  a.transition === b.transition && a.choices.join() === b.choices.join();

function lassoOf(legs: readonly Watched[], region: NodeSet): Pick<Witness, "stem" | "cycle"> {
  for (const period of range(LONGEST_PERIOD).map((index) => index + 1)) {
    const breaksPattern = (leg: Watched, index: number): boolean => !areAlike(leg, legs[index + period] ?? leg);
    const start = legs.findLastIndex(breaksPattern) + 1;
    if (legs.length - start < 3 * period) continue;
    // The last turn has had the most time to settle.
    const last = legs.slice(-period);
    const around = region(present(last[0]).transition.from);
    if (Budget.lasting().attempt(UNITS_PER_CYCLE, (meter) => repeatsForever(last, around, meter)))
      return { stem: stretchOf(legs.slice(0, start)), cycle: stretchOf(legs.slice(start, start + period)) };
  }
  return { stem: stretchOf(legs) };
}

/** Its work is bounded, and draws on no budget of the analysis. What does not fit is left out. */
export function witnessOf(system: TransitionSystem, certificate: Certificate): Witness | undefined {
  const when = certificate.fails?.when;
  const inputs =
    when && Budget.lasting().attempt(UNITS_PER_TASK, (meter) => inputsSatisfying(system, when, undefined, meter));
  if (!inputs) return undefined;
  if (certificate.claim !== "termination") return { inputs };
  const region = nodeSet(present(certificate.fails).recurrent);
  return { inputs, ...lassoOf(watch(system, region, inputs), region) };
}
