/**
 * Linear programs that find measures of a given degree. A transition without a bound must not raise the measure. One
 * that fires `O(n^k)` times may raise it by, or reset it to, a value of size `O(n^(degree - k))`. With no such raise
 * this is a component of a ranking by Alias, Darte, Feautrier and Gonnord (2010); with resets it is a nested loop's
 * bound; with increments it is the potential method of amortised analysis.
 */

import { distinctBy, present, range } from "../../src/collections.js";
import { reachable } from "../../src/engine/order.js";
import { atLeast, atMost } from "../../src/math/constraint.js";
import { Template } from "../../src/math/farkas.js";
import { variablesOf } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { Rational } from "../../src/math/rational.js";
import type { Meter } from "../../src/math/simplex.js";
import type { Point, Variable } from "../../src/math/variable.js";
import { type Node, nodesOf, type Transition } from "../../src/program/transition.js";
import type { Measure, Race } from "../../src/proof/bounds/certificate.js";
import type { Ledger } from "../../src/proof/bounds/ledger.js";
import { requireNested } from "../termination/linear.js";
import { type PerNode, Synthesis } from "../termination/synthesis.js";

/** The nodes at which a measure has forms. Each transition into them either carries its value along or resets it. */
export interface Scope {
  readonly nodes: readonly Node[];
  readonly carrying: readonly Transition[];
  readonly resetting: readonly Transition[];
}

/** What all the linear programs of one attempt share. */
export interface Setting {
  readonly ledger: Ledger;
  readonly degree: number;
  readonly meter: Meter;
}

/** Scopes around some transitions of a loop, the narrowest first. Whether a firing resets is a choice that no LP can make. */
export function scopesAround(core: readonly Transition[], loop: readonly Transition[], setting: Setting): Scope[] {
  const { counts } = setting.ledger;
  const inner = new Set(loop);
  const tested = variablesOf(core.flatMap(({ guard }) => guard));
  const overwrites = ({ update }: Transition): boolean =>
    [...update].some(([variable, value]) => tested.has(variable) && !value.mentions(variable));
  const rarerThan =
    (degree: number) =>
    (transition: Transition): boolean =>
      present(counts.of(transition)).degree < degree;
  const policies = [
    ...range(setting.degree + 2)
      .reverse()
      .map(rarerThan),
    overwrites,
  ];
  const scopes = policies.map((resets): Scope => {
    const carries = (t: Transition): boolean => inner.has(t) && !(counts.of(t) && resets(t));
    const sources = (node: Node): Node[] => counts.incoming(node).flatMap((t) => (carries(t) ? [t.from] : []));
    const nodes = [...reachable(nodesOf(core), sources)];
    const arriving = nodes.flatMap(counts.incoming);
    return { nodes, carrying: arriving.filter(carries), resetting: arriving.filter((t) => !carries(t)) };
  });
  return distinctBy(scopes, ({ carrying }) => carrying.map((transition) => loop.indexOf(transition)).join());
}

/** Unknown functions on a scope, within the degree. */
export class Unknowns {
  readonly synthesis: Synthesis;
  private readonly weights: Linear[] = [];

  constructor(
    private readonly scope: Scope,
    private readonly setting: Setting,
    variablesAt?: PerNode<readonly Variable[]>,
  ) {
    this.synthesis = new Synthesis(scope.carrying, setting.meter, scope.nodes, variablesAt);
  }

  /** A function whose resets are within the degree. Those of a size do not add up, so their number does not matter. */
  function(rule: Measure["rule"]): PerNode<Template> {
    const f = this.synthesis.unknownFunction();
    for (const t of this.scope.resetting)
      this.synthesis.requireOn(t, this.allowance(t, rule !== "size").minus(f(t.to).substitute(t.update)));
    return f;
  }

  /** Requires that a firing raises the function by no more than the degree allows. */
  restrain(f: PerNode<Template>, transition: Transition): void {
    this.synthesis.requireOn(transition, Synthesis.drop(f, transition).plus(this.allowance(transition, true)));
  }

  /** How much the resets and raises draw on sizes that grow with the inputs. */
  get growth(): Linear {
    return Linear.sum(this.weights);
  }

  solve(functions: readonly PerNode<Template>[]): Measure["forms"] | undefined {
    const solution = this.synthesis.solve([this.growth]);
    const formsAt = (node: Node, point: Point): Linear[] => functions.map((f) => f(node).instance(point));
    return solution && new Map(this.scope.nodes.map((node) => [node.name, formsAt(node, solution)]));
  }

