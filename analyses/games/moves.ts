/** For an existential until: picks moves among some cells that keep a run inside and cannot go on forever. */
import { distinctBy } from "../../src/collections.js";
import { atMost, Constraint, equal } from "../../src/math/constraint.js";
import { halvesOf } from "../../src/math/cube.js";
import { and, type Formula } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { isLocal, primed, valueAfter } from "../../src/program/transition.js";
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

const after = (form: Linear): Linear =>
  form.substitute(new Map(form.variables.map((v) => [v, Linear.variable(primed(v))])));

/** Every move; then those that near a border; then those of one cycle. */
function* policies(cells: readonly Cell[], inner: readonly Move[], { budget }: Context): Generator<Policy> {
  yield () => Constraint.TRUE;
  const borders = halvesOf(cells.flatMap(({ tests }) => tests)).filter((border) => border.isConvex);
  for (const { form } of distinctBy(borders, (border) => border.form.direction).slice(0, MAX_MEASURES)) {
    yield () => atMost(after(form), form.shifted(-1));
    if (cells.length > 1)
      yield (from, to) => atMost(after(form), form.shifted(cells.indexOf(to) > cells.indexOf(from) ? 0 : -1));
  }
  const effectOf = (move: Move): Formula =>
    and(
      move.to.variables.flatMap((v) =>
        valueAfter(move, v).variables.some(isLocal) ? [] : [equal(after(Linear.variable(v)), valueAfter(move, v))],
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

/** Some of the cells, from each state of which a run reaches a cell that is won. */
export function winningLayer(
  board: Board,
  cells: readonly Cell[],
  plan: Plan,
  context: Context,
): { cells: readonly Cell[]; layer: Layer } | undefined {
  const { budget } = context;
  const moves = cells.flatMap((cell) => board.movesFrom(cell, budget));
  const finishing = (cell: Cell): Move[] => moves.filter(({ from, to }) => from === cell && to.status === "won");
  const inner = moves.filter(({ to }) => cells.includes(to));
  const pieceOf = (cell: Cell, kept: readonly Cell[], policy: Policy): Piece => ({
    name: cell.name,
    node: cell.node,
    when: and(cell.cube),
    moves: new Map(kept.flatMap((to) => [policy(cell, to) ?? []].flat().map((allowed) => [to.name, allowed] as const))),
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
  if (inner.length === 0 || cells.every((cell) => finishing(cell).length === 0)) return undefined;

  for (const policy of policies(cells, inner, context)) {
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
      const { open, proof } = new Search(problem).follow(plan, context);
      if (open.length === 0) return { cells: kept, layer: layerOf(pieces, proof) };
      break;
    }
  }
  return undefined;
}
