/**
 * The default strategy. It alternates between the two sides, cheapest first: a quick proof, a quick refutation, the
 * harder provers, and then the split of the states into those that end and those that need not.
 */
import type { Cube } from "../../src/math/constraint.js";
import { and, EVERYWHERE, type Region } from "../../src/math/formula.js";
import { hasProducts } from "../../src/program/expansion.js";
import type { TransitionSystem } from "../../src/program/system.js";
import { isNonlinear, type Node } from "../../src/program/transition.js";
import { runsFrom } from "../../src/proof/checker.js";
import type { Findings } from "../certify.js";
import { Refuter } from "./divergence/index.js";
import { convexInvariants } from "./invariants.js";
import type { Context } from "./prover.js";
import { type Outcome, Search } from "./search.js";
import { locationsIn, terminationCertificate } from "./sides.js";
import { DIVERGENCE, Split } from "./split.js";
import { GUESSING_PLAN, PRODUCTS_PLAN, QUICK_PLAN, THOROUGH_PLAN, tacticsAt } from "./strategy.js";

const INVARIANT_UNITS = 1_000_000;
const REMAINDER_UNITS = 600_000;
const FEW_TRANSITIONS = 12;

export function* findingsByDefault(system: TransitionSystem, context: Context): Generator<Findings> {
  const problem = runsFrom(system, and([]));
  const search = new Search(problem);
  const proved = ({ proof, methods }: Outcome): Findings => ({
    certificate: terminationCertificate(system, { ending: { region: EVERYWHERE, proof } }),
    methods,
  });
  const firstPlan = system.transitions.some(hasProducts) ? PRODUCTS_PLAN : QUICK_PLAN;
  const quick = search.follow(firstPlan, context);
  yield quick.open.length === 0
    ? proved(quick)
    : { certificate: terminationCertificate(system, {}), methods: [], blamed: locationsIn(quick.open) };

  const invariantAt =
    context.budget.attempt(INVARIANT_UNITS, (budget) => convexInvariants(problem, { ...context, budget })) ??
    ((): Cube => []);
  const refuter = new Refuter(system, invariantAt, quick.open);
  const refuted = (node: Node): Region => refuter.region.at(node);
  // Walks give wider conditions, but a large loop has too many of them.
  const isLarge = quick.open.some(({ transitions }) => transitions.length > FEW_TRANSITIONS);
  if (refuter.search(isLarge ? ["simulation", "walks", "trees"] : ["walks", "simulation", "trees"], 1, context))
    yield {
      certificate: terminationCertificate(system, { diverging: refuted }),
      methods: [DIVERGENCE],
      blamed: locationsIn(quick.open),
    };

  const suspects = new Set(locationsIn(quick.open));
  const needsZ3 = system.transitions.some(isNonlinear);
  for (const level of [0, 1]) {
    const tactics = tacticsAt(level, (location) => suspects.has(location));
    const split = new Split(system, invariantAt, tactics).solve(context);
    const findings = split.findings(refuted);
    yield findings;
    if (findings.certificate.fails) {
      if (needsZ3 && level === 1) {
        context.z3?.request();
        yield findings;
      }
      const plan = [...firstPlan, ...THOROUGH_PLAN, ...(level === 1 ? GUESSING_PLAN : [])];
      const completed =
        split.alongBorders(context) ??
        context.budget.attempt(REMAINDER_UNITS * (level === 0 ? 1 : 10), (budget) =>
          split.withRemainderProved(plan, { ...context, budget }),
        );
      if (completed) yield completed;
      continue;
    }
    const thorough = level === 0 ? search.follow(THOROUGH_PLAN, context) : quick;
    if (thorough.open.length === 0) yield proved(thorough);
    if (refuter.search(["simulation", "walks", "trees"], level === 0 ? 6 : 30, context)) yield split.findings(refuted);
    // Z3 is worth its start-up only now, and only if the program is not linear. Otherwise guessing waits for the end.
    if (refuter.region.isReached || level !== (needsZ3 ? 0 : 1)) continue;
    if (needsZ3) {
      context.z3?.request();
      yield findings;
    }
    if (refuter.searchNonlinear(context)) yield split.findings(refuted);
    else if (search.follow(GUESSING_PLAN, context).open.length === 0) yield proved(search.outcome);
  }
}
