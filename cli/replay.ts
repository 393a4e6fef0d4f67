/** What `run --replay` takes from a certificate: the way to read the program, the inputs and the choices. */
import { inputsSatisfying } from "../analyses/witness/index.js";
import { steering } from "../analyses/witness/steering.js";
import { InputError } from "../frontend/diagnostic.js";
import { conditionText } from "../report/conditions.js";
import type { Point } from "../src/math/variable.js";
import type { Guide } from "../src/program/interpreter.js";
import { inputNames, type Program } from "../src/program/program.js";
import type { StoredCertificate } from "../src/proof/format.js";
import { nodeSet } from "../src/proof/temporal.js";
import { printable } from "./certificates.js";
import { withDeadline } from "./deadline.js";
import { type Examination, examine } from "./examine.js";

export interface Replay {
  readonly inputs: Point;
  readonly guide: Guide;
}

/** Checks the certificate first. Throws `InputError` unless it shows an infinite run from the given inputs. */
export function replayOf(program: Program, stored: StoredCertificate, given: Point, seconds: number): Replay {
  const examined = withDeadline<Examination>(seconds, (budget) =>
    examine(program, () => stored.about(program), budget),
  );
  if (!examined) throw new InputError("the time ran out while the certificate was checked; --timeout raises the limit");
  if (examined.rejection) throw new InputError(`the certificate is rejected: ${printable(examined.rejection.message)}`);
  const { system, certificate, finding } = examined;
  if (certificate.claim !== "termination" || !certificate.fails || finding.verdict !== "fails")
    throw new InputError("the certificate shows no infinite run, so there is none to replay");
  const { when, recurrent } = certificate.fails;
  const inputs = inputsSatisfying(system, when, given);
  if (!inputs)
    throw new InputError(`the certificate shows an infinite run only when ${conditionText(when, inputNames(program))}`);
  return { inputs, guide: steering(system, [nodeSet(recurrent)]) };
}
