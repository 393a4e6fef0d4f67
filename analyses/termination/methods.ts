/** The methods that `--method` names. Each runs alone: its own provers, and its own way to find infinite runs if it has one. */

import { and, EVERYWHERE, holdsAt } from "../../src/math/formula.js";
import type { TransitionSystem } from "../../src/program/system.js";
import { isNonlinear } from "../../src/program/transition.js";
import { runsFrom } from "../../src/proof/checker.js";
import { loopsOf, type Problem } from "../../src/proof/problem.js";
import type { Findings } from "../certify.js";
import { conesPlan } from "./cones/index.js";
import { Refuter, type Technique } from "./divergence/index.js";
import { floatPlan } from "./float/index.js";
import { convexInvariants } from "./invariants.js";
import { lassoPlan } from "./lasso/index.js";
import { lexicographicPlan } from "./lexicographic/index.js";
import { multiphasePlan } from "./multiphase/index.js";
import { byPolicyIteration } from "./policy/index.js";
import { polynomialPlan } from "./polynomial/index.js";
import type { Context, Plan } from "./prover.js";
import { refinementPlan } from "./refinement/index.js";
import { Search } from "./search.js";
import { stepCounterPlan, transitionInvariantsPlan } from "./semantics/index.js";
import { locationsIn, type Sides, terminationCertificate } from "./sides.js";
import { synergyPlan } from "./synergy/index.js";
import { bilinearPlan, templatesPlan } from "./templates/index.js";
import { TreeRanking } from "./tree/index.js";

/** What a method proved, and the loops that it leaves. */
export interface Attempt extends Pick<Sides, "ending">, Pick<Findings, "stepBound"> {
  readonly open: readonly Problem[];
  /** Goes on with further stages. */
  follow?(plan: Plan): Attempt;
}

interface Recipe {
  prove(system: TransitionSystem, context: Context): Attempt;
  /** Whether Z3 is loaded first for a program that is not linear. */
  readonly checksWithZ3?: boolean;
  /** A last stage for the loops that `prove` leaves, for which Z3 is loaded. */
  readonly withZ3?: Plan;
  readonly refute?: readonly Technique[];
}

const following =
  (plan: Plan): Recipe["prove"] =>
  (system, context) => {
    const search = new Search(runsFrom(system, and([])));
    const follow = (stages: Plan): Attempt => {
      const { proof, open } = search.follow(stages, context);
      return { ending: open.length > 0 ? undefined : { region: EVERYWHERE, proof }, open, follow };
    };
    return follow(plan);
  };

function byTrees(system: TransitionSystem, context: Context): Attempt {
  const problem = runsFrom(system, and([]));
  const ranking = new TreeRanking(problem, context);
  context.budget.within(() => ranking.solve());
  return {
    ending: { region: ranking.regionAt(system.entry), proof: { steps: ranking.steps, parts: [] } },
    open: loopsOf(problem),
    stepBound(state) {
      const rank = ranking.piecesAt(system.entry).find(({ cube }) => holdsAt(and(cube), state))?.rank;
      return rank && rank.length <= 1 ? (rank[0]?.evaluate(state).ceiling() ?? 0n) : undefined;
    },
  };
}

const RECIPES = {
  tree: { prove: byTrees, refute: ["trees"] },
  cones: { prove: following(conesPlan) },
  lasso: { prove: following(lassoPlan) },
  lexicographic: { prove: following(lexicographicPlan) },
  multiphase: { prove: following(multiphasePlan), refute: ["walks"] },
  templates: { prove: following(templatesPlan), withZ3: bilinearPlan },
  synergy: { prove: following(synergyPlan), checksWithZ3: true },
  refinement: { prove: following(refinementPlan), refute: ["walks"] },
  "transition-invariants": { prove: following(transitionInvariantsPlan) },
  "step-counter": { prove: following(stepCounterPlan) },
  polynomial: { prove: following(polynomialPlan) },
  float: { prove: following(floatPlan), refute: ["walks", "simulation"] },
  policy: { prove: byPolicyIteration },
} as const satisfies Record<string, Recipe>;

export type Method = keyof typeof RECIPES;
export const METHODS = Object.keys(RECIPES) as readonly Method[];

const THOROUGHNESS = 4;

export function* findingsByMethod(system: TransitionSystem, method: Method, context: Context): Generator<Findings> {
  const { prove, checksWithZ3, withZ3, refute }: Recipe = RECIPES[method];
  if (checksWithZ3 && system.transitions.some(isNonlinear)) {
    context.z3?.request();
    yield { certificate: terminationCertificate(system, {}), methods: [] };
  }
  const { ending, open, stepBound, follow } = prove(system, context);
  const findings = (sides: Sides): Findings => ({
    certificate: terminationCertificate(system, sides),
    methods: [method],
    blamed: locationsIn(open),
    stepBound,
  });
  if (withZ3 && open.length > 0) context.z3?.request();
  yield findings({ ending });
  const last = withZ3 && context.z3?.oracle && follow?.(withZ3);
  if (last?.ending) yield findings({ ending: last.ending });
  if (!refute) return;
  const refuter = new Refuter(system, convexInvariants(runsFrom(system, and([])), context), open);
  if (refuter.search(refute, THOROUGHNESS, context))
    yield findings({ ending, diverging: (node) => refuter.region.at(node) });
}
