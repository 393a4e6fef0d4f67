/**
 * How large linear forms get. A bound is a polynomial without negative coefficients, whose variables are *atoms*: each
 * stands for `max(f, 0)` with a linear form `f` of the inputs. Bounds are thus never negative, and sums and products of
 * bounds are bounds.
 */
import { distinctBy, groupBy, remember } from "../../collections.js";
import { atMost } from "../../math/constraint.js";
import { FarkasProblem, Template } from "../../math/farkas.js";
import { and } from "../../math/formula.js";
import { Linear } from "../../math/linear.js";
import { Polynomial } from "../../math/polynomial.js";
import type { Variable } from "../../math/variable.js";
import type { Node, Transition } from "../../program/transition.js";
import { type Judge, pathName } from "../judge.js";
import type { Measure } from "./certificate.js";

export interface Estimate {
  readonly bound: Polynomial;
  /** The measures from which it follows directly. */
  readonly grounds: readonly Measure[];
}

/** `form <= bound` */
export interface Fact extends Estimate {
  readonly form: Linear;
}

export const bothSigns = (variable: Variable): Linear[] => [1, -1].map((sign) => Linear.variable(variable).times(sign));

/** The facts that a chain of shared variables links to a form. No other can help to bound it. */
function linkedTo(form: Linear, { guard }: Transition, facts: readonly Fact[]): Fact[] {
  const linked = new Set(form.variables);
  for (const variable of linked)
    for (const other of [...guard, ...facts])
      if (other.form.mentions(variable)) for (const term of other.form.terms) linked.add(term.variable);
  return facts.filter((fact) => fact.form.terms.some(({ variable }) => linked.has(variable)));
}

export class Sizes {
  /** The form of the atom that is variable `i` of the polynomials is at place `i`. */
  readonly atoms: Linear[] = [];
  private readonly known = new Map<Node, Fact[]>();
  /** These two hold until more is known of the node. */
  private readonly ceilings = new Map<Node, Map<Transition, Map<string, Estimate | undefined>>>();
  private readonly firing = new Map<Node, Map<Transition, readonly Fact[]>>();

  constructor(
    private readonly start: Node,
    private readonly inputs: readonly Variable[],
    private readonly judge: Judge,
  ) {
    for (const form of inputs.flatMap(bothSigns)) this.record(start, this.atom(form));
  }

  /** The fact must hold at every visit to the node. */
  record(node: Node, fact: Fact): void {
    remember(this.known, node, () => []).push(fact);
    this.ceilings.delete(node);
    this.firing.delete(node);
  }

  /** What holds whenever a transition fires, of the state before and of the products that it computes. */
  factsOn(transition: Transition): readonly Fact[] {
    const table = remember(this.firing, transition.from, () => new Map<Transition, readonly Fact[]>());
    return remember(table, transition, () => {
      const facts = [...(this.known.get(transition.from) ?? [])];
      for (const { result, operator, left, right } of transition.operations) {
        if (operator !== "*") continue;
        const [a, b] = [left, right].map((operand) => this.magnitude(transition, operand, facts));
        if (!a || !b) continue;
        const product = { bound: a.bound.times(b.bound), grounds: [...a.grounds, ...b.grounds] };
        facts.push(...bothSigns(result).map((form) => ({ ...product, form })));
      }
      return facts;
    });
  }

  /** A bound of least degree on a form of the state before a firing and its locals, if the facts give one. */
  ceiling(transition: Transition, form: Linear): Estimate | undefined {
    const tables = remember(this.ceilings, transition.from, () => new Map());
    const table = remember(tables, transition, () => new Map<string, Estimate | undefined>());
    return remember(table, form.key, () => {
      const ofInputs = form.restrictedTo((variable) => this.inputs.includes(variable)).withConstant(0);
      const own = transition.from === this.start && ofInputs.terms.length > 1 ? [this.atom(ofInputs.primitive())] : [];
      return this.combination(transition, form, [...this.factsOn(transition), ...own]);
    });
  }

  private atom(form: Linear): Fact {
    const place = this.atoms.findIndex((atom) => atom.equals(form));
    return { form, bound: Polynomial.variable(place < 0 ? this.atoms.push(form) - 1 : place), grounds: [] };
  }

  private magnitude(transition: Transition, form: Linear, facts: readonly Fact[]): Estimate | undefined {
    const [up, down] = [form, form.negated()].map((signed) => this.combination(transition, signed, facts));
    return (
      up && down && { bound: Polynomial.envelope([up.bound, down.bound]), grounds: [...up.grounds, ...down.grounds] }
    );
  }

  /** A linear program proposes weights with `form <= Σ weight · fact + slack`, and the judge decides that inequality. */
  private combination(transition: Transition, form: Linear, facts: readonly Fact[]): Estimate | undefined {
    if (form.isConstant) return { bound: Polynomial.envelope([Polynomial.linear(form)]), grounds: [] };
    const problem = new FarkasProblem(this.judge.meter);
    const cheapestFirst = linkedTo(form, transition, facts).sort((a, b) => a.bound.degree - b.bound.degree);
    const terms = distinctBy(cheapestFirst, (fact) => fact.form.key).map((fact) => ({
      ...fact,
      weight: problem.nonNegativeUnknown(),
    }));
    const slack = problem.nonNegativeUnknown();
    const cover = terms.reduce(
      (sum, term) => sum.plus(Template.of(term.form, term.weight)),
      Template.of(Linear.ONE, slack),
    );
    problem.requireNonNegative(transition.guard, cover.minus(Template.of(form)));
    const growing = terms.filter(({ bound }) => bound.degree > 0).reverse();
    const solution = problem.solve([
      ...[...groupBy(growing, ({ bound }) => bound.degree).values()].map((alike) =>
        Linear.sum(alike.map(({ weight }) => weight)),
      ),
      Linear.sum([slack, ...terms.map(({ weight, bound }) => weight.times(bound.constant))]),
    ]);
    if (!solution) return undefined;

    const used = terms
      .map((term) => ({ ...term, weight: term.weight.evaluate(solution) }))
      .filter(({ weight }) => weight.sign > 0);
    const rest = slack.evaluate(solution).abs();
    this.judge.require({
      name: `on ${pathName(transition)}, a value is covered by values of known size`,
      premise: and(transition.guard),
      conclusion: atMost(form, Linear.sum(used.map((term) => term.form.times(term.weight))).shifted(rest)),
    });
    return {
      bound: Polynomial.sum([Polynomial.constant(rest), ...used.map(({ bound, weight }) => bound.times(weight))]),
      grounds: used.flatMap(({ grounds }) => grounds),
    };
  }
}
