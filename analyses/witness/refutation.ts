/**
 * A counterexample to a CTL property. In general that is a tree (Clarke, Jha, Lu and Veith, "Tree-Like Counterexamples
 * in Model Checking", 2002). We follow one branch of it through the evidence for the negation, as long as the claims
 * are existential, and say what is left to hold where it ends.
 */
import { present } from "../../src/collections.js";
import { Budget } from "../../src/engine/budget.js";
import { Constraint } from "../../src/math/constraint.js";
import { and, constraintsOf, type Formula, holdsAt, or, substitute, variablesOf } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { Rational } from "../../src/math/rational.js";
import type { Meter } from "../../src/math/simplex.js";
import type { Point } from "../../src/math/variable.js";
import type { LocationId } from "../../src/program/program.js";
import type { TransitionSystem } from "../../src/program/system.js";
import { indexBy, isLocal, isPrimed, unprimed } from "../../src/program/transition.js";
import type { Layer, TemporalCertificate } from "../../src/proof/certificate.js";
import { initialStates } from "../../src/proof/checker.js";
import { type NodeSet, negation, sourceOf } from "../../src/proof/claims.js";
import { LIVENESS } from "../../src/proof/ctl.js";
import { Judge } from "../../src/proof/judge.js";
import { applyStep } from "../../src/proof/rules.js";
import { GOAL, untilTransitions } from "../../src/proof/temporal.js";
import { claimIn, type Support, supportOf } from "../temporal/support.js";
import { constantIn, cycleIn, type Watched } from "./legs.js";
import { pinnedTo, smallSolution } from "./small.js";
import { Walk } from "./walk.js";

/** A part of the property that holds or fails where the stem ends. */
export interface Fact {
  readonly text: string;
  readonly holds: boolean;
  /** What shows it: the state, every run from there, some run that is not given, or each state of this path from there. */
  readonly scope: "state" | "all runs" | "some run" | "path";
}

export interface Ending {
  /** `finite`: the stem is all that it takes. `infinite`: the run goes on forever. `unfinished`: it was too long to follow. */
  readonly kind: "finite" | "infinite" | "unfinished";
  /** Of the stem. */
  readonly steps: number;
  readonly location: LocationId;
  /** The variables that still matter after the stem. */
  readonly state: Point;
  readonly facts: readonly Fact[];
}

export interface Refutation {
  readonly stem: readonly Watched[];
  /** Given if it is proved to repeat forever. */
  readonly cycle?: readonly Watched[];
  readonly ending: Ending;
}

const UNITS = 400_000;
const WATCHED_STEPS = 300;
const LONGEST_PERIOD = 60;

const isExistential = ({ claim }: Support): boolean => "quantifier" in claim && claim.quantifier === "E";

function factOf({ claim }: Support): Fact {
  const scope = "quantifier" in claim ? (claim.quantifier === "A" ? "all runs" : "some run") : "state";
  return { ...sourceOf(claim), scope };
}

/** The atoms and temporal claims by which a claim is true where the walk stands. */
function groundsOf(support: Support, walk: Walk): Support[] {
  const { claim, operands } = support;
  if (claim.kind === "and") return operands.flatMap((operand) => groundsOf(operand, walk));
  if (claim.kind !== "or") return claim.kind === "state" && claim.text === LIVENESS.text ? [] : [support];
  const met = operands.filter(({ at }) => walk.isIn(at));
  return groundsOf(present(met.find(({ claim }) => claim.kind === "state") ?? met[0]), walk);
}

/** A condition on a move, as one on the state that it leads to. */
function afterMove(move: Formula, state: Point): Formula {
  const variables = [...variablesOf(constraintsOf(move))];
  return substitute(
    move,
    new Map(variables.map((v) => [v, isPrimed(v) ? Linear.variable(unprimed(v)) : constantIn(state, v)])),
  );
}

