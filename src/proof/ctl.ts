/**
 * What a CTL property claims of a transition system that is cut at every step.
 *
 * Formulas speak of infinite runs: the exit repeats forever, and a run that fails an assumption is no run at all. So a
 * path is a witness only if it ends in a state that is live, one from which some run goes on forever, and a universal
 * operator need not hold of the states that are not.
 */
import { present, remember } from "../collections.js";
import { Budget } from "../engine/budget.js";
import { Constraint } from "../math/constraint.js";
import { and, type Formula, formulaOf, not, or } from "../math/formula.js";
import { project } from "../math/projection.js";
import type { Meter } from "../math/simplex.js";
import type { Condition } from "../program/expression.js";
import { locationOf, type Program } from "../program/program.js";
import { observedVariables, type Property } from "../program/property.js";
import { Execution } from "../program/symbolic.js";
import { type TransitionSystem, transitionSystem } from "../program/system.js";
import { identityAt, isLocal } from "../program/transition.js";
import { ALWAYS_FALSE, ALWAYS_TRUE, atNodes, type Claim, junction, negation, type StateClaim } from "./claims.js";
import type { Graph } from "./temporal.js";

export function stepwiseSystem(program: Program, property: Property, meter?: Meter): TransitionSystem {
  return transitionSystem(program, { stepwise: true, observed: observedVariables(property) }, meter);
}

export const withRepeatingExit = ({ nodes, transitions, exit }: TransitionSystem): Graph => ({
  nodes,
  transitions: [...transitions, { ...identityAt(exit), steps: 1 }],
});

export const LIVENESS: Claim = {
  kind: "release",
  quantifier: "E",
  text: "EG(true)",
  operands: [ALWAYS_FALSE, ALWAYS_TRUE],
};

/** Fixed, so that a check reads each atom as the search did. */
const UNITS_PER_ATOM = 500_000;

/** Under-approximates both where a condition holds and where it fails. Non-linear operations and large moduli leave a gap. */
function sidesOf(condition: Condition): [Formula, Formula] {
  const execution = new Execution();
  const formula = execution.formula(condition);
  if (execution.facts.length === 0) return [formula, not(formula)];
  const never = (outcome: Formula): Formula => {
    const possible = Budget.lasting().attempt(UNITS_PER_ATOM, (meter) =>
      project(and([...execution.facts, outcome]), isLocal, meter),
    );
    return possible?.complete ? not(formulaOf(possible.region)) : Constraint.FALSE;
  };
  return [never(not(formula)), never(formula)];
}

/** The property as it is meant of one state, given the states that are known to be live and known not to be. */
export function claimOf(property: Property, { program, exit }: TransitionSystem, live: StateClaim): Claim {
  const ifLive = (claim: Claim): Claim => junction("or", claim.text, [claim, negation(live)]);
  const andLive = (claim: Claim): Claim => junction("and", claim.text, [claim, live]);
  const atoms = new Map<Condition, [Formula, Formula]>();

  function translate(part: Property): Claim {
    const { text } = part;
    if (part.kind === "atom") {
      const { label, condition } = part;
      const [holds, fails] = remember(atoms, condition, () => sidesOf(condition));
      // A program may have a label `exit` of its own, from which a run need not end.
      const place = atNodes(text, (node) =>
        label === "exit"
          ? node === exit
          : label === undefined || locationOf(program, node.location).labels.includes(label),
      );
      return {
        kind: "state",
        text,
        holdsAt: (node) => and([place.holdsAt(node), holds]),
        failsAt: (node) => or([place.failsAt(node), fails]),
      };
    }
    const operands = part.operands.map(translate);
    const [first, last] = [present(operands[0]), present(operands.at(-1))];
    if (!("quantifier" in part)) {
      if (part.kind === "not") return negation(first);
      return part.kind === "implies"
        ? junction("or", text, [negation(first), last])
        : junction(part.kind, text, operands);
    }
    const { quantifier, kind } = part;
    const isUniversal = quantifier === "A";
    if (kind === "next") return { kind, quantifier, text, operands: [isUniversal ? ifLive(first) : andLive(first)] };
    if (kind === "globally")
      return { kind: "release", quantifier, text, operands: [ALWAYS_FALSE, isUniversal ? ifLive(first) : first] };
    const hold = kind === "until" ? first : ALWAYS_TRUE;
    return { kind: "until", quantifier, text, operands: isUniversal ? [ifLive(hold), last] : [hold, andLive(last)] };
  }
  return ifLive(translate(property));
}
