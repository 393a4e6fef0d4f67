/**
 * The concrete semantics, which every analysis approximates. `run` follows one run, and `successors` gives every next
 * state, for exploring them all. Only `run` keeps a stack: `successors` takes the edges of a recursive call as they are.
 */

import { present } from "../collections.js";
import { equal } from "../math/constraint.js";
import { and, type Formula, or } from "../math/formula.js";
import { Linear } from "../math/linear.js";
import { absolute, Rational } from "../math/rational.js";
import { solutionOf } from "../math/satisfy.js";
import { isInteger, type Point, type Variable, variableAt } from "../math/variable.js";
import { seededRandom } from "../random.js";
import { type Condition, evaluate, isTrue } from "./expression.js";
import { type Call, callsByLocation, withoutSkips } from "./procedures.js";
import { type Assertion, type Command, type Edge, type LocationId, outgoingEdges, type Program } from "./program.js";
import { withRoundedInputs } from "./representable.js";
import { Execution, IDENTITY } from "./symbolic.js";

/** An edge partly taken: `rest` is yet to run, from `state`. */
export interface Progress {
  readonly edge: Edge;
  readonly rest: readonly Command[];
  readonly state: Point;
}

/** A value that the run needs. */
export interface Choice {
  /** Stands for the value in `demands`, and has its sort. */
  readonly variable: Variable;
  /** What the guards ahead ask of the value, up to the next branch. Other variables stand for later choices. */
  demands(): Formula;
  /** The value that follows the guide, if the guide's move depends on this choice. */
  readonly advised?: Rational;
}

/** Must give an integer for an integer variable. */
export type Chooser = (choice: Choice) => Rational;

export interface Snapshot {
  readonly location: LocationId;
  readonly state: Point;
  /** Arrivals at observable locations so far. The start is not one. */
  readonly steps: number;
}

/** An edge to take, and the values of its own choices in order. */
export interface Move {
  readonly edge: Edge;
  readonly values: readonly Rational[];
}

/**
 * Is asked before each edge. Its advice reaches the chooser, which has the last word. If it advises skipping a
 * recursive call, the call is made, and the guide is next asked when it has returned.
 */
export type Guide = (now: Snapshot) => Move | undefined;

export interface RunOptions {
  readonly guide?: Guide;
  readonly choose?: Chooser;
  readonly maxSteps: number;
  /** Sees the first state, and the state after each step. */
  onStep?(snapshot: Snapshot): void;
}

export interface Run extends Snapshot {
  /** `excluded`: the inputs violate the initial condition. `overgrown`: a value became too long to compute with. */
  readonly outcome: "ended" | "discarded" | "running" | "overgrown" | "excluded";
  readonly failedAssertion: Assertion | undefined;
  /** False if the run took an edge that allows more than the source does. */
  readonly exact: boolean;
}

/** Repeated squaring would fill the memory within forty steps. */
const LARGEST_VALUE = 1n << 65536n;
const EDGES_OF_LOOKAHEAD = 16;

/** The inputs, completed by the initial condition's equalities and then by zeros; `undefined` if they violate it. */
export function firstState(program: Program, inputs: Point): Point | undefined {
  const state = withRoundedInputs(program, inputs);
  const complete = (condition: Condition): void => {
    if (condition.kind === "and") condition.parts.forEach(complete);
    if (condition.kind !== "compare" || condition.operator !== "==" || condition.left.kind !== "variable") return;
    if (!state.has(condition.left.variable)) state.set(condition.left.variable, evaluate(condition.right, state));
  };
  complete(program.initial);
  for (const { variable } of program.inputs) if (!state.has(variable)) state.set(variable, Rational.ZERO);
  return isTrue(program.initial, state) ? state : undefined;
}

/** Runs up to the next choice or the end of the edge. Gives nothing if a guard fails. */
function advance({ edge, rest, state }: Progress): Progress[] {
  let current = state;
  for (const [index, command] of rest.entries()) {
    if (command.kind === "choose") return [{ edge, rest: rest.slice(index), state: current }];
    if (command.kind === "assign") current = new Map(current).set(command.variable, evaluate(command.value, current));
    else if (!isTrue(command.condition, current)) return [];
  }
  return [{ edge, rest: [], state: current }];
}

