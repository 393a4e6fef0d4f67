/** What the synthesis methods share: unknown affine functions per node, constrained along transitions by Farkas' lemma. */
import { present } from "../../src/collections.js";
import { FarkasProblem, type Template } from "../../src/math/farkas.js";
import { variablesOf } from "../../src/math/formula.js";
import type { Linear } from "../../src/math/linear.js";
import { gcd, lcm, Rational } from "../../src/math/rational.js";
import type { Meter } from "../../src/math/simplex.js";
import type { Point, Variable } from "../../src/math/variable.js";
import { isLocal, type Node, nodesOf, type Transition } from "../../src/program/transition.js";
import type { RankStep, Shape } from "../../src/proof/certificate.js";

export type PerNode<T> = (node: Node) => T;

/** The variables that a ranking function can use: those that guards depend on, and that have to do with one that changes. */
export function variablesThatMatter(transitions: readonly Transition[]): Set<Variable> {
  const tested = variablesOf(transitions.flatMap(({ guard }) => guard));
  for (const variable of tested)
    for (const { update } of transitions) for (const read of update.get(variable)?.variables ?? []) tested.add(read);
  const changes = transitions.flatMap(({ update }) => [...update].filter(([variable]) => tested.has(variable)));
  const linked = new Set(changes.flatMap(([variable, value]) => [variable, ...value.variables]));
  const forms = transitions
    .flatMap(({ guard }) => guard.map(({ form }) => form))
    .filter(({ terms }) => terms.length > 1);
  for (const variable of linked)
    for (const form of forms) if (form.mentions(variable)) for (const other of form.variables) linked.add(other);
  return new Set([...linked].filter((variable) => !isLocal(variable)));
}

/** A step that ranks the nodes by the given functions, most significant first. */
export function rankStep(shape: Shape, nodes: readonly Node[], functions: readonly PerNode<Linear>[]): RankStep {
  return {
    rule: "rank",
    shape,
    components: new Map(nodes.map((node) => [node.name, functions.map((at) => at(node))])),
  };
}

export class Synthesis {
  readonly problem: FarkasProblem;
  private readonly variablesAt: PerNode<readonly Variable[]>;
  private readonly templates: Template[] = [];

  constructor(
    transitions: readonly Transition[],
    meter: Meter,
    readonly nodes: readonly Node[] = nodesOf(transitions),
    variablesAt?: PerNode<readonly Variable[]>,
  ) {
    this.problem = new FarkasProblem(meter);
    const usable = variablesThatMatter(transitions);
    this.variablesAt = variablesAt ?? ((node) => node.variables.filter((variable) => usable.has(variable)));
  }

  /** An unknown affine function at each node. */
  unknownFunction(): PerNode<Template> {
    const templates = new Map(this.nodes.map((node) => [node, this.problem.template(this.variablesAt(node))]));
    this.templates.push(...templates.values());
    return (node) => present(templates.get(node));
  }

  /** The function before the transition, less the function after it. */
  static drop(f: PerNode<Template>, { from, to, update }: Transition): Template {
    return f(from).minus(f(to).substitute(update));
  }

  /** Requires `template >= least` whenever the transition fires. */
  requireOn({ guard }: Transition, template: Template, least: number = 0): void {
    this.problem.requireNonNegative(guard, template.shifted(-least));
  }

  /** Minimises the objectives first, and then the coefficients, since small ones are easier to read. */
  solve(objectives: readonly Linear[] = []): Point | undefined {
    return this.problem.solve(objectives, () => [
      this.problem.size(this.templates.flatMap(({ coefficients }) => [...coefficients.values()])),
      this.problem.size(this.templates.map(({ constant }) => constant)),
    ]);
  }

  /** The step for a solution. Each function is scaled up to whole coefficients, which keeps its drops large enough. */
  step(shape: Shape, functions: readonly PerNode<Template>[], solution: Point): RankStep {
    const scaled = functions.map((f): PerNode<Linear> => {
      const forms = this.nodes.map((node) => f(node).instance(solution));
      const scale = forms.reduce((common, form) => lcm(common, form.commonDenominator()), 1n);
      const whole = forms.map((form) => form.times(scale));
      // On integers a function that drops at all drops by a whole unit, so it can be scaled down as well.
      const numbers = whole.flatMap(({ terms, constant }) => [
        constant,
        ...terms.map(({ coefficient }) => coefficient),
      ]);
      const divisor = whole.every((form) => form.isIntegral)
        ? numbers.reduce((common, { numerator }) => gcd(common, numerator), 0n)
        : 1n;
      return (node) =>
        f(node)
          .instance(solution)
          .times(Rational.of(scale, divisor || 1n));
    });
    return rankStep(shape, this.nodes, scaled);
  }
}
