/** Keeps the remembered scalars true as memory changes. */

import { present } from "../../../src/collections.js";
import { residue } from "../../../src/math/rational.js";
import { type Expression, variablesRead } from "../../../src/program/expression.js";
import type { Command } from "../../../src/program/program.js";
import { binary, compare, connect, integer, read } from "../../terms.js";
import type { Context } from "../context.js";
import type { Link } from "../graph.js";
import type { Type } from "../types.js";
import { havoc } from "../values.js";
import { assignment, forget, remembering, type Upkeep } from "./access.js";
import { scalarSize } from "./layout.js";
import type { Creation, Gap, Operation } from "./memory.js";
import { meet } from "./plan.js";
import type { Recollection } from "./recall.js";
import { blocksIn, type Target, type Targets } from "./targets.js";

const ZERO = integer(0n);

export const forgetting = (recollections: readonly Recollection[], changed: readonly Target[]): Command[] =>
  recollections.filter(({ targets }) => changed.some((it) => it !== "null" && targets.has(it))).map(forget);

function isNear({ targets, value }: Recollection, written: Targets, type: Type): boolean {
  return [...written].some(([target, offsets]) => {
    const own = target === "null" ? undefined : targets.get(target);
    return own && (target === "outside" || meet({ offsets, type }, { offsets: own, type: value.type }));
  });
}

export function upkeepOf(
  recollections: readonly Recollection[],
  gap: Gap,
  { address, type, value }: Operation & { readonly kind: "store" },
  written: Targets,
): Upkeep {
  const near = recollections.filter((it) => isNear(it, written, type));
  const renewed = recollections.filter(({ renewing }) => renewing.has(gap));
  const kept = near.filter((it) => it.users.has(gap) && !renewed.includes(it));
  const lost = near.filter((it) => !it.users.has(gap) && !renewed.includes(it));
  return {
    kept,
    afterHit: near.filter((it) => !it.isApart || lost.includes(it)).map(forget),
    afterMiss: [...lost.map(forget), ...renewed.flatMap((last) => remembering(last, address, value))],
  };
}

/** Memory also changes where no gap stands: at the start, in unseen code, and when a variable is assigned by name. */
export function keepUpBetweenGaps(
  { graph, memory }: Context,
  recollections: readonly Recollection[],
  links: readonly Link[],
): void {
  const seeded = new Set(
    recollections.flatMap(({ targets, isSeeded }) => (isSeeded ? blocksIn(targets) : [])).map(([block]) => block),
  );
  const seeds = [...seeded].flatMap((block) =>
    block.initial ? afterCreation(recollections, { kind: "create", block, zeroed: true }) : [],
  );
  for (const link of graph.start.out) link.commands = [...link.commands, ...seeds];
  for (const link of memory.excursions) link.commands = forgetting(recollections, ["outside"]);
  for (const last of recollections) {
    const slots = blocksIn(last.targets).flatMap(([block]) => (block.kind === "variable" ? block.slots : []));
    const named = new Set(slots.map(({ variable }) => variable));
    for (const link of named.size > 0 ? links : [])
      if (link.commands.some((it) => it.kind !== "guard" && named.has(it.variable)))
        link.commands = [...link.commands, forget(last)];
  }
}

/** Picks any element of a new block. The address variable first holds its index. */
function seed({ address, value, targets }: Recollection, { block, zeroed }: Creation, size: Expression): Command[] {
  const { offset, stride } = present(targets.get(block));
  const index = read(address.variable);
  const start = binary("+", binary("*", index, integer(stride)), integer(residue(offset, stride)));
  const fits = compare("<=", binary("+", start, integer(scalarSize(value.type))), size);
  // The choice must not get stuck in a block that is too small.
  const isSure = size.kind === "constant" && size.value.numerator >= stride + scalarSize(value.type);
  const inside = isSure ? fits : connect("or", [compare("==", index, ZERO), fits]);
  return [
    { kind: "choose", variable: address.variable },
    { kind: "guard", condition: connect("and", [compare(">=", index, ZERO), inside]) },
    assignment(address, binary("+", start, integer(block.base))),
    ...(zeroed ? [assignment(value, ZERO)] : havoc(value)),
  ];
}

export function afterCreation(recollections: readonly Recollection[], creation: Creation): Command[] {
  const { block } = creation;
  const size = block.size === undefined ? creation.size : integer(block.size);
  // A product of variables would cost the edge its exactness.
  const isLinear = size !== undefined && variablesRead(size).length <= 1;
  return recollections
    .filter(({ targets }) => targets.has(block))
    .flatMap((last) => (last.isSeeded && isLinear ? seed(last, creation, size) : [forget(last)]));
}
