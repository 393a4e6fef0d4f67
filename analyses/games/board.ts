/** The states of each node cut into disjoint cells, and the moves between those. Cells are only ever cut further. */
import { remember } from "../../src/collections.js";
import type { Cube } from "../../src/math/constraint.js";
import { withoutRedundancy } from "../../src/math/cube.js";
import { and, type Region } from "../../src/math/formula.js";
import type { Meter } from "../../src/math/simplex.js";
import { indexBy, type Node, pulledBack, restricted, type Transition } from "../../src/program/transition.js";
import type { Problem } from "../../src/proof/problem.js";

export type Status = "open" | "won" | "lost" | "abandoned";

export interface Move extends Transition {
  readonly from: Cell;
  readonly to: Cell;
  /** The transition of which this is a part. */
  readonly base: Transition;
}

export class Cell implements Node {
  readonly location: Node["location"];
  readonly variables: Node["variables"];
  status: Status = "open";
  /** Set once the cell is cut. States that no part holds are out of reach. */
  parts: readonly Cell[] | undefined;

  constructor(
    readonly name: string,
    readonly node: Node,
    readonly cube: Cube,
    /** The constraints of the cube that come from cuts, and not from invariants. */
    readonly tests: Cube,
    readonly parent?: Cell,
  ) {
    this.location = node.location;
    this.variables = node.variables;
  }

  get leaves(): Cell[] {
    return this.parts ? this.parts.flatMap((part) => part.leaves) : [this];
  }
}

export class Board {
  private readonly roots = new Map<Node, Cell>();
  private readonly moves = new Map<Cell, readonly Move[]>();
  private readonly entering: (node: Node) => readonly Transition[];
  private readonly incoming: (node: Node) => readonly Transition[];
  readonly outgoing: (node: Node) => readonly Transition[];
  private count = 0;

  /** The invariants must be inductive. */
  constructor(
    { entries, transitions }: Problem,
    private readonly invariantAt: (node: Node) => Cube,
  ) {
    [this.entering, this.incoming, this.outgoing] = [
      indexBy(entries, "to"),
      indexBy(transitions, "to"),
      indexBy(transitions, "from"),
    ];
  }

  cellsAt(node: Node): Cell[] {
    return this.rootOf(node).leaves;
  }

  regionAt(node: Node, ...statuses: Status[]): Region {
    return this.cellsAt(node).flatMap(({ status, cube }) => (statuses.includes(status) ? [cube] : []));
  }

  movesFrom(cell: Cell, meter: Meter): readonly Move[] {
    const moves = this.knownMoves(cell, meter).flatMap((move) => this.landed(move, meter));
    this.moves.set(cell, moves);
    return moves;
  }

  /** The ways into some cells, from the game's entries and from other cells that are still open. */
  arrivalsAt(cells: readonly Cell[], meter: Meter): Transition[] {
    const nodes = [...new Set(cells.map(({ node }) => node))];
    const sources = [...new Set(nodes.flatMap(this.incoming).map(({ from }) => from))].flatMap((node) =>
      this.cellsAt(node),
    );
    const outside = sources.filter((cell) => cell.status === "open" && !cells.includes(cell));
    return [
      ...cells.flatMap((cell) =>
        this.entering(cell.node).flatMap((entry) =>
          restricted({ ...entry, to: cell }, pulledBack(and(cell.cube), entry), meter),
        ),
      ),
      ...outside.flatMap((cell) => this.movesFrom(cell, meter)).filter(({ to }) => cells.includes(to)),
    ];
  }

  /** Replaces a cell by disjoint parts of it. */
  cut(cell: Cell, parts: Region, meter: Meter, by: "tests" | "invariant" = "tests"): Cell[] {
    const known = new Set(cell.cube.map(({ key }) => key));
    const tested = new Set(cell.tests.map(({ key }) => key));
    const cells = parts.map((part) => {
      const cube = withoutRedundancy([...cell.cube, ...part], meter);
      const tests = by === "invariant" ? cell.tests : cube.filter(({ key }) => tested.has(key) || !known.has(key));
      return new Cell(`${cell.node.name}@${++this.count}`, cell.node, cube, tests, cell);
    });
    cell.parts = cells;
    return cells;
  }

  private rootOf(node: Node): Cell {
    return remember(this.roots, node, () => new Cell(`${node.name}@0`, node, this.invariantAt(node), []));
  }

  /** Their targets may have been cut since. */
  private knownMoves(cell: Cell, meter: Meter): readonly Move[] {
    return remember(this.moves, cell, () => {
      const wider = cell.parent
        ? this.knownMoves(cell.parent, meter)
        : this.outgoing(cell.node).map((base) => ({ ...base, to: this.rootOf(base.to), base }));
      return wider.flatMap((move) => restricted({ ...move, from: cell }, and(cell.cube), meter) as Move[]);
    });
  }

  private landed(move: Move, meter: Meter): Move[] {
    if (!move.to.parts) return [move];
    return move.to.leaves.flatMap((to) => restricted({ ...move, to }, pulledBack(and(to.cube), move), meter) as Move[]);
  }
}
