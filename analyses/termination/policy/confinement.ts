/**
 * Confines the infinite runs of a problem, from its last loop back to its entries. In a loop, backward steps with
 * polyhedra alternate with policy iteration on the forms that they bring up (Massé, §6.1).
 */

import { distinctBy } from "../../../src/collections.js";
import type { Budget } from "../../../src/engine/budget.js";
import type { Constraint } from "../../../src/math/constraint.js";
import { and, type Formula, formulaOf, or, type Region } from "../../../src/math/formula.js";
import type { Linear } from "../../../src/math/linear.js";
import { simplify } from "../../../src/math/region.js";
import { entails } from "../../../src/math/satisfy.js";
import { componentsOf, cyclesOf, type Node, type Transition } from "../../../src/program/transition.js";
import type { NodeName, Step, Version } from "../../../src/proof/certificate.js";
import { Judge, Rejection } from "../../../src/proof/judge.js";
import { nodesIn, type Problem, pruned } from "../../../src/proof/problem.js";
import { applyStep } from "../../../src/proof/rules.js";
import { domainOf } from "../../regions/preimage.js";
import { versionName } from "../refinement/versions.js";
import { cellsOf, hullOf, inequalitiesOf, statesThatCanLeave } from "./cells.js";
import { confinedTo, PolicyIteration } from "./iteration.js";

/** The backward steps before each template. The first template is thus made of the guards. */
const BACKWARD_STEPS = [1, 2, 2];
const EXACT_STEPS = 3;
const MAX_CUBES = 8;

/** Backward steps can multiply the facets without end, so a template has only so many forms. */
const roomAt = ({ variables }: Node): number => 4 + 3 * variables.length;
const boundedForm = ({ form }: Constraint): Linear => form.withConstant(0).negated();

export class Confinement {
  /** What the steps leave of the problem. */
  problem: Problem;
  steps: readonly Step[] = [];

  constructor(problem: Problem) {
    this.problem = pruned(problem);
  }

  /** Every step is sound by itself, so one part may run out of `effort` and the others go on from what it found. */
  solve(budget: Budget, effort: number): this {
    for (const component of componentsOf(this.problem.transitions, nodesIn(this.problem)).reverse()) {
      try {
        budget.tryFor(effort, (share) => this.settle(component, share));
      } catch (error) {
        // An obligation over the integers can be beyond the solver. One that it refutes is a bug.
        if (!(error instanceof Rejection) || error.counterexample) throw error;
      }
    }
    return this;
  }

  /** The set N, which holds every state that an infinite run from the entries has at the node. */
  setAt(name: NodeName): Formula {
    const saidBy = (step: Step): Formula | undefined => {
      if (step.rule === "policy") return step.within.get(name);
      const versions = step.rule === "refine" ? step.versions.get(name) : undefined;
      return versions && or(versions.map((version) => and([version.when, this.setAt(version.name)])));
    };
    return and(this.steps.flatMap((step) => saidBy(step) ?? []));
  }

  private apply(step: Step, budget: Budget): void {
    this.problem = applyStep(this.problem, step, new Judge(budget));
    this.steps = [...this.steps, step];
  }

  private leaving(nodes: readonly Node[]): Transition[] {
    return this.problem.transitions.filter(({ from }) => nodes.includes(from));
  }

  private among(nodes: readonly Node[]): Transition[] {
    return this.leaving(nodes).filter(({ to }) => nodes.includes(to));
  }

  private hasCycle(nodes: readonly Node[]): boolean {
    return cyclesOf(this.among(nodes)).length > 0;
  }

  /** Over-approximates the states that have a successor left. */
  private domainsAt(node: Node, budget: Budget): Region {
    return this.leaving([node]).map((t) => domainOf(t, budget));
  }

  /** Whether that is news. */
  private narrow(node: Node, set: Formula, budget: Budget): boolean {
    const isNews = !entails(this.setAt(node.name), set, budget);
    if (isNews) this.apply(confinedTo([[node, set]]), budget);
    return isNews;
  }

