/** The variables of the program being built, and the names they end up with. */
import { remember } from "../../src/collections.js";
import { type Variable, variableAt } from "../../src/math/variable.js";
import type { Declaration } from "../../src/program/program.js";
import type { Syntax } from "./syntax.js";
import { DOUBLE, formatOf, holdsAddress, sortFor, type Type } from "./types.js";

/** A place that holds a value. */
export interface Cell {
  readonly variable: Variable;
  readonly type: Type;
  /** For a decimal: the variable that holds it as a `double`. */
  readonly rounded?: Variable;
}

/** In the order in which variables get to keep a name that several want. `entry` is the entry's outermost block. */
const OWNERS = ["entry", "file", "block", "callee", "input", "temporary"] as const;
export type Owner = (typeof OWNERS)[number];

export interface NamedCell extends Cell {
  readonly name: string;
  readonly owner: Owner;
}

export class Variables {
  readonly cells: NamedCell[] = [];
  private readonly declared: Map<Syntax, NamedCell> = new Map();

  fresh(name: string, type: Type, owner: Owner): NamedCell {
    const cell = { variable: variableAt(this.cells.length, sortFor(type)), type, name, owner };
    this.cells.push(cell);
    return cell;
  }

  temporary(type: Type): Cell {
    const cell = this.fresh("tmp", type, "temporary");
    return type.kind === "decimal" ? { ...cell, rounded: this.temporary(DOUBLE).variable } : cell;
  }

  /** All inlined copies of a function share its variables: without recursion, no two are active at once. */
  declaredBy(name: Syntax, type: Type, owner: Owner): NamedCell {
    return remember(this.declared, name, () => this.fresh(name.text, type, owner));
  }

  /** Each copy has its own pointers, since their targets differ, and so may the lengths and structs in their types. */
  automatic(name: Syntax, type: Type, owner: Owner): NamedCell {
    return holdsAddress(type) ? this.fresh(name.text, type, owner) : this.declaredBy(name, type, owner);
  }

  /** Those with the best claim to their name come first. */
  byPrecedence(): NamedCell[] {
    return this.cells.toSorted((a, b) => OWNERS.indexOf(a.owner) - OWNERS.indexOf(b.owner));
  }

  /** A name that is taken gets a number: `x`, `x_2`, `x_3`. */
  declarations(): Declaration[] {
    const written = new Set(this.cells.map(({ name }) => name));
    const counts = new Map<string, number>();
    const unique = (name: string): string => {
      let count = (counts.get(name) ?? 0) + 1;
      while (count > 1 && written.has(`${name}_${count}`)) count++;
      counts.set(name, count);
      return count === 1 ? name : `${name}_${count}`;
    };
    return this.byPrecedence()
      .map(({ variable, name, owner, type }) => ({
        variable,
        name: unique(name),
        temporary: owner === "temporary",
        ...formatOf(type),
      }))
      .sort((a, b) => a.variable - b.variable);
  }
}
