/**
 * The certificate language. It names cut points and variables, and never a transition: the checker derives those from
 * the program. A proof stays valid if transitions are split or removed, since each rule speaks of sets of states.
 */
import type { Formula } from "../math/formula.js";
import type { Linear } from "../math/linear.js";

export type NodeName = string;
export type ByNode<T> = ReadonlyMap<NodeName, T>;

/** How a person would read a tuple of functions. The checker treats all alike. */
export const SHAPES = ["linear", "lexicographic", "multiphase", "piecewise", "ordinal"] as const;
export type Shape = (typeof SHAPES)[number];

/** A copy of a node for some of the states that reach it. */
export interface Version {
  readonly name: NodeName;
  readonly when: Formula;
  /** The versions that may follow this one, among those of the same step. Any may, if this is left out. */
  readonly next?: readonly NodeName[];
  /** False if no run enters the problem at this version. */
  readonly initial?: boolean;
}

/** Removes the firings that lower a tuple of functions, which no firing raises. */
export interface RankStep {
  readonly rule: "rank";
  readonly shape: Shape;
  /** Most significant first. What is left out is 0. */
  readonly components: ByNode<readonly Linear[]>;
  /** The least amount that counts as a drop, if not 1. It must be positive and never shrink. */
  readonly unit?: ByNode<Linear>;
}

/** Each step turns a problem into one that has an infinite run if the first has. */
export type Step =
  /** Inductive invariants, which join the guards. A node that is left out has `true`. */
  | { readonly rule: "invariant"; readonly holds: ByNode<Formula> }
  /** Splits nodes into versions. */
  | { readonly rule: "refine"; readonly versions: ByNode<readonly Version[]> }
  /** Bypasses nodes, in order, by composing the transitions through them. */
  | { readonly rule: "chain"; readonly nodes: readonly NodeName[] }
  | RankStep;

/** After the steps, each cycle that is left lies within one part. */
export interface Proof {
  readonly steps: readonly Step[];
  readonly parts: readonly Part[];
}

export interface Part extends Proof {
  readonly nodes: readonly NodeName[];
}

/** How the file was read. The claim is about the program that these options give. */
export interface Reading {
  readonly entry?: string;
  readonly precondition?: string;
  readonly freeGlobals?: boolean;
}

export interface TerminationCertificate {
  readonly claim: "termination";
  /** The locations between which paths are merged, besides the entry, the exit and the loop heads. */
  readonly cutPoints: readonly NodeName[];
  /** Every run from a first state that satisfies `when` ends. */
  readonly holds?: { readonly when: Formula; readonly proof: Proof };
}

export type Certificate = TerminationCertificate;
