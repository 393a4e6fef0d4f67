/** What each name means in a block. */
import type { Creation } from "./memory/memory.js";
import type { Reference } from "./memory/objects.js";
import type { Syntax } from "./syntax.js";
import type { Type } from "./types.js";
import type { Value } from "./values.js";
import type { Cell } from "./variables.js";

export type Binding =
  /** An automatic variable loses its value when its block is left. */
  | { readonly kind: "variable"; readonly cell: Cell; readonly automatic: boolean }
  /** An array or a struct. */
  | ({ readonly kind: "object" } & Reference)
  | { readonly kind: "constant"; readonly value: Value }
  | { readonly kind: "type"; readonly type: Type }
  | { readonly kind: "function"; readonly result: Type }
  /** Harmless until it is used. */
  | { readonly kind: "refused"; readonly cause: string };

export class Scope {
  private readonly bindings: Map<string, Binding> = new Map();
  /** How each automatic array and struct of this block begins its life. */
  readonly creations: Creation[] = [];

  constructor(private readonly parent?: Scope) {}

  find(name: string): Binding | undefined {
    return this.bindings.get(name) ?? this.parent?.find(name);
  }

  /** Without looking in the enclosing blocks. */
  own(name: string): Binding | undefined {
    return this.bindings.get(name);
  }

  set(name: string, binding: Binding): void {
    this.bindings.set(name, binding);
  }

  /** Only functions and types may be declared twice. */
  declare(name: Syntax, binding: Binding): void {
    const earlier = this.bindings.get(name.text)?.kind;
    const repeatable = earlier === binding.kind && (earlier === "function" || earlier === "type");
    if (earlier && !repeatable) name.refuse(`'${name.text}' is already declared in this scope`);
    this.set(name.text, binding);
  }

  /** The automatic variables declared so far, hidden ones included. */
  automatics(): Cell[] {
    const own = [...this.bindings.values()].flatMap((it) => (it.kind === "variable" && it.automatic ? [it.cell] : []));
    return [...(this.parent?.automatics() ?? []), ...own];
  }

  /** The same for arrays and structs. */
  aggregates(): Creation[] {
    return [...(this.parent?.aggregates() ?? []), ...this.creations];
  }
}
