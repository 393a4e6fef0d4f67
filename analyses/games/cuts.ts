/**
 * Where to cut cells that cannot be decided as they are. Each heuristic names regions per cell. Any cut is sound, so
 * these only affect what is found, and how soon.
 */
import { distinctBy, groupBy, take } from "../../src/collections.js";
import { above, atLeast, below, type Cube, equal } from "../../src/math/constraint.js";
import { cubeKey, gist, halvesOf, tidy } from "../../src/math/cube.js";
import { and, not, type Region } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { shadowOf } from "../../src/math/projection.js";
import { casesOf, simplify } from "../../src/math/region.js";
import { entails, isFeasible, solutionOf } from "../../src/math/satisfy.js";
import type { Meter } from "../../src/math/simplex.js";
import { indexBy, isLocal, type Node, type Transition } from "../../src/program/transition.js";
import { acceleratedPredecessors, hasFixedStride } from "../regions/acceleration.js";
import { domainOf, surePredecessors } from "../regions/preimage.js";
import { closedWalks, type Walk } from "../regions/walks.js";
import type { Cell, Move } from "./board.js";

/** Each cube is to be set apart from the rest of the cell. */
export type Cuts = (cell: Cell) => Region;

const WALKS_PER_CELL = 6;
const MAX_PERIOD = 256n;

/** The cell's states as disjoint cubes, none of which straddles the border of a given cube. */
export function partition(cell: Cell, cubes: Region, limit: number, meter: Meter): Region {
  let [inside, rest]: [Cube[], Cube[]] = [[], [cell.cube]];
  for (const cube of distinctBy(cubes, cubeKey)) {
    if (cube.some(({ modulus }) => modulus > MAX_PERIOD)) continue;
    const sides = (whole: Cube): [Cube[], Cube[]] => {
      if (!isFeasible([...whole, ...cube], meter)) return [[], [whole]];
      const border = gist(cube, and(whole), meter);
      return [[[...whole, ...border]], casesOf(not(and(border)), whole, meter)];
    };
    // A half-space is a question for every part. Anything else is carved out of what is left.
    const [older, newer] = [cube.length === 1 ? inside.flatMap((part) => sides(part).flat()) : inside, rest.map(sides)];
    const next: [Cube[], Cube[]] = [
      [...older, ...newer.flatMap(([within]) => within)],
      newer.flatMap(([, without]) => without),
    ];
    if (next.flat().length <= limit) [inside, rest] = next;
  }
  return [...inside, ...rest];
}

function lapsFrom(cell: Cell, inner: (node: Node) => readonly Transition[], laps: number, meter: Meter): Walk[] {
  return take(closedWalks(cell, inner, { laps, length: 6 }, meter), WALKS_PER_CELL);
}

/** By which transition can fire. */
export function guardCuts(moves: readonly Move[], meter: Meter): Cuts {
  const leaving = groupBy(moves, ({ from }) => from);
  return (cell) => [...new Set(leaving.get(cell)?.map(({ base }) => base))].map((base) => domainOf(base, meter));
}

/** By each test of each transition, which also tells apart the states that have a choice between two. */
export function testCuts(moves: readonly Move[], meter: Meter): Cuts {
  const guards = guardCuts(moves, meter);
  return (cell) => guards(cell).flatMap((cube) => cube.map((test) => [test]));
}

/** By which cell a move arrives in. It carries the cuts of one node to those before it. */
export function landingCuts(moves: readonly Move[], meter: Meter): Cuts {
  const leaving = groupBy(moves, ({ from }) => from);
  return (cell) => (leaving.get(cell) ?? []).map((move) => domainOf(move, meter));
}

/** By what the moves ask of the variables that the loop never changes. No run crosses such a cut. */
export function parameterCuts(moves: readonly Move[], inner: readonly Move[], meter: Meter): Cuts {
  const changing = new Set(inner.flatMap(({ update }) => [...update.keys()]));
  const exitsFirst = moves.toSorted((a, b) => Number(inner.includes(a)) - Number(inner.includes(b)));
  const demands = exitsFirst.flatMap(
    ({ guard }) => shadowOf(guard, (variable) => isLocal(variable) || changing.has(variable), meter).cube,
  );
  const halfSpaces = halvesOf(demands).map((constraint) => [constraint]);
  return () => halfSpaces;
}

