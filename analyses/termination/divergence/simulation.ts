/**
 * Finds infinite runs by trying some. When a run settles into repeating its transitions, the lap may have a recurrent
 * set through the current state, and that set is reachable by construction. The stem is then generalised step by step.
 */

import { present, remember } from "../../../src/collections.js";
import type { Cube } from "../../../src/math/constraint.js";
import { substituteCube } from "../../../src/math/cube.js";
import { and, holdsAt } from "../../../src/math/formula.js";
import { Linear } from "../../../src/math/linear.js";
import { caseAround } from "../../../src/math/projection.js";
import { absolute, Rational } from "../../../src/math/rational.js";
import { solutionOf } from "../../../src/math/satisfy.js";
import type { Meter } from "../../../src/math/simplex.js";
import type { Point, Variable } from "../../../src/math/variable.js";
import { instanceAt } from "../../../src/program/instances.js";
import type { Program } from "../../../src/program/program.js";
import { withRoundedInputs } from "../../../src/program/representable.js";
import type { TransitionSystem } from "../../../src/program/system.js";
import {
  hasExactEdges,
  isExact,
  isLocal,
  localsOf,
  type Node,
  pulledBack,
  type Transition,
  valueAfter,
} from "../../../src/program/transition.js";
import { seededRandom } from "../../../src/random.js";
import { acceleratedPredecessors } from "../../regions/acceleration.js";
import { extendedWalk, type Walk } from "../../regions/walks.js";
import { tellingValues } from "../float/stalls.js";
import { recurrentSets } from "./recurrent.js";
import type { DivergingRegion } from "./region.js";

/** `point` holds the state before, and the locals. */
interface Firing {
  readonly origin: Transition;
  /** The origin, or if that is not linear, an instance of it. */
  readonly transition: Transition;
  readonly point: Point;
}

const CHECKPOINTS = [12, 60, 300, 1500];
const MAX_PERIOD = 100;
const MAX_STEM_CUBES = 250;
const LARGEST_VALUE = 1n << 2048n;
const SPREADS = [1, 2, 5, 12, 100];

export class Simulation {
  private readonly below: (limit: number) => number;
  private readonly spread: number;

  /** Runs prefer the `suspects`: transitions that no termination proof has accounted for. */
  constructor(
    private readonly region: DivergingRegion,
    private readonly suspects: ReadonlySet<Transition>,
    seed: number,
    private readonly meter: Meter,
  ) {
    this.below = seededRandom(seed);
    this.spread = present(SPREADS[seed % SPREADS.length]);
  }

  /** Makes one run, and adds to the region what it shows. */
  run({ program, initial, start, entry }: TransitionSystem): void {
    const first = initial[this.below(initial.length)];
    let state = first && isExact(first) ? this.draw(first.guard, [...start.variables, ...localsOf(first)]) : undefined;
    if (first && state) state = this.withTellingInputs(program, first.guard, state);
    const trace: Firing[] = [];
    // A run that keeps to one order of preference is more likely to settle than one that dithers.
    const preference = new Map<Transition, number>();
    const weight = (t: Transition): number =>
      remember(preference, t, () => this.below(100) + (this.suspects.has(t) ? 60 : 0));
    for (let node = entry; state && trace.length <= present(CHECKPOINTS.at(-1)); ) {
      if (CHECKPOINTS.includes(trace.length)) this.closeLoop(trace, node, state);
      if (this.region.cubeHolding(node, state)) {
        this.addStem(trace, node, state);
        return;
      }
      const firing = this.fire(
        this.region.outgoing(node).toSorted((a, b) => weight(b) - weight(a)),
        state,
      );
      if (!firing) return;
      // Now and then a choice changes, or the run would never leave a loop that it may stay in.
      if (this.below(40) === 0) preference.delete(firing.origin);
      trace.push(firing);
      node = firing.transition.to;
      state = new Map(node.variables.map((v) => [v, valueAfter(firing.transition, v).evaluate(firing.point)]));
      if ([...state.values()].some((value) => absolute(value.numerator) + value.denominator > LARGEST_VALUE)) return;
    }
  }

