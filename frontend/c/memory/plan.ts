/** Decides what is kept of each block: which scalars get a variable, and whether one more is remembered by address. */

import { groupBy } from "../../../src/collections.js";
import { gcd, residue } from "../../../src/math/rational.js";
import type { Context } from "../context.js";
import { holdsAddress, INT, isSameType, type Type } from "../types.js";
import { MAX_CASES, type Recollection } from "./access.js";
import { scalarSize } from "./layout.js";
import { type Block, type Gap, track } from "./memory.js";
import { mayMeet, type Offsets, type PointsTo } from "./targets.js";

export interface Access {
  readonly gap: Gap;
  readonly block: Block;
  readonly offsets: Offsets;
  readonly type: Type;
  readonly writes: boolean;
  /** It can touch no other block. */
  readonly sole: boolean;
}

/** The number of the loop nest that a gap lies in, if any. */
export type Loops = (gap: Gap) => number | undefined;

/** Splitting multiplies paths, so a block is split only if all its accesses together make this many cases or fewer. */
const MAX_CASES_IN_ALL = 60;

export function accessesIn(gaps: readonly Gap[], pointsTo: PointsTo): Access[] {
  return gaps.flatMap((gap) => {
    const { operation } = gap;
    if (operation.kind !== "load" && operation.kind !== "store") return [];
    const writes = operation.kind === "store";
    const type = writes ? operation.type : operation.into.type;
    const targets = pointsTo.of(operation.address);
    const touched = pointsTo.touched(targets);
    const sole = touched.length === 1 && !targets.has("outside");
    return touched.map(([block, offsets]) => ({ gap, block, offsets, type, writes, sole }));
  });
}

/** The blocks of accesses that may take a pointer apart or put one together. */
export function confusedBlocks(accesses: readonly Access[]): Block[] {
  const isBytewise = ({ block, type, offsets }: Access): boolean =>
    !holdsAddress(type) && pointersIn(block).some((at) => meets(at, offsets, type));
  const byBlock = groupBy(
    accesses.filter(({ type }) => holdsAddress(type)),
    ({ block }) => block,
  );
  const pointersIn = (block: Block): Offsets[] => [
    ...(byBlock.get(block) ?? []).map(({ offsets }) => offsets),
    ...block.slots.filter(({ type }) => holdsAddress(type)).map(({ offset }) => ({ offset, stride: 0n })),
  ];
  return accesses.filter(isBytewise).map(({ block }) => block);
}

function meets(pointer: Offsets, other: Offsets, type: Type): boolean {
  return mayMeet(
    { offset: other.offset, stride: gcd(pointer.stride, other.stride) },
    scalarSize(type),
    pointer.offset,
    8n,
  );
}

function trackWhatIsRead(context: Context, block: Block, accesses: readonly Access[]): void {
  const varying = accesses.filter(({ offsets }) => offsets.stride !== 0n).length;
  for (const { offsets, type, writes } of accesses) {
    if (writes) continue;
    const { offset, stride } = offsets;
    if (stride === 0n) track(context, block, { offset, type });
    if (stride === 0n || block.size === undefined) continue;
    const count = Number((block.size + stride - 1n) / stride);
    if (count <= MAX_CASES && count * varying <= MAX_CASES_IN_ALL)
      for (let at = residue(offset, stride); at < block.size; at += stride) track(context, block, { offset: at, type });
    // The end of a string is what a loop over it looks for.
    else if (Array.isArray(block.initial) && stride === 1n) track(context, block, { offset: block.size - 1n, type });
  }
}

export interface Plan {
  readonly recollections: ReadonlyMap<Block, Recollection>;
  /** The accesses that replace what is remembered. Every other write to the block makes it forgotten. */
  readonly renewing: ReadonlySet<Gap>;
}

/**
 * Remembering costs paths, so it is kept for two patterns: a loop that both reads and writes the block, and a write
 * outside loops, such as that of a sentinel.
 */
function worthRemembering(block: Block, accesses: readonly Access[], loopOf: Loops): Access[] {
  const [first] = accesses;
  const isAligned = ({ offsets, type }: Access): boolean =>
    offsets.offset % scalarSize(type) === 0n && offsets.stride % scalarSize(type) === 0n;
  if (!first || block.summary || !accesses.every((it) => isSameType(it.type, first.type) && isAligned(it))) return [];
  if (block.size !== undefined && BigInt(block.slots.length) * scalarSize(first.type) >= block.size) return [];
  const varying = accesses.filter(({ offsets, sole }) => sole && offsets.stride !== 0n);
  if (varying.every(({ writes }) => writes) || block.slots.length > MAX_CASES) return [];
  return varying.filter(({ gap, writes }) => {
    const loop = loopOf(gap);
    if (loop === undefined) return writes;
    const peers = varying.filter((other) => loopOf(other.gap) === loop);
    return peers.length <= MAX_PEERS && peers.some((other) => other.writes !== writes);
  });
}

/** A loop with more accesses than this works on more than one element at a time. */
const MAX_PEERS = 3;

export function plan(context: Context, accesses: readonly Access[], loopOf: Loops): Plan {
  const recollections = new Map<Block, Recollection>();
  const renewing = new Set<Gap>();
  for (const [block, own] of groupBy(accesses, (access) => access.block)) {
    trackWhatIsRead(context, block, own);
    const chosen = worthRemembering(block, own, loopOf);
    if (!chosen[0]) continue;
    for (const { gap } of chosen) renewing.add(gap);
    const { variables, memory } = context;
    const address = variables.fresh(`${block.name}_last_address`, INT, "temporary");
    const value = variables.fresh(`${block.name}_last_value`, chosen[0].type, "temporary");
    recollections.set(block, { address, value });
    memory.variables.add(address.variable).add(value.variable);
  }
  return { recollections, renewing };
}
