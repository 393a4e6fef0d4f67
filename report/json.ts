/** An answer for a program to read. Fields may be added, but none is ever removed or changed in meaning. */
import type { Answer } from "../analyses/answer.js";
import { inputNames, type Program } from "../src/program/program.js";
import { argumentJson } from "./arguments.js";
import { regionText, unknownText } from "./conditions.js";
import { blamedJson } from "./lines.js";
import { eventualityJson } from "./temporal.js";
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
    unknownWhen: unknownText(answer, names),
    ...blamedJson(program, answer.blamed),
    witness: witness ? witnessJson(program, witness) : null,
    exact: answer.exact,
    checked: answer.certificate !== undefined,
    restsOnZ3: Boolean(answer.restsOnZ3),
    inputs: program.inputs.map(({ name }) => name),
    loops: answer.arguments.map((argument) => argumentJson(program, argument)),
    ...(answer.question === "ctl" && {
      property: program.property?.text,
      eventualities: answer.eventualities.map((eventuality) => eventualityJson(program, eventuality)),
      noRunWhen: regionText(answer.noRunWhen, names),
    }),
    assumedFunctions: program.assumedFunctions,
    vacuous: answer.vacuous,
    timedOut: answer.timedOut,
    warnings: answer.warnings,
  };
}
