/**
 * Where a game was decided lap by lap, its cells march along a border that no single cut finds. This guesses the border
 * from the cells, so that a second game can start out cut along it. Any cut is sound.
 */
import { distinctBy, groupBy, present } from "../../src/collections.js";
import type { Budget } from "../../src/engine/budget.js";
import { Constraint, type Cube } from "../../src/math/constraint.js";
import { halvesOf, substituteCube, tidy } from "../../src/math/cube.js";
import { and, type Region } from "../../src/math/formula.js";
import type { Linear } from "../../src/math/linear.js";
import { largestCoefficient } from "../../src/math/polyhedra/block.js";
import { Polyhedron } from "../../src/math/polyhedron.js";
import { absolute } from "../../src/math/rational.js";
import { simplify } from "../../src/math/region.js";
import { isFeasible } from "../../src/math/satisfy.js";
import type { Meter } from "../../src/math/simplex.js";
import { isLocal, type Node, type Transition } from "../../src/program/transition.js";
import type { Context } from "../termination/prover.js";
import type { Board } from "./board.js";
import { partition } from "./cuts.js";
import type { GameSolver } from "./solver.js";

const MAX_CUBES = 6;
const BORDERS_PER_NODE = 2;
const MAX_CELLS = 4;
const STEEP = 8n;
const UNITS_PER_NODE = 30_000;
const UNITS_FOR_CUTS = 1_000_000;
const UNITS_PER_HULL = 100;

/** The same for a half-space and its complement. */
const hyperplaneOf = (border: Constraint): string =>
  (present(border.form.terms[0]).coefficient.sign > 0 ? border : present(border.negations()[0])).key;

/** The facets that span from one cube to another, and lie along neither. */
function bridges(cubes: Region, meter: Meter): Constraint[] {
  return cubes.flatMap((first, index) =>
    cubes.slice(index + 1).flatMap((second) => {
      meter.spend(UNITS_PER_HULL);
      const own = halvesOf([...first, ...second]);
      const hull = halvesOf(Polyhedron.of(first).join(Polyhedron.of(second)).constraints);
      return hull.filter(({ form }) => !own.some((side) => side.form.isParallelTo(form)));
    }),
  );
}

/** Where a lap halves a distance, the cuts get steeper and steeper. In the limit, their small terms vanish. */
function limits(cube: Cube): Constraint[] {
  return halvesOf(cube).flatMap((constraint) => {
    const { form, isConvex } = constraint;
    const largest = largestCoefficient(constraint);
    const limit = form.restrictedTo((variable) => STEEP * absolute(form.coefficient(variable).numerator) > largest);
    return isConvex && limit.terms.length < form.terms.length ? [Constraint.of(limit, ">=")] : [];
  });
}

/** With repeats: the more cells point to a border, the likelier it is. */
function guessesAt(node: Node, board: Board, invariant: Cube, meter: Meter): Constraint[] {
  return (["won", "lost"] as const).flatMap((status) => {
    const short = simplify(board.regionAt(node, status), and(invariant), meter).slice(0, MAX_CUBES);
    const cubes = short.map((cube) => [...invariant, ...cube]);
    return [...bridges(cubes, meter), ...short.flatMap(limits)];
  });
}

/** The commonest guesses among those that cross the undecided states. */
function likeliest(guesses: readonly Constraint[], undecided: Region, meter: Meter): Constraint[] {
  const isMet = (side: Constraint): boolean => undecided.some((cube) => isFeasible([...cube, side], meter));
  const usable = guesses.filter(({ form }) => !form.isConstant && !form.variables.some(isLocal));
  return [...groupBy(usable, hyperplaneOf).values()]
    .sort((a, b) => b.length - a.length)
    .map(([border]) => present(border))
    .filter((border) => [border, ...border.negations()].every(isMet))
    .slice(0, BORDERS_PER_NODE);
}

/** A border that is the same where a counting loop is left, and that its laps do not cross, if there is one. */
function steadied(border: Constraint, laps: readonly Transition[], leaving: Cube): Constraint {
  for (const { update } of laps) {
    const stepOf = (form: Linear): Linear => form.substitute(update).minus(form);
    const drift = stepOf(border.form);
    for (const { form, relation } of leaving) {
      const step = stepOf(form);
      if (relation === "==" && drift.isConstant && step.isConstant && !step.constant.isZero)
        return border.withForm(border.form.minus(form.times(drift.constant.over(step.constant))));
    }
  }
  return border;
}

/** Cuts the board of a game that has not begun along the borders that an earlier one suggests. Tells whether it did. */
function cutAlongBorders({ board, nodes }: GameSolver, earlier: Board, budget: Budget): boolean {
  const undecided = (node: Node): Region => earlier.regionAt(node, "abandoned");
  const cells = nodes.filter((node) => undecided(node).length > 0).flatMap((node) => board.cellsAt(node));
  const borders = new Map<Node, readonly Constraint[]>();
  for (const { node, cube } of cells) {
    const guess = (meter: Meter): Constraint[] =>
      likeliest(guessesAt(node, earlier, cube, meter), undecided(node), meter);
    borders.set(node, budget.attempt(UNITS_PER_NODE, guess) ?? []);
  }
  // An inner loop has often been cut too finely to show a border, but must respect that of the loop around it.
  for (const { node, cube } of cells) {
    const laps = board.outgoing(node).filter(({ to }) => to === node);
    const onward = board.outgoing(node).filter(({ to }) => to !== node);
    const inherited = onward.flatMap(({ to, guard, update }) =>
      substituteCube(borders.get(to) ?? [], update).map((border) => steadied(border, laps, tidy([...cube, ...guard]))),
    );
    const all = [...likeliest(inherited, undecided(node), budget), ...present(borders.get(node))];
    borders.set(node, distinctBy(all, hyperplaneOf));
  }
  const crossed = cells.filter(({ node }) => present(borders.get(node)).length > 0);
  for (const cell of crossed) {
    const halfSpaces = present(borders.get(cell.node)).map((border) => [border]);
    board.cut(cell, partition(cell, halfSpaces, MAX_CELLS, budget), budget);
  }
  return crossed.length > 0;
}

/** Plays a new game along the borders of an earlier one. Gives nothing unless that settles it. */
export function alongBorders(rematch: GameSolver, earlier: GameSolver, context: Context): GameSolver | undefined {
  const isCut = context.budget.tryFor(UNITS_FOR_CUTS, (budget) => cutAlongBorders(rematch, earlier.board, budget));
  return isCut && rematch.solve(context).isSettled ? rematch : undefined;
}