/**
 * By the mode in which a loop runs: the constants that it assigns to the variables that it never counts with, and the
 * signs of the steps by which it counts, as `y` is in `x += y`.
 */
export function modeCuts(inner: readonly Move[]): Cuts {
  const changes = inner.flatMap(({ update }) => [...update]);
  const varying = new Set(changes.flatMap(([variable, value]) => (value.isConstant ? [] : [variable])));
  const modes = changes.flatMap(([variable, value]) =>
    varying.has(variable) ? [] : [equal(Linear.variable(variable), value)],
  );
  const signs = changes
    .map(([variable, value]) => value.minus(Linear.variable(variable)))
    .filter(({ variables }) => !variables.some((variable) => isLocal(variable) || varying.has(variable)))
    .flatMap((step) => [above(step), below(step)]);
  return () => [...modes, ...signs].map((constraint) => [constraint]);
}

/** A congruence that leaves its form one value becomes an equation, which laps of any stride can be added to. */
function pinned(cube: Cube, cell: Cell, meter: Meter): Cube {
  const states = and([...cell.cube, ...cube]);
  const sample = cube.every(({ isConvex }) => isConvex) ? undefined : solutionOf(states, meter);
  if (!sample) return cube;
  return tidy(
    cube.map((constraint) => {
      const equation = equal(constraint.form, Linear.constant(constraint.form.evaluate(sample)));
      return !constraint.isConvex && entails(states, equation, meter) ? equation : constraint;
    }),
  );
}

/** By which states can take one of the `exits`: at once, or after any number of laps of a counting loop. */
export function exitCuts(exits: readonly Move[], inner: readonly Move[], meter: Meter): Cuts {
  const [leaving, staying] = [groupBy(exits, ({ from }) => from), indexBy(inner, "from")];
  return (cell) => {
    const own = leaving.get(cell) ?? [];
    const sure = own.flatMap((move) => surePredecessors(move, and([]), meter));
    const merged = sure.length > 1 ? simplify(sure, and(cell.cube), meter) : sure;
    const direct = merged.map((cube) => pinned(cube, cell, meter));
    const laps = direct.length > 0 ? lapsFrom(cell, staying, 1, meter) : [];
    const later = direct.flatMap((cube) =>
      laps.flatMap(({ whole }) =>
        hasFixedStride(whole, cube) ? acceleratedPredecessors(whole, [...cell.cube, ...cube], meter) : [],
      ),
    );
    const possible = own
      .filter((move) => move.operations.length > 0 || sure.length === 0)
      .map((move) => domainOf(move, meter));
    return [...(later.length > 0 ? simplify([...direct, ...later], and(cell.cube), meter) : direct), ...possible];
  };
}

/**
 * By whether a lap moves toward a border or not. A run that never comes nearer stays inside, and one that always does
 * may have a ranking function. Repeating this is the iteration of Ben-Amram, Doménech and Genaim (2019).
 */
export function trendCuts(inner: readonly Move[], meter: Meter): Cuts {
  const staying = indexBy(inner, "from");
  return (cell) => {
    const trends = (laps: number): Cube[] =>
      lapsFrom(cell, staying, laps, meter).flatMap(({ path, whole }) => {
        const borders = halvesOf([
          ...cell.tests,
          ...path.flatMap((move, i) => (i === 0 ? domainOf((move as Move).base, meter) : [])),
        ]);
        return borders
          .filter((border) => border.isConvex)
          .map(({ form }) => form.substitute(whole.update).minus(form))
          .filter((change) => !change.isConstant)
          .flatMap((change) => rising(change, whole, meter))
          .filter((cube) => isFeasible([...cell.cube, ...cube], meter) && !entails(and(cell.cube), and(cube), meter));
      });
    const simple = trends(1);
    return simple.length > 0 ? simple : trends(2);
  };
}

/** Where a change can be non-negative, as half-spaces. */
function rising(change: Linear, lap: Transition, meter: Meter): Cube[] {
  if (!change.variables.some(isLocal)) return [[atLeast(change, Linear.ZERO)]];
  const possible = shadowOf([...lap.guard, atLeast(change)], isLocal, meter).cube;
  return halvesOf(gist(possible, and(domainOf(lap, meter)), meter)).map((constraint) => [constraint]);
}
