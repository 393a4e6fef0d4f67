/** An answer for a person to read. */
import type { Answer } from "../analyses/answer.js";
import type { Region } from "../src/math/formula.js";
import { inputNames, type Program } from "../src/program/program.js";
import { argumentLines, cycleKind } from "./arguments.js";
import { regionText } from "./conditions.js";
import { linesAt, linesText, lineText } from "./lines.js";
import { eventualityLines } from "./temporal.js";
import { valuesOf, valuesText } from "./values.js";
import { witnessLines } from "./witness.js";
import { sentencesOf } from "./wording.js";

const VACUITY = {
  precondition: "no input meets the precondition",
  assumptions: "no run is left: each one fails an assumption",
} as const;

const MOST_UNKNOWN_CASES = 4;

/** The first line is the headline. */
function claimLines(program: Program, answer: Answer): string[] {
  const { question, exact, holdsWhen, failsWhen } = answer;
  const textOf = (region: Region): string | undefined =>
    region.length > 0 ? regionText(region, inputNames(program)) : undefined;
  const { holds, fails } = sentencesOf(program, {
    question,
    exact,
    holdsWhen: textOf(holdsWhen),
    failsWhen: textOf(failsWhen),
    hasPrecondition: [...holdsWhen, ...failsWhen].some((cube) => textOf([cube]) !== "true"),
  });
  if (!fails) return [holds ?? "unknown"];
  const witness = answer.witness();
  const example = witness && valuesText(valuesOf(program.inputs, witness.inputs));
  const details = witness ? witnessLines(program, witness) : [];
  const failure = example ? `${fails}     for example ${example}` : fails;
  return holds ? [holds, failure, ...details.map((line) => `  ${line}`)] : [failure, ...details];
}

function unknownLines(program: Program, answer: Answer): string[] {
  const { exact, holdsWhen, failsWhen, unknownWhen = [] } = answer;
  if (exact) return [];
  const isShort = unknownWhen.length > 0 && unknownWhen.length <= MOST_UNKNOWN_CASES;
  const region = isShort ? `unknown when  ${regionText(unknownWhen, inputNames(program))}` : "unknown for other inputs";
  const positions = linesAt(program, answer.blamed);
  const lines = positions.map(lineText);
  const kinds = new Set(answer.blamed.map((location) => cycleKind(program, location)));
  const several = [...kinds].every((kind) => kind === "loop") ? "loops" : "cycles";
  const culprit =
    lines.length === 1 ? `the ${[...kinds][0]} at ${lines[0]} is` : `the ${several} at ${linesText(positions)} are`;
  return [
    ...(holdsWhen.length + failsWhen.length > 0 ? [region] : []),
    ...(lines.length > 0 ? [`${culprit} not settled`] : []),
  ];
}

export function answerText(file: string, program: Program, answer: Answer): string {
  const [headline, ...claims] = claimLines(program, answer);
  const details = [
    ...claims,
    ...(answer.vacuous ? [VACUITY[answer.vacuous]] : []),
    ...(answer.noRunWhen.length > 0
      ? [`no run is left when  ${regionText(answer.noRunWhen, inputNames(program))}: each one fails an assumption`]
      : []),
    ...unknownLines(program, answer),
    ...answer.arguments.flatMap((argument) => argumentLines(program, argument)),
    ...answer.eventualities.flatMap((eventuality) => eventualityLines(program, eventuality)),
    ...(program.assumedFunctions.length > 0 ? [`assumed to return: ${program.assumedFunctions.join(", ")}`] : []),
    ...(answer.certificate
      ? [answer.restsOnZ3 ? "proof checked, with Z3 for non-linear arithmetic" : "proof checked"]
      : []),
    ...(answer.timedOut ? ["the time ran out; a longer --timeout may prove more"] : []),
    ...answer.warnings.map((warning) => `warning: ${warning}`),
  ];
  return [`${file}: ${headline}`, ...details.map((line) => `  ${line}`)].join("\n");
}
