/**
 * What a page shows of an answer, as plain data. It survives JSON and a message from a worker. Exact numbers are
 * strings such as `-7/2`, and sets of states stay constraints, so the page can evaluate them at any point.
 */
import type { Relation } from "../../src/math/constraint.js";
import type { FormatName } from "../../src/math/floating.js";

export interface FormData {
  /** Each variable by its index among the axes, with its coefficient. */
  readonly terms: readonly (readonly [axis: number, coefficient: string])[];
  readonly constant: string;
}

export interface ConstraintData {
  readonly form: FormData;
  readonly relation: Relation;
  readonly modulus: string;
}

export interface RankData {
  readonly text: string;
  /** Most significant first. A rank that has no value at a single state has none. */
  readonly components: readonly FormData[];
  /** If set, the rank is this polynomial over the components, each cut off at 0. */
  readonly monomials?: readonly { readonly factors: readonly number[]; readonly coefficient: string }[];
}

/** `outside` is for points of which the answer does not speak. */
export type Outcome = "holds" | "fails" | "unknown" | "outside";

export interface Leaf {
  readonly outcome: Outcome;
  readonly rank?: RankData;
}

export interface Case extends Leaf {
  readonly when: readonly ConstraintData[];
}

export interface Decision {
  readonly text: string;
  readonly test: ConstraintData;
  readonly yes: Tree;
  readonly no: Tree;
}
export type Tree = Leaf | Decision;

export interface Axis {
  readonly name: string;
  readonly integer: boolean;
  readonly format?: FormatName;
  /** A value near something worth seeing. */
  readonly start: string;
}

/** The inputs, or the states at one place, split by what is known of them. */
export interface Space {
  readonly title: string;
  readonly axes: readonly Axis[];
  /** The first that contains a point counts. */
  readonly cases: readonly Case[];
  readonly otherwise: Outcome;
  readonly legend: Readonly<Partial<Record<Outcome, string>>>;
  /** What the ranks measure. */
  readonly measure?: string;
  /** The same split. Left out if it is too large to draw. */
  readonly tree?: Tree;
}

/** A remark on a line of the source. */
export interface Note {
  readonly line: number;
  /** Set for a line of an included file. */
  readonly file?: string;
  readonly outcome: Outcome;
  readonly label: string;
  readonly code: string;
  readonly when?: string;
}

export interface FlowGraph {
  readonly nodes: readonly { readonly label: string; readonly line: number; readonly isLoopHead: boolean }[];
  readonly edges: readonly {
    readonly from: number;
    readonly to: number;
    readonly commands: readonly string[];
    readonly exact: boolean;
  }[];
}

export interface WitnessStep {
  readonly line: number;
  /** Set for a line of an included file. */
  readonly file?: string;
  /** 0 in the stem, and then the turn of the cycle. */
  readonly lap: number;
  /** The state before the line runs. */
  readonly values?: string;
}

export interface WitnessView {
  readonly inputs: string;
  readonly steps: readonly WitnessStep[];
  readonly remarks: readonly string[];
}

export interface ReportView {
  readonly file: string;
  readonly source: string;
  /** The analysis and its options, each with its name. */
  readonly settings: readonly (readonly [name: string, value: string])[];
  readonly verdict: "holds" | "fails" | "unknown";
  readonly headline: string;
  readonly conditions: readonly { readonly outcome: Outcome; readonly label: string; readonly condition: string }[];
  readonly remarks: readonly string[];
  readonly notes: readonly Note[];
  readonly spaces: readonly Space[];
  /** For a graph that is too large to draw, only its size. */
  readonly graph: FlowGraph | { readonly locations: number; readonly edgeCount: number };
  readonly witness?: WitnessView;
}
