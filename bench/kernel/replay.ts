/** Replays calls in our kernel. ppl.cc does the same steps in the same order. */
import { range } from "../../src/collections.js";
import type { Cube } from "../../src/math/constraint.js";
import { Polyhedron } from "../../src/math/polyhedron.js";
import { median } from "../figures.js";
import type { Call } from "./record.js";

/** A minimal system of constraints, or the answer to an inclusion. */
export type Result = Cube | boolean;

/** Milliseconds of CPU time for one pass over the calls. Each pass has new operands, so none gains from the last. */
export interface Timing {
  /** Building the operands from their constraints counts. */
  readonly fromConstraints: number;
  /** The operands are minimal and have both descriptions before the clock starts. */
  readonly prepared: number;
}

/** Operands are prepared a few at a time, or the collector would move them all while the clock runs. */
const BATCH = 50;
/** The time of a pass stops falling after some 10,000 calls, and the compiler's threads count until then. */
const WARM_UP_CALLS = 50_000;
const MAX_WARM_UPS_PER_ROUND = 100;

type Operands = readonly [Polyhedron, Polyhedron];

const operandsOf = ({ left, right }: Call): Operands => [Polyhedron.of(left), Polyhedron.of(right)];

function preparedOperandsOf(call: Call): Operands {
  const [left, right] = operandsOf(call);
  // A block finds its generators when it is first asked something.
  for (const constraint of call.left) left.entails(constraint);
  for (const constraint of call.right) right.entails(constraint);
  return [left, right];
}

export function perform(call: Call, [left, right]: Operands = operandsOf(call)): Result {
  switch (call.operation) {
    case "join":
      return left.join(right).constraints;
    case "projection":
      return left.forget(call.hidden).constraints;
    case "inclusion":
      return left.leq(right);
    case "widening":
      return left.widen(right).constraints;
  }
}

/** All threads count, the garbage collector's too. */
function cpuTime(task: () => void): number {
  const before = process.cpuUsage();
  task();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

function timePrepared(calls: readonly Call[]): number {
  const operands = calls.map(preparedOperandsOf);
  return cpuTime(() => {
    for (const [index, call] of calls.entries()) perform(call, operands[index]);
  });
}

/** The median of `rounds` passes, after enough others for the compiler to settle. */
export function timeOurs(calls: readonly Call[], rounds: number): Timing {
  const batches = range(Math.ceil(calls.length / BATCH)).map((index) =>
    calls.slice(index * BATCH, (index + 1) * BATCH),
  );
  const warmUps = Math.min(Math.ceil(WARM_UP_CALLS / calls.length), MAX_WARM_UPS_PER_ROUND * rounds);
  const warm = (pass: () => number): number =>
    median(
      range(warmUps + rounds)
        .map(pass)
        .slice(warmUps),
    );
  return {
    fromConstraints: warm(() =>
      cpuTime(() => {
        for (const call of calls) perform(call);
      }),
    ),
    prepared: warm(() => batches.reduce((sum, batch) => sum + timePrepared(batch), 0)),
  };
}
