/**
 * Implications that hold for want of their premise: antecedent failure, the commonest kind of vacuity (Beer,
 * Ben-David, Eisner and Rodeh, "Efficient Detection of Vacuity in Temporal Model Checking", 2001).
 */
import { present } from "../../src/collections.js";
import { Constraint } from "../../src/math/constraint.js";
import type { Formula } from "../../src/math/formula.js";
import { entails } from "../../src/math/satisfy.js";
import type { Property } from "../../src/program/property.js";
import type { TransitionSystem } from "../../src/program/system.js";
import type { StateClaim } from "../../src/proof/claims.js";
import { claimOf, withRepeatingExit } from "../../src/proof/ctl.js";
import { Judge } from "../../src/proof/judge.js";
import { checkEvidence } from "../../src/proof/temporal.js";
import { Evaluation } from "../temporal/evaluate.js";
import type { Context } from "../termination/prover.js";
import { tacticsAt } from "../termination/strategy.js";

/** If `escape` is always true, the rest of the implication is never asked about. */
interface Suspect {
  readonly escape: Property;
  readonly isNested: boolean;
  readonly warning: string;
}

const UNITS_PER_PREMISE = 300_000;

const isTemporal = (part: Property): boolean =>
  "quantifier" in part || (part.kind !== "atom" && part.operands.some(isTemporal));

/** The implications that count in favour of the property. Under a temporal operator, `a || AF(b)` is one too. */
function suspectsIn(part: Property, isPositive: boolean, isNested: boolean): Suspect[] {
  if (part.kind === "atom") return [];
  const { kind, operands, text } = part;
  const inner = operands.flatMap((operand, index) => {
    const flips = kind === "not" || (kind === "implies" && index === 0);
    return suspectsIn(operand, isPositive !== flips, isNested || "quantifier" in part);
  });
  if (!isPositive) return inner;
  if (kind === "implies") {
    const premise = present(operands[0]);
    const reason = `its premise  ${premise.text}  is ${isNested ? "never reached" : "false at the start"}`;
    const escaping: Property = { kind: "not", text, operands: [premise] };
    return [{ escape: escaping, isNested, warning: `${text}  holds only because ${reason}` }, ...inner];
  }
  const [plain, another] = operands.filter((operand) => !isTemporal(operand));
  if (kind !== "or" || !isNested || !plain || another) return inner;
  return [{ escape: plain, isNested, warning: `${text}  holds only because  ${plain.text}  is always true` }, ...inner];
}

/** A warning for each implication whose premise is proved out of reach from all of the first states. */
export function vacuityWarnings(
  system: TransitionSystem,
  live: StateClaim,
  first: Formula,
  context: Context,
): string[] {
  const graph = withRepeatingExit(system);
  const isVacuous = ({ escape: escaping, isNested }: Suspect): boolean | undefined =>
    context.budget.tryFor(UNITS_PER_PREMISE, (budget) => {
      const always: Property = { kind: "globally", quantifier: "A", text: escaping.text, operands: [escaping] };
      const claim = claimOf(isNested ? always : escaping, system, live);
      const { holds } = new Evaluation(graph, tacticsAt(0), { ...context, budget }).evaluate(claim, (node) =>
        node === system.entry ? first : Constraint.FALSE,
      );
      return entails(first, checkEvidence(graph, claim, holds.evidence, new Judge(budget))(system.entry), budget);
    });
  return suspectsIn(present(system.program.property), true, false)
    .filter(isVacuous)
    .map(({ warning }) => warning);
}
