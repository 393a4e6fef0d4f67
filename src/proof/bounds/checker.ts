/** Checks a certificate of a bound, and works out the bound that it proves. */
import type { Linear } from "../../math/linear.js";
import { Polynomial } from "../../math/polynomial.js";
import { Rational } from "../../math/rational.js";
import type { Point } from "../../math/variable.js";
import { isRecursive } from "../../program/procedures.js";
import type { LocationId } from "../../program/program.js";
import { loopHeads, type TransitionSystem } from "../../program/system.js";
import type { Transition } from "../../program/transition.js";
import { type Judge, pathName, Rejection } from "../judge.js";
import type { BoundCertificate } from "./certificate.js";
import { Ledger } from "./ledger.js";
import { finiteRuns, reshaped } from "./runs.js";

/** Variable `i` of the polynomial stands for `max(atoms[i], 0)`, and each atom is a form of the inputs. */
export interface Bound {
  readonly polynomial: Polynomial;
  readonly atoms: readonly Linear[];
}

export interface Cost {
  /** The source steps of any run whose inputs meet the precondition, even one that gets stuck. */
  readonly steps: Bound;
  /** How often such a run is at the head of each loop. */
  readonly loops: readonly { readonly head: LocationId; readonly visits: Bound }[];
}

export const boundAt = ({ polynomial, atoms }: Bound, inputs: Point): bigint =>
  polynomial.evaluate(new Map(atoms.map((atom, i) => [i, atom.evaluate(inputs).max(Rational.ZERO)]))).floor();

/** Throws a `Rejection` that names the first obligation that is not met. */
export function checkBound(system: TransitionSystem, certificate: BoundCertificate, judge: Judge): Cost {
  if (isRecursive(system.program))
    throw new Rejection("the program has no recursion, whose steps the graph cannot count");
  const problem = certificate.steps.reduce((now, step) => reshaped(system, now, step, judge), finiteRuns(system));
  const ledger = new Ledger(system, problem, judge);
  for (const measure of certificate.measures) {
    const found = ledger.weigh(measure);
    if ("obstacle" in found)
      throw new Rejection(`${pathName(found.obstacle)} raises a '${measure.rule}' measure by a bounded amount in all`);
    ledger.record(measure, found);
  }
  const [open] = ledger.counts.open;
  if (open) throw new Rejection(`${pathName(open)} is taken a bounded number of times`);

  const all = [...problem.entries, ...problem.transitions];
  const total = (weightOf: (transition: Transition) => number, initially: number = 0): Bound => {
    const costs = all.filter(weightOf).map((t) => [t, Polynomial.constant(weightOf(t))] as const);
    return { polynomial: ledger.counts.total(costs).plus(Polynomial.constant(initially)), atoms: ledger.sizes.atoms };
  };
  const steps = total((transition) => transition.steps);
  if (steps.polynomial.degree > certificate.degree)
    throw new Rejection(`the bound has degree ${certificate.degree}: the measures give ${steps.polynomial.degree}`);
  const loops = loopHeads(system.program).map((head) => ({
    head,
    visits: total(({ edges }) => edges.filter(({ to }) => to === head).length, Number(head === system.program.entry)),
  }));
  return { steps, loops };
}
