/**
 * Relational variants (sections 13 and 14). A counter for the remaining steps is 0 where a run stops, grows by one with
 * each step backward, and may always be lower. An upper bound on it is a candidate for a ranking function. A run may
 * stop anywhere, so a bound covers the prefixes of infinite runs too.
 */

import { distinctBy, present } from "../../../src/collections.js";
import type { Budget } from "../../../src/engine/budget.js";
import type { NumericDomain } from "../../../src/engine/lattice.js";
import { ascending, type Equations, solve } from "../../../src/engine/solver.js";
import { atMost, below, type Cube } from "../../../src/math/constraint.js";
import { halvesOf, substituteCube, tidy } from "../../../src/math/cube.js";
import { variablesOf } from "../../../src/math/formula.js";
import { Linear } from "../../../src/math/linear.js";
import { isFeasible } from "../../../src/math/satisfy.js";
import { Supply } from "../../../src/math/variable.js";
import { cyclesOf, identityAt, indexBy, type Node, nodesOf, type Transition } from "../../../src/program/transition.js";
import type { NodeName, RankStep, Step } from "../../../src/proof/certificate.js";
import { Judge, unlessRejected } from "../../../src/proof/judge.js";
import type { Problem } from "../../../src/proof/problem.js";
import { applyStep, applySteps } from "../../../src/proof/rules.js";
import { headsIn } from "../../heads.js";
import { firstOf } from "../linear.js";
import type { Prover } from "../prover.js";
import { rankStep } from "../synthesis.js";
import { boundsTestedBy, cellName, cellsOf, splitInto } from "./cells.js";

/** The paths of the program whose firings count as steps. The parts of a split transition share its path. */
type Counted = ReadonlySet<Transition["edges"]>;

/** The states of a cell, and forms that each bound the remaining steps there. */
interface BoundedCell {
  readonly cell: Cube;
  readonly bounds: readonly Linear[];
}

/** A slope shows only once runs of several lengths have been joined. */
const PLAIN_ROUNDS = 4;
const MAX_PIECES = 40;
/** The cost of one preimage and its join in budget units, per constraint and variable. */
const PREIMAGE_COST = 12;

/** The upper bounds on the counter at each version of a loop that is split into cells. */
function counterBounds<T>(
  { transitions }: Problem,
  cellAt: ReadonlyMap<NodeName, Cube>,
  counted: Counted,
  domain: NumericDomain<T>,
  budget: Budget,
): Map<NodeName, Linear[]> {
  const [nodes, outgoing] = [nodesOf(transitions), indexBy(transitions, "from")];
  // A real counter is never rounded, so a bound drops by whole steps as it stands.
  const counter = Supply.above(nodes.flatMap(({ variables }) => variables)).fresh("real");
  const remaining = Linear.variable(counter);
  const stopped = (node: Node): T => domain.assume(domain.top, [...(cellAt.get(node.name) ?? []), atMost(remaining)]);
  const before = (after: Cube, t: Transition): T => {
    const update = new Map(t.update).set(counter, remaining.shifted(counted.has(t.edges) ? -1 : 0));
    const cube = [...t.guard, ...substituteCube(after, update)];
    const hidden = [...variablesOf(cube)].filter((v) => v !== counter && !t.from.variables.includes(v));
    budget.spend(PREIMAGE_COST * cube.length * (1 + t.from.variables.length));
    return domain.forget(domain.assume(domain.top, cube), hidden);
  };
  const equations: Equations<Node, T> = {
    nodes,
    dependencies: (node) => outgoing(node).map(({ to }) => to),
    evaluate: (node, valueAt) =>
      outgoing(node)
        .flatMap((t) => domain.describe(valueAt(t.to)).map((after) => before(after, t)))
        .reduce((a, b) => domain.join(a, b), stopped(node)),
  };
  const thresholds = (node: Node): T[] =>
    boundsTestedBy(outgoing(node), budget).map(({ form }) =>
      domain.assume(domain.top, [atMost(remaining, form.shifted(1))]),
    );
  const iteration = ascending(domain, { delay: PLAIN_ROUNDS, thresholds, narrowingPasses: 1 });
  const solution = solve(equations, { ...iteration, start: stopped }, budget);
  const boundsIn = (value: T): Linear[] =>
    halvesOf(domain.describe(value).flat())
      .filter(({ form }) => form.coefficient(counter).sign < 0)
      .map(({ form }) => form.solvedFor(counter));
  return new Map([...solution].map(([node, value]) => [node.name, boundsIn(value)]));
}

