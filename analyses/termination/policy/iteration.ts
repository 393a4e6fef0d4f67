/**
 * Policy iteration for one template (Massé, §4). It lowers a bound on each form until it reaches the greatest fixpoint
 * of "has a successor within the bounds". The bounds always over-approximate the states that can run forever.
 */
import { groupBy, present } from "../../../src/collections.js";
import { atMost, Constraint, type Cube } from "../../../src/math/constraint.js";
import { substituteCube } from "../../../src/math/cube.js";
import { FarkasProblem, Template } from "../../../src/math/farkas.js";
import { and, type Formula } from "../../../src/math/formula.js";
import { Linear } from "../../../src/math/linear.js";
import type { Rational } from "../../../src/math/rational.js";
import { isFeasible } from "../../../src/math/satisfy.js";
import { type Meter, Simplex } from "../../../src/math/simplex.js";
import { type Point, Supply, type Variable } from "../../../src/math/variable.js";
import type { Node, Transition } from "../../../src/program/transition.js";
import type { PolicyStep } from "../../../src/proof/certificate.js";
import { descend, greatestAt, type Jump } from "./descent.js";

/** `form <= bound` at a node. */
interface Row {
  readonly node: Node;
  readonly form: Linear;
  readonly bound: Variable;
}

export const confinedTo = (sets: readonly (readonly [Node, Formula])[]): PolicyStep => ({
  rule: "policy",
  within: new Map(sets.map(([{ name }, set]) => [name, set])),
});

export class PolicyIteration {
  /** Of the nodes that are not yet empty. */
  private readonly rows = new Map<Node, readonly Row[]>();
  /** A bound that is left out is infinite. */
  private bounds: Point = new Map();
  /** For each row, a term per transition: an upper bound on its form, in the bounds of the target. */
  private readonly policy = new Map<Row, ReadonlyMap<Transition, Linear>>();

  /** `transitions` are all that leave the nodes of the template. A target that has no template is not bounded. */
  constructor(
    private transitions: readonly Transition[],
    template: ReadonlyMap<Node, readonly Linear[]>,
    private readonly meter: Meter,
  ) {
    const supply = new Supply();
    for (const [node, forms] of template)
      this.rows.set(
        node,
        forms.map((form) => ({ node, form, bound: supply.fresh("real") })),
      );
  }

  /** Improves the policy and moves to its fixpoint. The steps prove the move; at the greatest fixpoint there are none. */
  round(): PolicyStep[] {
    this.transitions = this.transitions.filter((t) => isFeasible(this.firings(t), this.meter));
    const leaving = groupBy(this.transitions, ({ from }) => from);
    const stuck = [...this.rows.keys()].filter((node) => !leaving.has(node));
    if (stuck.length > 0) return [this.empty(stuck)];
    if (![...leaving].map(([node, transitions]) => this.improve(node, transitions)).includes(true)) return [];

    const rows = [...this.rows.values()].flat().filter((row) => this.policy.has(row));
    const termsOf = (row: Row): Linear[] =>
      present(leaving.get(row.node)).map((t) => present(this.policy.get(row)?.get(t)));
    const { iterates, jump } = descend(new Map(rows.map((row) => [row.bound, termsOf(row)])), this.bounds, this.meter);
    const steps = iterates.map((bounds) => this.moveTo(bounds));
    return jump ? [...steps, this.take(jump, rows)] : steps;
  }

  private finiteRowsAt(node: Node): Row[] {
    return (this.rows.get(node) ?? []).filter(({ bound }) => this.bounds.has(bound));
  }

  private cubeAt(node: Node): Cube {
    return this.finiteRowsAt(node).map(({ form, bound }) =>
      atMost(form, Linear.constant(present(this.bounds.get(bound)))),
    );
  }

  /** Those that arrive within the bounds. */
  private firings({ guard, to, update }: Transition): Cube {
    return [...guard, ...substituteCube(this.cubeAt(to), update)];
  }

  /** Switches only where that lowers the bound: on a tie, the policy could become `bound = bound`. */
  private improve(node: Node, leaving: readonly Transition[]): boolean {
    const primal = leaving.map((t) => present(Simplex.feasible(this.firings(t), this.meter)));
    const improved = present(this.rows.get(node)).filter((row) => {
      const current = this.bounds.get(row.bound);
      const isLower = (value?: Rational): boolean => value !== undefined && (!current || value.compare(current) < 0);
      // The primal programs share their tableaux, so they are the cheap way to see that a row stays.
      if (!primal.every((simplex) => isLower(simplex.maximize(row.form)))) return false;
      const terms = leaving.map((t) => this.dualTerm(row.form, t));
      if (!terms.every((term) => term !== undefined) || !isLower(greatestAt(terms, this.bounds))) return false;
      this.policy.set(row, new Map(leaving.map((t, index) => [t, present(terms[index])])));
      return true;
    });
    return improved.length > 0;
  }

  /** Of all `c + μ·bounds` that bound the form whatever the bounds are, the least at the present ones. */
  private dualTerm(form: Linear, { guard, to, update }: Transition): Linear | undefined {
    const dual = new FarkasProblem(this.meter);
    const constant = dual.unknown();
    const weighted = this.finiteRowsAt(to).map((row) => ({ ...row, weight: dual.nonNegativeUnknown() }));
    const slack = weighted.reduce(
      (sum, row) => sum.plus(Template.of(row.form.substitute(update), row.weight)),
      Template.of(form.negated()).shifted(constant),
    );
    dual.requireNonNegative(guard, slack);
    const value = weighted.reduce((sum, row) => sum.plus(row.weight, present(this.bounds.get(row.bound))), constant);
    const solution = dual.solve([value]);
    return (
      solution &&
      Linear.of(
        weighted.map(({ bound, weight }) => [bound, weight.evaluate(solution)]),
        constant.evaluate(solution),
      )
    );
  }

  private moveTo(bounds: Point): PolicyStep {
    this.bounds = bounds;
    return confinedTo([...this.rows.keys()].map((node) => [node, and(this.cubeAt(node))]));
  }

  private empty(nodes: readonly Node[]): PolicyStep {
    for (const node of nodes) this.rows.delete(node);
    this.transitions = this.transitions.filter(({ from, to }) => !nodes.includes(from) && !nodes.includes(to));
    return confinedTo(nodes.map((node) => [node, Constraint.FALSE]));
  }

  /** What the policy does to the bounds, a run does backward to the forms. */
  private take({ limit, distances, rate }: Jump, rows: readonly Row[]): PolicyStep {
    const moving = groupBy(
      rows.filter(({ bound }) => distances.has(bound)),
      ({ node }) => node,
    );
    const distanceOf = ({ bound, form }: Row): Linear =>
      present(distances.get(bound)).substitute(new Map([[bound, form]]));
    return {
      ...(limit ? this.moveTo(limit) : this.empty([...moving.keys()])),
      escape: { distances: new Map([...moving].map(([{ name }, own]) => [name, own.map(distanceOf)])), rate },
    };
  }
}
