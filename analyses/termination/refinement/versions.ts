/**
 * Refinements as proof steps. Partial evaluation sends each transition to one variant, but a certificate cannot name a
 * transition: a firing enters every version that may follow and whose condition it meets. So where one firing could
 * enter two, the one that comes earlier in a run gives up the states that they share. No phase then leaks back into an
 * earlier one, and each run of the problem is matched by exactly one.
 */
import { groupBy, present, range } from "../../../src/collections.js";
import { reachable, stronglyConnected } from "../../../src/engine/order.js";
import { atLeast, below } from "../../../src/math/constraint.js";
import { gist, withoutRedundancy } from "../../../src/math/cube.js";
import { and, type Formula, not } from "../../../src/math/formula.js";
import { isUnsatisfiable } from "../../../src/math/satisfy.js";
import type { Meter } from "../../../src/math/simplex.js";
import { pulledBack } from "../../../src/program/transition.js";
import type { NodeName, RankStep, Step, Version } from "../../../src/proof/certificate.js";
import type { Problem } from "../../../src/proof/problem.js";
import { evaluate, type Move, type Variant, type VariantGraph } from "./evaluation.js";
import type { Properties } from "./properties.js";

export type RefineStep = Extract<Step, { rule: "refine" }>;

/** Per node. With `k` properties there could be `2^k`. */
export const MAX_VERSIONS = 32;

export const versionName = (node: NodeName, index: number): NodeName => `${node}#${index}`;

/** For each variant, the others of its node to which it leaves the states that they share. */
type Rivals = ReadonlyMap<Variant, ReadonlySet<Variant>>;

const targetsOf = (moves: readonly Move[]): Variant[] => moves.map(({ target }) => target);

/** Whoever may enter a variant must be able to enter its rivals instead. */
const successors = (moves: readonly Move[], rivals: Rivals): Variant[] => [
  ...reachable(targetsOf(moves), (variant) => [...present(rivals.get(variant))]),
];

function rivalsIn({ entries, variants }: VariantGraph, meter: Meter): Rivals {
  // Later components go first, and within one the variants that say more.
  const order = stronglyConnected(variants, ({ moves }) => targetsOf(moves))
    .reverse()
    .flatMap((component) => component.sort((a, b) => b.facts.length - a.facts.length));
  const place = new Map(order.map((variant, index) => [variant, index]));
  const rivals = new Map(variants.map((variant) => [variant, new Set<Variant>()]));
  const entersBoth = ({ transition }: Move, a: Variant, b: Variant): boolean =>
    transition.to === a.node &&
    !isUnsatisfiable(and([...transition.guard, pulledBack(and([...a.facts, ...b.facts]), transition)]), meter);

  const sources = [entries, ...variants.map(({ moves }) => moves)].map((moves) => ({
    moves,
    compared: new Set<Variant>(),
  }));
  for (let changed = true; changed; ) {
    changed = false;
    for (const { moves, compared } of sources)
      for (const a of successors(moves, rivals).filter((variant) => !compared.has(variant))) {
        for (const b of compared) {
          const [winner, loser] = present(place.get(a)) < present(place.get(b)) ? [a, b] : [b, a];
          const known = present(rivals.get(loser));
          if (a.node === b.node && !known.has(winner) && moves.some((move) => entersBoth(move, a, b)))
            known.add(winner);
        }
        compared.add(a);
        changed = true;
      }
  }
  return rivals;
}

/**
 * The step that splits nodes by which of their properties are known to hold, or `undefined` if none would be split.
 * The problem keeps exactly its runs. Nodes that lie between loop heads need no properties.
 */
export function refineStep(
  problem: Problem,
  properties: Properties,
  meter: Meter,
  maxVersions: number = MAX_VERSIONS,
): RefineStep | undefined {
  const graph = evaluate(problem, properties, maxVersions, meter);
  const groups = groupBy(graph.variants, ({ node }) => node);
  if (groups.size === graph.variants.length) return undefined;
  const siblings = ({ node }: Variant): Variant[] => present(groups.get(node));
  const isSplit = (variant: Variant): boolean => siblings(variant).length > 1;
  // A lone variant is listed only to carry facts or to choose among versions, so that other loops keep their proofs.
  const isListed = (variant: Variant): boolean =>
    isSplit(variant) || variant.facts.length > 0 || targetsOf(variant.moves).some(isSplit);
  const nameOf = (variant: Variant): NodeName => versionName(variant.node.name, siblings(variant).indexOf(variant));

  const rivals = rivalsIn(graph, meter);
  const initial = new Set(successors(graph.entries, rivals));
  const conditionOf = (variant: Variant): Formula => {
    const own = withoutRedundancy(variant.facts, meter);
    const ceded = [...present(rivals.get(variant))].map(({ facts }) => and(gist(facts, and(own), meter)));
    return and([...own, ...ceded.map(not)]);
  };
  const versionOf = (variant: Variant): Version => ({
    name: nameOf(variant),
    when: conditionOf(variant),
    next: successors(variant.moves, rivals).filter(isListed).map(nameOf),
    initial: initial.has(variant),
  });
  const listed = [...groups].filter(([, variants]) => variants.some(isListed));
  return { rule: "refine", versions: new Map(listed.map(([{ name }, variants]) => [name, variants.map(versionOf)])) };
}

/**
 * Splits each node by the first component of a multiphase function that is not negative (Doménech 2020, section 3.3.2).
 * That component is a linear ranking function of its version. The last version has them all negative.
 */
export function phaseStep({ components }: RankStep): RefineStep {
  const versions = [...components].map(([name, forms]): [NodeName, Version[]] => [
    name,
    range(forms.length + 1).map((phase) => ({
      name: versionName(name, phase),
      when: and(forms.slice(0, phase + 1).map((form, index) => (index < phase ? below(form) : atLeast(form)))),
    })),
  ]);
  return { rule: "refine", versions: new Map(versions) };
}