/** Whether the kernel accepts the steps, and they leave no counted firing on a cycle. */
function isValid(problem: Problem, steps: readonly Step[], counted: Counted, budget: Budget): boolean {
  const left = unlessRejected(() => applySteps(problem, steps, new Judge(budget)));
  return (
    left !== undefined && !cyclesOf(left.transitions).some((cycle) => cycle.some(({ edges }) => counted.has(edges)))
  );
}

/** For each slope, the ranks that take the highest bound with that slope at each node, or another if it has none. */
function linearCandidates(found: ReadonlyMap<Node, readonly BoundedCell[]>): RankStep[] {
  const boundsAt = (node: Node): Linear[] =>
    present(found.get(node))
      .flatMap(({ bounds }) => bounds)
      .sort((a, b) => Number(a.isConstant) - Number(b.isConstant) || b.constant.compare(a.constant));
  const nodes = [...found.keys()];
  return distinctBy(nodes.flatMap(boundsAt), ({ direction }) => direction)
    .sort((a, b) => a.terms.length - b.terms.length)
    .map(({ direction }) =>
      rankStep("linear", nodes, [
        (node) => boundsAt(node).find((bound) => bound.direction === direction) ?? boundsAt(node)[0] ?? Linear.ZERO,
      ]),
    );
}

/** The least of a cell's bounds drops with each step, even where no single one does. Each ranks where it is least. */
function piecewiseCandidate(found: ReadonlyMap<Node, readonly BoundedCell[]>, budget: Budget): Step[] {
  const piecesOf = ({ cell, bounds }: BoundedCell): { cube: Cube; rank: Linear }[] =>
    bounds
      .map((rank, index) => ({
        rank,
        cube: tidy([...cell, ...bounds.map((other, place) => (place < index ? below : atMost)(rank, other))]),
      }))
      .filter(({ cube }) => isFeasible(cube, budget));
  const pieces = [...found].map(([node, cells]) => [node, cells.flatMap(piecesOf)] as const);
  const components = new Map(
    pieces.flatMap(([node, own]) => own.map(({ rank }, index) => [cellName(node, index), [rank]] as const)),
  );
  if (components.size > MAX_PIECES) return [];
  return [
    splitInto(new Map(pieces.map(([node, own]) => [node, own.map(({ cube }) => cube)]))),
    { rule: "rank", shape: "piecewise", components },
  ];
}

/**
 * What to count, in turn. The laps of one loop leave its inner loops to ranks of their own, which is the structural
 * induction of section 15.2. Single paths give lexicographic ranks.
 */
function countings(loop: Problem): Counted[] {
  const { transitions } = loop;
  const laps = headsIn(loop).map(indexBy(transitions, "from"));
  const choices = [...laps, ...transitions.map((t) => [t])];
  const keyOf = (chosen: readonly Transition[]): string =>
    transitions.map(({ edges }) => Number(chosen.some((t) => t.edges === edges))).join("");
  return distinctBy(choices, keyOf).map((chosen) => new Set(chosen.map(({ edges }) => edges)));
}

export const stepCounterRanking: Prover = {
  method: "step-counter",
  effort: 600_000,
  propose(loop, { domain, budget }) {
    const cells = cellsOf(loop.transitions, budget);
    const cellAt = new Map(
      [...cells].flatMap(([node, region]) => region.map((cell, index) => [cellName(node, index), cell] as const)),
    );
    // Any cell may come first, since a rank must suit every state, and not only those that the entries lead to.
    const anywhere = { entries: [...cells.keys()].map(identityAt), transitions: loop.transitions };
    const split = applyStep(anywhere, splitInto(cells), new Judge(budget));
    return firstOf(countings(loop), (counted) => {
      const bounds = counterBounds(split, cellAt, counted, domain, budget);
      const bounded = (node: Node, region: readonly Cube[]): BoundedCell[] =>
        region.map((cell, index) => ({ cell, bounds: bounds.get(cellName(node, index)) ?? [] }));
      const found = new Map([...cells].map(([node, region]) => [node, bounded(node, region)]));
      const validated = (steps: readonly Step[]): readonly Step[] =>
        steps.length > 0 && isValid(loop, steps, counted, budget) ? steps : [];
      const linear = firstOf(linearCandidates(found), (step) => validated([step]));
      if (linear.length > 0 || [...bounds.values()].some(({ length }) => length === 0)) return linear;
      return validated(piecewiseCandidate(found, budget));
    });
  },
};
