/** Replays an answer's witness in the interpreter, both from its listed choices and from its certificate. */
import { steering } from "../../analyses/witness/steering.js";
import { formulaOf, holdsAt } from "../../src/math/formula.js";
import { run } from "../../src/program/interpreter.js";
import { systemFor } from "../../src/proof/checker.js";
import { nodeSet } from "../../src/proof/temporal.js";

const goesOn = ({ outcome, exact }) => exact && ["running", "overgrown"].includes(outcome);

export function witnessFault(program, answer, maxSteps = 1000) {
  const witness = answer.witness();
  if (answer.verdict !== "fails") return witness && "has a witness, but does not fail";
  if (!witness) return "has no witness";
  const { inputs, stem, cycle } = witness;
  if (!holdsAt(formulaOf(answer.failsWhen), inputs)) return "has a witness outside its condition";
  if (answer.question !== "termination") return undefined;
  const guide = steering(systemFor(program, answer.certificate), [nodeSet(answer.certificate.fails.recurrent)]);
  if (!goesOn(run(program, inputs, { guide, maxSteps }))) return "has a certificate whose replay stops";
  if (!cycle) return undefined;
  let made = 0;
  const choose = () => stem.choices[made++] ?? cycle.choices[(made - 1 - stem.choices.length) % cycle.choices.length];
  return goesOn(run(program, inputs, { choose, maxSteps })) ? undefined : "has a witness whose choices stop the run";
}
