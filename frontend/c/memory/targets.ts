/**
 * Where each pointer may point: an inclusion-based analysis that ignores the order of statements (Andersen, 1994), with
 * a congruence for the offset in each block. It over-approximates. An uninitialised pointer points nowhere.
 */

import { remember } from "../../../src/collections.js";
import { gcd, residue } from "../../../src/math/rational.js";
import type { Variable } from "../../../src/math/variable.js";
import type { Expression } from "../../../src/program/expression.js";
import type { Command } from "../../../src/program/program.js";
import { holdsAddress } from "../types.js";
import { constantIn, scalarSize } from "./layout.js";
import type { Block, Memory, Operation } from "./memory.js";

/** The numbers `offset + k * stride`. A stride of 0 leaves one. */
export interface Offsets {
  readonly offset: bigint;
  readonly stride: bigint;
}

/** `outside` is memory that the program did not make, and every block whose address has escaped. */
export type Target = Block | "null" | "outside";
export type Targets = ReadonlyMap<Target, Offsets>;

const ANYWHERE: Offsets = { offset: 0n, stride: 1n };
const OUTSIDE: Targets = new Map<Target, Offsets>([
  ["outside", ANYWHERE],
  ["null", ANYWHERE],
]);
const NULL: Targets = new Map([["null", ANYWHERE]]);

/** Whether `size` bytes at one of the offsets may meet the `length` bytes at `start`. */
export function mayMeet({ offset, stride }: Offsets, size: bigint, start: bigint, length: bigint): boolean {
  const lowest = start - size + 1n;
  const first = stride === 0n ? offset : lowest + residue(offset - lowest, stride);
  return lowest <= first && first < start + length;
}

function offsetsOf(expression: Expression): Offsets {
  if (expression.kind === "constant") return { offset: expression.value.numerator, stride: 0n };
  if (expression.kind !== "binary" || expression.operator !== "*") return ANYWHERE;
  const [a, b] = [offsetsOf(expression.left), offsetsOf(expression.right)];
  return {
    offset: a.offset * b.offset,
    stride: gcd(gcd(a.stride * b.offset, b.stride * a.offset), a.stride * b.stride),
  };
}

export const blocksIn = (targets: Targets): [Block, Offsets][] =>
  [...targets].flatMap(([target, offsets]): [Block, Offsets][] =>
    typeof target === "string" ? [] : [[target, offsets]],
  );

/** A variable, the pointers stored at one offset of a block, or those stored at offsets that vary. */
type Holder = Variable | string | Block;

export class PointsTo {
  readonly escaped: Set<Block> = new Set();
  private readonly held: Map<Holder, Map<Target, Offsets>> = new Map();
  /** The offsets of each block at which a pointer is known to be stored. */
  private readonly stored: Map<Block, Set<bigint>> = new Map();
  private changed: boolean = false;

  constructor(private readonly memory: Memory) {}

  /** An address is a constant or a variable, with offsets added on its right. */
  of(address: Expression): Targets {
    if (address.kind === "variable") return this.held.get(address.variable) ?? new Map();
    if (address.kind === "binary") {
      const step = offsetsOf(address.right);
      const moved = ({ offset, stride }: Offsets): Offsets => ({
        offset: offset + step.offset,
        stride: gcd(stride, step.stride),
      });
      return new Map([...this.of(address.left)].map(([target, offsets]) => [target, moved(offsets)]));
    }
    const value = constantIn(address) ?? 0n;
    const block = this.memory.blockAt(value);
    return block ? new Map([[block, { offset: value - block.base, stride: 0n }]]) : NULL;
  }

  /** Where there is `outside`, adds the blocks that have escaped. */
  spelledOut(targets: Targets): Targets {
    const escaped = targets.has("outside") ? [...this.escaped] : [];
    return new Map([...targets, ...escaped.map((block): [Block, Offsets] => [block, ANYWHERE])]);
  }

  /** The blocks that an access may touch. */
  touched(targets: Targets): [Block, Offsets][] {
    return blocksIn(this.spelledOut(targets));
  }

  /** All that can be reached by following pointers. With `directly`, `outside` does not lead to what has escaped. */
  reachable(address: Expression, directly: boolean = false): Set<Target> {
    const seen = new Set(this.of(address).keys());
    for (const target of seen) {
      if (target === "outside" && !directly) for (const block of this.escaped) seen.add(block);
      if (typeof target === "string") continue;
      for (const holder of this.holders(target, ANYWHERE))
        for (const next of this.heldBy(holder).keys()) seen.add(next);
    }
    return seen;
  }

