/** What the translation of an expression or a statement can see. */

import type { Expression } from "../../src/program/expression.js";
import type { Graph, Place } from "./graph.js";
import { type Creation, Memory } from "./memory/memory.js";
import type { Recursions } from "./recursion.js";
import { Scope } from "./scope.js";
import type { Syntax } from "./syntax.js";
import { type Cell, Variables } from "./variables.js";

/** Bounds the recursion and the work of the translation, which inlining could make exponential. */
class Effort {
  private static readonly MAX_DEPTH: number = 500;
  private static readonly MAX_NODES: number = 1_000_000;
  private depth: number = 0;
  private nodes: number = 0;

  spend(node: Syntax, amount: number): void {
    this.nodes += amount;
    if (this.nodes > Effort.MAX_NODES) node.refuse("the program is too large, with its calls inlined");
  }

  within<T>(node: Syntax, translate: () => T): T {
    if (this.depth >= Effort.MAX_DEPTH) node.refuse("the program is nested too deeply");
    this.spend(node, 1);
    this.depth++;
    try {
      return translate();
    } finally {
      this.depth--;
    }
  }
}

export interface Context {
  readonly graph: Graph;
  readonly variables: Variables;
  readonly memory: Memory;
  readonly effort: Effort;
  readonly fileScope: Scope;
  readonly scope: Scope;
  /** The functions that have a body. */
  readonly definitions: ReadonlyMap<string, Syntax>;
  /** The functions being inlined, the entry first. */
  readonly callers: readonly string[];
  /** The first value of each variable that lives as long as the run; `undefined` if it starts anywhere. */
  readonly statics: Map<Cell, Expression | undefined>;
  readonly assumedFunctions: Set<string>;
  readonly recursions: Recursions;
  readonly setsLocale: boolean;
}

/** One end of a jump, with the automatic variables that exist there. */
export interface JumpEnd {
  readonly node: Syntax;
  readonly place: Place;
  readonly automatics: readonly Cell[];
  readonly aggregates: readonly Creation[];
}

export interface StatementContext extends Context {
  readonly functionScope: Scope;
  readonly labels: JumpEnd[];
  readonly gotos: JumpEnd[];
  readonly returnTo: Place;
  /** Where `return` leaves its value, if the caller wants it. */
  readonly result?: Cell;
  readonly breakTo?: Place;
  readonly continueTo?: Place;
  /** Collects the `case` and `default` labels of the innermost `switch`. */
  readonly cases?: (JumpEnd & { readonly scope: Scope })[];
}

const isLocaleSetter = ({ kind, first }: Syntax): boolean =>
  kind === "identifier" && /^(?:set|use)locale$/.test(first.text);

export function fileContext(graph: Graph, definitions: ReadonlyMap<string, Syntax> = new Map()): Context {
  const scope = new Scope();
  return {
    graph,
    variables: new Variables(),
    memory: new Memory(),
    effort: new Effort(),
    fileScope: scope,
    scope,
    definitions,
    callers: [],
    statics: new Map(),
    assumedFunctions: new Set(),
    recursions: { isRecursive: new Map(), sites: [], results: new Map(), bodies: new Map() },
    setsLocale: [...definitions.values()].some((body) => body.contains(isLocaleSetter)),
  };
}