  /** Floating-point inputs are rounded, and half of them move to an extreme value where the guard allows it. */
  private withTellingInputs(program: Program, guard: Cube, drawn: Point): Point {
    let state = withRoundedInputs(program, drawn);
    for (const { variable, format } of program.inputs) {
      if (!format || this.below(2) === 0) continue;
      const values = tellingValues(format);
      const moved = new Map(state).set(variable, present(values[this.below(values.length)]));
      if (holdsAt(and(guard), moved)) state = moved;
    }
    return state;
  }

  private fire(options: readonly Transition[], state: Point): Firing | undefined {
    for (const origin of options.filter(hasExactEdges)) {
      this.meter.spend(1);
      if (!origin.guard.every((c) => c.form.variables.some(isLocal) || c.holdsAt(state))) continue;
      const transition = isExact(origin) ? origin : instanceAt(origin, state, and([]), and([]), this.meter);
      if (!transition) continue;
      const locals = localsOf(transition);
      if (locals.length === 0) return { origin, transition, point: state };
      const known = transition.guard.flatMap(({ form }) => form.variables).filter((v) => !isLocal(v));
      const values = new Map(known.map((v) => [v, Linear.constant(state.get(v) ?? Rational.ZERO)]));
      const chosen = this.draw(substituteCube(transition.guard, values), locals);
      if (chosen) return { origin, transition, point: new Map([...state, ...chosen]) };
    }
    return undefined;
  }

  /** A solution near a random small point. */
  private draw(cube: Cube, variables: readonly Variable[]): Point | undefined {
    const wish = new Map(variables.map((v) => [v, Rational.of(this.below(2 * this.spread + 1) - this.spread)]));
    if (holdsAt(and(cube), wish)) return wish;
    const moved = substituteCube(cube, new Map([...wish].map(([v, value]) => [v, Linear.variable(v).shifted(value)])));
    const offset = solutionOf(and(moved), this.meter);
    return offset && new Map([...wish].map(([v, value]) => [v, value.plus(offset.get(v) ?? Rational.ZERO)]));
  }

  private closeLoop(trace: readonly Firing[], node: Node, state: Point): void {
    const back = (steps: number): Transition | undefined => trace[trace.length - steps]?.origin;
    const repeats = (period: number): boolean =>
      trace.slice(-Math.max(period, trace.length >> 2)).every((_, i) => back(i + 1) === back(i + 1 + period));
    let period = 1;
    while (period <= MAX_PERIOD && !repeats(period)) period++;
    const laps = (period > MAX_PERIOD ? [] : [period, 2 * period]).flatMap((length) => {
      const [origins, instances] = [
        trace.slice(-length).map(({ origin }) => origin),
        trace.slice(-length).map(({ transition }) => transition),
      ];
      return origins.every(isExact) ? [origins] : [origins, instances];
    });
    for (const path of laps) {
      let walk: Walk | undefined;
      for (const transition of path) walk = extendedWalk(walk, transition, this.meter);
      if (walk?.path.length !== path.length || walk.whole.from !== node) continue;
      const [cube] = recurrentSets(walk.whole, this.meter, state);
      if (!cube) continue;
      this.region.addLap(walk, [cube], [], this.meter);
      return;
    }
  }

  private addStem(trace: readonly Firing[], last: Node, lastState: Point): void {
    const { region, meter } = this;
    let target = present(region.cubeHolding(last, lastState));
    let added = 0;
    for (let index = trace.length - 1; index >= 0 && added < MAX_STEM_CUBES; index--) {
      const { transition, point } = present(trace[index]);
      const isCounting = transition.from === transition.to && trace[index - 2]?.transition === transition;
      if (isCounting && !region.cubeHolding(transition.from, point))
        region.add([[transition.from, acceleratedPredecessors(transition, target, meter)]]);
      const known = region.cubeHolding(transition.from, point);
      target =
        known ?? caseAround(and([...transition.guard, pulledBack(and(target), transition)]), isLocal, point, meter);
      if (known) continue;
      region.add([[transition.from, [target]]]);
      added += isCounting ? 2 : 1;
    }
  }
}
