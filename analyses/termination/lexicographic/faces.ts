/**
 * Algorithm 1 of Ben-Amram and Genaim, "Ranking Functions for Linear-Constraint Loops" (2014). A quasi-ranking
 * function is non-negative and never rises. One of them falls wherever any does, and stays level only on a face of each
 * path. Taking that one, and going on with the faces, gives a lexicographic function of least dimension.
 */
import { present } from "../../../src/collections.js";
import { atLeast, atMost, equal } from "../../../src/math/constraint.js";
import { tidy } from "../../../src/math/cube.js";
import { Template } from "../../../src/math/farkas.js";
import { closureOf } from "../../../src/math/hull/cuts.js";
import { Linear } from "../../../src/math/linear.js";
import { isFeasible } from "../../../src/math/satisfy.js";
import { type Meter, Simplex } from "../../../src/math/simplex.js";
import { type Node, nodesOf, type Transition } from "../../../src/program/transition.js";
import { type PerNode, Synthesis } from "../synthesis.js";

export interface Round {
  readonly component: PerNode<Linear>;
  /** For each path that is left, the part on which this and all earlier components stay level. */
  readonly faces: ReadonlyMap<Transition, Transition>;
}

/**
 * The rounds of a weak ranking function, whose components fall but by no least amount. It ranks all paths if the last
 * round leaves no face, and else none does. The paths must be closed: `x > 0, x' = x / 2` has the weak function `x`.
 */
export function weakRanking(paths: readonly Transition[], meter: Meter): Round[] {
  const nodes = nodesOf(paths);
  const rounds: Round[] = [];
  let faces = new Map(paths.map((path) => [path, path]));
  while (faces.size > 0) {
    const alive = [...faces.values()];
    const margins = widestMargins(alive, nodes, meter);
    const component = margins && quasiRanking(margins, nodes, meter);
    if (!component) break;
    faces = new Map(
      [...faces].flatMap(([path, face]) => {
        const guard = closureOf(tidy([...face.guard, ...present(margins.get(face)).map((form) => equal(form))]));
        return isFeasible(guard, meter) ? [[path, { ...face, guard }] as const] : [];
      }),
    );
    rounds.push({ component, faces });
  }
  return rounds;
}

/** Forms that are non-negative on a path, and whose sum a function must fall by. It is level only where all are 0. */
type Margins = ReadonlyMap<Transition, readonly Linear[]>;

/** Requires a quasi-ranking function that falls by at least the given amounts. */
function requireQuasiRanking(synthesis: Synthesis, least: ReadonlyMap<Transition, Template>): PerNode<Template> {
  const f = synthesis.unknownFunction();
  for (const [path, amount] of least) {
    synthesis.requireOn(path, f(path.from));
    synthesis.requireOn(path, Synthesis.drop(f, path).minus(amount));
  }
  return f;
}

/**
 * By Farkas' lemma a drop is a combination of 1 and the path's inequalities. Solutions can be added and scaled, so one
 * linear program finds all that can have a positive weight. This stands in for the paper's relative interior point.
 */
function widestMargins(paths: readonly Transition[], nodes: readonly Node[], meter: Meter): Margins | undefined {
  const synthesis = new Synthesis(paths, meter, nodes);
  const { problem } = synthesis;
  const offers = paths.map((path) => ({
    path,
    weighted: [Linear.ONE, ...slacksOf(path, meter)].map((form) => ({ form, weight: problem.nonNegativeUnknown() })),
  }));
  const weights = offers.flatMap(({ weighted }) => weighted.map(({ weight }) => weight));
  for (const weight of weights) problem.require(atMost(weight, Linear.ONE));
  problem.require(atLeast(Linear.sum(weights), Linear.ONE));
  const amounts = offers.map(({ path, weighted }) => {
    const terms = weighted.map(({ form, weight }) => Template.of(form, weight));
    return [path, terms.reduce((sum, term) => sum.plus(term))] as const;
  });
  requireQuasiRanking(synthesis, new Map(amounts));
  const solution = problem.solve([Linear.sum(weights).negated()]);
  if (!solution) return undefined;
  return new Map(
    offers.map(({ path, weighted }) => {
      const forms = weighted.filter(({ weight }) => weight.evaluate(solution).sign > 0).map(({ form }) => form);
      // A path that is ranked as a whole needs no other margin, which would only complicate the function.
      return [path, forms.includes(Linear.ONE) ? [Linear.ONE] : forms];
    }),
  );
}

/** The inequalities that are not equalities in disguise. Each cuts out a face of lower dimension. */
function slacksOf({ guard }: Transition, meter: Meter): Linear[] {
  const simplex = Simplex.feasible(guard, meter);
  return guard
    .filter(({ relation, form }) => relation === ">=" && !simplex?.maximize(form)?.isZero)
    .map(({ form }) => form);
}

/** The function with the smallest coefficients among those that have the margins. */
function quasiRanking(margins: Margins, nodes: readonly Node[], meter: Meter): PerNode<Linear> | undefined {
  const synthesis = new Synthesis([...margins.keys()], meter, nodes);
  const amounts = [...margins].map(([path, forms]) => [path, Template.of(Linear.sum(forms))] as const);
  const f = requireQuasiRanking(synthesis, new Map(amounts));
  const solution = synthesis.solve();
  const step = solution && synthesis.step("linear", [f], solution);
  return step && ((node) => present(step.components.get(node.name)?.[0]));
}
