/** Where a single form per node does the escaping, the whole iteration can be told as one ranking function. */
import { present } from "../../../src/collections.js";
import { above } from "../../../src/math/constraint.js";
import { Linear } from "../../../src/math/linear.js";
import { Rational } from "../../../src/math/rational.js";
import { type Meter, Simplex } from "../../../src/math/simplex.js";
import { type Node, nodesOf } from "../../../src/program/transition.js";
import type { ByNode, Escape, RankStep, Step } from "../../../src/proof/certificate.js";
import { Judge, unlessRejected } from "../../../src/proof/judge.js";
import { loopsOf, type Problem } from "../../../src/proof/problem.js";
import { applySteps } from "../../../src/proof/rules.js";
import { type PerNode, rankStep } from "../synthesis.js";

/** What is left of the way to the greatest distance, with a fixed unit and with one that grows. */
function proofsBy({ transitions }: Problem, distance: PerNode<Linear>, rate: Rational, meter: Meter): Step[][] {
  const peaks = transitions.map(({ from, guard }) => Simplex.feasible(guard, meter)?.maximize(distance(from)));
  if (!peaks.every((peak) => peak !== undefined)) return [];
  const peak = Linear.constant(peaks.reduce((a, b) => a.max(b)));
  const nodes = nodesOf(transitions);
  const byNode = <T>(at: PerNode<T>): ByNode<T> => new Map(nodes.map((node) => [node.name, at(node)]));
  const rank = (scale: Rational): RankStep =>
    rankStep("linear", nodes, [(node) => peak.minus(distance(node)).times(scale)]);
  const whole = Rational.ONE.over(present(distance(present(nodes[0])).terms[0]).coefficient.abs());
  return [
    [rank(Rational.ONE.over(rate))],
    [
      { rule: "invariant", holds: byNode((node) => above(distance(node))) },
      { ...rank(whole), unit: byNode((node) => distance(node).times(rate.times(whole))) },
    ],
  ];
}

function choicesOf({ distances }: Escape, nodes: readonly Node[]): PerNode<Linear>[] {
  const formsAt = ({ name }: Node): readonly Linear[] => distances.get(name) ?? [];
  if (nodes.length === 1) return nodes.flatMap(formsAt).map((form) => () => form);
  return nodes.every((node) => formsAt(node).length === 1) ? [(node) => present(formsAt(node)[0])] : [];
}

/** A proof of the loop by the rank rule, from the distances in the steps. They may rest on earlier steps, so each is tried out. */
export function asRanking(loop: Problem, steps: readonly Step[], meter: Meter): Step[] | undefined {
  const proves = (proof: readonly Step[]): boolean =>
    unlessRejected(() => loopsOf(applySteps(loop, proof, new Judge(meter))))?.length === 0;
  return steps
    .flatMap((step) => (step.rule === "policy" && step.escape) || [])
    .flatMap((way) =>
      choicesOf(way, nodesOf(loop.transitions)).flatMap((form) => proofsBy(loop, form, way.rate, meter)),
    )
    .find(proves);
}
