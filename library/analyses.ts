/** The analyses and the checker, with results as plain data and conditions as C text. */

import type { Answer } from "../analyses/answer.js";
import { checkCtl } from "../analyses/ctl/index.js";
import {
  terminate as analyseTermination,
  METHODS,
  type Method,
  type TerminationOptions,
} from "../analyses/termination/index.js";
import { loadZ3, remainderOf } from "../analyses/z3/index.js";
import { argumentJson, type LoopJson } from "../report/arguments.js";
import { boundOf, type StepBound } from "../report/bound.js";
import { conditionText, regionText, unknownText } from "../report/conditions.js";
import type { Budget } from "../src/engine/budget.js";
import { Constraint } from "../src/math/constraint.js";
import { inputNames } from "../src/program/program.js";
import type { Certificate } from "../src/proof/certificate.js";
import { check as checkCertificate, systemFor, type Verdict } from "../src/proof/checker.js";
import { MalformedCertificate, readCertificate, writeCertificate } from "../src/proof/format.js";
import { Judge, Rejection, UNLOADED_ORACLE } from "../src/proof/judge.js";
import type { Oracle } from "../src/proof/oracle.js";
import { analysisOptions, budgetOf, type Options, type Timed } from "./options.js";
import type { ReadProgram } from "./parse.js";

export interface TerminateOptions extends Options {
  /** Runs this method alone. */
  readonly method?: Method;
  /** Asks whether some run ends, not whether all do. */
  readonly potential?: boolean;
}

/** What is proved. The conditions speak of the inputs. */
export interface Conclusion {
  readonly verdict: Verdict;
  /** Whether the two conditions cover every input. */
  readonly exact: boolean;
  readonly holdsWhen: string;
  readonly failsWhen: string;
  /** Whether the check took Z3's word for an obligation. */
  readonly restsOnZ3: boolean;
}

export interface Result extends Conclusion {
  readonly unknownWhen: string;
  readonly method: string;
  /** Why each loop ends. */
  readonly loops: readonly LoopJson[];
  /** The proof, as `--certificate` writes it. There is none if nothing was proved. */
  readonly certificate?: string;
  /** Set if the verdict says nothing, since no input meets the precondition or every run is discarded. */
  readonly vacuous?: "precondition" | "assumptions";
  readonly timedOut: boolean;
  readonly warnings: readonly string[];
}

export type CheckResult =
  | ({ readonly accepted: true; readonly claim: Certificate["claim"] } & Conclusion & Partial<StepBound>)
  | { readonly accepted: false; readonly reason: string; readonly wantsZ3?: boolean };

function resultOf(program: ReadProgram, answer: Answer): Result {
  const { verdict, exact, method, certificate, vacuous, timedOut, warnings } = answer;
  const inputs = inputNames(program);
  const side = (key: "holdsWhen" | "failsWhen"): string => regionText(answer[key], inputs);
  return {
    ...{
      verdict,
      exact,
      holdsWhen: side("holdsWhen"),
      failsWhen: side("failsWhen"),
      unknownWhen: unknownText(answer, inputs),
    },
    ...{ method, vacuous, timedOut, warnings, restsOnZ3: Boolean(answer.restsOnZ3) },
    loops: answer.arguments.map((loop) => argumentJson(program, loop)),
    certificate: certificate && writeCertificate(program, program.reading ?? {}, certificate),
  };
}

function requireProgram(program: ReadProgram): void {
  if (!Array.isArray(program?.edges))
    throw new TypeError("expected a program, from 'await parse(…)' or a ProgramBuilder");
}

/** A formula changes which variables are inputs, so another question would get another answer than the command gives. */
export function requireNoProperty(program: ReadProgram): void {
  requireProgram(program);
  if (program.property)
    throw new RangeError("a program with a 'property' is for ctl alone; parse it again without one");
}

function terminationOptions(program: ReadProgram, options: TerminateOptions): TerminationOptions {
  const { method, potential } = options;
  requireNoProperty(program);
  if (method !== undefined && !METHODS.includes(method))
    throw new RangeError(`method must be one of ${METHODS.join(", ")}, not '${method}'`);
  if (method && potential) throw new RangeError("potential has one method of its own, and excludes method");
  return { ...analysisOptions(options), method, potential };
}

/** For which inputs does every run end? It does without Z3, which cannot be loaded synchronously. */
export function terminate(program: ReadProgram, options: TerminateOptions = {}): Result {
  return resultOf(program, analyseTermination(program, terminationOptions(program, options)));
}

/** Like `terminate`, but loads Z3 if the analysis asks for it, as the command does. */
export async function terminateAsync(program: ReadProgram, options: TerminateOptions = {}): Promise<Result> {
  const settings = { ...terminationOptions(program, options), mayPause: true };
  const first = analyseTermination(program, settings);
  return resultOf(program, (await remainderOf(first, settings.budget))?.() ?? first);
}

/** For which inputs does the property hold with which the program was parsed? */
export function ctl(program: ReadProgram, options: Options = {}): Result {
  requireProgram(program);
  if (!program.property) throw new RangeError("the program has no CTL formula; give one to parse as 'property'");
  return resultOf(program, checkCtl(program, analysisOptions(options)));
}

/** Checks a certificate against the program as it is given, whatever the certificate says of how to read it. */
export function check(program: ReadProgram, certificate: string, options: Timed = {}): CheckResult {
  return checkWithin(program, certificate, budgetOf(options));
}

/** Like `check`, but loads Z3 if the certificate needs it. */
export async function checkAsync(program: ReadProgram, certificate: string, options: Timed = {}): Promise<CheckResult> {
  const budget = budgetOf(options);
  const first = checkWithin(program, certificate, budget, UNLOADED_ORACLE);
  if (first.accepted || !first.wantsZ3) return first;
  const oracle = await loadZ3(budget);
  if (typeof oracle !== "string") return checkWithin(program, certificate, budget, oracle);
  const linear = checkWithin(program, certificate, budget);
  return linear.accepted ? linear : { ...linear, reason: `${linear.reason}; ${oracle}` };
}

function checkWithin(program: ReadProgram, certificate: string, budget: Budget, oracle?: Oracle): CheckResult {
  requireProgram(program);
  const judge = new Judge(budget, undefined, oracle);
  const accepted = (): CheckResult => {
    const proof = readCertificate(certificate).about(program);
    const { verdict, exact, cost } = checkCertificate(systemFor(program, proof, budget), proof, judge);
    const side = (key: "holds" | "fails"): string =>
      conditionText(proof[key]?.when ?? Constraint.FALSE, inputNames(program));
    return {
      accepted: true,
      claim: proof.claim,
      verdict,
      exact,
      ...(cost && boundOf(program, cost)),
      // These two claims have no condition: they speak of every input or of none.
      holdsWhen: proof.claim === "bound" || proof.claim === "invariants" ? `${exact}` : side("holds"),
      failsWhen: side("fails"),
      restsOnZ3: judge.restsOnOracle,
    };
  };
  try {
    return budget.within(accepted) ?? { accepted: false, reason: "the time ran out" };
  } catch (error) {
    if (error instanceof MalformedCertificate)
      return { accepted: false, reason: `malformed certificate: ${error.message}` };
    if (error instanceof Rejection)
      return { accepted: false, reason: error.message, ...(error.wantsOracle && { wantsZ3: true }) };
    throw error;
  }
}
