/**
 * Splits the states of a graph in two. With `A`, a state is won if every run from it ends, and lost if one goes on
 * forever. With `E`, it is won if some run reaches the goal, and lost if none does. Termination and the CTL operators
 * are all instances.
 *
 * Won states form a least fixpoint, and need a termination proof. Lost states form a greatest one, and need only be
 * closed. The solver takes the strongly connected parts of the cell graph from the bottom up. What it cannot decide it
 * cuts, and tries again on the parts. The scheme owes much to Le, Qin and Chin, "Termination and Non-Termination
 * Specification Inference" (2015).
 */
import { present } from "../../src/collections.js";
import { Budget } from "../../src/engine/budget.js";
import { Constraint, type Cube } from "../../src/math/constraint.js";
import { and, type Region } from "../../src/math/formula.js";
import { entails, isFeasible } from "../../src/math/satisfy.js";
import type { LocationId } from "../../src/program/program.js";
import type { Quantifier } from "../../src/program/property.js";
import { componentsOf, identityAt, type Node } from "../../src/program/transition.js";
import type { Layer, Part, Proof, Version } from "../../src/proof/certificate.js";
import { nodesIn, type Problem } from "../../src/proof/problem.js";
import { canFire } from "../regions/preimage.js";
import { convexInvariants } from "../termination/invariants.js";
import type { Context, Plan } from "../termination/prover.js";
import { Search } from "../termination/search.js";
import { Board, type Cell, type Move, type Status } from "./board.js";
import {
  type Cuts,
  exitCuts,
  guardCuts,
  landingCuts,
  modeCuts,
  parameterCuts,
  partition,
  testCuts,
  trendCuts,
} from "./cuts.js";
import { winningLayer } from "./moves.js";

export interface Game extends Problem {
  readonly quantifier: Quantifier;
  /** For `E`. It has no transitions. */
  readonly goal?: Node;
}

export interface Tactics {
  /** How to prove that the cells of a loop, which were cut so many times, are left. */
  planFor(cells: readonly Cell[], depth: number): Plan;
  /** Regions worth setting apart when cuts of the usual kinds have long failed. Each is tried once per loop. */
  readonly hints: readonly ((loop: Problem, context: Context) => (node: Node) => Region)[];
  /** Whether to tell all modes and tests of a loop apart first. That makes more cells, each of which is simpler. */
  readonly byModes?: boolean;
  /** An inductive invariant as disjoint cubes, which become the first cells of a node. */
  readonly firstCells?: (node: Node) => Region | undefined;
  /** The work that one loop of the graph may take. */
  readonly effort: number;
  readonly maxDepth: number;
}

const CELLS_PER_CUT = 8;
const CELLS_PER_LAST_CUT = 60;
const MAX_CELLS = 60;
const DEPTH_OF_HINTS = 3;
const INVARIANT_UNITS = 100_000;
/** For carrying what is known back to the entries once the budget is gone. */
const WRAP_UP = { units: 150_000, seconds: 0.5 };

export class GameSolver {
  readonly board: Board;
  private readonly parts: Part[] = [];
  /** The loops that could not be decided although all that follows them was. */
  readonly blamed = new Set<LocationId>();
  /** With `E`: the won cells, in the order in which they were won. */
  readonly layers: Layer[] = [];
  readonly methods = new Set<string>();
  readonly nodes: readonly Node[];

  constructor(
    private readonly game: Game,
    invariantAt: (node: Node) => Cube,
    private readonly tactics: Tactics,
  ) {
    this.board = new Board(game, invariantAt);
    this.nodes = nodesIn(game);
    const free = Budget.lasting();
    for (const root of this.nodes.flatMap((node) => this.board.cellsAt(node))) {
      const parts = tactics.firstCells?.(root.node)?.filter((cube) => isFeasible([...root.cube, ...cube], free));
      if (parts) this.board.cut(root, parts, free, "invariant");
    }
    if (game.goal) for (const cell of this.board.cellsAt(game.goal)) cell.status = "won";
  }

  /** With `A`: that every run from a won cell ends. */
  get proof(): Proof {
    const versionsAt = (node: Node): Version[] =>
      this.board
        .cellsAt(node)
        .flatMap(({ name, status, cube }) => (status === "won" ? [{ name, when: and(cube) }] : []));
    return {
      steps: [{ rule: "refine", versions: new Map(this.nodes.map((node) => [node.name, versionsAt(node)])) }],
      parts: this.parts,
    };
  }

