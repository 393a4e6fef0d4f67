/**
 * The certificate language. It names cut points and variables, and never a transition: the checker derives those from
 * the program. A proof stays valid if transitions are split or removed, since each rule speaks of sets of states.
 */
import type { Formula } from "../math/formula.js";
import type { Linear } from "../math/linear.js";
import type { Polynomial } from "../math/polynomial.js";
import type { Rational } from "../math/rational.js";
import type { BoundCertificate } from "./bounds/certificate.js";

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

/** A bounded distance that grows in each firing, by the rate or by that share of itself. */
export interface Escape {
  /** The distance of a state is the greatest of these. */
  readonly distances: ByNode<readonly Linear[]>;
  readonly rate: Rational;
}

/** Removes the entries and firings that arrive outside some sets, since every run from there ends. */
export interface PolicyStep {
  readonly rule: "policy";
  /** A node that is left out has `true`. */
  readonly within: ByNode<Formula>;
  /** Why the runs outside end. Without it, nothing may fire there. */
  readonly escape?: Escape;
}

/** Linear facts about non-linear transitions, which join their guards. */
export interface LemmaStep {
  readonly rule: "lemma";
  /** By source and then by target: a relation between the state before, `x`, and after, `x'`. */
  readonly holds: ByNode<ByNode<Formula>>;
}

/** Polynomial equalities as invariants. Their linear consequences join the guards. */
export interface IdentitiesStep {
  readonly rule: "identities";
  /** The polynomials that are 0 at each node. */
  readonly zero: ByNode<readonly Polynomial[]>;
}

/** Removes the transitions that need one of the polynomials to be non-negative when it is driven to minus infinity. */
export interface DifferencesStep {
  readonly rule: "differences";
  readonly polynomials: readonly Polynomial[];
}

/** Each step turns a problem into one that has an infinite run if the first has. */
export type Step =
  /** Inductive invariants, which join the guards. A node that is left out has `true`. */
  | { readonly rule: "invariant"; readonly holds: ByNode<Formula> }
  /** Splits nodes into versions. */
  | { readonly rule: "refine"; readonly versions: ByNode<readonly Version[]> }
  /** Bypasses nodes, in order, by composing the transitions through them. */
  | { readonly rule: "chain"; readonly nodes: readonly NodeName[] }
  | RankStep
  | PolicyStep
  | IdentitiesStep
  | DifferencesStep
  | LemmaStep
  /**
   * A transition invariant (Podelski and Rybalchenko, 2004). `holds` relates the state at any earlier visit to `node`,
   * written with primes, to the present state. At `node` it shows that one of the measures has dropped since. By
   * Ramsey's theorem the node is then visited only finitely often.
   */
  | {
      readonly rule: "history";
      readonly node: NodeName;
      readonly holds: ByNode<Formula>;
      readonly measures: readonly Linear[];
    };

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
  readonly defines?: readonly string[];
  readonly includeDirectories?: readonly string[];
  readonly property?: string;
}

/** States with a way to the goal of an existential until, given the layers before. */
export interface Layer {
  readonly pieces: readonly {
    readonly name: NodeName;
    readonly node: NodeName;
    readonly when: Formula;
    /** The firings that may be used to reach each piece of this layer, over the variables before and after. */
    readonly moves: ByNode<Formula>;
  }[];
  /** That no run makes these moves forever. */
  readonly proof: Proof;
}

/** Why a temporal claim holds. It has the shape of the claim. */
export interface Evidence {
  readonly operands: readonly Evidence[];
  /** For a temporal operator. A node that is left out has `false`. */
  readonly region?: ByNode<Formula>;
  /** For a universal until: that no run stays in the region and avoids the goal forever. */
  readonly proof?: Proof;
  /** For an until: the nodes that the proof or the layers pass over. */
  readonly through?: readonly NodeName[];
  readonly layers?: readonly Layer[];
}

interface Common {
  /** The locations between which paths are merged, besides the entry, the exit and the loop heads. */
  readonly cutPoints: readonly NodeName[];
}

/** What holds whenever a recursive function returns. Values at its entry are written with primes. */
export interface Summary {
  readonly holds: Formula;
  /** At the cut points of its body. A loop head that is left out has `true`. */
  readonly invariants: ByNode<Formula>;
}

/** What the edges that skip recursive calls may assume. */
export interface Recursion {
  /** By function. One that is left out has `true`. */
  readonly summaries: ReadonlyMap<string, Summary>;
  /** The calls that an infinite run may skip by their summaries. */
  readonly exactCalls: readonly NodeName[];
  /** It may skip the others by the ways to return within this many levels. */
  readonly unfolding: number;
}

/** Each `when` is a condition on the inputs. */
export interface TerminationCertificate extends Common {
  readonly claim: "termination";
  readonly recursion?: Recursion;
  /** Every run ends. */
  readonly holds?: { readonly when: Formula; readonly proof: Proof };
  /** Some run starts in the recurrent set, each state of which has a successor in it. */
  readonly fails?: { readonly when: Formula; readonly recurrent: ByNode<Formula> };
}

export interface TemporalCertificate extends Common {
  /** `potential-termination`: some run ends. `ctl`: the program's property holds. */
  readonly claim: "potential-termination" | "ctl";
  /** For `ctl`: the states from which some run goes on forever, and those from which every run is discarded. */
  readonly liveness?: { readonly live: Evidence; readonly dead: Evidence };
  readonly holds?: { readonly when: Formula; readonly evidence: Evidence };
  /** The evidence is for the negation. */
  readonly fails?: { readonly when: Formula; readonly evidence: Evidence };
}

export interface InvariantsCertificate extends Common {
  readonly claim: "invariants";
  readonly recursion?: Recursion;
  /** Inductive. A node that is left out has `true`. */
  readonly invariants: ByNode<Formula>;
  /** It speaks of all inputs, so it has no sides. */
  readonly holds?: undefined;
  readonly fails?: undefined;
}

export type Certificate = TerminationCertificate | TemporalCertificate | InvariantsCertificate | BoundCertificate;
