/** For which inputs does every run end, or some run? */
import { isRecursive } from "../../src/program/procedures.js";
import type { Program } from "../../src/program/program.js";
import { transitionSystem } from "../../src/program/system.js";
import { someRunEnds } from "../../src/proof/claims.js";
import type { Answer } from "../answer.js";
import { certified } from "../certify.js";
import { type AnalysisOptions, bestAnswer, optionsFor } from "../progress.js";
import { recursiveAnswers, type Strategy, unknownForRecursion } from "../recursion/index.js";
import { temporalFindings } from "../temporal/index.js";
import { findingsByDefault } from "./default.js";
import { findingsByMethod, type Method } from "./methods.js";

export { METHODS, type Method } from "./methods.js";

export interface TerminationOptions extends AnalysisOptions {
  /** Runs this method alone, in place of the default strategy. */
  readonly method?: Method;
  /** Asks whether some run ends, not whether all do. */
  readonly potential?: boolean;
}

export function terminate(program: Program, options: TerminationOptions): Answer {
  const { method, potential } = options;
  const question = potential ? "potential-termination" : "termination";
  const strategy: Strategy = (system, context) =>
    method ? findingsByMethod(system, method, context) : findingsByDefault(system, context);
  return bestAnswer(question, optionsFor(program, options), function* (context) {
    if (isRecursive(program))
      return yield* potential ? [unknownForRecursion(question)] : recursiveAnswers(program, strategy, context);
    const system = transitionSystem(program, {}, context.budget);
    const findings = potential
      ? temporalFindings(system, system, { claim: "potential-termination" }, someRunEnds(system), context)
      : strategy(system, context);
    for (const found of findings) yield certified(system, found, context);
  });
}