  private allowance(transition: Transition, addsUp: boolean): Template {
    const { ledger, degree } = this.setting;
    const count = ledger.counts.of(transition);
    if (addsUp && !count) return Template.of(Linear.ZERO);
    const room = degree - (addsUp ? present(count).degree : 0);
    const { problem } = this.synthesis;
    let sum = Template.of(Linear.ONE, problem.nonNegativeUnknown());
    for (const { form, bound } of ledger.sizes.factsOn(transition)) {
      if (bound.degree > room) continue;
      const weight = problem.nonNegativeUnknown();
      if (bound.degree > 0) this.weights.push(weight);
      sum = sum.plus(Template.of(form, weight));
    }
    return sum;
  }
}

/** The candidates that some potential lowers, whether or not it is positive there. One LP thus rules out many. */
export function lowerable(candidates: readonly Transition[], scope: Scope, setting: Setting): Transition[] {
  const unknowns = new Unknowns(scope, setting);
  const { problem } = unknowns.synthesis;
  const f = unknowns.function("potential");
  for (const transition of scope.carrying) if (!candidates.includes(transition)) unknowns.restrain(f, transition);
  const gains = candidates.map((transition) => {
    const gain = problem.nonNegativeUnknown();
    problem.require(atMost(gain, Linear.ONE));
    unknowns.synthesis.requireOn(transition, Synthesis.drop(f, transition).shifted(gain.negated()));
    return gain;
  });
  problem.require(atLeast(Linear.sum(gains), Linear.ONE));
  const solution = problem.solve([Linear.sum(gains).negated()]);
  return solution ? candidates.filter((_, index) => present(gains[index]).evaluate(solution).sign > 0) : [];
}

export function potentialFor(targets: readonly Transition[], scope: Scope, setting: Setting): Measure | undefined {
  const unknowns = new Unknowns(scope, setting);
  const f = unknowns.function("potential");
  for (const transition of scope.carrying) if (!targets.includes(transition)) unknowns.restrain(f, transition);
  for (const target of targets)
    for (const amount of [f(target.from), Synthesis.drop(f, target)]) unknowns.synthesis.requireOn(target, amount, 1);
  const forms = unknowns.solve([f]);
  return forms && { rule: "potential", forms };
}

/** A nested ranking function (Ben-Amram and Genaim, "On Multiphase-Linear Ranking Functions", 2017). */
export function phasesFor(
  targets: readonly Transition[],
  depth: number,
  scope: Scope,
  setting: Setting,
): Measure | undefined {
  const unknowns = new Unknowns(scope, setting);
  const { synthesis } = unknowns;
  const functions = range(depth).map(() => unknowns.function("phases"));
  requireNested(synthesis, functions, scope.carrying, targets);
  const forms = unknowns.solve(functions);
  return forms && { rule: "phases", forms };
}

/** Pairs of the factors by which the transitions multiply variables. No LP can find rates and forms at once. */
export function ratesIn(transitions: readonly Transition[]): Pick<Race, "slow" | "fast">[] {
  const factors = transitions.flatMap(({ update }) =>
    [...update].map(([variable, value]) => value.coefficient(variable)),
  );
  const rates = distinctBy(
    factors.filter((factor) => factor.compare(Rational.ONE) > 0),
    String,
  );
  return rates.flatMap((slow) => rates.filter((fast) => fast.compare(slow) > 0).map((fast) => ({ slow, fast })));
}

export function raceFor(
  target: Transition,
  rates: Pick<Race, "slow" | "fast">,
  scope: Scope,
  setting: Setting,
): Race | undefined {
  const unknowns = new Unknowns(scope, setting);
  const { synthesis } = unknowns;
  const [leader, pursuer] = [unknowns.function("race"), synthesis.unknownFunction()];
  const surplus = (f: PerNode<Template>, rate: Rational, { from, to, update }: Transition): Template =>
    f(to).substitute(update).plus(f(from), rate.negated());
  for (const transition of scope.carrying) {
    synthesis.requireOn(transition, pursuer(transition.from), 1);
    synthesis.requireOn(transition, surplus(pursuer, rates.fast, transition));
    synthesis.requireOn(transition, Template.of(Linear.ZERO).minus(surplus(leader, rates.slow, transition)));
  }
  synthesis.requireOn(target, leader(target.from).minus(pursuer(target.from)));
  const forms = unknowns.solve([leader, pursuer]);
  return forms && { rule: "race", forms, ...rates };
}

/** A size that is at least the form whenever one of the readers fires, as `x + y` is at least `y` where `x >= 0`. */
export function sizeCovering(
  form: Linear,
  readers: readonly Transition[],
  scope: Scope,
  setting: Setting,
): Measure | undefined {
  const unknowns = new Unknowns(scope, setting, ({ variables }) => variables);
  const f = unknowns.function("size");
  for (const transition of scope.carrying) unknowns.restrain(f, transition);
  for (const reader of readers) unknowns.synthesis.requireOn(reader, f(reader.from).minus(Template.of(form)));
  const forms = unknowns.solve([f]);
  return forms && { rule: "size", forms };
}