  /** A backward step that keeps the cases apart, if they are few. */
  private stepBack(node: Node, budget: Budget): void {
    const region = simplify(this.domainsAt(node, budget), and([]), budget);
    this.narrow(node, region.length > MAX_CUBES ? and(hullOf(region, budget).constraints) : formulaOf(region), budget);
  }

  private settle(nodes: readonly Node[], budget: Budget, maySplit: boolean = true): void {
    const before = this.among(nodes);
    if (before.length > 0) this.iterate(nodes, budget);
    if (!this.hasCycle(nodes)) {
      for (const node of componentsOf(this.among(nodes), nodes).flat().reverse()) this.stepBack(node, budget);
      return;
    }
    const versions = maySplit ? this.split(nodes, before, budget) : undefined;
    if (!versions) this.unroll(nodes, budget);
    else for (const part of componentsOf(this.among(versions), versions).reverse()) this.settle(part, budget, false);
  }

  private iterate(nodes: readonly Node[], budget: Budget): void {
    const template = new Map<Node, readonly Linear[]>(nodes.map((node) => [node, []]));
    const stepConvexly = (node: Node): boolean => {
      const domains = this.domainsAt(node, budget);
      const hull = inequalitiesOf(hullOf(domains, budget).constraints);
      const offered = [...hull, ...inequalitiesOf(domains.flat())].map(boundedForm).filter((form) => !form.isConstant);
      const forms = distinctBy([...(template.get(node) ?? []), ...offered], ({ key }) => key).slice(0, roomAt(node));
      template.set(node, forms);
      const fits = (facet: Constraint): boolean =>
        facet.form.isConstant || forms.some((form) => form.equals(boundedForm(facet)));
      return this.narrow(node, and(hull.filter(fits)), budget);
    };
    for (const count of BACKWARD_STEPS) {
      let taken = 0;
      while (taken < count && nodes.toReversed().map(stepConvexly).includes(true)) taken++;
      if (taken === 0 || !this.hasCycle(nodes)) return;
      const iteration = new PolicyIteration(this.leaving(nodes), template, budget);
      for (let steps = iteration.round(); steps.length > 0; steps = iteration.round())
        for (const step of steps) this.apply(step, budget);
    }
  }

  /** Gives the nodes after the split, if there is one to make. `paths` are those of the loop before it was confined. */
  private split(nodes: readonly Node[], paths: readonly Transition[], budget: Budget): Node[] | undefined {
    const canLeave = statesThatCanLeave(nodes, this.leaving(nodes), budget);
    const versionsOf = (node: Node): Version[] => {
      const guards = paths.filter(({ from }) => from === node).map(({ guard }) => guard);
      const cells = cellsOf(canLeave(node), guards, budget);
      return cells.map((cell, index) => ({ name: versionName(node.name, index), when: and(cell) }));
    };
    const versions = new Map(
      nodes.map((node) => [node.name, versionsOf(node)] as const).filter(([, { length }]) => length > 1),
    );
    if (versions.size === 0) return undefined;
    this.apply({ rule: "refine", versions }, budget);
    const names = new Set([...nodes, ...[...versions.values()].flat()].map(({ name }) => name));
    const { entries, transitions } = this.problem;
    return [...new Set([...entries, ...transitions].map(({ to }) => to))].filter(({ name }) => names.has(name));
  }

  /** A hull may hide that all runs are short. If they are not, these steps would only fray the set, and are undone. */
  private unroll(nodes: readonly Node[], budget: Budget): void {
    const { problem, steps } = this;
    try {
      for (let count = 0; count < EXACT_STEPS; count++)
        for (const node of nodes.toReversed()) this.stepBack(node, budget);
    } finally {
      if (this.hasCycle(nodes)) [this.problem, this.steps] = [problem, steps];
    }
  }
}
