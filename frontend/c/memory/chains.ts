/**
 * Linked lists. Their nodes are allocated at rising addresses, and for each field that a loop follows, three flags say
 * whether it was ever made to point down, at its own node, or up. A pointer read from the field goes one of those ways.
 * So a walk along a list that was built in one direction has the address for a rank.
 */
import { groupBy, present } from "../../../src/collections.js";
import { ALWAYS, type Comparison, type Expression } from "../../../src/program/expression.js";
import type { Command } from "../../../src/program/program.js";
import { between, binary, compare, connect, integer, read } from "../../terms.js";
import type { Context } from "../context.js";
import { INT } from "../types.js";
import type { Cell } from "../variables.js";
import { assignment, type Case } from "./access.js";
import { isInitialised } from "./initialised.js";
import { type Gap, SPACING } from "./memory.js";
import { type Access, accessesIn, meet } from "./plan.js";
import type { PointsTo } from "./targets.js";

interface Field {
  readonly offset: bigint;
  readonly loads: ReadonlySet<Gap>;
  readonly stores: ReadonlySet<Gap>;
}

interface Chain extends Field {
  readonly ways: readonly { readonly order: Comparison; readonly flag: Cell }[];
}

const [ZERO, ONE] = [integer(0n), integer(1n)];
const ORDERS: readonly Comparison[] = ["<", "==", ">"];
/** Each multiplies the paths through a store. */
const MAX_CHAINS = 3;

/** The loads of a pointer to a node from a node of the same kind, where any other target is tracked. */
function linksIn(accesses: readonly Access[], pointsTo: PointsTo): Access[] {
  const isTracked = ({ block, offsets }: Access): boolean =>
    offsets.stride === 0n && block.slots.some((it) => it.offset === offsets.offset && it.type.kind === "pointer");
  const reads = accesses.filter((it) => !it.writes && it.type.kind === "pointer" && !isTracked(it));
  const isLink = ({ gap: { operation }, block, offsets }: Access): boolean => {
    if (operation.kind !== "load" || !block.summary || offsets.stride !== 0n) return false;
    const [from, to] = [pointsTo.of(operation.address), pointsTo.of(read(operation.into.variable))];
    return to.has(block) && !to.has("outside") && !from.has("outside") && !pointsTo.escaped.has(block);
  };
  return [...groupBy(reads, ({ gap }) => gap).values()].flatMap((it) => (it.length === 1 ? it : [])).filter(isLink);
}

/** The fields that a loop follows, and that hold nothing but null and what the stores put there. */
export function followedFields(
  { memory }: Context,
  gaps: readonly Gap[],
  pointsTo: PointsTo,
  isTested: (gap: Gap) => boolean,
): Field[] {
  const accesses = accessesIn(gaps, pointsTo);
  const gapAt = new Map(gaps.map((gap) => [gap.from, gap]));
  const groups = groupBy(linksIn(accesses, pointsTo), ({ block, offsets }) => block.base + offsets.offset);
  const followed = [...groups.values()].filter((links) => links.some(({ gap }) => isTested(gap)));
  return followed.slice(0, MAX_CHAINS).flatMap((links) => {
    const link = present(links[0]);
    const {
      block,
      offsets: { offset },
    } = link;
    const loads = new Set(links.map(({ gap }) => gap));
    const stores = accesses.filter((it) => it.block === block && it.writes && meet(it, link));
    const isWhole = ({ type, offsets }: Access): boolean =>
      type.kind === "pointer" && offsets.stride === 0n && offsets.offset === offset;
    const spoils = (gap: Gap): boolean => {
      const { operation } = gap;
      if (operation.kind === "overwrite")
        return operation.source !== "zeros" && pointsTo.of(operation.address).has(block);
      return (
        operation.kind === "create" &&
        operation.block === block &&
        !isInitialised(gap, offset, gapAt, loads, memory.variables)
      );
    };
    return stores.every(isWhole) && !gaps.some(spoils)
      ? [{ offset, loads, stores: new Set(stores.map(({ gap }) => gap)) }]
      : [];
  });
}

export class Chains {
  private readonly chains: readonly Chain[];
  /** The address of the newest node. */
  private readonly top: Cell | undefined;

  constructor({ variables, memory, statics }: Context, fields: readonly Field[]) {
    const ghost = (name: string, first: Expression): Cell => {
      const cell = variables.fresh(name, INT, "temporary");
      memory.variables.add(cell.variable);
      statics.set(cell, first);
      return cell;
    };
    this.chains = fields.map((it) => ({ ...it, ways: ORDERS.map((order) => ({ order, flag: ghost("links", ZERO) })) }));
    this.top = fields.length > 0 ? ghost("newest", integer(BigInt(memory.blocks.length) * SPACING)) : undefined;
  }

  /** Makes one of the objects that a block stands for; `undefined` if the program follows no chain. */
  allocation(into: Cell): Case | undefined {
    if (!this.top) return undefined;
    const node = read(this.top.variable);
    return {
      when: ALWAYS,
      commands: [assignment(this.top, binary("+", node, integer(SPACING))), assignment(into, node)],
    };
  }

  /** Splits the cases of a store to untracked memory by the way that the pointer goes. */
  noting(gap: Gap, address: Expression, value: Expression, cases: readonly Case[]): readonly Case[] {
    const divided = (all: readonly Case[], { offset, ways }: Chain): Case[] => {
      const node = binary("-", address, integer(offset));
      const directions = ways.map(({ order, flag }) => ({
        when: connect("and", [compare(">", value, ZERO), compare(order, value, node)]),
        commands: [assignment(flag, ONE)],
      }));
      return [{ when: compare("<=", value, ZERO), commands: [] }, ...directions].flatMap(({ when, commands }) =>
        all.map((it) => ({ ...it, when: connect("and", [when, it.when]), commands: [...commands, ...it.commands] })),
      );
    };
    return this.chains.filter(({ stores }) => stores.has(gap)).reduce(divided, cases);
  }

  /** What is known of a pointer that a load has to guess. */
  afterGuess(gap: Gap, address: Expression, into: Cell): Command[] {
    const chain = this.chains.find(({ loads }) => loads.has(gap));
    if (!chain || !this.top) return [];
    const [value, node] = [read(into.variable), binary("-", address, integer(chain.offset))];
    const directions = chain.ways.map(({ order, flag }) =>
      connect("and", [compare(">", read(flag.variable), ZERO), compare(order, value, node)]),
    );
    const exists = between(ONE, value, binary("+", read(this.top.variable), integer(SPACING)));
    const isNode = connect("and", [exists, connect("or", directions)]);
    return [{ kind: "guard", condition: connect("or", [compare("==", value, ZERO), isNode]) }];
  }
}