const begin = (edges: readonly Edge[], state: Point): Progress[] =>
  edges.flatMap((edge) => advance({ edge, rest: edge.commands, state }));

const awaited = ({ rest: [next] }: Progress): Variable | undefined =>
  next?.kind === "choose" ? next.variable : undefined;

const resume = (waiting: Progress, value: Rational): Progress[] =>
  advance({
    edge: waiting.edge,
    rest: waiting.rest.slice(1),
    state: new Map(waiting.state).set(present(awaited(waiting)), value),
  });

/** The values to try for a variable. `after` holds the commands that follow the choice, and the state before it. */
export type Candidates = (variable: Variable, after: Progress) => readonly Rational[];

/** Every way to take one edge from a state, with each choice ranging over its candidates. */
export function successors(
  program: Program,
  location: LocationId,
  state: Point,
  candidateValues: Candidates,
): { edge: Edge; state: Point }[] {
  const finish = (progress: Progress): Progress[] => {
    const variable = awaited(progress);
    if (variable === undefined) return [progress];
    const values = candidateValues(variable, { ...progress, rest: progress.rest.slice(1) });
    return values.flatMap((value) => resume(progress, value)).flatMap(finish);
  };
  const edges = program.edges.filter(({ from }) => from === location);
  return begin(edges, state).flatMap(finish);
}

/** A call that has yet to return. */
interface Frame {
  readonly call: Call;
  readonly state: Point;
  /** Set within a call that the guide would skip: the values that it has left for the choices, last first. */
  readonly advice: Rational[] | undefined;
}

/** The caller's state, with what the callee wrote. */
function returned({ call, state }: Frame, now: Snapshot): Snapshot {
  const written = call.callee.writes.map((variable) => [variable, now.state.get(variable) ?? Rational.ZERO] as const);
  return { ...now, location: call.resume, state: new Map([...state, ...written]) };
}

function adviceWithin({ resume }: Call, move: Move | undefined): Rational[] | undefined {
  if (move?.edge.to !== resume) return undefined;
  return move.edge.unfolded ? move.values.toReversed() : [];
}

export function run(program: Program, inputs: Point, options: RunOptions): Run {
  const { choose = seededChooser(0), guide, maxSteps, onStep } = options;
  const callAt = callsByLocation(program);
  const outgoing = outgoingEdges(withoutSkips(program));
  const stack: Frame[] = [];
  const first = firstState(program, inputs);
  let now: Snapshot = { location: program.entry, state: first ?? inputs, steps: 0 };
  let failedAssertion: Assertion | undefined;
  let exact = true;
  const stop = (outcome: Run["outcome"]): Run => ({ ...now, outcome, failedAssertion, exact });
  if (!first) return stop("excluded");
  onStep?.(now);
  while (now.location !== program.exit) {
    if (now.steps >= maxSteps) return stop("running");
    const frame = stack.at(-1);
    if (frame?.call.callee.exit === now.location) {
      now = returned(present(stack.pop()), now);
      continue;
    }
    const advice = frame?.advice;
    const move = advice ? undefined : guide?.(now);
    const call = callAt(now.location);
    if (call) stack.push({ call, state: now.state, advice: advice ?? adviceWithin(call, move) });
    const chooser: Chooser = advice ? (choice) => choose({ ...choice, advised: advice.pop() }) : choose;
    const taken = takeEdge(begin(outgoing(now.location), now.state), move, chooser, (waiting) =>
      choiceOf(program, outgoing, waiting),
    );
    if (!taken) return stop("discarded");
    if ([...taken.state.values()].some(isOvergrown)) return stop("overgrown");
    const { observable } = present(program.locations[taken.edge.to]);
    now = { location: taken.edge.to, state: taken.state, steps: now.steps + Number(observable) };
    exact &&= taken.edge.exact;
    failedAssertion ??= program.assertions.find(({ failure }) => failure === taken.edge.to);
    if (observable) onStep?.(now);
  }
  return stop("ended");
}

