/** For an existential until: picks moves among some cells that keep a run inside and cannot go on forever. */
import { distinctBy, groupBy } from "../../src/collections.js";
import { atMost, Constraint, equal } from "../../src/math/constraint.js";
import { halvesOf } from "../../src/math/cube.js";
import { and, type Formula } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import type { Meter } from "../../src/math/simplex.js";
import { isLocal, relationKey, valueAfter, withPrimes } from "../../src/program/transition.js";
import type { Layer } from "../../src/proof/certificate.js";
import { movesWithin, type Piece } from "../../src/proof/temporal.js";
import { canFire } from "../regions/preimage.js";
import { closedWalks } from "../regions/walks.js";
import type { Context, Plan } from "../termination/prover.js";
import { Search } from "../termination/search.js";
import type { Board, Cell, Move } from "./board.js";

/** Which firings from one cell to another may be used, if any. */
type Policy = (from: Cell, to: Cell) => Formula | undefined;

const MAX_CYCLES = 6;
const MAX_MEASURES = 6;

/** A firing must lower the form by at least the amount. */
interface Descent {
  readonly form: Linear;
  readonly amount: number;
}

const descending = (descents: readonly Descent[], next: (form: Linear) => Linear): Formula =>
  and(descents.map(({ form, amount }) => atMost(next(form), form.shifted(-amount))));

/** Each cell lowers the first measure that all of its states can lower, and keeps those before it from rising if it can. */
function eagerPolicy(
  cells: readonly Cell[],
  moves: readonly Move[],
  measures: readonly Linear[],
  meter: Meter,
): Policy {
  const demandAt = (cell: Cell): Formula => {
    const own = moves.filter(({ from }) => from === cell);
    const canMeet = (descents: readonly Descent[]): boolean =>
      canFire(
        and(cell.cube),
        own,
        ({ to, update }) => descending(cells.includes(to as Cell) ? descents : [], (form) => form.substitute(update)),
        meter,
      );
    const met: Descent[] = [];
    for (const form of measures) {
      const amount = [1, 0].find((amount) => canMeet([...met, { form, amount }]));
      if (amount !== undefined) met.push({ form, amount });
      if (amount === 1) break;
    }
    return descending(met, withPrimes);
  };
  const demands = new Map(cells.map((cell) => [cell, demandAt(cell)]));
  return (from) => demands.get(from);
}

/** The forms that the cells or the moves keep bounded, and that some move changes. */
function measuresOf(cells: readonly Cell[], inner: readonly Move[]): Linear[] {
  const forms = halvesOf([...cells.flatMap(({ tests }) => tests), ...inner.flatMap(({ guard }) => guard)])
    .filter(({ isConvex, form }) => isConvex && !form.variables.some(isLocal))
    .map(({ form }) => form.withConstant(0));
  return distinctBy(forms, ({ key }) => key)
    .filter((form) => inner.some(({ update }) => !form.substitute(update).equals(form)))
    .slice(0, MAX_MEASURES);
}

/** Every move; then those that near a border; then those that do so wherever they can; then those of one cycle. */
function* policies(cells: readonly Cell[], moves: readonly Move[], { budget }: Context): Generator<Policy> {
  const inner = moves.filter(({ to }) => cells.includes(to));
  const useful = moves.filter(({ to }) => cells.includes(to) || to.status === "won");
  yield () => Constraint.TRUE;
  const borders = halvesOf(cells.flatMap(({ tests }) => tests)).filter((border) => border.isConvex);
  for (const { form } of distinctBy(borders, (border) => border.form.direction).slice(0, MAX_MEASURES)) {
    yield () => atMost(withPrimes(form), form.shifted(-1));
    if (cells.length > 1)
      yield (from, to) => atMost(withPrimes(form), form.shifted(cells.indexOf(to) > cells.indexOf(from) ? 0 : -1));
  }
  const measures = measuresOf(cells, inner);
  for (const first of measures)
    yield eagerPolicy(cells, useful, [first, ...measures.filter((other) => other !== first)], budget);
  const effectOf = (move: Move): Formula =>
    and(
      move.to.variables.flatMap((v) =>
        valueAfter(move, v).variables.some(isLocal) ? [] : [equal(withPrimes(Linear.variable(v)), valueAfter(move, v))],
      ),
    );
  let count = 0;
  for (const cell of cells) {
    for (const { path } of closedWalks(
      cell,
      (node) => inner.filter(({ from }) => from === node),
      { laps: 1, length: 6 },
      budget,
    )) {
      if (count++ >= MAX_CYCLES) return;
      yield (from, to) =>
        (path as Move[]).flatMap((move) => (move.from === from && move.to === to ? [effectOf(move)] : []))[0];
    }
  }
}

