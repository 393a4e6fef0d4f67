/** Why a loop is left, for a person and for a program. */
import type { Argument } from "../analyses/arguments.js";
import { proceduresOf } from "../src/program/procedures.js";
import { type LocationId, locationOf, type Program, variableNames } from "../src/program/program.js";
import { conditionText, piecesText } from "./conditions.js";
import { lineText } from "./lines.js";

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

export function argumentLines(program: Program, argument: Argument): string[] {
  const pieces = piecesText(argument, variableNames(program));
  const subject = `${cycleKind(program, argument.location)} at ${lineText(locationOf(program, argument.location).position)} is ranked by`;
  const invariant = conditionText(argument.invariant, variableNames(program));
  const given = invariant.length > LONGEST_INVARIANT ? "an invariant that --json gives" : `the invariant  ${invariant}`;
  const support = invariant === "true" ? [] : [`  with ${given}`];
  if (pieces.length > MOST_PIECES) return [`${subject} a function of ${pieces.length} pieces, which --json lists`];
  const [first, second] = pieces;
  if (first && !second) return [`${subject} ${pieceLines(pieces).join().trim()}`, ...support];
  return [subject, ...pieceLines(pieces), ...support];
}

export const argumentJson = (program: Program, argument: Argument): object => ({
  line: locationOf(program, argument.location).position.line,
  invariant: conditionText(argument.invariant, variableNames(program)),
  pieces: piecesText(argument, variableNames(program)),
});
