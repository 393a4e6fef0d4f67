/**
 * Heizmann, Hoenicke, Leike and Podelski, "Linear Ranking for Linear Lasso Programs" (2013): a ranking function and
 * the invariant that supports it, from one linear program. The paper has one stem and one loop path; here the
 * conditions are repeated for every path, with unknowns per node.
 */
import { polyhedra } from "../../../domains/polyhedra.js";
import { reachable } from "../../../src/engine/order.js";
import { cubeKey } from "../../../src/math/cube.js";
import { and, formulaOf } from "../../../src/math/formula.js";
import { integerHull } from "../../../src/math/integer-hull.js";
import { isFeasible, isUnsatisfiable } from "../../../src/math/satisfy.js";
import type { Meter } from "../../../src/math/simplex.js";
import { compose, indexBy, nodesOf, type Transition } from "../../../src/program/transition.js";
import type { Step } from "../../../src/proof/certificate.js";
import type { Problem } from "../../../src/proof/problem.js";
import { image } from "../../invariants/forward.js";
import type { Plan, Preparation, Prover, Stage } from "../prover.js";
import { stemSupport, supportedRanking } from "./support.js";

const MAX_MERGED_PATHS = 64;
const UNITS_PER_STEM = 600_000;

/** The same problem with each guard cut down to its integer hull. It is the very same if that changes none. */
function tightened(problem: Problem, meter: Meter): Problem {
  let isChanged = false;
  const tighten = (transition: Transition): Transition[] => {
    const guard = integerHull(transition.guard, meter);
    if (cubeKey(guard) === cubeKey(transition.guard)) return [transition];
    isChanged = true;
    return isFeasible(guard, meter) ? [{ ...transition, guard }] : [];
  };
  const hulls = { entries: problem.entries.flatMap(tighten), transitions: problem.transitions.flatMap(tighten) };
  return isChanged ? hulls : problem;
}

/** If no path of the loop can follow the stem, the states after the stem are an invariant that says so. */
const unenteredLoop: Prover = {
  method: "lasso",
  effort: 20_000,
  propose({ entries, transitions }, { budget }) {
    const [entering, outgoing] = [indexBy(entries, "to"), indexBy(transitions, "from")];
    if (entries.some((entry) => outgoing(entry.to).some((t) => isFeasible(compose(entry, t).guard, budget)))) return [];
    const holds = new Map(
      nodesOf(transitions).map((node) => [
        node.name,
        formulaOf(entering(node).map((entry) => image(polyhedra, polyhedra.top, entry).constraints)),
      ]),
    );
    const isBarred = ({ from, guard }: Transition): boolean =>
      isUnsatisfiable(and([holds.get(from.name) ?? and([]), ...guard]), budget);
    return transitions.every(isBarred) ? [{ rule: "invariant", holds }] : [];
  },
};

/** Each constraint over integers is tight by construction, which is the paper's cheap substitute for the hull. */
export const lassoRanking: Prover = {
  method: "lasso",
  effort: 600_000,
  propose: (loop, { budget }) => supportedRanking(loop, budget),
};

/** For the loops that `lassoRanking` misses. Even exact hulls are incomplete: an invariant can cut them off the grid. */
const integerLassoRanking: Prover = {
  method: "lasso",
  effort: 600_000,
  propose(loop, { budget }) {
    const hulls = tightened(loop, budget);
    return hulls === loop ? [] : supportedRanking(hulls, budget);
  },
};

/** Joins the initial condition to the first paths, so that it is part of the first loop's stem. */
const mergedStem: Preparation = {
  effort: 1_000,
  propose({ entries, transitions }) {
    const [entering, incoming] = [indexBy(entries, "to"), indexBy(transitions, "to")];
    const outgoing = indexBy(transitions, "from");
    const nodes = nodesOf(transitions)
      .filter((node) => incoming(node).length === 0 && entering(node).some(({ guard }) => guard.length > 0))
      .filter((node) => entering(node).length * outgoing(node).length <= MAX_MERGED_PATHS);
    return nodes.length > 0 ? [{ rule: "chain", nodes: nodes.map(({ name }) => name) }] : [];
  },
};

/** All that can come before an entry of the loop. */
function stemOf(loop: Problem, { entries, transitions }: Problem): Problem {
  const incoming = indexBy(transitions, "to");
  const earlier = reachable(
    loop.entries.map(({ from }) => from),
    (node) => incoming(node).map(({ from }) => from),
  );
  return { entries: entries.filter(({ to }) => earlier.has(to)), transitions: [...earlier].flatMap(incoming) };
}

function stemInvariantsFor(loop: Problem, stem: Problem, meter: Meter): readonly Step[] {
  if (stem.transitions.length === 0 && stem.entries.every(({ guard }) => guard.length === 0)) return [];
  const steps = stemSupport(loop, stem, meter);
  if (steps.length > 0) return steps;
  const [loopHulls, stemHulls] = [tightened(loop, meter), tightened(stem, meter)];
  return loopHulls === loop && stemHulls === stem ? [] : stemSupport(loopHulls, stemHulls, meter);
}

/** Carries what an open loop needs through the loops before it and around it. */
const stemInvariants: Preparation = {
  effort: 5 * UNITS_PER_STEM,
  propose: (problem, { budget }, open) =>
    open.flatMap(
      (loop) => budget.attempt(UNITS_PER_STEM, (share) => stemInvariantsFor(loop, stemOf(loop, problem), share)) ?? [],
    ),
};

const provers = [unenteredLoop, lassoRanking, integerLassoRanking];
const withLongStems: Stage = { prepare: [stemInvariants], provers };

/** An inner loop comes open only once the outer one is ranked, and may need invariants of its own. */
export const lassoPlan: Plan = [{ prepare: [mergedStem], provers }, withLongStems, withLongStems];