const layerOf = (pieces: readonly Piece[], proof: Layer["proof"]): Layer => ({
  pieces: pieces.map((piece) => ({ ...piece, node: piece.node.name })),
  proof,
});

/** Some of the cells, from each state of which a run reaches a cell that is won. `effort` is for the proof of one policy. */
export function winningLayer(
  board: Board,
  cells: readonly Cell[],
  plan: Plan,
  effort: number,
  context: Context,
): { cells: readonly Cell[]; layer: Layer } | undefined {
  const { budget } = context;
  const moves = cells.flatMap((cell) => board.movesFrom(cell, budget));
  const finishing = (cell: Cell): Move[] => moves.filter(({ from, to }) => from === cell && to.status === "won");
  const leaving = groupBy(moves, ({ from }) => from);
  const targetsOf = (cell: Cell, kept: readonly Cell[]): Cell[] =>
    kept.filter((other) => leaving.get(cell)?.some(({ to }) => to === other));
  const pieceOf = (cell: Cell, kept: readonly Cell[], policy: Policy): Piece => ({
    name: cell.name,
    node: cell.node,
    when: and(cell.cube),
    moves: new Map(
      targetsOf(cell, kept).flatMap((to) =>
        [policy(cell, to) ?? []].flat().map((allowed) => [to.name, allowed] as const),
      ),
    ),
  });

  const done = cells.filter((cell) => canFire(and(cell.cube), finishing(cell), () => Constraint.TRUE, budget));
  if (done.length > 0)
    return {
      cells: done,
      layer: layerOf(
        done.map((cell) => pieceOf(cell, [], () => undefined)),
        { steps: [], parts: [] },
      ),
    };
  if (!moves.some(({ to }) => cells.includes(to)) || cells.every((cell) => finishing(cell).length === 0))
    return undefined;

  // A proof that fails is costly, and several policies may allow the same moves.
  const failed = new Set<string>();
  for (const policy of policies(cells, moves, context)) {
    for (let kept = cells; kept.length > 0; ) {
      const current = kept;
      const pieces = current.map((cell) => pieceOf(cell, current, policy));
      const problem = movesWithin(pieces, board.outgoing, budget);
      const options = (cell: Cell): typeof problem.transitions => [
        ...finishing(cell),
        ...problem.transitions.filter(({ from }) => from.name === cell.name),
      ];
      kept = current.filter((cell) => canFire(and(cell.cube), options(cell), () => Constraint.TRUE, budget));
      if (kept.length < current.length) continue;
      const key = problem.transitions.map((t) => `${t.from.name}>${t.to.name}|${relationKey(t)}`).join();
      if (failed.has(key) || problem.transitions.some(({ from, to, update }) => from === to && update.size === 0))
        break;
      failed.add(key);
      const found = budget.attempt(effort, (share) => new Search(problem).follow(plan, { ...context, budget: share }));
      if (found?.open.length === 0) return { cells: kept, layer: layerOf(pieces, found.proof) };
      break;
    }
  }
  return undefined;
}
