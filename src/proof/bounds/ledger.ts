/**
 * The rules for bounds. Counts of firings and sizes of values are derived from each other in turn (Brockschmidt, Emmes,
 * Falke, Fuhs and Giesl, "Analyzing Runtime and Size Complexity of Integer Programs", 2016). The *height* of a measure
 * in a state is the greatest of 0 and its forms at that node. docs/certificates.md states each rule.
 */
import { groupBy, present } from "../../collections.js";
import { atMost, Constraint } from "../../math/constraint.js";
import { and, type Formula, or } from "../../math/formula.js";
import { Linear } from "../../math/linear.js";
import { Polynomial } from "../../math/polynomial.js";
import { entails } from "../../math/satisfy.js";
import type { TransitionSystem } from "../../program/system.js";
import { type Node, nodesOf, type Transition } from "../../program/transition.js";
import type { NodeName } from "../certificate.js";
import { type Judge, pathName } from "../judge.js";
import type { Problem } from "../problem.js";
import type { Measure } from "./certificate.js";
import { Counts } from "./counts.js";
import { type Estimate, Sizes } from "./sizes.js";
import { type Law, lawOf } from "./stretches.js";

/** What a measure shows. */
export interface Yield extends Estimate {
  /** The transitions whose firings it bounds, among those that had no bound. A size has none. */
  readonly counted: readonly Transition[];
}

/** A firing raises a height by at most the bound, or, if it resets the height, to at most the bound. */
interface Rise extends Estimate {
  readonly transition: Transition;
  readonly resets: boolean;
}

const before = ({ forms }: Measure, { from }: Transition): readonly Linear[] => forms.get(from.name) ?? [];
const after = ({ forms }: Measure, { to, update }: Transition): Linear[] =>
  (forms.get(to.name) ?? []).map((form) => form.substitute(update));
const costsOf = (rises: readonly Rise[]): [Transition, Polynomial][] =>
  rises.map(({ transition, bound }) => [transition, bound]);

export class Ledger {
  readonly counts: Counts;
  readonly sizes: Sizes;
  private readonly named: ReadonlyMap<NodeName, readonly Node[]>;
  private readonly entries: ReadonlySet<Transition>;

  constructor(
    { start, program }: TransitionSystem,
    problem: Problem,
    private readonly judge: Judge,
  ) {
    this.counts = new Counts(problem);
    this.sizes = new Sizes(
      start,
      program.inputs.map(({ variable }) => variable),
      judge,
    );
    const nodes = nodesOf([...problem.entries, ...problem.transitions]).filter((node) => node !== start);
    this.named = groupBy(nodes, ({ name }) => name);
    this.entries = new Set(problem.entries);
  }

  /** What a measure shows, or else a transition whose effect on it has no bound. It records nothing. */
  weigh(measure: Measure): Yield | { readonly obstacle: Transition } {
    const arriving = this.nodesOf(measure).flatMap(this.counts.incoming);
    const counted: Transition[] = [];
    const rises: Rise[] = [];
    for (const transition of arriving) {
      const isOpen = !this.counts.of(transition);
      if (measure.rule !== "size" && isOpen && this.lowers(measure, transition)) counted.push(transition);
      else {
        const found = this.risesOn(measure, transition);
        if (!found) return { obstacle: transition };
        rises.push(...found);
      }
    }
    return { counted, bound: this.boundFrom(measure, rises), grounds: rises.flatMap(({ grounds }) => grounds) };
  }

  /** Records what `weigh` gave. */
  record(measure: Measure, { counted, bound }: Yield): void {
    if (measure.rule !== "size") this.counts.record(counted, bound);
    else
      for (const node of this.nodesOf(measure))
        for (const form of present(measure.forms.get(node.name)))
          this.sizes.record(node, { form, bound, grounds: [measure] });
  }

  private nodesOf({ forms }: Measure): Node[] {
    return [...forms.keys()].flatMap((name) => this.named.get(name) ?? []);
  }