  /** Whether every state in which a run begins is decided. */
  get isSettled(): boolean {
    return this.game.entries.every(({ to }) => this.board.regionAt(to, "abandoned").length === 0);
  }

  /** It never throws for lack of budget: cells that are left undecided are `abandoned`. */
  solve(context: Context): this {
    let overtime: Budget | undefined;
    for (const nodes of componentsOf(this.game.transitions, this.nodes).reverse()) {
      const open = (): Cell[] =>
        nodes.flatMap((node) => this.board.cellsAt(node)).filter(({ status }) => status === "open");
      if (!context.budget.isSpent)
        context.budget.tryFor(this.tactics.effort, (budget) => this.settle(open(), 0, { ...context, budget }));
      if (open().length === 0) continue;
      // Only a timeout brings in the clock. Otherwise the answer would depend on the machine.
      if (context.budget.timedOut) overtime ??= Budget.lasting(WRAP_UP.seconds);
      (overtime ?? (context.budget.isSpent ? Budget.lasting() : context.budget)).tryFor(WRAP_UP.units, (budget) =>
        this.settle(open(), Number.POSITIVE_INFINITY, { ...context, budget }),
      );
      for (const cell of open()) cell.status = "abandoned";
    }
    return this;
  }

  private settle(cells: readonly Cell[], depth: number, context: Context): void {
    const movesOf = (some: readonly Cell[]): Move[] =>
      some.flatMap((cell) => this.board.movesFrom(cell, context.budget));
    for (const loop of componentsOf(movesOf(cells), cells).reverse() as Cell[][]) {
      const moves = movesOf(loop);
      if (this.lose(loop, moves, context.budget) || this.win(loop, moves, depth, context)) {
        this.settle(
          loop.filter(({ status }) => status === "open"),
          depth,
          context,
        );
        continue;
      }
      const isCyclic = moves.some(({ to }) => loop.includes(to));
      const parts = isCyclic
        ? this.refineLoop(loop, moves, depth, context)
        : this.refineByExits(loop, moves, context.budget);
      if (parts) this.settle(parts, depth + Number(isCyclic), context);
      else for (const cell of loop) cell.status = "abandoned";
      if (!parts && isCyclic && moves.every(({ to }) => loop.includes(to) || to.status !== "abandoned"))
        for (const { location } of loop) this.blamed.add(location);
    }
  }

  /** The status that one move suffices for. */
  private get decisive(): Status {
    return this.game.quantifier === "A" ? "lost" : "won";
  }

  /** A cell on no cycle is cut by where its moves lead. */
  private refineByExits(cells: readonly Cell[], moves: readonly Move[], budget: Budget): Cell[] | undefined {
    const toward = (status: Status): Cell[] | undefined =>
      this.cutBy(
        cells,
        exitCuts(
          moves.filter(({ to }) => to.status === status),
          [],
          budget,
        ),
        CELLS_PER_LAST_CUT,
        budget,
      );
    return toward(this.decisive) ?? toward("abandoned");
  }

  private refineLoop(
    cells: readonly Cell[],
    moves: readonly Move[],
    depth: number,
    context: Context,
  ): readonly Cell[] | undefined {
    const { budget } = context;
    const { maxDepth, hints, byModes = false } = this.tactics;
    if (depth >= maxDepth || cells.length >= MAX_CELLS) return undefined;
    const inner = moves.filter(({ to }) => cells.includes(to));
    const narrowed =
      depth % 3 === (byModes && cells.length > 1 ? 0 : 2) ? this.narrow(cells, inner, context) : undefined;
    if (narrowed) return narrowed;

    const toward = (...statuses: Status[]): Cuts =>
      exitCuts(
        moves.filter(({ to }) => statuses.includes(to.status)),
        inner,
        budget,
      );
    const [decided, leaving] = [(): Cuts => toward(this.decisive, "abandoned"), (): Cuts => toward("won", "lost")];
    const trend = (): Cuts => trendCuts(inner, budget);
    const hint = hints[depth - DEPTH_OF_HINTS];
    // Each of the usual kinds of cut can go on forever, so they take turns to be first.
    const turns = [
      [decided, trend, leaving],
      [decided, trend, leaving],
      [trend, decided, leaving],
      [leaving, trend, decided],
    ];
    const heuristics = [
      ...(byModes ? [(): Cuts => modeCuts(inner), (): Cuts => testCuts(inner, budget)] : []),
      ...(depth === 0 ? [(): Cuts => guardCuts(inner, budget)] : []),
      ...(depth % 2 === 1 ? [(): Cuts => parameterCuts(moves, inner, budget)] : []),
      ...(hint ? [(): Cuts => hint(this.problemOf(cells, inner), context)] : []),
      ...present(turns[depth % turns.length]),
      (): Cuts => landingCuts(inner, budget),
    ];
    for (const cuts of heuristics) {
      const parts = this.cutBy(cells, cuts(), CELLS_PER_CUT, budget);
      if (parts) return parts;
    }
    return depth + 1 < DEPTH_OF_HINTS + hints.length ? this.refineLoop(cells, moves, depth + 1, context) : undefined;
  }

