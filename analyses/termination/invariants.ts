/** Forward invariants as a proof step. */
import { distinctBy } from "../../src/collections.js";
import type { Cube } from "../../src/math/constraint.js";
import { EMPTY_CUBE, halvesOf, tidy } from "../../src/math/cube.js";
import { and, constraintsOf, cubesOf, type Formula, formulaOf, type Region } from "../../src/math/formula.js";
import { entails } from "../../src/math/satisfy.js";
import type { Meter } from "../../src/math/simplex.js";
import { indexBy, type Node, nodesOf, pulledBack, type Transition } from "../../src/program/transition.js";
import type { Step, Version } from "../../src/proof/certificate.js";
import type { Problem } from "../../src/proof/problem.js";
import { forwardInvariants } from "../invariants/forward.js";
import type { Context, Preparation, Prover } from "./prover.js";
import { versionName } from "./refinement/versions.js";

const conjunctsOf = (formula: Formula): readonly Formula[] => (formula.kind === "and" ? formula.parts : [formula]);

/** A node with more cases than this stays whole. */
const MAX_VERSIONS = 16;

/** What a region says of a node's variables, in parts. If a union is not inductive, what its cases share may still be. */
export function candidatesIn(region: Region, { variables }: Node, meter: Meter): Formula[] {
  const whole = formulaOf(region);
  const stated = region.length > 1 ? distinctBy(halvesOf(region.flat()), ({ key }) => key) : [];
  const shared = stated.filter((constraint) => entails(whole, constraint, meter));
  return [...shared, ...conjunctsOf(whole)].filter((part) =>
    constraintsOf(part).every(({ form }) => form.variables.every((variable) => variables.includes(variable))),
  );
}

/** The largest inductive part of the candidates (Flanagan and Leino's Houdini, 2001). */
export function inductivePart(
  problem: Problem,
  candidates: (node: Node) => readonly Formula[],
  meter: Meter,
): Map<Node, readonly Formula[]> {
  const kept = new Map(
    [...problem.entries.map(({ to }) => to), ...nodesOf(problem.transitions)].map((node) => [node, candidates(node)]),
  );
  const outgoing = indexBy(problem.transitions, "from");
  const pending = new Set(problem.transitions);
  const filter = (transition: Transition, before: readonly Formula[]): void => {
    const [premise, claims] = [and([...transition.guard, ...before]), kept.get(transition.to) ?? []];
    if (claims.length === 0 || entails(premise, pulledBack(and(claims), transition), meter)) return;
    kept.set(
      transition.to,
      claims.filter((claim) => entails(premise, pulledBack(claim, transition), meter)),
    );
    for (const next of outgoing(transition.to)) pending.add(next);
  };
  for (const entry of problem.entries) filter(entry, []);
  for (const transition of pending) {
    pending.delete(transition);
    filter(transition, kept.get(transition.from) ?? []);
  }
  return kept;
}

/** The step that adds the invariants, unless the guards say as much already. */
export function invariantSteps(
  { transitions }: Problem,
  invariants: ReadonlyMap<Node, readonly Formula[]>,
  meter: Meter,
): Step[] {
  const isNews = transitions.some(({ from, guard }) => !entails(and(guard), and(invariants.get(from) ?? []), meter));
  const holds = new Map(
    [...invariants].flatMap(([node, parts]) => (parts.length > 0 ? [[node.name, and(parts)] as const] : [])),
  );
  return isNews ? [{ rule: "invariant", holds }] : [];
}

/** Narrowing and tightening can leave a true invariant that is not inductive, so the domain's result is filtered. */
export function inductiveInvariants(problem: Problem, { domain, budget }: Context): Map<Node, readonly Formula[]> {
  const found = forwardInvariants(problem, domain, budget);
  return inductivePart(problem, (node) => candidatesIn(found(node), node, budget), budget);
}

/** Inductive invariants that are single cubes. */
export function convexInvariants(problem: Problem, context: Context): (node: Node) => Cube {
  const found = forwardInvariants(problem, context.domain, context.budget);
  const shared = (node: Node): Cube => (found(node).length === 0 ? EMPTY_CUBE : halvesOf(found(node).flat()));
  const kept = inductivePart(problem, (node) => distinctBy(shared(node), ({ key }) => key), context.budget);
  const cubes = new Map(
    [...kept].map(([node, parts]) => [node, tidy(parts.filter((part) => part.kind === "constraint"))]),
  );
  return (node) => cubes.get(node) ?? EMPTY_CUBE;
}

/** One version for each case of a disjunctive invariant, so that each phase of a loop can have its own function. */
function caseSteps(invariants: ReadonlyMap<Node, readonly Formula[]>, loops: readonly Problem[]): Step[] {
  const looping = new Set(loops.flatMap(({ transitions }) => nodesOf(transitions)).map(({ name }) => name));
  const versions = new Map<string, readonly Version[]>();
  for (const [{ name }, parts] of invariants) {
    const cases = cubesOf(parts.find(({ kind }) => kind === "or") ?? and([]));
    if (!looping.has(name) || cases.length < 2 || cases.length > MAX_VERSIONS) continue;
    versions.set(
      name,
      cases.map((cube, index) => ({ name: versionName(name, index), when: and(cube) })),
    );
  }
  return versions.size > 0 ? [{ rule: "refine", versions }] : [];
}

function propose(problem: Problem, context: Context, open: readonly Problem[] = [problem]): Step[] {
  const invariants = inductiveInvariants(problem, context);
  const steps = invariantSteps(problem, invariants, context.budget);
  return steps.length > 0 ? [...steps, ...caseSteps(invariants, open)] : [];
}

export const globalInvariants: Preparation = { effort: 3_000_000, propose };

/** Within a loop that has lost transitions or gained versions, more may hold than in the whole program. */
export const localInvariants: Prover = { effort: 400_000, reshapes: 3, propose };