  /** `assignments` are those to variables that hold addresses, first values included. */
  solve(assignments: readonly (Command & { kind: "assign" })[], operations: readonly Operation[]): void {
    for (const { variable } of this.memory.foreign) this.include(variable, OUTSIDE);
    for (const block of this.memory.blocks) this.start(block);
    do {
      this.changed = false;
      for (const { variable, value } of assignments) this.include(variable, this.of(value));
      for (const operation of operations) this.apply(operation);
      for (const block of this.escaped) {
        this.put(block, ANYWHERE, OUTSIDE);
        for (const holder of this.holders(block, ANYWHERE)) this.escape(this.heldBy(holder));
      }
    } while (this.changed);
  }

  private start(block: Block): void {
    if (block.initial === undefined) return;
    this.put(block, ANYWHERE, block.initial === "anything" ? OUTSIDE : NULL);
    for (const { offset, type, value } of block.initial === "anything" ? [] : block.initial)
      if (holdsAddress(type)) this.put(block, { offset, stride: 0n }, this.of(value));
  }

  private apply(operation: Operation): void {
    switch (operation.kind) {
      case "load":
        if (!holdsAddress(operation.into.type)) return;
        for (const targets of this.contents(this.of(operation.address))) this.include(operation.into.variable, targets);
        return;
      case "store":
        if (holdsAddress(operation.type)) this.write(this.of(operation.address), this.of(operation.value));
        return;
      case "create":
        if (operation.zeroed) this.put(operation.block, ANYWHERE, NULL);
        if (operation.into)
          this.include(operation.into.variable, new Map([[operation.block, { offset: 0n, stride: 0n }]]));
        return;
      case "overwrite": {
        const whole = (address: Expression): Targets =>
          new Map([...this.of(address).keys()].map((it) => [it, ANYWHERE]));
        const { address, source } = operation;
        for (const targets of typeof source === "object" ? this.contents(whole(source)) : [NULL])
          this.write(whole(address), targets);
        return;
      }
      case "escape":
        this.escape(this.of(operation.address));
        return;
      case "relate":
      case "dispatch":
      case "estimate":
        return;
    }
  }

  /** Bytes of a pointer may be copied under another type. Both blocks then escape, which covers what the copy holds. */
  confuse(blocks: readonly Block[]): void {
    for (const block of blocks) this.escaped.add(block);
  }

  private contents(from: Targets): Targets[] {
    const holders = blocksIn(from).flatMap(([block, offsets]) => this.holders(block, offsets));
    return [...holders.map((holder) => this.heldBy(holder)), ...(from.has("outside") ? [OUTSIDE] : [])];
  }

  private write(to: Targets, targets: Targets): void {
    if (to.has("outside")) this.escape(targets);
    for (const [block, offsets] of blocksIn(to)) this.put(block, offsets, targets);
  }

  private escape(targets: Targets): void {
    for (const [block] of blocksIn(targets)) {
      this.changed ||= !this.escaped.has(block);
      this.escaped.add(block);
    }
  }

  /** A slot is a holder in its own right, since the translation reads it directly where the address is a constant. */
  private slotsAt(block: Block, offsets: Offsets): Variable[] {
    return block.slots
      .filter(({ type, offset }) => holdsAddress(type) && mayMeet(offsets, scalarSize(type), offset, 1n))
      .map(({ variable }) => variable);
  }

  private holders(block: Block, offsets: Offsets): Holder[] {
    const fixed = [...(this.stored.get(block) ?? [])].filter((offset) => mayMeet(offsets, 1n, offset, 1n));
    return [block, ...fixed.map((offset) => `${block.base + offset}`), ...this.slotsAt(block, offsets)];
  }

  private put(block: Block, offsets: Offsets, targets: Targets): void {
    if (offsets.stride === 0n) remember(this.stored, block, () => new Set()).add(offsets.offset);
    this.include(offsets.stride === 0n ? `${block.base + offsets.offset}` : block, targets);
    for (const variable of this.slotsAt(block, offsets)) this.include(variable, targets);
  }

  private heldBy(holder: Holder): Map<Target, Offsets> {
    return remember(this.held, holder, () => new Map());
  }

  private include(holder: Holder, targets: Targets): void {
    const held = this.heldBy(holder);
    for (const [target, added] of [...targets]) {
      const old = held.get(target);
      const stride = old ? gcd(gcd(old.stride, added.stride), old.offset - added.offset) : added.stride;
      if (old?.stride === stride) continue;
      held.set(target, { offset: added.offset, stride });
      this.changed = true;
    }
  }
}