  /** Marks the largest set of the cells that is closed. */
  private lose(cells: readonly Cell[], moves: readonly Move[], budget: Budget): boolean {
    const kept = new Set(cells);
    const stays = ({ to }: Move): boolean => kept.has(to) || to.status === "lost";
    const isClosed = (cell: Cell): boolean => {
      const own = moves.filter(({ from }) => from === cell);
      return this.game.quantifier === "E"
        ? own.every(stays)
        : canFire(and(cell.cube), own.filter(stays), () => Constraint.TRUE, budget);
    };
    const pending = new Set(cells);
    for (const cell of pending) {
      pending.delete(cell);
      if (isClosed(cell)) continue;
      kept.delete(cell);
      for (const { from, to } of moves) if (to === cell && kept.has(from)) pending.add(from);
    }
    for (const cell of kept) cell.status = "lost";
    return kept.size > 0;
  }

  private win(cells: readonly Cell[], moves: readonly Move[], depth: number, context: Context): boolean {
    const plan = this.tactics.planFor(cells, depth);
    if (this.game.quantifier === "E") {
      // Cells that hold a lost state fail every policy, and must leave enough work for their parts.
      const share = this.tactics.effort / 4;
      const found = context.budget.attempt(share, (budget) =>
        winningLayer(this.board, cells, plan, share / 3, { ...context, budget }),
      );
      if (found) this.layers.push(found.layer);
      for (const cell of found?.cells ?? []) cell.status = "won";
      return found !== undefined;
    }
    if (!moves.every(({ to }) => to.status === "won" || cells.includes(to))) return false;
    const problem = this.problemOf(
      cells,
      moves.filter(({ to }) => cells.includes(to)),
    );
    const { open, proof, methods } = new Search(problem).follow(plan, context);
    if (open.length > 0) return false;
    if (problem.transitions.length > 0) this.parts.push({ nodes: cells.map(({ name }) => name), ...proof });
    for (const method of methods) this.methods.add(method);
    for (const cell of cells) cell.status = "won";
    return true;
  }

  /** Runs may begin in any state of the cells. */
  private problemOf(cells: readonly Cell[], transitions: readonly Move[]): Problem {
    return { entries: cells.map((cell) => ({ ...identityAt(cell), guard: cell.cube })), transitions };
  }

  /** The cells after cutting, or `undefined` if none was cut. */
  private cutBy(cells: readonly Cell[], cuts: Cuts, limit: number, budget: Budget): Cell[] | undefined {
    const partitions = cells.map((cell) => partition(cell, cuts(cell), limit, budget));
    if (partitions.every(({ length }) => length <= 1)) return undefined;
    return cells.flatMap((cell, index) =>
      present(partitions[index]).length > 1 ? this.board.cut(cell, present(partitions[index]), budget) : [cell],
    );
  }

  /** Drops the states that no run reaches. Cells make the invariants disjunctive, so they may say more than before. */
  private narrow(cells: readonly Cell[], inner: readonly Move[], context: Context): Cell[] | undefined {
    const { board } = this;
    const problem = { entries: board.arrivalsAt(cells, context.budget), transitions: inner };
    const invariantAt = context.budget.attempt(INVARIANT_UNITS, (budget) =>
      convexInvariants(problem, { ...context, budget }),
    );
    if (!invariantAt || cells.every((cell) => entails(and(cell.cube), and(invariantAt(cell)), context.budget)))
      return undefined;
    // The invariants support each other, so all cells take theirs or none does.
    const free = Budget.lasting();
    return cells.flatMap((cell) =>
      board.cut(
        cell,
        [invariantAt(cell)].filter((cube) => isFeasible([...cell.cube, ...cube])),
        free,
        "invariant",
      ),
    );
  }
}
