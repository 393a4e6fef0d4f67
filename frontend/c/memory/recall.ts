/**
 * Remembers single untracked scalars by address and value, so that two accesses to one element agree. Whenever the
 * address is not 0, memory holds the value there. Each such pair costs paths, so it is kept only for these patterns:
 *
 * - a *sentinel*, the last element written outside loops;
 * - a *cursor*, the last element accessed by a loop that tests it, or that both reads and writes its block.
 */
import { groupBy, present } from "../../../src/collections.js";
import { gcd, residue } from "../../../src/math/rational.js";
import type { Expression } from "../../../src/program/expression.js";
import type { Context } from "../context.js";
import { INT, isSameType, type Type } from "../types.js";
import { MAX_CASES, type Remembered } from "./access.js";
import { scalarSize } from "./layout.js";
import type { Block, Gap } from "./memory.js";
import { type Access, accessesIn, meet } from "./plan.js";
import { blocksIn, type Offsets, type PointsTo, type Target } from "./targets.js";

export interface Recollection extends Remembered {
  /** Where the scalar may lie. */
  readonly targets: ReadonlyMap<Target, Offsets>;
  /** The accesses that compare their address with the one remembered. Any other write nearby makes it forgotten. */
  readonly users: ReadonlySet<Gap>;
  /** The accesses that replace it. */
  readonly renewing: ReadonlySet<Gap>;
  /** It lies in one object, in which no tracked scalar shares its bytes with it. */
  readonly isApart: boolean;
  /** It starts at any element, so that a run which reads only that one guesses nothing. */
  readonly isSeeded: boolean;
}

export interface Flow {
  /** The number of the loop nest that a gap lies in, if any. */
  loopOf(gap: Gap): number | undefined;
  /** Whether the gap is a load on which a test in a loop depends. */
  decides(gap: Gap): boolean;
  /** Whether a hidden choice may be made early. A CTL formula could tell. */
  readonly mayForesee: boolean;
}

type Pattern = Omit<Recollection, keyof Remembered> & { readonly name: string; readonly type: Type };

/** A loop with more accesses than this works on more than one element at a time. */
const MAX_PEERS = 3;
const MAX_TESTS = 6;

const gapsOf = (accesses: readonly { readonly gap: Gap }[]): Set<Gap> => new Set(accesses.map(({ gap }) => gap));

const joined = (a: Offsets, b: Offsets): Offsets => ({
  offset: a.offset,
  stride: gcd(gcd(a.stride, b.stride), a.offset - b.offset),
});

/** Two such accesses of one type touch the same bytes or none in common. */
const isPlain = ({ block, offsets, type, sole }: Access): boolean =>
  sole &&
  !block.summary &&
  block.slots.length <= MAX_CASES &&
  offsets.offset % scalarSize(type) === 0n &&
  offsets.stride % scalarSize(type) === 0n;

function cursorOf(varying: readonly Access[], { loopOf, decides }: Flow): Access[] {
  const chosen = [...groupBy(varying, ({ gap }) => loopOf(gap))].flatMap(([loop, peers]) => {
    const [tests, writes] = [peers.filter(({ gap }) => decides(gap)), peers.filter((it) => it.writes)];
    if (loop === undefined || writes.length === 0) return tests.length <= MAX_TESTS ? tests : [];
    return peers.length <= MAX_PEERS && writes.length < peers.length ? peers : [];
  });
  return chosen.some(({ gap }) => loopOf(gap) !== undefined) ? chosen : [];
}

/** Groups accesses by their type and, in an array of structs, by the member. */
function byMember(accesses: readonly Access[]): Access[][] {
  const types: Type[] = [];
  for (const { type } of accesses) if (!types.some((it) => isSameType(it, type))) types.push(type);
  return types.flatMap((type) => {
    const alike = accesses.filter((it) => isSameType(it.type, type));
    const stride = alike.reduce((common, { offsets }) => gcd(common, offsets.stride), 0n);
    return stride === 0n ? [] : [...groupBy(alike, ({ offsets }) => residue(offsets.offset, stride)).values()];
  });
}

