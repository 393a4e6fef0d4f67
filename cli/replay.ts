/** What `run --replay` takes from a certificate: the way to read the program, the inputs and the choices. */
import { inputsSatisfying } from "../analyses/witness/index.js";
import { type Refutation, refutationOf } from "../analyses/witness/refutation.js";
import { steering } from "../analyses/witness/steering.js";
import { InputError } from "../frontend/diagnostic.js";
import { conditionText } from "../report/conditions.js";
import { Budget } from "../src/engine/budget.js";
import type { Point } from "../src/math/variable.js";
import type { Guide } from "../src/program/interpreter.js";
import { inputNames, type Program } from "../src/program/program.js";
import type { StoredCertificate } from "../src/proof/format.js";
import { nodeSet } from "../src/proof/temporal.js";
import { printable } from "./certificates.js";
import { examineWithin } from "./examine.js";

export interface Replay {
  readonly inputs: Point;
  readonly guide: Guide;
  /** What the certificate shows of the run. */
  readonly meaning: string;
}

/** Makes the moves of the stem, then those of the cycle again and again. */
function along({ stem, cycle = [] }: Refutation): Guide {
  const [first, repeated] = [stem.flatMap(({ moves }) => moves), cycle.flatMap(({ moves }) => moves)];
  let made = 0;
  return () => first[made++] ?? repeated[(made - 1 - first.length) % repeated.length];
}

/** Checks the certificate first. Throws `InputError` unless it shows a failing run from the given inputs. */
export async function replayOf(
  program: Program,
  stored: StoredCertificate,
  given: Point,
  seconds: number,
): Promise<Replay> {
  const examined = await examineWithin(program, () => stored.about(program), Budget.lasting(seconds));
  if (!examined) throw new InputError("the time ran out while the certificate was checked; --timeout raises the limit");
  if (examined.rejection) throw new InputError(`the certificate is rejected: ${printable(examined.rejection.message)}`);
  const { system, certificate, finding } = examined;
  const failure = certificate.claim === "ctl" ? "refutation" : "infinite run";
  if (
    (certificate.claim !== "termination" && certificate.claim !== "ctl") ||
    !certificate.fails ||
    finding.verdict !== "fails"
  )
    throw new InputError(`the certificate shows no ${failure}, so there is none to replay`);
  const { when } = certificate.fails;
  const inputs = inputsSatisfying(system, when, given);
  if (!inputs) {
    const shown = `${certificate.claim === "ctl" ? "a" : "an"} ${failure}`;
    throw new InputError(`the certificate shows ${shown} only when ${conditionText(when, inputNames(program))}`);
  }
  if (certificate.claim === "termination") {
    const guide = steering(system, [nodeSet(certificate.fails.recurrent)]);
    return { inputs, guide, meaning: "shows that this run can go on forever" };
  }
  const refutation = refutationOf(system, certificate, inputs);
  if (!refutation) throw new InputError("the path of the refutation takes too much work to find");
  const { stem, cycle } = refutation;
  const extent = cycle ? "this run" : `the first ${stem.length} steps of this run`;
  return { inputs, guide: along(refutation), meaning: `refutes the property along ${extent}` };
}
