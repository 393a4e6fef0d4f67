/** Decides what is kept of each block: which scalars get a variable. */

import { groupBy } from "../../../src/collections.js";
import { gcd, residue } from "../../../src/math/rational.js";
import type { Context } from "../context.js";
import { holdsAddress, SIZE, type Type } from "../types.js";
import { MAX_CASES } from "./access.js";
import { scalarSize } from "./layout.js";
import { type Block, type Gap, track } from "./memory.js";
import { mayMeet, type Offsets, type PointsTo, type Target } from "./targets.js";

export interface Access {
  readonly gap: Gap;
  readonly block: Block;
  readonly offsets: Offsets;
  readonly type: Type;
  readonly writes: boolean;
  /** It can touch no other block. */
  readonly sole: boolean;
}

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
    !holdsAddress(type) && pointersIn(block).some((at) => meet({ offsets, type }, { offsets: at, type: SIZE }));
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

type Scalars = Pick<Access, "offsets" | "type">;

/** Whether two accesses to one block may share a byte. */
export function meet(a: Scalars, b: Scalars): boolean {
  const offsets = { offset: a.offsets.offset, stride: gcd(a.offsets.stride, b.offsets.stride) };
  return mayMeet(offsets, scalarSize(a.type), b.offsets.offset, scalarSize(b.type));
}

function trackWhatIsRead(context: Context, block: Block, accesses: readonly Access[], isZeroed: boolean): void {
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
    else if (isZeroed && stride === 1n) track(context, block, { offset: block.size - 1n, type });
  }
}

function zeroedBy({ operation }: Gap, pointsTo: PointsTo): Target[] {
  if (operation.kind === "create") return operation.zeroed ? [operation.block] : [];
  return operation.kind === "overwrite" && operation.source === "zeros"
    ? [...pointsTo.of(operation.address).keys()]
    : [];
}

export function trackScalars(context: Context, gaps: readonly Gap[], pointsTo: PointsTo): void {
  const zeroed = new Set(gaps.flatMap((gap) => zeroedBy(gap, pointsTo)));
  for (const [block, own] of groupBy(accessesIn(gaps, pointsTo), (access) => access.block))
    trackWhatIsRead(context, block, own, zeroed.has(block) || Array.isArray(block.initial));
}
