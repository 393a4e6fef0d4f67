/** An answer's ranking functions as parts of a space: at a loop's head, and carried back to the inputs. */
import type { Answer } from "../../analyses/answer.js";
import type { Argument, RankPiece } from "../../analyses/arguments.js";
import type { Eventuality } from "../../analyses/ctl/eventualities.js";
import { Budget } from "../../src/engine/budget.js";
import { and, constraintsOf, type Formula, formulaOf, substitute, variablesOf } from "../../src/math/formula.js";
import type { Substitution } from "../../src/math/linear.js";
import { casesOf } from "../../src/math/region.js";
import type { Names } from "../../src/math/variable.js";
import { isRecursive } from "../../src/program/procedures.js";
import { inputNames, type LocationId, locationOf, type Program, variableNames } from "../../src/program/program.js";
import { type TransitionSystem, transitionSystem } from "../../src/program/system.js";
import { identityAt, type Transition } from "../../src/program/transition.js";
import { rankText } from "../conditions.js";
import { lineText } from "../lines.js";
import type { Space } from "./model.js";
import { DRAWING_UNITS, type Part, spaceOf } from "./space.js";

export const stepsUntil = ({ goal }: Pick<Eventuality, "goal">): string =>
  `the bound on the steps until ${goal.holds ? goal.text : `!(${goal.text})`}`;

export const statesTitle = (program: Program, location: LocationId): string =>
  `States at ${lineText(locationOf(program, location).position)}`;

function partsOf(piece: RankPiece, within: Formula, names: Names, budget: Budget): Part[] {
  const hasValue = piece.shape !== "disjunctive" && piece.shape !== "escape";
  const rank = { text: rankText(piece, names), components: hasValue ? piece.components : [] };
  return casesOf(and([within, piece.when]), [], budget).map((cube) => ({ cube, outcome: "holds", rank }));
}

export function loopSpace(program: Program, { location, pieces, invariant }: Argument, measure: string): Space[] {
  const names = variableNames(program);
  const parts = Budget.lasting().attempt(DRAWING_UNITS, (budget) =>
    pieces.flatMap((piece) => partsOf(piece, invariant, names, budget)),
  );
  if (!parts) return [];
  const title = statesTitle(program, location);
  const legend = { holds: "ranked, if a run from a proved input gets here", outside: "no rank is claimed" };
  return [spaceOf({ title, parts, names, legend, otherwise: "outside", measure })];
}

const substituted = (piece: RankPiece, values: Substitution): RankPiece => ({
  ...piece,
  when: substitute(piece.when, values),
  components: piece.components.map((form) => form.substitute(values)),
  unit: piece.unit?.substitute(values),
  after: piece.after && substituted(piece.after, values),
});

/** The ranks on first arrival at the first loop, over the first state. */
function arrivalPieces({ entry, transitions }: TransitionSystem, loops: readonly Argument[]): RankPiece[] {
  const piecesAfter = ({ to, guard, update }: Transition): RankPiece[] =>
    (loops.find(({ location }) => location === to.location)?.pieces ?? [])
      .map((piece) => substituted(piece, update))
      .map((piece) => ({ ...piece, when: and([...guard, piece.when]) }));
  const atOnce = piecesAfter(identityAt(entry));
  return atOnce.length > 0 ? atOnce : transitions.filter(({ from }) => from === entry).flatMap(piecesAfter);
}

/** The inputs that hold and whose rank depends on the inputs alone, and what that rank measures. */
export function rankedInputs(program: Program, answer: Answer): { parts: Part[]; measure: string } {
  const soonest = answer.eventualities
    .flatMap(({ goal, bounds }) => bounds.map((bound) => ({ ...bound, goal })))
    .find(({ location }) => location === undefined);
  const inputs = new Set(program.inputs.map(({ variable }) => variable));
  const isOverInputs = ({ when, components, unit, after }: RankPiece): boolean =>
    [...components, ...(unit ? [unit] : [])].every((form) => form.variables.every((one) => inputs.has(one))) &&
    [...variablesOf(constraintsOf(when))].every((one) => inputs.has(one)) &&
    (!after || isOverInputs(after));
  const find = (budget: Budget): Part[] => {
    const system = transitionSystem(program, {}, budget);
    const pieces = soonest?.pieces ?? arrivalPieces(system, answer.arguments);
    return system.initial.flatMap(({ guard }) => {
      const fixed = new Map(
        guard.flatMap(({ form, relation }) => {
          const [only, other] = form.variables;
          const isFixed = relation === "==" && only !== undefined && other === undefined && !inputs.has(only);
          return isFixed ? [[only, form.solvedFor(only)] as const] : [];
        }),
      );
      return pieces
        .map((piece) => substituted(piece, fixed))
        .filter(isOverInputs)
        .flatMap((piece) => partsOf(piece, formulaOf(answer.holdsWhen), inputNames(program), budget));
    });
  };
  return {
    parts: isRecursive(program) ? [] : (Budget.lasting().attempt(DRAWING_UNITS, find) ?? []),
    measure: soonest ? stepsUntil(soonest) : "the first loop's rank on arrival",
  };
}
