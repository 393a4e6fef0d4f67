/**
 * The one program model: a control-flow graph whose edges carry guarded commands.
 *
 * A run starts at `entry` in a state that satisfies `initial`, and follows edges whose guards pass. It ends at `exit`.
 * A run that gets stuck anywhere else, as on a failed `assume`, is discarded.
 */

import { groupBy, present } from "../collections.js";
import type { Format } from "../math/floating.js";
import { indexOf, type Names, type Variable } from "../math/variable.js";
import type { Condition, Expression } from "./expression.js";
import type { Call } from "./procedures.js";
import type { Property } from "./property.js";

/** Both count from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
  /** Set for a place in an included file. */
  readonly file?: string;
}

/** An index into `Program.locations`. */
export type LocationId = number;

export interface Location {
  /** Unique, and unaffected by comments and layout: certificates refer to locations by it. */
  readonly name: string;
  readonly position: Position;
  /** Whether the location lies between two source steps. Each arrival at one is a step; every cycle passes one. */
  readonly observable: boolean;
  readonly labels: readonly string[];
}

export type Command =
  /** An integer variable is only ever given an integer value. */
  | { readonly kind: "assign"; readonly variable: Variable; readonly value: Expression }
  /** Gives the variable any value of its sort. */
  | { readonly kind: "choose"; readonly variable: Variable }
  | { readonly kind: "guard"; readonly condition: Condition };

export interface Edge {
  readonly from: LocationId;
  readonly to: LocationId;
  /** Run in order. The edge can be taken if every guard passes. */
  readonly commands: readonly Command[];
  readonly position: Position;
  /** False if the edge allows more than the source does. No claim that a run exists may rest on such an edge. */
  readonly exact: boolean;
  /** Set on an edge that skips a recursive call by running one way through the callee, with all its choices. */
  readonly unfolded?: boolean;
}

export interface Declaration {
  readonly variable: Variable;
  /** A unique identifier: the source name wherever that is unambiguous. */
  readonly name: string;
  /** Made up by the front end, and hidden from users. */
  readonly temporary: boolean;
  /** Set for a floating-point variable, which only ever holds values of this format. */
  readonly format?: Format;
}

/** A variable whose initial value the user picks. Conditions in answers speak of these, by these names. */
export interface Input {
  readonly name: string;
  readonly variable: Variable;
  /** Set if only the values of this format are inputs, whatever else `initial` allows. */
  readonly format?: Format;
}

export interface Assertion {
  readonly position: Position;
  readonly text: string;
  /** Reached exactly when the assertion fails. */
  readonly failure: LocationId;
}

export interface Program {
  /** The variable with index `i` is declared at place `i`. */
  readonly declarations: readonly Declaration[];
  readonly locations: readonly Location[];
  readonly edges: readonly Edge[];
  /** Observable. It may be a loop head. */
  readonly entry: LocationId;
  /** Observable, with no edge out. */
  readonly exit: LocationId;
  /** What is known of the first state: the values of globals, and the user's precondition. */
  readonly initial: Condition;
  /** Every other variable is either fixed by `initial` or written before it is read. */
  readonly inputs: readonly Input[];
  readonly assertions: readonly Assertion[];
  /** Functions without a body, assumed to return any value and to change nothing. */
  readonly assumedFunctions: readonly string[];
  /** The calls of recursive functions. With these, a run needs a stack: see procedures.ts. */
  readonly calls?: readonly Call[];
  /** If set, a run that gets stuck has ended, and is not discarded. */
  readonly endsWhenStuck?: boolean;
  /** The CTL formula that was read together with the source, if any. */
  readonly property?: Property;
}

export function variableNames(program: Program): Names {
  return Object.assign((variable: Variable) => present(program.declarations[indexOf(variable)]).name, {
    formatOf: (variable: Variable) => program.declarations[indexOf(variable)]?.format,
  });
}

export function inputNames(program: Program): Names {
  const declared = variableNames(program);
  const nameOf: Names = (variable) =>
    program.inputs.find((input) => input.variable === variable)?.name ?? declared(variable);
  return Object.assign(nameOf, { formatOf: declared.formatOf });
}

export const locationOf = (program: Program, id: LocationId): Location => present(program.locations[id]);

export function outgoingEdges(program: Program): (location: LocationId) => readonly Edge[] {
  const groups = groupBy(program.edges, (edge) => edge.from);
  return (location) => groups.get(location) ?? [];
}
