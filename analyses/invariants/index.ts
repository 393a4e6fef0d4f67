/**
 * What holds at each loop head and label, and which assertions follow. The domain only proposes: the part of its result
 * that is inductive goes through the checker, and nothing else is reported.
 */
import { branchTree } from "../../domains/disjunctive/branch-tree.js";
import { polyhedra } from "../../domains/polyhedra.js";
import type { Budget } from "../../src/engine/budget.js";
import { fitted, type NumericDomain } from "../../src/engine/lattice.js";
import { Constraint, type Cube } from "../../src/math/constraint.js";
import { withoutRedundancy } from "../../src/math/cube.js";
import { and, EVERYWHERE, type Formula, formulaOf, type Region } from "../../src/math/formula.js";
import { shadowOf } from "../../src/math/projection.js";
import { casesOf, simplify } from "../../src/math/region.js";
import { entails } from "../../src/math/satisfy.js";
import { indexOf, type Variable } from "../../src/math/variable.js";
import { isRecursive } from "../../src/program/procedures.js";
import { type Assertion, type LocationId, locationOf, type Program } from "../../src/program/program.js";
import { loopHeads, type TransitionSystem } from "../../src/program/system.js";
import type { Node } from "../../src/program/transition.js";
import type { InvariantsCertificate } from "../../src/proof/certificate.js";
import { check, runsFrom } from "../../src/proof/checker.js";
import { invariantAt, invariantsSystem, isProved, labelled } from "../../src/proof/invariants.js";
import { Judge, Rejection } from "../../src/proof/judge.js";
import { summarisedProgram } from "../../src/proof/summaries.js";
import { cutPointsOf } from "../certify.js";
import type { AnalysisOptions } from "../progress.js";
import { findSummaries } from "../recursion/summaries.js";
import { candidatesIn, inductivePart } from "../termination/invariants.js";
import { forwardInvariants } from "./forward.js";

export interface PointInvariant {
  readonly location: LocationId;
  readonly isLoopHead: boolean;
  /** Over the source variables. It holds whenever a run arrives here. */
  readonly invariant: Region;
}

export interface InvariantsAnswer {
  /** `holds` if every assertion is proved. */
  readonly verdict: "holds" | "unknown";
  readonly domain: string;
  /** The loop heads and labels, in source order. An inlined function has its own for each call. */
  readonly points: readonly PointInvariant[];
  readonly assertions: readonly (Assertion & { readonly proved: boolean })[];
  /** Backs all that the answer claims, and has passed the checker. */
  readonly certificate?: InvariantsCertificate;
  /** Whether no input meets the precondition. */
  readonly isVacuous: boolean;
  readonly timedOut: boolean;
  readonly warnings: readonly string[];
}

export type InvariantsOptions = Pick<AnalysisOptions, "budget" | "domain">;

/** The answer that claims nothing. */
export function noInvariants(program: Program, domain: NumericDomain<unknown> = polyhedra): InvariantsAnswer {
  const heads = new Set(loopHeads(program));
  const lineOf = (location: LocationId): number => locationOf(program, location).position.line;
  return {
    verdict: "unknown",
    domain: domain.name,
    points: [...new Set([...heads, ...labelled(program)])]
      .sort((a, b) => lineOf(a) - lineOf(b) || a - b)
      .map((location) => ({ location, isLoopHead: heads.has(location), invariant: EVERYWHERE })),
    assertions: program.assertions
      .toSorted((a, b) => a.position.line - b.position.line || a.position.column - b.position.column)
      .map((assertion) => ({ ...assertion, proved: false })),
    isVacuous: false,
    timedOut: false,
    warnings: [],
  };
}

