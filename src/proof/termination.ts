/** Checks a termination proof: its steps, then one part for each cycle that they leave. */
import { groupBy } from "../collections.js";
import { cyclesOf, nodesOf } from "../program/transition.js";
import type { Proof } from "./certificate.js";
import { type Judge, pathName, Rejection } from "./judge.js";
import { type Problem, pruned, subproblems } from "./problem.js";
import { applySteps } from "./rules.js";

export function checkProof(problem: Problem, { steps, parts }: Proof, judge: Judge): void {
  const left = applySteps(pruned(problem), steps, judge);
  const partOf = new Map(parts.flatMap((part) => part.nodes.map((name) => [name, part] as const)));
  const onCycles = cyclesOf(left.transitions).flat();
  const stray = onCycles.find(
    ({ from, to }) => !partOf.has(from.name) || partOf.get(from.name) !== partOf.get(to.name),
  );
  if (stray) throw new Rejection(`${pathName(stray)} is taken only finitely often`);
  const among = subproblems(left);
  for (const [part, nodes] of groupBy(nodesOf(left.transitions), ({ name }) => partOf.get(name)))
    if (part) checkProof(among(nodes), part, judge);
}
