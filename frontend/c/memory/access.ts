/**
 * A load or a store as a choice between cases: one for each tracked scalar that the address may equal, and one for the
 * rest of memory. Only that last case, and accesses that overlap a scalar of another type, over-approximate.
 */
import { ALWAYS, type Condition, type Expression } from "../../../src/program/expression.js";
import type { Command } from "../../../src/program/program.js";
import { between, compare, connect, integer, not, read } from "../../terms.js";
import { isSameType, type Type } from "../types.js";
import { havoc } from "../values.js";
import type { Cell } from "../variables.js";
import { scalarSize } from "./layout.js";
import { type Block, overlap, type Slot } from "./memory.js";
import { blocksIn, mayMeet, type Offsets, type PointsTo } from "./targets.js";

export interface Case {
  readonly when: Condition;
  readonly commands: readonly Command[];
  /** The variables that are given any value where the source gives them a definite one. */
  readonly guessed?: readonly Cell[];
  /** It may be taken only because a pointer from outside is any number, even the address of what it cannot know. */
  readonly doubtful?: boolean;
}

/** The address and the value of one untracked scalar. The address is 0 when nothing is remembered. */
export interface Remembered {
  readonly address: Cell;
  readonly value: Cell;
}

/** The most cases that one access is split into for one block. */
export const MAX_CASES = 12;

export const assignment = ({ variable }: Cell, value: Expression): Command => ({ kind: "assign", variable, value });

interface Split {
  readonly hits: readonly { readonly when: Condition; readonly slot: Slot }[];
  /** The address may come from outside. */
  readonly doubtful: boolean;
  /** Absent if the hits cover every target. */
  readonly otherwise?: Condition;
  /** The slots that may be touched, in whole or in part, other than by a hit. */
  readonly blurred: (hit?: Slot) => Slot[];
}

const isAt = ({ offset, stride }: Offsets, at: bigint): boolean => mayMeet({ offset, stride }, 1n, at, 1n);

/** Between slots that follow each other at the stride there is no other address, so one range excludes them all. */
function missing(address: Expression, block: Block, { stride }: Offsets, slots: readonly Slot[]): Condition[] {
  const offsets = new Set(slots.map(({ offset }) => offset));
  const starts = [...offsets].filter((offset) => stride === 0n || !offsets.has(offset - stride));
  return starts.map((start) => {
    let end = start;
    while (stride > 0n && offsets.has(end + stride)) end += stride;
    return not(between(integer(block.base + start), address, integer(block.base + end)));
  });
}

export function split(pointsTo: PointsTo, address: Expression, type: Type): Split {
  const targets = pointsTo.of(address);
  const parts = blocksIn(targets).map(([block, offsets]) => {
    const slots = block.slots.filter((slot) => isSameType(slot.type, type) && isAt(offsets, slot.offset));
    return { block, offsets, slots: slots.length > MAX_CASES ? [] : slots };
  });
  const covered =
    !targets.has("outside") && parts.length > 0 && parts.every(({ offsets, slots }) => !offsets.stride && slots[0]);
  const hits = parts.flatMap(({ block, slots }) =>
    slots.map((slot) => ({
      slot,
      when: covered && parts.length === 1 ? ALWAYS : compare("==", address, integer(block.base + slot.offset)),
    })),
  );
  const meeting = (block: Block, offsets: Offsets): Slot[] =>
    block.slots.filter((slot) =>
      offsets.stride === 0n
        ? overlap(slot, { offset: offsets.offset, type })
        : mayMeet(offsets, scalarSize(type), slot.offset, scalarSize(slot.type)),
    );
  const misses = parts.flatMap(({ block, offsets, slots }) => missing(address, block, offsets, slots));
  return {
    hits,
    doubtful: targets.has("outside"),
    otherwise: covered && parts.length === 1 ? undefined : connect("and", misses),
    blurred: (hit) =>
      hit
        ? parts
            .filter(({ slots }) => slots.includes(hit))
            .flatMap(({ block }) => block.slots.filter((slot) => slot !== hit && overlap(slot, hit)))
        : pointsTo
            .touched(targets)
            .flatMap(([block, offsets]) => (block.kind === "literal" ? [] : meeting(block, offsets)))
            .filter((slot) => !hits.some((it) => it.slot === slot) || targets.has("outside")),
  };
}

export const blur = (when: Condition, slots: readonly Cell[], rest: readonly Command[] = []): Case => ({
  when,
  commands: [...rest, ...slots.flatMap(havoc)],
  guessed: slots,
});

const ZERO = integer(0n);

export const forget = ({ address }: Remembered): Command => assignment(address, ZERO);

export const remembering = (last: Remembered, address: Expression, value: Expression): Command[] => [
  assignment(last.address, address),
  assignment(last.value, value),
];

/** The first of the remembered scalars that lies at the address, and then the case that none does. */
function matching(when: Condition, address: Expression, known: readonly Remembered[]): Condition[] {
  const same = known.map((last) => compare("==", address, read(last.address.variable)));
  return [...same, ALWAYS].map((it, index) => connect("and", [when, ...same.slice(0, index).map(not), it]));
}

/** A scalar that has to be guessed replaces those in `renewed`. */
export function loadCases(
  { hits, doubtful, otherwise }: Split,
  address: Expression,
  into: Cell,
  known: readonly Remembered[],
  renewed: readonly Remembered[],
): Case[] {
  const cases = hits.map(
    ({ when, slot }): Case => ({ when, doubtful, commands: [assignment(into, read(slot.variable))] }),
  );
  const renewal = renewed.flatMap((last) => remembering(last, address, read(into.variable)));
  const rest = (otherwise ? matching(otherwise, address, known) : []).map((when, index): Case => {
    const last = known[index];
    return last
      ? { when, commands: [assignment(into, read(last.value.variable))] }
      : { when, commands: [...havoc(into), ...renewal], guessed: [into] };
  });
  return [...cases, ...rest];
}

/** What a store does to the remembered scalars. */
export interface Upkeep {
  /** They take the value if they lie at the address. */
  readonly kept: readonly Remembered[];
  readonly afterHit: readonly Command[];
  readonly afterMiss: readonly Command[];
}

export function storeCases(
  { hits, doubtful, otherwise, blurred }: Split,
  address: Expression,
  value: Expression,
  { kept, afterHit, afterMiss }: Upkeep,
): Case[] {
  const cases = hits.map(({ when, slot }) => {
    const idle = value.kind === "variable" && value.variable === slot.variable;
    return { ...blur(when, blurred(slot), [...(idle ? [] : [assignment(slot, value)]), ...afterHit]), doubtful };
  });
  const rest = (otherwise ? matching(otherwise, address, kept) : []).map((when, index) => {
    const [last, ...later] = kept.slice(index);
    return blur(when, blurred(), [
      ...(last ? [assignment(last.value, value)] : []),
      ...later.map(forget),
      ...afterMiss,
    ]);
  });
  return [...cases, ...rest];
}
