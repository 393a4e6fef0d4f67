/** The two sides of a termination certificate, from regions of states. */
import { Budget } from "../../src/engine/budget.js";
import { formulaOf, type Region } from "../../src/math/formula.js";
import type { TransitionSystem } from "../../src/program/system.js";
import type { Node } from "../../src/program/transition.js";
import type { Proof, TerminationCertificate } from "../../src/proof/certificate.js";
import type { Problem } from "../../src/proof/problem.js";
import { cutPointsOf } from "../certify.js";
import { inputsMeeting, inputsWithin } from "../inputs.js";

export interface Sides {
  /** The proof is for runs whose first state lies in the region. */
  readonly ending?: { readonly region: Region; readonly proof: Proof };
  /** Each state has a successor in these regions. */
  readonly diverging?: (node: Node) => Region;
}

const MAX_FAILING_CASES = 80;

export function terminationCertificate(system: TransitionSystem, { ending, diverging }: Sides): TerminationCertificate {
  const holdsWhen = ending ? inputsWithin(system, ending.region) : [];
  const failsWhen = diverging
    ? inputsMeeting(system, diverging(system.entry).slice(0, MAX_FAILING_CASES), Budget.lasting())
    : [];
  const regions = system.nodes
    .map((node) => [node.name, diverging?.(node) ?? []] as const)
    .filter(([, region]) => region.length > 0);
  return {
    claim: "termination",
    cutPoints: cutPointsOf(system),
    holds: ending && holdsWhen.length > 0 ? { when: formulaOf(holdsWhen), proof: ending.proof } : undefined,
    fails:
      failsWhen.length > 0
        ? { when: formulaOf(failsWhen), recurrent: new Map(regions.map(([name, region]) => [name, formulaOf(region)])) }
        : undefined,
  };
}

export const locationsIn = (loops: readonly Problem[]): number[] => [
  ...new Set(loops.flatMap(({ transitions }) => transitions.map(({ from }) => from.location))),
];