/** Descends the layers of an existential until, and tells whether the goal was reached. */
function reach({ at: region, evidence, operands }: Support, walk: Walk, meter: Meter): boolean {
  const [stay, stop] = [present(operands[0]).at, present(operands[1]).at];
  const { through = [], layers = [] } = evidence;
  const direct = { entries: [], transitions: untilTransitions(walk.system, stop, stay, meter) };
  const outgoing = indexBy(applyStep(direct, { rule: "chain", nodes: through }, new Judge(meter)).transitions, "from");
  const union =
    (pieces: Layer["pieces"]): NodeSet =>
    ({ name }) =>
      or(pieces.flatMap(({ node, when }) => (node === name ? [when] : [])));
  const isHere = ({ node, when }: Layer["pieces"][number]): boolean =>
    node === walk.node.name && holdsAt(when, walk.state);
  const advance = (): boolean => {
    const level = layers.findIndex(({ pieces }) => pieces.some(isHere));
    if (level < 0) return walk.stepInto(stop, meter) || walk.stepInto(region, meter);
    const { pieces } = present(layers[level]);
    const { moves } = present(pieces.find(isHere));
    const allowed = pieces.map((piece) => ({
      ...piece,
      when: and([piece.when, afterMove(moves.get(piece.name) ?? Constraint.FALSE, walk.state)]),
    }));
    const earlier = layers.slice(0, level).flatMap((layer) => layer.pieces);
    return [stop, union(earlier), union(allowed)].some((target) =>
      outgoing(walk.node).some(
        (path) => (path.to === GOAL) === (target === stop) && walk.follow(path, target, meter, stay),
      ),
    );
  };
  while (!walk.isIn(stop)) if (!advance()) return false;
  return true;
}

type Persistence = "released" | "unfinished" | { readonly start: number; readonly period?: number };

/** Stays in the region of an existential release, until that is released or the run is seen to go on. */
function persist({ at: region, operands }: Support, walk: Walk, meter: Meter): Persistence {
  const [stop, stay] = [present(operands[0]).at, present(operands[1]).at];
  const first = walk.legs.length;
  const seen = new Map<string, number>();
  while (!walk.isIn(stop)) {
    const [now, start] = [walk.legs.length, seen.get(walk.key)];
    if (walk.hasEnded) return { start: now };
    if (start !== undefined) return { start, period: now - start };
    seen.set(walk.key, now);
    const releasing: NodeSet = (node) => and([region(node), stop(node)]);
    if (now - first < WATCHED_STEPS && (walk.stepInto(releasing, meter) || walk.stepInto(region, meter))) continue;
    const cycle = cycleIn(walk.legs.slice(first), LONGEST_PERIOD, region, stay);
    return cycle ? { ...cycle, start: first + cycle.start } : "unfinished";
  }
  return "released";
}

function ended(walk: Walk, kind: Ending["kind"], facts: readonly Fact[], steps = walk.legs.length): Refutation {
  const next = walk.legs[steps];
  const [{ location, variables }, values] = next ? [next.transition.from, next.state] : [walk.node, walk.state];
  const state = new Map(variables.map((variable) => [variable, values.get(variable) ?? Rational.ZERO]));
  return { stem: walk.legs.slice(0, steps), ending: { kind, steps, location, state, facts } };
}

function followed(claims: readonly Support[], walk: Walk, meter: Meter): Refutation {
  const grounds = claims.flatMap((claim) => groundsOf(claim, walk));
  const next = grounds.find(isExistential);
  if (!next) return ended(walk, "finite", grounds.map(factOf));
  const [first, last] = [present(next.operands[0]), present(next.operands.at(-1))];
  const unfinished = (): Refutation => ended(walk, "unfinished", []);
  if (next.claim.kind === "next")
    return walk.hasEnded || walk.stepInto(first.at, meter) ? followed([first], walk, meter) : unfinished();
  if (next.claim.kind === "until") return reach(next, walk, meter) ? followed([last], walk, meter) : unfinished();

  const outcome = persist(next, walk, meter);
  if (outcome === "released") return followed([first, last], walk, meter);
  const facts: Fact[] = [{ ...sourceOf(last.claim), scope: "path" }];
  if (outcome === "unfinished") return ended(walk, "infinite", facts);
  const { start, period } = outcome;
  const cycle = period === undefined ? undefined : walk.legs.slice(start, start + period);
  return { ...ended(walk, "infinite", facts, start), cycle };
}

/** For a checked `ctl` certificate, and inputs that it refutes. The work is bounded. */
export function refutationOf(
  system: TransitionSystem,
  certificate: TemporalCertificate,
  inputs: Point,
): Refutation | undefined {
  const support = supportOf(negation(claimIn(system, certificate)), certificate.fails?.evidence);
  const refuted = and([initialStates(system), pinnedTo(inputs), support.at(system.entry)]);
  const first = Budget.lasting().attempt(UNITS, (meter) => smallSolution(refuted, system.entry.variables, meter));
  if (!first) return undefined;
  const walk = new Walk(system, new Map([...first].filter(([variable]) => !isLocal(variable))));
  return Budget.lasting().attempt(UNITS, (meter) => followed([support], walk, meter)) ?? ended(walk, "unfinished", []);
}
