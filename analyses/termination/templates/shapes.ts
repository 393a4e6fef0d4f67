/**
 * The ranking templates of Leike's Chapter 4, as clauses that each transition must satisfy. His `f > 0` and `Δf > δ`
 * are `f >= 0` and `Δf >= 1` here, as in the checker. That loses nothing, since a solution can be scaled up.
 */
import { present, range } from "../../../src/collections.js";
import { Constraint } from "../../../src/math/constraint.js";
import { tidy } from "../../../src/math/cube.js";
import { Template } from "../../../src/math/farkas.js";
import { and } from "../../../src/math/formula.js";
import { Linear } from "../../../src/math/linear.js";
import { lcm } from "../../../src/math/rational.js";
import type { Point } from "../../../src/math/variable.js";
import type { Node, Transition } from "../../../src/program/transition.js";
import type { Shape, Step, Version } from "../../../src/proof/certificate.js";
import { type PerNode, rankStep, Synthesis } from "../synthesis.js";
import { constraintAt, type Inequality, negation } from "./motzkin.js";

export interface Atom extends Inequality {
  /** Scaling one of the atom's functions brings its multiplier to 0 or 1. Each function can do so for one atom only. */
  readonly blue?: boolean;
}

/** A disjunction. Its first atom is the red one, whose multiplier is brought to 0 or 1 by scaling the refutation. */
export type Clause = readonly Atom[];

/** A source of unknown affine functions, one per node. */
export interface Unknowns {
  readonly nodes: readonly Node[];
  /** Over the variables that can measure progress. */
  measure(): PerNode<Template>;
  /** Over those too that the loop only tests. */
  predicate(): PerNode<Template>;
}

export interface Ranking {
  /** The transition comes with its place in the loop. */
  clauses(transition: Transition, index: number): Clause[];
  steps(solution: Point): Step[];
}

export type RankingTemplate = (unknowns: Unknowns) => Ranking;

const nonNegative = (form: Template): Atom => ({ form, strict: false });
const bounded = (f: PerNode<Template>, t: Transition): Atom => nonNegative(f(t.from));
const falls = (f: PerNode<Template>, t: Transition): Atom => nonNegative(Synthesis.drop(f, t).shifted(-1));
const neverRises = (f: PerNode<Template>, t: Transition): Atom => nonNegative(Synthesis.drop(f, t));
const blue = (atom: Atom): Atom => ({ ...atom, blue: true });

/** The least factor that makes every coefficient whole. Scaling up keeps drops large enough. */
const scaleOf = (templates: readonly Template[], solution: Point): bigint =>
  templates.reduce((scale, template) => lcm(scale, template.instance(solution).commonDenominator()), 1n);

function tupleSteps(shape: Shape, nodes: readonly Node[], functions: readonly PerNode<Template>[]): Ranking["steps"] {
  return (solution) => {
    const components = functions.map((f): PerNode<Linear> => {
      const scale = scaleOf(nodes.map(f), solution);
      return (node) => f(node).instance(solution).times(scale);
    });
    return [rankStep(shape, nodes, components)];
  };
}

/** Def. 4.4. With a `target`, only the transition in that place has to lower the function, and the others not raise it. */
export const affine =
  (target?: number): RankingTemplate =>
  ({ nodes, measure }) => {
    const f = measure();
    return {
      clauses: (t, index) => (index === (target ?? index) ? [[bounded(f, t)], [falls(f, t)]] : [[neverRises(f, t)]]),
      steps: tupleSteps("linear", nodes, [f]),
    };
  };

/** Def. 4.13: each function falls once all before it are negative, and they are never all negative. */
export const multiphase =
  (phases: number): RankingTemplate =>
  ({ nodes, measure }) => {
    const functions = range(phases).map(measure);
    const phase = (f: PerNode<Template>, i: number, t: Transition): Clause => [
      falls(f, t),
      ...functions.slice(0, i).map((earlier, j) => (j === i - 1 ? blue(bounded(earlier, t)) : bounded(earlier, t))),
    ];
    return {
      clauses: (t) => [...functions.map((f, i) => phase(f, i, t)), functions.map((f) => bounded(f, t)).reverse()],
      steps: tupleSteps("multiphase", nodes, functions),
    };
  };

