/**
 * Memory as blocks of bytes that lie far apart on one line of addresses. A pointer is then one integer, 0 for null, and
 * its arithmetic and comparisons are those of integers. Some scalars in a block are *tracked*: each has a variable.
 *
 * Which ones, and which of them an access may touch, is known only when the whole program has been seen. So the
 * translation leaves a gap in the graph for each operation on memory, and `lower.ts` fills the gaps at the end.
 */

import { remember } from "../../../src/collections.js";
import type { Variable } from "../../../src/math/variable.js";
import type { Condition, Expression } from "../../../src/program/expression.js";
import type { Position } from "../../../src/program/program.js";
import { integer } from "../../terms.js";
import type { Context } from "../context.js";
import type { Link, Place } from "../graph.js";
import type { Syntax } from "../syntax.js";
import { isSameType, type Type } from "../types.js";
import type { Cell, Owner } from "../variables.js";
import { extentOf, firstBit, pathTo, scalarSize } from "./layout.js";

export interface Extent {
  readonly offset: bigint;
  readonly type: Type;
}

export type Slot = Extent & Cell;

export interface Block {
  readonly base: bigint;
  readonly name: string;
  readonly owner: Owner;
  /** A `variable` is a scalar whose address is taken. It has its one slot and never another. */
  readonly kind: "variable" | "aggregate" | "literal" | "heap" | "function";
  readonly slots: Slot[];
  type?: Type;
  size?: bigint;
  /** For a block that lives as long as the run: what is not zero at the start, unless it starts anywhere. */
  initial?: readonly (Extent & { readonly value: Expression })[] | "anything";
  /** It stands for several objects at once, so nothing in it is tracked. */
  summary?: boolean;
  /** It may change between any two reads. */
  readonly isRestless?: boolean;
}

/** Begins the life of a block. `into` gets its address. */
export interface Creation {
  readonly kind: "create";
  readonly block: Block;
  readonly zeroed: boolean;
  readonly into?: Cell;
  /** In bytes, where the block has no constant size. */
  readonly size?: Expression;
  /** Its declaration is jumped over, so it may hold what an earlier life left in it. */
  readonly skipped?: boolean;
}

export type Operation =
  | { readonly kind: "load"; readonly address: Expression; readonly into: Cell }
  | { readonly kind: "store"; readonly address: Expression; readonly type: Type; readonly value: Expression }
  | Creation
  /** Overwrites bytes with zeros, with those at another address, or with anything. */
  | {
      readonly kind: "overwrite";
      readonly address: Expression;
      readonly length?: bigint;
      readonly source?: Expression | "zeros";
    }
  /** Code that we cannot see gets the pointer, and may change all that it reaches. */
  | { readonly kind: "escape"; readonly address: Expression }
  /** Two pointers are about to be compared or subtracted. With `equality`, all that counts is whether they are equal. */
  | { readonly kind: "relate"; readonly left: Expression; readonly right: Expression; readonly equality: boolean }
  /** A call through a pointer, which must point at one of `callees` if at anything. */
  | { readonly kind: "dispatch"; readonly address: Expression; readonly callees: readonly Block[] }
  /** A value of which only `known` is known. */
  | { readonly kind: "estimate"; readonly into: Cell; readonly known: Condition };

export interface Gap<T extends Operation = Operation> {
  readonly operation: T;
  readonly from: Place;
  readonly to: Place;
  readonly position: Position;
}

/** The size of the address space of x86-64, which no object exceeds. */
export const SPACING: bigint = 1n << 48n;

const bitsIn = (type: Type): bigint =>
  type.kind === "integer" && type.shift !== undefined ? BigInt(type.bits) : 8n * scalarSize(type);
export const overlap = (a: Extent, b: Extent): boolean =>
  firstBit(a) < firstBit(b) + bitsIn(b.type) && firstBit(b) < firstBit(a) + bitsIn(a.type);
const coincide = (a: Extent, b: Extent): boolean => a.offset === b.offset && isSameType(a.type, b.type);

export class Memory {
  readonly blocks: Block[] = [];
  readonly gaps: Gap[] = [];
  /** The links on which code that we cannot see runs. It may change its own memory. */
  readonly excursions: Link[] = [];
  /** The pointers that come from code that we cannot see. */
  readonly foreign: Set<Cell> = new Set();
  /** Whether a number is made into a pointer. It may then be any of those `exposed` by a conversion to a number. */
  forgesPointers: boolean = false;
  readonly exposed: Expression[] = [];
  /** The variables that hold what is in memory. No call has a copy of its own. */
  readonly variables: Set<Variable> = new Set();
  /** The gaps are filled, so a new slot would miss the writes to it. */
  sealed: boolean = false;
  private readonly known: Map<Syntax | Cell, Block> = new Map();

  add(description: Omit<Block, "base" | "slots">): Block {
    const size = description.size ?? (description.type && extentOf(description.type));
    const block = { ...description, size, base: BigInt(this.blocks.length + 1) * SPACING, slots: [] };
    this.blocks.push(block);
    return block;
  }

  /** All inlined copies of a function share its blocks, as they share its variables. */
  declaredBy(node: Syntax, description: Omit<Block, "base" | "slots">): Block {
    return remember(this.known, node, () => this.add(description));
  }

  around(cell: Cell): Block {
    return remember(this.known, cell, () => {
      const block = this.add({ kind: "variable", name: "", owner: "temporary", type: cell.type });
      this.variables.add(cell.variable);
      block.slots.push({ ...cell, offset: 0n });
      return block;
    });
  }

  /** The block nearest to an address. There is none around null. */
  blockAt(address: bigint): Block | undefined {
    return this.blocks[Number((address + SPACING / 2n) / SPACING) - 1];
  }
}

export function defer({ graph, memory }: Context, operation: Operation): void {
  graph.emit();
  const from = graph.here;
  graph.emit();
  memory.gaps.push({ operation, from, to: graph.here, position: graph.current.position });
}

export function markExcursion({ graph, memory }: Context): void {
  const { out } = graph.here;
  graph.emit();
  memory.excursions.push(...out.slice(-1));
}

/** `undefined` if it is not known, as when the bytes were given under another type. */
export function firstContent({ initial }: Block, extent: Extent): Expression | undefined {
  if (initial === undefined || initial === "anything") return undefined;
  const given = initial.findLast((entry) => overlap(entry, extent));
  return given ? (coincide(given, extent) ? given.value : undefined) : integer(0n);
}

/** The slot for a scalar, which is tracked from now on if it can be. */
export function track({ memory, variables }: Context, block: Block, extent: Extent): Slot | undefined {
  const existing = block.slots.find((slot) => coincide(slot, extent));
  if (existing || memory.sealed || block.summary || block.kind === "variable") return existing;
  const { offset, type } = extent;
  if (offset < 0n || (block.size !== undefined && offset + scalarSize(type) > block.size)) return undefined;
  if (Array.isArray(block.initial) && !firstContent(block, extent)) return undefined;
  const path = block.type ? pathTo(block.type, firstBit(extent)) : [`${offset / scalarSize(type)}`];
  const slot = { ...variables.fresh([block.name, ...path].join("_"), type, block.owner), offset };
  block.slots.push(slot);
  memory.variables.add(slot.variable);
  return slot;
}