const isOvergrown = ({ numerator, denominator }: Rational): boolean =>
  absolute(numerator) > LARGEST_VALUE || denominator > LARGEST_VALUE;

/**
 * Edges that wait for the same variable share one draw, so that one branch of `if (?)` always passes. If several edges
 * can be taken in the end, a further choice picks one by its number.
 */
function takeEdge(
  started: readonly Progress[],
  move: Move | undefined,
  choose: Chooser,
  choiceFor: (waiting: readonly Progress[]) => Choice,
): Progress | undefined {
  let open = started;
  const advice = move?.values.toReversed() ?? [];
  const isAdvised = ({ edge }: Progress): boolean => edge === move?.edge;
  for (;;) {
    const variable = open.map(awaited).find((next) => next !== undefined);
    if (variable === undefined) break;
    const waiting = open.filter((progress) => awaited(progress) === variable);
    const value = choose({ ...choiceFor(waiting), advised: waiting.some(isAdvised) ? advice.pop() : undefined });
    open = open.flatMap((progress) => (awaited(progress) === variable ? resume(progress, value) : [progress]));
  }
  if (open.length <= 1) return open[0];
  const variable = variableAt(0, "integer");
  const numbers = or(open.map((_, index) => equal(Linear.variable(variable), Linear.constant(index))));
  const advised = open.some(isAdvised) ? Rational.of(open.findIndex(isAdvised)) : undefined;
  return open[Number(choose({ variable, demands: () => numbers, advised }).truncate())];
}

function choiceOf(
  program: Program,
  outgoing: (location: LocationId) => readonly Edge[],
  waiting: readonly Progress[],
): Choice {
  // Every execution numbers its choices alike, so the first has the same name in all of them.
  const naming = new Execution();
  naming.run(present(waiting[0]?.rest[0]));
  const demandsOf = ({ edge, rest, state }: Progress): Formula => {
    const known = program.declarations.map(({ variable }): [Variable, Linear] => [
      variable,
      Linear.constant(state.get(variable) ?? Rational.ZERO),
    ]);
    const execution = new Execution({ ...IDENTITY, update: new Map(known) });
    for (const command of [...rest, ...forcedCommands(outgoing, edge.to)]) execution.run(command);
    return and(execution.facts);
  };
  return { variable: present(naming.choices[0]), demands: () => or(waiting.map(demandsOf)) };
}

/** What any run does next from a location, up to its last guard before a branch. */
function forcedCommands(outgoing: (location: LocationId) => readonly Edge[], location: LocationId): Command[] {
  const path = new Set<Edge>();
  let [edge, other] = outgoing(location);
  while (edge && !other && !path.has(edge) && path.size < EDGES_OF_LOOKAHEAD) {
    path.add(edge);
    [edge, other] = outgoing(edge.to);
  }
  const commands = [...path].flatMap((taken) => taken.commands);
  return commands.slice(0, commands.findLastIndex(({ kind }) => kind === "guard") + 1);
}

/** How far a draw may lie from its centre. Small distances, which conditions tell apart, are the most likely. */
const SPREADS = [0, 0, 1, 2, 4, 10, 100];
const DRAWS_PER_CENTRE = 4;

/** Follows advice. Other choices are pseudo-random, and keep the guards just ahead true where some value does. */
export function seededChooser(seed: number): Chooser {
  const below = seededRandom(seed);
  return ({ variable, demands, advised }) => {
    if (advised) return advised;
    const demanded = demands();
    const drawNear = (centre: Rational): Rational | undefined => {
      for (let draws = 0; draws < DRAWS_PER_CENTRE; draws++) {
        const parts = isInteger(variable) ? 1 : 4;
        const spread = parts * present(SPREADS[below(SPREADS.length)]);
        const value = centre.plus(Rational.of(below(2 * spread + 1) - spread, BigInt(parts)));
        if (solutionOf(and([demanded, equal(Linear.variable(variable), Linear.constant(value))]))) return value;
      }
      return undefined;
    };
    const small = drawNear(Rational.ZERO);
    if (small) return small;
    const allowed = solutionOf(demanded)?.get(variable) ?? Rational.ZERO;
    return drawNear(allowed) ?? allowed;
  };
}
