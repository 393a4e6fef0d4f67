import { terminate } from "../../analyses/termination/index.js";
import { loadC } from "../../frontend/c/index.js";
import { InputError } from "../../frontend/diagnostic.js";
import { Budget } from "../../src/engine/budget.js";
import { Rational } from "../../src/math/rational.js";
import { run } from "../../src/program/interpreter.js";

export const c = await loadC();

/** Runs a source with named inputs and scripted choices. `last` reads the last state. */
export function execute(source, { inputs = {}, choices = [], ...options } = {}) {
  const program = c.parse(source, options);
  const point = new Map(
    Object.entries(inputs).map(([name, value]) => [
      program.inputs.find((input) => input.name === name).variable,
      Rational.of(value),
    ]),
  );
  const script = [...choices];
  const result = run(program, point, { maxSteps: 1000, choose: () => Rational.of(script.shift() ?? 0) });
  const last = (name) => `${result.state.get(program.declarations.find((it) => it.name === name).variable)}`;
  return { ...result, program, last };
}

/** The error for a source, as `line:column message`. */
export function faultIn(source, options = {}) {
  try {
    c.parse(source, options);
    return "accepted";
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `${error.position?.line}:${error.position?.column} ${error.message}`;
  }
}

/** The verdict on termination, for a source that is read with these options. */
export const verdictsWith = (options) => (source, method?) =>
  terminate(c.parse(source, options), { verdictOnly: true, method, budget: Budget.lasting() }).verdict;
