/** `--method tree`: forward invariants, then piecewise ranking functions backward from the exit. */
import type { Ordinal } from "../../../domains/ranking/leaf.js";
import { ordinalLeaves } from "../../../domains/ranking/ordinal.js";
import { piecesOf, valueAt } from "../../../domains/tree/forest.js";
import { definedRegion, isDefined } from "../../../domains/tree/ranking.js";
import type { Budget } from "../../../src/engine/budget.js";
import type { NumericDomain } from "../../../src/engine/lattice.js";
import type { Cube } from "../../../src/math/constraint.js";
import { EMPTY_CUBE, gist } from "../../../src/math/cube.js";
import { and, formulaOf, type Region } from "../../../src/math/formula.js";
import { entails } from "../../../src/math/satisfy.js";
import { loopHeads, type TransitionSystem } from "../../../src/program/system.js";
import type { Node } from "../../../src/program/transition.js";
import { type Answer, type Argument, unknownAnswer } from "../../answer.js";
import { initialStates, inputsWithin } from "../../inputs.js";
import { forwardInvariants } from "../../invariants/forward.js";
import { BackwardAnalysis } from "./backward.js";

const convex = (region: Region): Cube => (region.length > 1 ? [] : (region[0] ?? EMPTY_CUBE));

export function terminateByTrees(system: TransitionSystem, domain: NumericDomain<unknown>, budget: Budget): Answer {
  const { entry, exit, initial, transitions, nodes, program } = system;
  const invariants = forwardInvariants({ entries: initial, transitions }, domain, budget);
  const reachable = transitions.filter(({ from, to }) => invariants(from).length > 0 && invariants(to).length > 0);
  const analysis = new BackwardAnalysis(ordinalLeaves, domain, reachable, (node) => convex(invariants(node)), budget);
  budget.within(() => analysis.run(nodes.filter((node) => invariants(node).length > 0)));

  const proved = definedRegion(analysis.treeAt(entry), analysis.scopeOf(entry).cell);
  const holds = entails(initialStates(system), formulaOf(proved));
  const heads = new Set(loopHeads(program));
  return {
    ...unknownAnswer(),
    verdict: holds ? "holds" : "unknown",
    holdsWhen: inputsWithin(system, proved),
    exact: holds,
    method: "tree",
    arguments: nodes.filter(({ location }) => heads.has(location)).map((node) => argumentAt(analysis, node)),
    vacuous: initial.length === 0 ? "precondition" : holds && invariants(exit).length === 0 ? "assumptions" : undefined,
    stepBound(state) {
      const value = valueAt(analysis.treeAt(entry), state);
      return isDefined(value) && value.rank.length <= 1 ? (value.rank[0]?.evaluate(state).ceiling() ?? 0n) : undefined;
    },
  };
}

function argumentAt(analysis: BackwardAnalysis<Ordinal>, node: Node): Argument {
  const root = analysis.scopeOf(node).cell;
  const pieces = piecesOf(analysis.treeAt(node), root).flatMap(({ cell, value }) =>
    isDefined(value) ? [{ when: gist(cell.cube, and(root.cube)), components: value.rank.toReversed() }] : [],
  );
  return { location: node.location, shape: "ordinal", pieces };
}