/** A short consequence of a checked invariant, without the front end's temporaries. */
function readable({ declarations }: Program, invariant: Formula, budget: Budget): Region {
  const isHidden = (variable: Variable): boolean => declarations[indexOf(variable)]?.temporary ?? true;
  const cases = casesOf(invariant, [], budget).map((cube) => shadowOf(cube, isHidden, budget).cube);
  // Of two constraints that make each other redundant, the earlier one stays.
  const simplestFirst = (cube: Cube): Cube => cube.toSorted((a, b) => a.form.terms.length - b.form.terms.length);
  const apart = cases.map((cube) => withoutRedundancy(simplestFirst(cube), budget));
  const merged = simplify(cases, and([]), budget);
  const shortest = apart.flat().length <= merged.flat().length ? apart : merged;
  return entails(invariant, formulaOf(shortest), budget) ? shortest : EVERYWHERE;
}

/** The inductive part of what the domain finds, and whether that is less than all. */
function propose(
  system: TransitionSystem,
  domain: NumericDomain<unknown>,
  budget: Budget,
): { certificate: InvariantsCertificate; isWeakened: boolean } {
  const problem = runsFrom(system, and([]));
  const found = forwardInvariants(problem, domain, budget);
  const failures = new Set(system.program.assertions.map(({ failure }) => failure));
  // The invariants before an assertion may imply it even where the domain cannot tell.
  const candidates = (node: Node): readonly Formula[] =>
    failures.has(node.location) ? [Constraint.FALSE] : candidatesIn(found(node), node, budget);
  const kept = [...inductivePart(problem, candidates, budget)].map(([node, parts]) => ({ node, holds: and(parts) }));
  const holds = new Map(kept.map(({ node, holds }) => [node.name, holds]));
  // What the domain found where an assertion fails is not proposed, so it is missing at the exit too.
  const isCompared = ({ location }: Node): boolean => !failures.has(location) && location !== system.program.exit;
  return {
    certificate: { claim: "invariants", cutPoints: cutPointsOf(system), invariants: holds },
    isWeakened: kept.some(({ node, holds }) => isCompared(node) && !entails(holds, formulaOf(found(node)), budget)),
  };
}

function invariantsIn(domain: NumericDomain<unknown>, program: Program, budget: Budget): InvariantsAnswer {
  const nothing = noInvariants(program, domain);
  const analyse = (): InvariantsAnswer => {
    const suited = fitted(domain, program);
    const recursion = isRecursive(program) ? findSummaries(program, suited, budget) : undefined;
    const system = invariantsSystem(summarisedProgram(program, recursion, budget), {}, budget);
    const { certificate: proposed, isWeakened } = propose(system, suited, budget);
    const certificate = { ...proposed, recursion };
    const { verdict } = check(system, certificate, new Judge(budget));
    return {
      ...nothing,
      verdict: verdict === "holds" ? verdict : "unknown",
      points: nothing.points.map((point) => ({
        ...point,
        invariant: readable(program, invariantAt(system, certificate, point.location), budget),
      })),
      assertions: nothing.assertions.map((one) => ({ ...one, proved: isProved(system, certificate, one) })),
      certificate,
      isVacuous: system.initial.length === 0,
      warnings: isWeakened ? ["part of what the domain found could not be shown inductive, and is left out"] : [],
    };
  };
  try {
    return budget.within(analyse) ?? { ...nothing, timedOut: true };
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    return { ...nothing, warnings: [`internal: the checker rejected a proof: ${error.message}`] };
  }
}

const SECOND_TRY_UNITS = 1_000_000;

/** Without a given domain: polyhedra, and if that leaves an assertion unproved, one polyhedron per branch. */
export function invariants(program: Program, { budget, domain }: InvariantsOptions): InvariantsAnswer {
  const first = invariantsIn(domain ?? polyhedra, program, budget);
  if (domain || first.verdict === "holds" || first.timedOut) return first;
  const second = budget.tryFor(SECOND_TRY_UNITS, (share) => invariantsIn(branchTree(polyhedra), program, share));
  const provedIn = ({ assertions }: InvariantsAnswer): number => assertions.filter(({ proved }) => proved).length;
  return second && provedIn(second) > provedIn(first) ? second : first;
}