/** `own` are the plain accesses to one member, among `all` those to the block. */
function patternsIn(own: readonly Access[], all: readonly Access[], flow: Flow): Pattern[] {
  const { block, type } = present(own[0]);
  const varying = own.filter(({ offsets }) => offsets.stride !== 0n);
  const reads = varying.filter(({ writes }) => !writes);
  if (reads.length === 0) return [];
  const offsets = varying.map((it) => it.offsets).reduce(joined);
  const slots = block.slots.filter((slot) => isSameType(slot.type, type));
  if (block.size !== undefined && BigInt(slots.length) * offsets.stride >= block.size) return [];
  const isTracked = (it: Access): boolean => !it.offsets.stride && slots.some((s) => s.offset === it.offsets.offset);
  const stores = own.filter((it) => it.writes && meet(it, { offsets, type }));
  const keeping = stores.filter((it) => !isTracked(it)).length <= MAX_PEERS ? stores : stores.filter(isTracked);
  const common = { name: block.name, type, targets: new Map([[block, offsets]]), isApart: true };

  const sentinels = varying.filter(({ gap, writes }) => writes && flow.loopOf(gap) === undefined);
  const cursor = cursorOf(varying, flow);
  const isPunned = [...all, ...block.slots.map((slot) => ({ ...slot, offsets: { offset: slot.offset, stride: 0n } }))]
    .filter((it) => !isSameType(it.type, type))
    .some((it) => meet(it, { offsets, type }));
  const isUniform = block.initial === undefined || (block.initial !== "anything" && block.initial.length === 0);
  const isSeeded = flow.mayForesee && isUniform && !isPunned && cursor.some(({ gap }) => flow.decides(gap));
  return [
    { ...common, users: gapsOf([...reads, ...keeping]), renewing: gapsOf(sentinels), isSeeded: false },
    { ...common, users: gapsOf([...cursor, ...(isSeeded ? keeping : [])]), renewing: gapsOf(cursor), isSeeded },
  ].filter(({ renewing }) => renewing.size > 0);
}

/** An access that may touch several objects, or one from outside. */
interface LooseAccess {
  readonly gap: Gap;
  readonly type: Type;
  /** Equal for addresses that are written alike. */
  readonly key: string;
  readonly targets: ReadonlyMap<Target, Offsets>;
}

function keyOf(address: Expression): string {
  if (address.kind === "constant") return `${address.value}`;
  if (address.kind === "variable") return `v${address.variable}`;
  if (address.kind !== "binary") return `${address.kind}(${keyOf(address.operand)})`;
  return `(${keyOf(address.left)}${address.operator}${keyOf(address.right)})`;
}

function looseAccesses(gaps: readonly Gap[], pointsTo: PointsTo): LooseAccess[] {
  return gaps.flatMap((gap) => {
    const { operation } = gap;
    if (operation.kind !== "load" && operation.kind !== "store") return [];
    const targets = pointsTo.spelledOut(pointsTo.of(operation.address));
    const blocks = blocksIn(targets);
    const isLoose = targets.has("outside") || blocks.length > 1 || blocks[0]?.[0].summary;
    const isTracked = ([{ slots }, { stride }]: [Block, Offsets]): boolean => stride === 0n && slots.length > 0;
    if (!isLoose || blocks.some(([block]) => block.isRestless) || (!targets.has("outside") && blocks.every(isTracked)))
      return [];
    const type = operation.kind === "store" ? operation.type : operation.into.type;
    return [{ gap, type, key: keyOf(operation.address), targets }];
  });
}

/** Here each way to write an address has a cursor of its own, which every other write nearby clears. */
function loosePatterns(accesses: readonly LooseAccess[], flow: Flow): Pattern[] {
  const isTest = ({ gap }: LooseAccess): boolean => flow.decides(gap) && flow.loopOf(gap) !== undefined;
  const byLoop = [...groupBy(accesses.filter(isTest), ({ gap }) => flow.loopOf(gap)).values()];
  const crowded = new Set(byLoop.filter((tests) => tests.length > MAX_TESTS).flat());
  return [...groupBy(accesses, ({ key }) => key).values()].flatMap((group) => {
    const test = group.find((it) => isTest(it) && !crowded.has(it));
    if (!test) return [];
    const { type, targets } = test;
    const users = gapsOf(group.filter((it) => isSameType(it.type, type) && !crowded.has(it)));
    return [{ name: "memory", type, targets, users, renewing: users, isApart: false, isSeeded: false }];
  });
}

/** A sentinel comes before the cursor of its block. The slots must be settled. */
export function recollectionsFor(
  { variables, memory }: Context,
  gaps: readonly Gap[],
  pointsTo: PointsTo,
  flow: Flow,
): Recollection[] {
  const inBlock = (all: readonly Access[]): Pattern[] =>
    byMember(all.filter(isPlain)).flatMap((own) => patternsIn(own, all, flow));
  const byBlock = groupBy(accessesIn(gaps, pointsTo), ({ block }) => block);
  const loose = looseAccesses(gaps, pointsTo);
  return [...[...byBlock.values()].flatMap(inBlock), ...loosePatterns(loose, flow)].map(({ name, type, ...rest }) => {
    const address = variables.fresh(`${name}_last_address`, INT, "temporary");
    const value = variables.fresh(`${name}_last_value`, type, "temporary");
    memory.variables.add(address.variable).add(value.variable);
    return { ...rest, address, value };
  });
}