  private boundFrom(measure: Measure, rises: readonly Rise[]): Polynomial {
    const law = lawOf(measure);
    if (law) {
      // The first rise of a reset only marks it. The others are those of its stakes.
      const resets = [...groupBy(rises, ({ transition }) => transition)];
      return this.counts.total(resets.map(([t, [, ...stakes]]) => [t, law.length(stakes.map(({ bound }) => bound))]));
    }
    if (measure.rule === "potential") return this.counts.total(costsOf(rises));
    const highestReset = Polynomial.envelope(rises.flatMap(({ resets, bound }) => (resets ? [bound] : [])));
    return highestReset.plus(this.counts.total(costsOf(rises.filter(({ resets }) => !resets))));
  }

  private shows(transition: Transition, what: string, conclusion: Formula): boolean {
    if (conclusion === Constraint.TRUE) return true;
    const premise = and(transition.guard);
    if (!entails(premise, conclusion, this.judge.meter)) return false;
    this.judge.require({ name: `${pathName(transition)} ${what}`, premise, conclusion });
    return true;
  }

  private lowers(measure: Measure, transition: Transition): boolean {
    const [old, next] = [before(measure, transition), after(measure, transition)];
    const law = lawOf(measure);
    if (law)
      return fits(law, old, next) && this.shows(transition, `advances the ${measure.rule}`, law.advances(old, next));
    const fallsFrom = (form: Linear): Formula =>
      and([Linear.ZERO, ...next].map((value) => atMost(value, form.shifted(-1))));
    return this.shows(transition, "lowers the potential", or(old.map(fallsFrom)));
  }

  /** Covers every way in which a firing raises the measure, unless one has no bound. */
  private risesOn(measure: Measure, transition: Transition): Rise[] | undefined {
    const isEntry = this.entries.has(transition);
    const [old, next] = [isEntry ? [] : before(measure, transition), after(measure, transition)];
    const law = lawOf(measure);
    if (law) {
      if (fits(law, old, next) && this.shows(transition, `keeps to the ${measure.rule}`, law.keeps(old, next)))
        return [];
      return everyOf([Linear.ZERO, ...law.stakes(next)], (value) => this.leastRise(measure, transition, [], value));
    }
    const staysLow = (value: Linear): Formula => or([Linear.ZERO, ...old].map((form) => atMost(value, form)));
    return everyOf(
      next.filter((value) => !this.shows(transition, `does not raise the ${measure.rule}`, staysLow(value))),
      (value) => this.leastRise(measure, transition, old, value),
    );
  }

  /** Bounds a new value outright, or by how far it lies above an old one: whichever adds the lower degree. */
  private leastRise(
    { rule }: Measure,
    transition: Transition,
    old: readonly Linear[],
    value: Linear,
  ): Rise | undefined {
    const count = this.counts.of(transition);
    const rise = (form: Linear, resets: boolean): Rise[] => {
      const estimate = count || (resets && rule === "size") ? this.sizes.ceiling(transition, form) : undefined;
      return estimate ? [{ ...estimate, transition, resets }] : [];
    };
    const degreeOf = ({ bound, resets }: Rise): number =>
      bound.degree + (resets && rule === "size" ? 0 : present(count).degree);
    const rises = [...rise(value, true), ...old.flatMap((form) => rise(value.minus(form), false))];
    return rises.sort((a, b) => degreeOf(a) - degreeOf(b))[0];
  }
}

const fits = ({ width }: Law, ...ends: (readonly Linear[])[]): boolean => ends.every(({ length }) => length === width);

function everyOf(values: readonly Linear[], riseOf: (value: Linear) => Rise | undefined): Rise[] | undefined {
  const rises: Rise[] = [];
  for (const value of values) {
    const rise = riseOf(value);
    if (!rise) return undefined;
    rises.push(rise);
  }
  return rises;
}
