/** Does a job as the command would, but without Z3, plug-ins and included files. */
import { bound } from "../../analyses/bounds/index.js";
import { checkCtl } from "../../analyses/ctl/index.js";
import { invariants } from "../../analyses/invariants/index.js";
import { terminate } from "../../analyses/termination/index.js";
import { buildDomain, DomainSyntaxError, externalNames, parseDomain } from "../../domains/registry.js";
import type { CFrontEnd } from "../../frontend/c/index.js";
import { InputError } from "../../frontend/diagnostic.js";
import { readProgram } from "../../frontend/read.js";
import { type Result, reportView } from "../../report/html/view.js";
import { Budget } from "../../src/engine/budget.js";
import type { NumericDomain } from "../../src/engine/lattice.js";
import type { Program } from "../../src/program/program.js";
import { type Fault, type Job, type Reply, TIMEOUT_SECONDS } from "./job.js";

const unlessBlank = (text: string): string | undefined => (text.trim() ? text : undefined);

function domainOf(text: string): NumericDomain<unknown> | undefined {
  if (!text) return undefined;
  const expression = parseDomain(text);
  const [unknown] = externalNames(expression);
  if (unknown) throw new InputError(`the playground has no domain '${unknown}'`);
  return buildDomain(expression);
}

function resultOf(program: Program, { analysis, domain }: Job): Result {
  const options = { budget: Budget.lasting(TIMEOUT_SECONDS), domain: domainOf(domain) };
  if (analysis === "invariants") return { analysis, answer: invariants(program, options) };
  if (analysis === "bound") return { analysis, answer: bound(program, options) };
  if (analysis === "ctl") return { analysis, answer: checkCtl(program, options) };
  const first = terminate(program, { ...options, mayPause: true });
  return { analysis, answer: first.resume?.("the playground has no Z3, so the command may prove more") ?? first };
}

function faultOf(error: unknown): Fault {
  if (error instanceof DomainSyntaxError) return { message: `domain: ${error.message}` };
  if (!(error instanceof InputError)) return { message: `internal error: ${error}` };
  const { message, position, origin } = error;
  if (!origin) return { message, position, field: "source" };
  const field = (["property", "precondition"] as const).find((name) => origin.name === `--${name}`);
  return field ? { message, position, field } : { message: `${origin.name}: ${message}` };
}

export async function analyse(job: Job, cFrontEnd: () => Promise<CFrontEnd>): Promise<Reply> {
  const { file, source, analysis, domain } = job;
  const reading = { precondition: unlessBlank(job.precondition), property: unlessBlank(job.property) };
  if (analysis === "ctl" && !reading.property)
    return { fault: { field: "property", message: "give a CTL formula, such as AF(x == 0)" } };
  try {
    const purpose = analysis === "terminate" ? "termination" : analysis;
    const program = await readProgram({ name: file, text: source }, purpose, reading, cFrontEnd);
    return { view: reportView({ file, source, program, reading, domain }, resultOf(program, job)) };
  } catch (error) {
    return { fault: faultOf(error) };
  }
}
