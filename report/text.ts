/** An answer for a person to read. */
import type { Answer } from "../analyses/answer.js";
import type { Argument } from "../analyses/arguments.js";
import { inputNames, locationOf, type Program, variableNames } from "../src/program/program.js";
import { conditionText, piecesText, regionText } from "./conditions.js";

const VACUITY = {
  precondition: "no input meets the precondition",
  assumptions: "no run is left: each one fails an assumption",
} as const;

function headline(program: Program, { verdict, holdsWhen }: Answer): string {
  const condition = regionText(holdsWhen, inputNames(program));
  if (verdict === "holds")
    return ["true", "false"].includes(condition)
      ? "terminates for every input"
      : "terminates for every input that meets the precondition";
  return holdsWhen.length > 0 ? `terminates when  ${condition}` : "unknown";
}

function argumentLines(program: Program, argument: Argument): string[] {
  const pieces = piecesText(argument, variableNames(program));
  const subject = `loop at line ${locationOf(program, argument.location).position.line} is ranked by`;
  const invariant = conditionText(argument.invariant, variableNames(program));
  const support = invariant === "true" ? [] : [`  with the invariant  ${invariant}`];
  const [first, second] = pieces;
  if (first?.when === "true" && !second) return [`${subject} ${first.rank}`, ...support];
  const width = Math.max(...pieces.map(({ rank }) => rank.length));
  return [
    subject,
    ...pieces.map(({ rank, when }) => (when === "true" ? `  ${rank}` : `  ${rank.padEnd(width)}   when ${when}`)),
    ...support,
  ];
}

export function answerText(file: string, program: Program, answer: Answer): string {
  const details = [
    ...(answer.vacuous ? [VACUITY[answer.vacuous]] : []),
    ...(!answer.exact && answer.holdsWhen.length > 0 ? ["unknown for other inputs"] : []),
    ...answer.arguments.flatMap((argument) => argumentLines(program, argument)),
    ...(program.assumedFunctions.length > 0 ? [`assumed to return: ${program.assumedFunctions.join(", ")}`] : []),
    ...(answer.certificate ? ["proof checked"] : []),
    ...(answer.timedOut ? ["the time ran out; a longer --timeout may prove more"] : []),
    ...answer.warnings.map((warning) => `warning: ${warning}`),
  ];
  return [`${file}: ${headline(program, answer)}`, ...details.map((line) => `  ${line}`)].join("\n");
}
