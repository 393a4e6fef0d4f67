/** An answer for a program to read. Fields may be added, but none is ever removed or changed in meaning. */
import type { Answer } from "../analyses/answer.js";
import { inputNames, locationOf, type Program, variableNames } from "../src/program/program.js";
import { conditionText, piecesText, regionText } from "./conditions.js";
import { blamedLines } from "./text.js";
import { witnessJson } from "./witness.js";

export function answerJson(file: string, program: Program, answer: Answer, seconds: number): object {
  const names = inputNames(program);
  const witness = answer.witness();
  return {
    file,
    question: answer.question,
    seconds,
    method: answer.method,
    verdict: answer.verdict,
    holdsWhen: regionText(answer.holdsWhen, names),
    failsWhen: regionText(answer.failsWhen, names),
    unknownWhen: regionText(answer.unknownWhen, names),
    blamed: blamedLines(program, answer),
    witness: witness ? witnessJson(program, witness) : null,
    exact: answer.exact,
    checked: answer.certificate !== undefined,
    inputs: program.inputs.map(({ name }) => name),
    loops: answer.arguments.map((argument) => ({
      line: locationOf(program, argument.location).position.line,
      invariant: conditionText(argument.invariant, variableNames(program)),
      pieces: piecesText(argument, variableNames(program)),
    })),
    assumedFunctions: program.assumedFunctions,
    vacuous: answer.vacuous,
    timedOut: answer.timedOut,
    warnings: answer.warnings,
  };
}
