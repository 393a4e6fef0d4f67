/**
 * The search for measures. It takes the strongly connected components in order, and within each it finds all counts and
 * sizes of degree 0, then all of degree 1, and so on. A bound rests only on bounds of no higher degree, so the first one
 * that a transition gets is the lowest that these measures can give.
 */
import { present, remember } from "../../src/collections.js";
import type { Budget } from "../../src/engine/budget.js";
import { reachable } from "../../src/engine/order.js";
import type { TransitionSystem } from "../../src/program/system.js";
import { componentsOf, cyclesOf, indexBy, type Node, nodesOf, type Transition } from "../../src/program/transition.js";
import type { Measure } from "../../src/proof/bounds/certificate.js";
import { Ledger } from "../../src/proof/bounds/ledger.js";
import { Judge } from "../../src/proof/judge.js";
import type { Problem } from "../../src/proof/problem.js";
import { type Counted, imageFor } from "./counting.js";
import { orbitOf, sizeOf, type Value, valueCycles } from "./flows.js";
import {
  lowerable,
  phasesFor,
  potentialFor,
  raceFor,
  ratesIn,
  type Scope,
  type Setting,
  scopesAround,
  sizeCovering,
} from "./potentials.js";

export interface Goal {
  readonly maxDegree: number;
  /** Whether to try the costly measures too: nested functions, races, images, and sizes of sums of variables. */
  readonly thorough: boolean;
}

export interface Outcome {
  readonly measures: readonly Measure[];
  /** The first loop that has no bound within the goal, with all of its transitions. It is empty on success. */
  readonly unbounded: readonly Transition[];
}

const PROGRAM_UNITS = 400_000;
const IMAGE_UNITS = 30_000;
const PHASE_DEPTHS = [2, 3, 4];
/** Beyond depth 2, a nested function is sought for single transitions only in loops of up to this many. */
const FEW_TRANSITIONS = 4;

/** The ledger asks the judge only for what it has just worked out, and the finished proof is checked in any case. */
export class Lenient extends Judge {
  override require(): void {}
}

/** The measures, in order, without the sizes on which no count rests. */
export function neededAmong(grounds: ReadonlyMap<Measure, readonly Measure[]>): Measure[] {
  const all = [...grounds.keys()];
  const counting = all.filter(({ rule }) => rule !== "size");
  const needed = reachable(counting, (measure) => [...present(grounds.get(measure))]);
  return all.filter((measure) => needed.has(measure));
}

class Search {
  private readonly ledger: Ledger;
  private readonly grounds = new Map<Measure, readonly Measure[]>();
  private readonly images = new Map<string, Counted | undefined>();
  private readonly outgoing: (node: Node) => readonly Transition[];

  constructor(
    system: TransitionSystem,
    private readonly problem: Problem,
    private readonly goal: Goal,
    private readonly budget: Budget,
  ) {
    this.ledger = new Ledger(system, problem, new Lenient(budget));
    this.outgoing = indexBy(problem.transitions, "from");
  }

  run(): Outcome {
    const { counts } = this.ledger;
    const beforeLoops = reachable(nodesOf(counts.open), (node) => counts.incoming(node).map(({ from }) => from));
    for (const nodes of componentsOf(this.problem.transitions)) {
      if (!beforeLoops.has(present(nodes[0]))) continue;
      const inside = new Set(nodes);
      const leaving = nodes.flatMap(this.outgoing);
      const loop = leaving.filter(({ to }) => inside.has(to));
      const readers = leaving.filter(({ to }) => beforeLoops.has(to));
      if (!this.settle(nodes, loop, readers)) return { measures: [], unbounded: loop };
    }
    return { measures: neededAmong(this.grounds), unbounded: [] };
  }

  /** Bounds the transitions of one component, and its values as far as its own loops or later ones may need them. */
  private settle(nodes: readonly Node[], loop: readonly Transition[], readers: readonly Transition[]): boolean {
    const { counts } = this.ledger;
    const open = (): Transition[] => loop.filter((transition) => !counts.of(transition));
    const isDone = (): boolean => readers.length === loop.length && open().length === 0;
    let pending = valueCycles(nodes, loop);
    for (let degree = 0; degree <= Math.min(this.goal.maxDegree, this.reach(nodes)); degree++) {
      const setting = { ledger: this.ledger, degree, meter: this.budget };
      const covered = new Set<Value>();
      const boundSizes = (): boolean => {
        const before = pending.length;
        pending = pending.filter((values) => !this.bySize(values, loop, degree));
        return pending.length < before;
      };
      const boundCounts = (): boolean => cyclesOf(open()).some((core) => this.byPotential(core, loop, setting));
      const tryHarder = (): boolean =>
        cyclesOf(open()).some((core) => this.byRace(core, loop, setting) || this.byPhases(core, loop, setting)) ||
        (degree > 0 && loop.length > 0 && this.coverSome(pending.flat(), covered, loop, readers, setting)) ||
        cyclesOf(open()).some((core) => this.byImage(core, loop, setting));
      while (!isDone() && (boundSizes() || boundCounts() || (this.goal.thorough && tryHarder())));
      if (isDone() || (open().length === 0 && pending.length === 0)) break;
    }
    return open().length === 0;
  }

