/** The finite runs of a program, as a problem in which each of them ends at the exit with all of its steps counted. */
import { stronglyConnected } from "../../engine/order.js";
import { type LocationId, locationOf, outgoingEdges } from "../../program/program.js";
import { loopHeads, type TransitionSystem } from "../../program/system.js";
import { identityAt, nodesOf } from "../../program/transition.js";
import { type Judge, Rejection } from "../judge.js";
import { type Problem, pruned } from "../problem.js";
import { applyStep } from "../rules.js";
import type { Reshaping } from "./certificate.js";

/** The most steps that can follow a location, up to the exit or to just before another cut point. */
function longestRemainders({ program, nodes }: TransitionSystem): Map<LocationId, number> {
  const cuts = new Set([...loopHeads(program), ...nodes.map(({ location }) => location)]);
  const outgoing = outgoingEdges(program);
  const onward = (location: LocationId): LocationId[] =>
    outgoing(location).flatMap(({ to }) => (cuts.has(to) && to !== program.exit ? [] : [to]));
  const longest = new Map<LocationId, number>();
  const through = (location: LocationId): number =>
    Number(locationOf(program, location).observable) + (longest.get(location) ?? 0);
  for (const location of stronglyConnected([...program.locations.keys()], onward)
    .flat()
    .reverse())
    longest.set(location, Math.max(0, ...onward(location).map(through)));
  return longest;
}

/** A run may get stuck in the middle of a path, so every node gets a way to the exit that pays for any such part. */
export function finiteRuns(system: TransitionSystem): Problem {
  const { initial, transitions, nodes, exit } = system;
  const remainders = longestRemainders(system);
  const stops = nodes
    .filter((node) => node !== exit)
    .map((node) => ({ ...identityAt(node), to: exit, steps: remainders.get(node.location) ?? 0 }));
  return pruned({ entries: initial, transitions: [...transitions.filter(({ to }) => to !== exit), ...stops] });
}

/** Bypassing a node loses the runs that end there, so no version of the exit may be bypassed. */
export function reshaped({ exit }: TransitionSystem, problem: Problem, step: Reshaping, judge: Judge): Problem {
  const ends = nodesOf([...problem.entries, ...problem.transitions]).filter((node) => node.location === exit.location);
  if (step.rule === "chain" && ends.some(({ name }) => step.nodes.includes(name)))
    throw new Rejection("the exit is not bypassed");
  return applyStep(problem, step, judge);
}
