/** Invariants and assertions, as plain data. */
import { invariants as analyse } from "../analyses/invariants/index.js";
import { regionText } from "../report/conditions.js";
import { type Place, placeOf } from "../report/lines.js";
import { locationOf, variableNames } from "../src/program/program.js";
import { writeCertificate } from "../src/proof/format.js";
import { type Result, requireNoProperty } from "./analyses.js";
import { analysisOptions, type Options } from "./options.js";
import type { ReadProgram } from "./parse.js";

export interface InvariantsResult extends Pick<Result, "certificate" | "vacuous" | "timedOut" | "warnings"> {
  /** `holds` if every assertion is proved. */
  readonly verdict: "holds" | "unknown";
  /** At each loop head and label, in source order. */
  readonly invariants: readonly (Place & {
    readonly loop: boolean;
    readonly labels: readonly string[];
    readonly invariant: string;
  })[];
  readonly assertions: readonly (Place & { readonly text: string; readonly proved: boolean })[];
}

/** What holds at each loop head and label, and which assertions follow? */
export function invariants(program: ReadProgram, options: Pick<Options, "domain" | "timeout"> = {}): InvariantsResult {
  requireNoProperty(program);
  const { verdict, points, assertions, certificate, isVacuous, timedOut, warnings } = analyse(
    program,
    analysisOptions(options),
  );
  return {
    verdict,
    invariants: points.map(({ location, isLoopHead, invariant }) => {
      const { position, labels } = locationOf(program, location);
      return {
        ...placeOf(position),
        loop: isLoopHead,
        labels,
        invariant: regionText(invariant, variableNames(program)),
      };
    }),
    assertions: assertions.map(({ position, text, proved }) => ({ ...placeOf(position), text, proved })),
    certificate: certificate && writeCertificate(program, program.reading ?? {}, certificate),
    vacuous: isVacuous ? "precondition" : undefined,
    timedOut,
    warnings,
  };
}