  /** The highest degree that one more measure can have: that of a count times that of a size. */
  private reach(nodes: readonly Node[]): number {
    const { counts, sizes } = this.ledger;
    const degrees = nodes.flatMap(counts.incoming).map((transition) => {
      const facts = sizes.factsOn(transition);
      return (counts.of(transition)?.degree ?? 0) + Math.max(0, ...facts.map(({ bound }) => bound.degree));
    });
    return Math.max(...degrees);
  }

  private accept(measure: Measure | undefined, degree: number): boolean {
    if (!measure) return false;
    const found = this.ledger.weigh(measure);
    if ("obstacle" in found || found.bound.degree > degree) return false;
    if (measure.rule !== "size" && found.counted.length === 0) return false;
    this.ledger.record(measure, found);
    this.grounds.set(measure, found.grounds);
    return true;
  }

  private within<T>(setting: Setting, task: (share: Setting) => T): T | undefined {
    return this.budget.attempt(PROGRAM_UNITS, (meter) => task({ ...setting, meter }));
  }

  private proposes(setting: Setting, find: (share: Setting) => Measure | undefined): boolean {
    return this.accept(this.within(setting, find), setting.degree);
  }

  private bySize(values: readonly Value[], loop: readonly Transition[], degree: number): boolean {
    if (this.accept(sizeOf(values), degree)) return true;
    const orbit = this.goal.thorough && values.length > 1 ? orbitOf(values, loop) : undefined;
    return this.accept(orbit && sizeOf(orbit), degree);
  }

  private byRace(core: readonly Transition[], loop: readonly Transition[], setting: Setting): boolean {
    return ratesIn(core).some((rates) =>
      scopesAround(core, loop, setting).some((scope) =>
        core.some((target) => this.proposes(setting, (share) => raceFor(target, rates, scope, share))),
      ),
    );
  }

  private byPotential(core: readonly Transition[], loop: readonly Transition[], setting: Setting): boolean {
    return scopesAround(core, loop, setting).some((scope) => {
      const candidates = core.length === 1 ? core : (this.within(setting, (s) => lowerable(core, scope, s)) ?? []);
      return togetherThenAlone(candidates).some((targets) =>
        this.proposes(setting, (share) => potentialFor(targets, scope, share)),
      );
    });
  }

  private byPhases(core: readonly Transition[], loop: readonly Transition[], setting: Setting): boolean {
    const scope = present(scopesAround(core, loop, setting)[0]);
    return PHASE_DEPTHS.some((depth) =>
      (depth > 2 && core.length > FEW_TRANSITIONS ? [core] : togetherThenAlone(core)).some((targets) =>
        this.proposes(setting, (share) => phasesFor(targets, depth, scope, share)),
      ),
    );
  }

  /** The scope is the whole loop, so the image rests on earlier components alone, and one search serves all degrees. */
  private byImage(core: readonly Transition[], loop: readonly Transition[], setting: Setting): boolean {
    if (setting.degree === 0) return false;
    const found = remember(this.images, core.map((t) => this.problem.transitions.indexOf(t)).join(), () => {
      const generous = { ...setting, degree: this.goal.maxDegree };
      return this.budget.attempt(IMAGE_UNITS, (meter) =>
        imageFor(core, wholeOf(loop, setting), { ...generous, meter }),
      );
    });
    return found !== undefined && found.bound.degree <= setting.degree && this.accept(found.image, setting.degree);
  }

  /** Bounds, by way of a sum, one of the values that have no bound of their own. */
  private coverSome(
    values: readonly Value[],
    covered: Set<Value>,
    loop: readonly Transition[],
    readers: readonly Transition[],
    setting: Setting,
  ): boolean {
    const scope = wholeOf(loop, setting);
    const isKnown = ({ form }: Value, reader: Transition): boolean =>
      (this.ledger.sizes.ceiling(reader, form)?.bound.degree ?? Number.POSITIVE_INFINITY) <= setting.degree;
    return values.some((value) => {
      if (covered.has(value)) return false;
      const lacking = readers.filter((t) => t.from === value.node && this.ledger.counts.of(t) && !isKnown(value, t));
      if (lacking.length === 0) return false;
      covered.add(value);
      return this.proposes(setting, (share) => sizeCovering(value.form, lacking, scope, share));
    });
  }
}

const wholeOf = (loop: readonly Transition[], setting: Setting): Scope =>
  present(scopesAround(loop, loop, setting).find(({ carrying }) => carrying.length === loop.length));

function togetherThenAlone(transitions: readonly Transition[]): (readonly Transition[])[] {
  const alone = transitions.map((transition) => [transition]);
  return transitions.length > 1 ? [transitions, ...alone] : alone;
}

export const findMeasures = (system: TransitionSystem, problem: Problem, goal: Goal, budget: Budget): Outcome =>
  new Search(system, problem, goal, budget).run();
