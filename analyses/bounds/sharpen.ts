/** Goes through a finished proof, and counts an image in place of each product of ranges that it improves on. */
import type { Budget } from "../../src/engine/budget.js";
import type { TransitionSystem } from "../../src/program/system.js";
import { cyclesOf, type Transition } from "../../src/program/transition.js";
import type { Measure } from "../../src/proof/bounds/certificate.js";
import { Ledger, type Yield } from "../../src/proof/bounds/ledger.js";
import type { Problem } from "../../src/proof/problem.js";
import { type Counted, growsSlower, imageFor } from "./counting.js";
import { scopesAround } from "./potentials.js";
import { Lenient, neededAmong } from "./search.js";

const SCOPE_UNITS = 60_000;

/** Tries the widest scope first, since it sees the most ranges. One that holds no outer loop sees a single range. */
function betterThan(
  { counted, bound }: Yield,
  loops: Transition[][],
  ledger: Ledger,
  budget: Budget,
): Counted | undefined {
  const loop = loops.find((own) => counted.every((transition) => own.includes(transition)));
  if (!loop || bound.degree < 2) return undefined;
  const setting = { ledger, degree: bound.degree, meter: budget };
  const scopes = scopesAround(counted, loop, setting)
    .filter(({ carrying }) => carrying.some((t) => ledger.counts.of(t)) && counted.every((t) => carrying.includes(t)))
    .sort((a, b) => b.carrying.length - a.carrying.length);
  for (const scope of scopes) {
    const found = budget.attempt(SCOPE_UNITS, (meter) => imageFor(counted, scope, { ...setting, meter }));
    if (found && growsSlower(found.bound, bound)) return found;
  }
  return undefined;
}

/** Gives nothing unless some image is better. The problem may have stronger invariants than the proof was found with. */
export function sharpened(
  system: TransitionSystem,
  problem: Problem,
  measures: readonly Measure[],
  budget: Budget,
): Measure[] | undefined {
  const ledger = new Ledger(system, problem, new Lenient(budget));
  const loops = cyclesOf(problem.transitions);
  const grounds = new Map<Measure, readonly Measure[]>();
  for (const measure of measures) {
    const found = ledger.weigh(measure);
    if ("obstacle" in found) return undefined;
    if (measure.rule !== "size" && found.counted.length === 0) continue;
    const better = measure.rule === "size" ? undefined : betterThan(found, loops, ledger, budget);
    ledger.record(better?.image ?? measure, better ?? found);
    grounds.set(better?.image ?? measure, (better ?? found).grounds);
  }
  const isNew = [...grounds.keys()].some((measure) => !measures.includes(measure));
  return isNew && ledger.counts.open.length === 0 ? neededAmong(grounds) : undefined;
}
