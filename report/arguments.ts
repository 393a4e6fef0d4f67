/** Why a loop is left, for a person and for a program. */
import type { Argument } from "../analyses/arguments.js";
import { Polynomial } from "../src/math/polynomial.js";
import { proceduresOf } from "../src/program/procedures.js";
import { type LocationId, locationOf, type Program, variableNames } from "../src/program/program.js";
import { conditionText, piecesText } from "./conditions.js";
import { lineText, type Place, placeAt } from "./lines.js";

export const MOST_PIECES = 6;
const LONGEST_INVARIANT = 200;

export function pieceLines(pieces: readonly { rank: string; when: string }[]): string[] {
  const width = Math.max(...pieces.map(({ rank }) => rank.length));
  return pieces.map(({ rank, when }) => (when === "true" ? `  ${rank}` : `  ${rank.padEnd(width)}   when ${when}`));
}

/** What a loop head is to a reader. */
export function cycleKind(program: Program, head: LocationId): string {
  const procedure = proceduresOf(program).find(({ entry }) => entry === head);
  return procedure ? `recursion of ${procedure.name}` : "loop";
}

interface Algebra {
  readonly identities: readonly string[];
  readonly falling: readonly string[];
}

/** The non-linear part of an argument. An identity has its negative terms on the right. */
export function algebraOf(program: Program, { identities = [], falling = [] }: Argument): Algebra {
  const names = variableNames(program);
  const equation = (zero: Polynomial): string => {
    const left = Polynomial.of(zero.monomials.filter(({ coefficient }) => coefficient.sign > 0));
    return `${left.toString(names)} == ${left.minus(zero).toString(names)}`;
  };
  return { identities: identities.map(equation), falling: falling.map((polynomial) => polynomial.toString(names)) };
}

function rankLines(subject: string, pieces: readonly { rank: string; when: string }[]): string[] {
  if (pieces.length === 0) return [];
  if (pieces.length > MOST_PIECES) return [`${subject} a function of ${pieces.length} pieces, which --json lists`];
  return pieces.length === 1 ? [`${subject} ${pieceLines(pieces).join().trim()}`] : [subject, ...pieceLines(pieces)];
}

export function argumentLines(program: Program, argument: Argument): string[] {
  const { pieces, invariant: linear, identities, falling } = argumentJson(program, argument);
  const loop = `${cycleKind(program, argument.location)} at ${lineText(locationOf(program, argument.location).position)}`;
  const invariant = [...(linear === "true" ? [] : [linear]), ...identities];
  const support = invariant.map((fact) =>
    fact.length > LONGEST_INVARIANT ? "  with an invariant that --json gives" : `  with the invariant  ${fact}`,
  );
  const kept = falling.map((polynomial) => `${polynomial} >= 0`).join(" && ");
  return [
    ...rankLines(`${loop} is ranked by`, pieces),
    ...(kept ? [`${loop} cannot keep  ${kept}  forever, by finite differences`] : []),
    ...(pieces.length > MOST_PIECES ? [] : support),
  ];
}

export interface LoopJson extends Place, Algebra {
  readonly invariant: string;
  readonly pieces: readonly { readonly shape: string; readonly rank: string; readonly when: string }[];
}

export const argumentJson = (program: Program, argument: Argument): LoopJson => ({
  ...placeAt(program, argument.location),
  invariant: conditionText(argument.invariant, variableNames(program)),
  pieces: piecesText(argument, variableNames(program)),
  ...algebraOf(program, argument),
});