/** Def. 4.21: all functions are non-negative, one falls, and none rises unless an earlier one falls. */
export const lexicographic =
  (length: number): RankingTemplate =>
  ({ nodes, measure }) => {
    const functions = range(length).map(measure);
    return {
      clauses: (t) => [
        ...functions.map((f) => [bounded(f, t)]),
        ...functions.slice(0, -1).map((f, i) => [neverRises(f, t), ...functions.slice(0, i).map((g) => falls(g, t))]),
        functions.map((f, i) => (i === 0 ? falls(f, t) : blue(falls(f, t)))),
      ],
      steps: tupleSteps("lexicographic", nodes, functions),
    };
  };

interface Piece {
  readonly rank: PerNode<Template>;
  /** The piece applies where this is non-negative, or positive if the piece is strict. */
  readonly domain: PerNode<Template>;
  readonly strict: boolean;
}

const inside = ({ domain, strict }: Piece, t: Transition): Atom => ({ form: domain(t.from), strict });
const outside = (piece: Piece, t: Transition): Atom => negation(inside(piece, t));

/** The pieces cover the states that can move, and the rank falls from any piece to any piece. */
function pieceClauses(pieces: readonly Piece[], t: Transition): Clause[] {
  const after = (f: PerNode<Template>): Template => f(t.to).substitute(t.update);
  const move = (source: Piece, target: Piece): Clause => [
    nonNegative(source.rank(t.from).minus(after(target.rank)).shifted(-1)),
    source === target ? blue(outside(source, t)) : outside(source, t),
    negation({ form: after(target.domain), strict: target.strict }),
  ];
  return [
    pieces.map((piece) => inside(piece, t)),
    ...pieces.flatMap((source) => pieces.map((target) => move(source, target))),
  ];
}

/** Def. 4.18, where each rank is non-negative even outside its piece. */
export const piecewise =
  (count: number): RankingTemplate =>
  ({ nodes, measure, predicate }) => {
    const pieces = range(count).map((): Piece => ({ rank: measure(), domain: predicate(), strict: false }));
    return {
      clauses: (t) => [...pieces.map(({ rank }) => [bounded(rank, t)]), ...pieceClauses(pieces, t)],
      steps: (solution) => pieceSteps(nodes, pieces, solution),
    };
  };

/** The pieces on either side of a given inequality. No multiplier is left over, even with each rank bounded only in its piece. */
export const splitAt =
  (border: Constraint): RankingTemplate =>
  ({ nodes, measure }) => {
    const pieces = [border, ...border.negations()].map(
      ({ form, relation }): Piece => ({ rank: measure(), domain: () => Template.of(form), strict: relation === ">" }),
    );
    return {
      clauses: (t) => [
        ...pieces.map((piece) => [bounded(piece.rank, t), outside(piece, t)]),
        ...pieceClauses(pieces, t),
      ],
      steps: (solution) => pieceSteps(nodes, pieces, solution),
    };
  };

/** A version per piece, and a last one for any states outside all pieces, which cannot move. */
function pieceSteps(nodes: readonly Node[], pieces: readonly Piece[], solution: Point): Step[] {
  const scale = scaleOf(
    pieces.flatMap(({ rank }) => nodes.map(rank)),
    solution,
  );
  const versions = new Map<string, Version[]>();
  const components = new Map<string, Linear[]>();
  for (const node of nodes) {
    const domains = pieces.map(({ domain, strict }) => constraintAt({ form: domain(node), strict }, solution));
    const rest = and(tidy(domains.flatMap((domain) => domain.negations())));
    const ranks = [...pieces.map(({ rank }) => rank(node).instance(solution).times(scale)), Linear.constant(-1)];
    const copies = [...domains, ...(rest === Constraint.FALSE ? [] : [rest])].map((when, i) => ({
      name: `${node.name}#${i}`,
      when,
    }));
    versions.set(node.name, copies);
    for (const [i, { name }] of copies.entries()) components.set(name, [present(ranks[i])]);
  }
  return [
    { rule: "refine", versions },
    { rule: "rank", shape: "piecewise", components },
  ];
}
