/**
 * Steers the interpreter through regions of states. At each cut point it executes the paths onward from the concrete
 * state, and has the solver pick the choices of one that arrives where it should.
 */
import { distinctBy, remember } from "../../src/collections.js";
import { and, constraintsOf, substitute, variablesOf } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { Rational } from "../../src/math/rational.js";
import type { Meter } from "../../src/math/simplex.js";
import type { Point, Variable } from "../../src/math/variable.js";
import type { Guide, Move } from "../../src/program/interpreter.js";
import { Execution, IDENTITY } from "../../src/program/symbolic.js";
import type { TransitionSystem } from "../../src/program/system.js";
import { indexBy, type Node, type Transition } from "../../src/program/transition.js";
import type { NodeSet } from "../../src/proof/claims.js";
import { smallSolution } from "./small.js";

/** The stretch of a run from one cut point to the next. */
export interface Leg {
  readonly transition: Transition;
  /** Where it starts. */
  readonly state: Point;
  readonly moves: readonly Move[];
}

export interface SteeringOptions {
  readonly meter?: Meter;
  /** Sees each leg before it is run. */
  onLeg?(leg: Leg): void;
}

const constantIn = (state: Point, variable: Variable): Linear => Linear.constant(state.get(variable) ?? Rational.ZERO);

function legInto(region: NodeSet, transition: Transition, state: Point, meter?: Meter): Leg | undefined {
  const { from, to, edges } = transition;
  meter?.spend(edges.length);
  const known = new Map(
    [...from.variables, ...state.keys()].map((variable) => [variable, constantIn(state, variable)]),
  );
  const execution = new Execution({ ...IDENTITY, update: known });
  const chosen = edges.map((edge) => {
    const before = execution.choices.length;
    for (const command of edge.commands) execution.run(command);
    return { edge, locals: execution.choices.slice(before) };
  });
  const target = region(to);
  const after = new Map(
    [...variablesOf(constraintsOf(target))].map((v) => [v, execution.update.get(v) ?? constantIn(state, v)]),
  );
  const solution = smallSolution(and([...execution.facts, substitute(target, after)]), execution.choices, meter);
  if (!solution) return undefined;
  const moves = chosen.map(({ edge, locals }) => ({
    edge,
    values: locals.map((local) => solution.get(local) ?? Rational.ZERO),
  }));
  return { transition, state, moves };
}

/**
 * A guide for one run, along exact edges. Each leg goes to the earliest of the regions that it can reach. So the run
 * stays in a single region that is recurrent, and descends a sequence in which each region leads to an earlier one.
 * Where no region can be reached, the guide gives no advice.
 */
export function steering(
  { nodes, transitions }: TransitionSystem,
  regions: readonly NodeSet[],
  { meter, onLeg }: SteeringOptions = {},
): Guide {
  const nodeAt = new Map(nodes.map((node) => [node.location, node]));
  const outgoing = indexBy(
    transitions.filter(({ edges }) => edges.every(({ exact }) => exact)),
    "from",
  );
  const paths = new Map<Node, Transition[]>();
  const legFrom = (node: Node, state: Point): Leg | undefined => {
    for (const region of regions)
      for (const transition of remember(paths, node, () => distinctBy(outgoing(node), ({ edges }) => edges))) {
        const leg = legInto(region, transition, state, meter);
        if (leg) return leg;
      }
    return undefined;
  };
  let ahead: Move[] = [];
  return ({ location, state }) => {
    const node = nodeAt.get(location);
    if (node) {
      const leg = legFrom(node, state);
      if (leg) onLeg?.(leg);
      ahead = leg?.moves.toReversed() ?? [];
    }
    return ahead.pop();
  };
}
