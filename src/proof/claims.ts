/** Branching-time claims about the nodes of a transition system, with negation pushed down to the states. */
import { Constraint } from "../math/constraint.js";
import { and, type Formula, or } from "../math/formula.js";
import type { Quantifier } from "../program/property.js";
import type { TransitionSystem } from "../program/system.js";
import type { Node } from "../program/transition.js";

export type NodeSet = (node: Node) => Formula;

/** Both sides may be under-approximated. */
export interface StateClaim {
  readonly kind: "state";
  readonly text: string;
  readonly holdsAt: NodeSet;
  readonly failsAt: NodeSet;
}

/** `until`: the second operand comes, and the first holds before it. `release`: the second holds up to and including the first. */
export type Claim =
  | StateClaim
  | { readonly kind: "and" | "or"; readonly text: string; readonly operands: readonly Claim[] }
  | {
      readonly kind: "next" | "until" | "release";
      readonly text: string;
      readonly quantifier: Quantifier;
      readonly operands: readonly Claim[];
    };

const DUALS = { and: "or", or: "and", next: "next", until: "release", release: "until", A: "E", E: "A" } as const;

export const dualOf = (quantifier: Quantifier): Quantifier => DUALS[quantifier];

const NEGATED = "the negation of ";

/** The part of the property that a claim is about, and whether it claims that part to hold or to fail. */
export const sourceOf = ({ text }: Claim): { text: string; holds: boolean } =>
  text.startsWith(NEGATED) ? { text: text.slice(NEGATED.length), holds: false } : { text, holds: true };

export function negation(claim: Claim): Claim {
  const source = sourceOf(claim);
  const text = source.holds ? NEGATED + source.text : source.text;
  if (claim.kind === "state") return { kind: "state", text, holdsAt: claim.failsAt, failsAt: claim.holdsAt };
  const operands = claim.operands.map(negation);
  return "quantifier" in claim
    ? { kind: DUALS[claim.kind], quantifier: DUALS[claim.quantifier], text, operands }
    : { kind: DUALS[claim.kind], text, operands };
}

export function atNodes(text: string, accepts: (node: Node) => boolean): StateClaim {
  const truth = (value: boolean): Formula => (value ? Constraint.TRUE : Constraint.FALSE);
  return { kind: "state", text, holdsAt: (node) => truth(accepts(node)), failsAt: (node) => truth(!accepts(node)) };
}

export const ALWAYS_TRUE: StateClaim = atNodes("true", () => true);
export const ALWAYS_FALSE: StateClaim = atNodes("false", () => false);

/** A conjunction or disjunction. One of state claims alone is a state claim. */
export function junction(kind: "and" | "or", text: string, operands: readonly Claim[]): Claim {
  if (!operands.every((operand) => operand.kind === "state")) return { kind, text, operands };
  const [own, dual] = kind === "and" ? [and, or] : [or, and];
  return {
    kind: "state",
    text,
    holdsAt: (node) => own(operands.map(({ holdsAt }) => holdsAt(node))),
    failsAt: (node) => dual(operands.map(({ failsAt }) => failsAt(node))),
  };
}

export function someRunEnds({ exit }: TransitionSystem): Claim {
  return {
    kind: "until",
    quantifier: "E",
    text: "EF(exit)",
    operands: [ALWAYS_TRUE, atNodes("exit", (node) => node === exit)],
  };
}
