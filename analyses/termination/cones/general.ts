/**
 * The general algorithm. One function `f` serves a whole strongly connected part. The functions that no transition
 * raises form a cone, and so do those that a given transition bounds and lowers by a step. Both always hold 0, so what
 * counts is a common member whose step is positive.
 */
import { above } from "../../../src/math/constraint.js";
import { FarkasProblem } from "../../../src/math/farkas.js";
import { and } from "../../../src/math/formula.js";
import { Linear } from "../../../src/math/linear.js";
import { Rational } from "../../../src/math/rational.js";
import { entails } from "../../../src/math/satisfy.js";
import type { Meter } from "../../../src/math/simplex.js";
import { nodesOf, type Transition, valueAfter } from "../../../src/program/transition.js";
import type { Step } from "../../../src/proof/certificate.js";
import type { Prover } from "../prover.js";
import { rankStep, variablesThatMatter } from "../synthesis.js";
import { type Claim, frameOf, SolutionCone } from "./cone.js";

interface Ranking {
  readonly f: Linear;
  readonly step: Linear;
}

const weightOf = ({ terms }: Linear): Rational =>
  terms.reduce((sum, { coefficient }) => sum.plus(coefficient.abs()), Rational.ZERO);

const bySimplicity = (a: Linear, b: Linear): number =>
  a.terms.length - b.terms.length || weightOf(a).compare(weightOf(b)) || a.constant.abs().compare(b.constant.abs());

/** A ray is known only up to the cone's lines, which can often cancel some of its terms. */
function shortened(f: Linear, lines: readonly Linear[]): Linear {
  const variants = lines.flatMap((line) =>
    line.terms.map(({ variable, coefficient }) => f.plus(line, f.coefficient(variable).over(coefficient).negated())),
  );
  const [best] = variants.sort(bySimplicity);
  return best && best.terms.length < f.terms.length ? shortened(best, lines) : f;
}

/** The simplest member whose step is positive. If no ray will do, their sum is positive wherever any member is. */
function strictMember(rays: readonly Ranking[], isPositive: (step: Linear) => boolean): Ranking | undefined {
  const moving = rays
    .filter(({ step }) => !step.equals(Linear.ZERO))
    .sort((a, b) => bySimplicity(a.step.withConstant(0), b.step.withConstant(0)) || bySimplicity(a.f, b.f));
  const sum = { f: Linear.sum(moving.map(({ f }) => f)), step: Linear.sum(moving.map(({ step }) => step)) };
  return [...moving, sum].find(({ step }) => isPositive(step));
}

/**
 * A function that ranks as many transitions as can be added one by one. A symbolic step is any affine function that is
 * positive and never shrinks. Bounds in terms of unwritten variables need no care, since `f` may mention those.
 */
function rankingOf(
  transitions: readonly Transition[],
  kind: "numeric" | "symbolic",
  meter: Meter,
): Ranking | undefined {
  const variables = [...variablesThatMatter(transitions)].sort((a, b) => a - b);
  const unknowns = new FarkasProblem();
  const [f, step] = [unknowns.template(variables), unknowns.template(kind === "symbolic" ? variables : [])];
  const always: Claim[] = [];
  const ranked: Claim[][] = [];
  for (const transition of transitions) {
    const read = variables.flatMap((variable) => valueAfter(transition, variable).variables);
    const frame = frameOf(transition.guard, [...variables, ...read], meter);
    if (!frame) return undefined;
    const drop = f.minus(f.substitute(transition.update));
    const growth = step.substitute(transition.update).minus(step);
    always.push(...[drop, step, growth].map((template): Claim => [frame, template]));
    ranked.push([f, drop.minus(step)].map((template): Claim => [frame, template]));
  }

  const isPositive = (form: Linear): boolean =>
    form.isConstant ? form.constant.sign > 0 : transitions.every((t) => entails(and(t.guard), above(form), meter));
  const memberOf = (cone: SolutionCone): Ranking | undefined => {
    const idle = cone.lines.filter((line) => step.instance(line).equals(Linear.ZERO)).map((line) => f.instance(line));
    const rays = cone.rays.map((ray) => ({ f: shortened(f.instance(ray), idle), step: step.instance(ray) }));
    return strictMember(rays, isPositive);
  };
  let cone = SolutionCone.of([f, step]).where(always, meter);
  let found: Ranking | undefined;
  for (const claims of ranked) {
    const narrower = cone?.where(claims, meter);
    const member = narrower && memberOf(narrower);
    if (member) [cone, found] = [narrower, member];
  }
  return found;
}

function stepsFor(transitions: readonly Transition[], ranking: Ranking | undefined): Step[] {
  if (!ranking) return [];
  const nodes = nodesOf(transitions);
  const scale = ranking.f.commonDenominator();
  const rank = rankStep("linear", nodes, [() => ranking.f.times(scale)]);
  // Generators are whole, so a numeric step is at least 1.
  if (ranking.step.isConstant) return [rank];
  return [{ ...rank, unit: new Map(nodes.map(({ name }) => [name, ranking.step.times(scale)])) }];
}

/** The algorithm of 2002, where the step is a number. */
export const coneRanking: Prover = {
  method: "cones",
  effort: 300_000,
  propose: ({ transitions }, { budget }) => stepsFor(transitions, rankingOf(transitions, "numeric", budget)),
};

/** The step of 2001. A form that is positive on closed polyhedra stays above some number, so it takes a strict guard. */
export const symbolicStepRanking: Prover = {
  method: "cones",
  effort: 300_000,
  propose: ({ transitions }, { budget }) =>
    transitions.some(({ guard }) => guard.some(({ relation }) => relation === ">"))
      ? stepsFor(transitions, rankingOf(transitions, "symbolic", budget))
      : [],
};
