/**
 * Decides formulas of linear arithmetic over integers and reals. The search keeps a solution of what it has assumed,
 * splits only a disjunction that this solution violates, and jumps back over splits that a conflict does not involve.
 */
import type { Constraint, Cube } from "./constraint.js";
import { and, constraintsOf, type Formula, holdsAt, type Junction, not, variablesOf } from "./formula.js";
import { fractionalVariable, type Outcome, solveCube } from "./integer.js";
import { type Meter, type Reasons, Simplex } from "./simplex.js";
import type { Point } from "./variable.js";

export function decide(formula: Formula, meter?: Meter): Outcome {
  const simplex = new Simplex(meter);
  const assumed: Constraint[] = [];
  const choices: { disjunction: Junction; reasons: Reasons }[] = [];
  let gaveUp = false;

  function assume(part: Formula, reasons: Reasons): Reasons | undefined {
    if (part.kind === "constraint") {
      assumed.push(part);
      return simplex.add(part, reasons);
    }
    if (part.kind === "or") {
      choices.push({ disjunction: part, reasons });
      return undefined;
    }
    for (const conjunct of part.parts) {
      const conflict = assume(conjunct, reasons);
      if (conflict !== undefined) return conflict;
    }
    return undefined;
  }

  /** `level` is the bit of the next split; the bits below it are the splits made so far. */
  function search(level: Reasons): Point | Reasons {
    meter?.spend(1 + (choices.length >> 2));
    const conflict = simplex.check();
    if (conflict !== undefined) return conflict;
    const relaxed = simplex.point();
    // The latest first: a disjunction that is already split stays violated until those inside its branch are split too.
    const violatedAt = (point: Point): (typeof choices)[number] | undefined =>
      choices.findLast(({ disjunction }) => !holdsAt(disjunction, point));
    const proper = fractionalVariable(relaxed) === undefined && assumed.every((c) => c.isConvex || c.holdsAt(relaxed));
    const point = proper ? relaxed : solveCube(assumed, meter);
    if (point === "unsatisfiable") return level - 1n;
    const choice = violatedAt(point === "undecided" ? relaxed : point);
    if (choice && (point !== "undecided" || level < MAX_BLIND_LEVEL))
      return split(choice.disjunction, choice.reasons, level);
    if (point !== "undecided") return point;
    gaveUp = true;
    return level - 1n;
  }

  function split(disjunction: Junction, reasons: Reasons, level: Reasons): Point | Reasons {
    let blame = reasons;
    for (const part of disjunction.parts) {
      const [mark, assumedBefore, choicesBefore] = [simplex.mark(), assumed.length, choices.length];
      const result = assume(part, level) ?? search(level << 1n);
      if (typeof result !== "bigint") return result;
      simplex.undo(mark);
      assumed.length = assumedBefore;
      choices.length = choicesBefore;
      if ((result & level) === 0n) return result;
      blame |= result ^ level;
      // The other branches need not visit this one's states again.
      const refuted =
        part.kind === "constraint" && part.relation.startsWith(">") ? assume(not(part), result ^ level) : undefined;
      if (refuted !== undefined) return refuted;
    }
    return blame;
  }

  const result = assume(formula, 0n) ?? search(1n);
  return typeof result !== "bigint" ? result : gaveUp ? "undecided" : "unsatisfiable";
}

/** How deep to keep splitting while the integer search cannot tell. */
const MAX_BLIND_LEVEL = 1n << 8n;

/** True only if the formula has no solution. */
export const isUnsatisfiable = (formula: Formula, meter?: Meter): boolean => decide(formula, meter) === "unsatisfiable";

/** False only if the cube has no solution. */
export const isFeasible = (cube: Cube, meter?: Meter): boolean => !isUnsatisfiable(and(cube), meter);

/** True only if every solution of the premise satisfies the conclusion. */
export const entails = (premise: Formula, conclusion: Formula, meter?: Meter): boolean =>
  isUnsatisfiable(and([premise, not(conclusion)]), meter);

/** A solution over exactly the formula's variables, if one is found. */
export function solutionOf(formula: Formula, meter?: Meter): Point | undefined {
  const outcome = decide(formula, meter);
  if (typeof outcome === "string") return undefined;
  const wanted = variablesOf(constraintsOf(formula));
  return new Map([...outcome].filter(([variable]) => wanted.has(variable)));
}
