/**
 * Whether a run can repeat a cycle, with the same choices, forever. Watching does not tell: a loop may turn a million
 * times and end. So we look for a set around the state that the cycle never leaves, as the largest inductive subset of
 * some guesses (Flanagan and Leino, "Houdini, an Annotation Assistant for ESC/Java", 2001).
 */
import { distinctBy, present } from "../../src/collections.js";
import { atLeast, atMost, Constraint, type Cube } from "../../src/math/constraint.js";
import { and, constraintsOf, type Formula } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { counterexample } from "../../src/math/quantified.js";
import { Rational } from "../../src/math/rational.js";
import { entails } from "../../src/math/satisfy.js";
import type { Meter } from "../../src/math/simplex.js";
import { isChoice, someFiring } from "../../src/program/existence.js";
import type { Move } from "../../src/program/interpreter.js";
import type { Command } from "../../src/program/program.js";
import { execute } from "../../src/program/symbolic.js";
import { identityAt, isLocal, pulledBack, reduced, restricted, type Transition } from "../../src/program/transition.js";
import type { NodeSet } from "../../src/proof/claims.js";
import type { Leg } from "./legs.js";

export function withChoicesMade({ edge, values }: Move): Command[] {
  const left = values.toReversed();
  return edge.commands.map((command) =>
    command.kind === "choose"
      ? { kind: "assign", variable: command.variable, value: { kind: "constant", value: present(left.pop()) } }
      : command,
  );
}

/** Facts of the first state: the guards, that they get no tighter, the region's own, and bounds on the variables. */
function guessesFor({ transition, state }: Leg, turns: readonly Transition[], region: Formula): Cube {
  const trends = turns.flatMap(({ guard, update }) =>
    guard.flatMap(({ form }) => {
      const change = form.substitute(update).minus(form);
      return [atLeast(change), atMost(change), atLeast(change.substitute(update), change)];
    }),
  );
  const bounds = transition.from.variables.flatMap((variable) => {
    const offset = Linear.variable(variable).minus(Linear.constant(state.get(variable) ?? Rational.ZERO));
    return [atLeast(offset), atMost(offset), ...(offset.isIntegral ? [Constraint.multiple(offset, 2n)] : [])];
  });
  const all = [...turns.flatMap(({ guard }) => guard), ...trends, ...constraintsOf(region), ...bounds];
  return distinctBy(all, ({ key }) => key).filter(
    (guess) => !guess.form.variables.some(isLocal) && guess.holdsAt(state),
  );
}

/**
 * True only if the cycle can be repeated forever from the state of its first leg, which lies in `region`, and
 * each leg then starts in `keeping`.
 */
export function repeatsForever(cycle: readonly Leg[], region: Formula, meter: Meter, keeping?: NodeSet): boolean {
  const first = present(cycle[0]);
  const head = first.transition.from;
  let paths = [identityAt(head)];
  for (const { transition, moves } of cycle)
    paths = paths
      .flatMap((path) => (keeping ? restricted(path, pulledBack(keeping(transition.from), path), meter) : [path]))
      .flatMap((path) => execute(path, moves.flatMap(withChoicesMade), meter))
      .map((relation) => ({ ...identityAt(head), ...relation }));
  const turns = paths.map((path) => reduced(path, () => true));
  let kept = guessesFor(first, turns, region);
  for (let before = Number.POSITIVE_INFINITY; kept.length < before; ) {
    const assumed = kept;
    before = kept.length;
    kept = kept.filter((guess) =>
      turns.every((t) => entails(and([...assumed, ...t.guard]), pulledBack(guess, t), meter)),
    );
  }
  const { facts, firing } = someFiring(turns, () => Constraint.TRUE);
  return counterexample(and([...kept, facts]), firing, isChoice, meter) === "unsatisfiable";
}
