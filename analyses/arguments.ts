/** Reads from a proof why each loop ends. */
import { distinctBy, groupBy, present } from "../src/collections.js";
import { and, type Formula } from "../src/math/formula.js";
import type { Linear } from "../src/math/linear.js";
import type { Polynomial } from "../src/math/polynomial.js";
import { type LocationId, locationOf } from "../src/program/program.js";
import { loopHeads, type TransitionSystem } from "../src/program/system.js";
import type { NodeName, Proof, RankStep, Shape, Step, Version } from "../src/proof/certificate.js";

export interface RankPiece {
  readonly when: Formula;
  /** `disjunctive`: between any two visits to the loop's head, one of the components drops. `escape`: the greatest keeps growing, and is at most 1. */
  readonly shape: Shape | "disjunctive" | "escape";
  /** Most significant first, unless the shape is disjunctive. */
  readonly components: readonly Linear[];
  /** For a disjunctive piece: the rank that comes first. The piece speaks of the laps that leave this as it is. */
  readonly after?: RankPiece;
  /** The least amount by which a component drops, if not 1. */
  readonly unit?: Linear;
}

/** Why a loop ends. Where its pieces are not ordinals, a run passes from one to another only finitely often. */
export interface Argument {
  readonly location: LocationId;
  readonly pieces: readonly RankPiece[];
  /** Holds at the loop's head, and may be what the ranking rests on. */
  readonly invariant: Formula;
  /** Polynomials that are 0 at the loop's head. */
  readonly identities?: readonly Polynomial[];
  /** The loop's guards need these to be non-negative, and an endless run would drive one to minus infinity. */
  readonly falling?: readonly Polynomial[];
}

const ONLY_ADD_FACTS: readonly Step["rule"][] = ["invariant", "identities", "lemma"];

interface Origin {
  readonly location: LocationId;
  readonly when: Formula;
}

/** A later step ranks what the earlier one left, so their components line up. */
function extended(earlier: RankPiece | undefined, later: RankPiece): RankPiece {
  if (!earlier) return later;
  if (later.shape === "disjunctive") return { ...later, after: earlier };
  const shape = [earlier.shape, later.shape].includes("multiphase") ? "multiphase" : "lexicographic";
  return { ...later, shape, components: [...earlier.components, ...later.components] };
}

export function argumentsOf({ program, nodes }: TransitionSystem, proof: Proof): Argument[] {
  const depth = new Map(loopHeads(program).map((location, index) => [location, index]));
  const origins = new Map<NodeName, Origin>(nodes.map(({ name, location }) => [name, { location, when: and([]) }]));
  const pieces = new Map<NodeName, RankPiece>();
  const falling = new Map<LocationId, readonly Polynomial[]>();

  /** A step speaks of every node of a nest of loops, but belongs to the outermost. */
  function note({ shape, components, unit }: RankStep): void {
    const order = (name: NodeName): number => depth.get(origins.get(name)?.location ?? -1) ?? Number.POSITIVE_INFINITY;
    const heads = [...components.keys()].filter((name) => Number.isFinite(order(name)));
    const outermost = Math.min(...heads.map(order));
    for (const name of heads.filter((head) => shape === "ordinal" || order(head) === outermost)) {
      const forms = present(components.get(name));
      const piece = { when: present(origins.get(name)).when, shape, components: forms, unit: unit?.get(name) };
      if (shape === "ordinal" || shape === "piecewise") pieces.set(name, piece);
      else if (forms.some((form) => !form.isConstant)) pieces.set(name, extended(pieces.get(name), piece));
    }
  }

  /** A single measure drops from each visit to the next, so it is a plain ranking function. */
  function noteMeasures(name: NodeName, components: readonly Linear[]): void {
    const origin = origins.get(name);
    if (!origin || components.length === 0) return;
    const shape = components.length > 1 ? "disjunctive" : "linear";
    pieces.set(name, extended(pieces.get(name), { when: origin.when, shape, components }));
  }

  function noteDistances(name: NodeName, components: readonly Linear[]): void {
    const origin = origins.get(name);
    if (origin && depth.has(origin.location) && components.length > 0)
      pieces.set(name, { when: origin.when, shape: "escape", components });
  }

  /** As a rank does, the step belongs to the outermost loop of its nodes. */
  function noteFalling(names: readonly NodeName[], polynomials: readonly Polynomial[]): void {
    const locations = new Set(names.map((name) => origins.get(name)?.location));
    const head = [...depth.keys()].find((location) => locations.has(location));
    if (head !== undefined) falling.set(head, distinctBy([...(falling.get(head) ?? []), ...polynomials], String));
  }

  function split(name: NodeName, versions: readonly Version[]): void {
    const origin = origins.get(name);
    if (origin)
      for (const version of versions) origins.set(version.name, { ...origin, when: and([origin.when, version.when]) });
  }

  function walk({ steps, parts }: Proof, within: readonly NodeName[]): void {
    for (const step of steps) {
      if (step.rule === "rank") note(step);
      if (step.rule === "history") noteMeasures(step.node, step.measures);
      if (step.rule === "policy") for (const [name, forms] of step.escape?.distances ?? []) noteDistances(name, forms);
      if (step.rule === "differences") noteFalling(within, step.polynomials);
      if (step.rule === "refine") for (const [name, versions] of step.versions) split(name, versions);
    }
    for (const part of parts) walk(part, part.nodes);
  }

  walk(proof, [...origins.keys()]);
  // Once a part has ranked or split something, its invariants hold only of the tails of runs, and are not shown.
  const leading = ({ steps }: Proof): readonly Step[] =>
    steps.filter((_, index) => steps.slice(0, index + 1).every(({ rule }) => ONLY_ADD_FACTS.includes(rule)));
  const established = [...proof.steps, ...proof.parts.flatMap(leading)];
  const factsAt = (location: LocationId): Pick<Argument, "invariant" | "identities"> => {
    const { name } = locationOf(program, location);
    const identities = established.flatMap((step) => (step.rule === "identities" && step.zero.get(name)) || []);
    return {
      invariant: and(established.flatMap((step) => (step.rule === "invariant" && step.holds.get(name)) || [])),
      identities: distinctBy(identities, String),
    };
  };
  const byLoop = groupBy(pieces, ([name]) => present(origins.get(name)).location);
  return [...new Set([...byLoop.keys(), ...falling.keys()])]
    .sort((a, b) => locationOf(program, a).position.line - locationOf(program, b).position.line)
    .map((location) => ({
      location,
      pieces: (byLoop.get(location) ?? []).map(([, piece]) => piece),
      falling: falling.get(location),
      ...factsAt(location),
    }));
}
