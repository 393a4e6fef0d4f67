/** Fills the gaps that operations on memory left in the graph, with commands over ordinary variables. */
import { present } from "../../../src/collections.js";
import { reachable, stronglyConnected } from "../../../src/engine/order.js";
import { indexOf, type Variable } from "../../../src/math/variable.js";
import { ALWAYS, type Expression, NEVER } from "../../../src/program/expression.js";
import type { Command } from "../../../src/program/program.js";
import { InputError } from "../../diagnostic.js";
import { compare, connect, integer, not, read } from "../../terms.js";
import type { Context } from "../context.js";
import type { Link, Place } from "../graph.js";
import type { TranslationOptions } from "../translate.js";
import { holdsAddress } from "../types.js";
import { havoc } from "../values.js";
import type { Cell } from "../variables.js";
import { assignment, blur, type Case, loadCases, split, storeCases } from "./access.js";
import { Chains, followedFields } from "./chains.js";
import { testedBy, withSources } from "./influence.js";
import { containsPointer, firstBit, scalarSize } from "./layout.js";
import { type Block, firstContent, type Gap, type Operation, overlap, SPACING } from "./memory.js";
import { accessesIn, confusedBlocks, trackScalars } from "./plan.js";
import { type Recollection, recollectionsFor } from "./recall.js";
import { blocksIn, mayMeet, PointsTo } from "./targets.js";
import { afterCreation, forgetting, keepUpBetweenGaps, upkeepOf } from "./upkeep.js";

type Of<Kind> = Operation & { readonly kind: Kind };

interface Lowering {
  readonly recollections: readonly Recollection[];
  readonly chains: Chains;
  readonly context: Context;
  readonly pointsTo: PointsTo;
}

const ZERO = integer(0n);
const NEAR_NULL = integer(SPACING / 2n);
const successors = ({ out }: Place): Place[] => out.map(({ to }) => to);
/** The pointer that an address is an offset from. */
const rootOf = (address: Expression): Expression => (address.kind === "binary" ? rootOf(address.left) : address);

/** Slots that share bytes cannot take their values independently. */
function entangled({ slots }: Block): Cell[] {
  const ordered = slots.toSorted((a, b) => Number(firstBit(a) - firstBit(b)));
  return ordered.filter((slot, index) => index > 0 && overlap(slot, present(ordered[index - 1])));
}

function create(lowering: Lowering, creation: Of<"create">): Case {
  const { block, zeroed, into, skipped } = creation;
  const contents = block.slots.flatMap((slot) => (zeroed ? [assignment(slot, ZERO)] : havoc(slot)));
  // As for a scalar, a declaration in the entry function that runs once leaves the first values as they are.
  if (!zeroed && !skipped && (block.owner === "entry" || block.owner === "block"))
    for (const command of contents) lowering.context.graph.tentative.add(command);
  const commands = [...contents, ...afterCreation(lowering.recollections, creation)];
  const guessed = zeroed ? [] : entangled(block);
  if (!into) return { when: ALWAYS, commands, guessed };
  if (!block.summary) return { when: ALWAYS, commands: [...commands, assignment(into, integer(block.base))], guessed };
  const somewhere: Command = { kind: "guard", condition: compare(">=", read(into.variable), integer(block.base)) };
  return lowering.chains.allocation(into) ?? { when: ALWAYS, commands: [...havoc(into), somewhere], guessed: [into] };
}

function overwrite(lowering: Lowering, { address, length, source }: Of<"overwrite">): Case {
  const targets = lowering.pointsTo.of(address);
  const touched = lowering.pointsTo.touched(targets);
  const [zeroed, blurred]: [Cell[], Cell[]] = [[], []];
  for (const [block, offsets] of touched) {
    const definite = source === "zeros" && touched.length === 1 && !targets.has("outside") && offsets.stride === 0n;
    for (const slot of block.slots) {
      const [start, size] = [slot.offset - offsets.offset, scalarSize(slot.type)];
      if (length !== undefined && definite && start >= 0n && start + size <= length) zeroed.push(slot);
      else if (length === undefined || mayMeet(offsets, length, slot.offset, size)) blurred.push(slot);
    }
  }
  const forgotten = forgetting(lowering.recollections, [...lowering.pointsTo.spelledOut(targets).keys()]);
  return blur(ALWAYS, blurred, [...zeroed.map((slot) => assignment(slot, ZERO)), ...forgotten]);
}

/** Nothing says where a pointer from outside lies in relation to the program's own objects, except that it may differ. */
function relate({ pointsTo }: Lowering, { left, right, equality }: Of<"relate">): Case[] {
  const mixes = (a: Expression, b: Expression): boolean =>
    pointsTo.of(a).has("outside") && blocksIn(pointsTo.of(b)).length > 0;
  const mixed = mixes(left, right) || mixes(right, left);
  const doubt = mixed ? (equality ? compare("==", left, right) : ALWAYS) : NEVER;
  return [
    { when: not(doubt), commands: [] },
    { when: doubt, commands: [], doubtful: true },
  ];
}

/** Refuses a call that the graph lacks: one that code we cannot see may make, or one to an unforeseen target. */
function checkCalls(pointsTo: PointsTo, { operation, position }: Gap): void {
  if (operation.kind === "dispatch") {
    const foreseen = new Set<unknown>(["null", ...operation.callees]);
    if ([...pointsTo.of(operation.address).keys()].some((target) => !foreseen.has(target)))
      throw new InputError("calls through pointers are not supported where the targets are not known", position);
  }
  const isExport =
    operation.kind === "store" && holdsAddress(operation.type) && pointsTo.of(operation.address).has("outside");
  const given = isExport ? operation.value : operation.kind === "escape" ? operation.address : undefined;
  for (const target of given ? pointsTo.reachable(given, true) : [])
    if (typeof target !== "string" && target.kind === "function")
      throw new InputError(`handing '${target.name}' to code without a body is not supported`, position);
}

function casesOf(lowering: Lowering, gap: Gap): Case[] {
  const { pointsTo, recollections, chains } = lowering;
  const { operation } = gap;
  if (operation.kind === "create") return [create(lowering, operation)];
  if (operation.kind === "overwrite") return [overwrite(lowering, operation)];
  if (operation.kind === "relate") return relate(lowering, operation);
  if (operation.kind === "dispatch") return [{ when: ALWAYS, commands: [] }];
  if (operation.kind === "estimate") {
    const { into, known } = operation;
    return [{ when: ALWAYS, commands: [...havoc(into), { kind: "guard", condition: known }], guessed: [into] }];
  }
  const { address } = operation;
  if (operation.kind === "escape") {
    const reached = [...pointsTo.reachable(address)];
    const slots = reached.flatMap((it) => (typeof it === "string" || it.kind === "literal" ? [] : it.slots));
    return [blur(ALWAYS, slots, forgetting(recollections, reached))];
  }
  if (operation.kind === "store") {
    const upkeep = upkeepOf(recollections, gap, operation, pointsTo.spelledOut(pointsTo.of(address)));
    const parts = split(pointsTo, address, operation.type);
    const cases = storeCases(parts, address, operation.value, upkeep);
    const missed = chains.noting(gap, address, operation.value, cases.slice(parts.hits.length));
    return [...cases.slice(0, parts.hits.length), ...missed];
  }
  const known = recollections.filter(({ users }) => users.has(gap));
  const renewed = known.filter(({ renewing }) => renewing.has(gap));
  const { into } = operation;
  return loadCases(split(pointsTo, address, into.type), address, into, known, renewed).map((it) =>
    it.guessed ? { ...it, commands: [...it.commands, ...chains.afterGuess(gap, address, into)] } : it,
  );
}

/** Gives the links on which variables are guessed. */
function fill(lowering: Lowering, gap: Gap): [Link, readonly Cell[]][] {
  const { graph } = lowering.context;
  const { operation, from, to, position } = gap;
  const accesses = operation.kind === "load" || operation.kind === "store";
  const root = accesses && lowering.pointsTo.of(operation.address).has("null") ? rootOf(operation.address) : undefined;
  const isNull = root
    ? compare(root.kind === "constant" ? "<" : "==", root, root.kind === "constant" ? NEAR_NULL : ZERO)
    : NEVER;
  from.out.length = 0;
  graph.link(from, graph.exit, isNull, [], position);
  return casesOf(lowering, gap).flatMap(({ when, commands, guessed = [], doubtful }): [Link, readonly Cell[]][] => {
    const condition = connect("and", [not(isNull), when]);
    graph.link(from, to, condition, commands, position);
    if (condition === NEVER) return [];
    const link = present(from.out.at(-1));
    link.exact = !doubtful;
    return guessed.length === 0 ? [] : [[link, guessed]];
  });
}

/** The variables that a branch depends on, or that the question can see. */
function relevantVariables({ variables }: Context, links: readonly Link[], pathsOnly: boolean): Set<Variable> {
  const visible = pathsOnly ? [] : variables.cells.filter(({ owner }) => owner !== "temporary");
  return withSources([...visible.map(({ variable }) => variable), ...links.flatMap(testedBy)], links);
}

function analyse(context: Context, links: readonly Link[], gaps: readonly Gap[]): PointsTo {
  const { memory, variables, statics } = context;
  const pointsTo = new PointsTo(memory);
  for (const [cell, value] of statics) if (!value && holdsAddress(cell.type)) memory.foreign.add(cell);
  const first = [...statics].flatMap(([cell, value]) => (value ? [assignment(cell, value)] : []));
  const assignments = [...first, ...links.flatMap(({ commands }) => commands)]
    .filter((command) => command.kind === "assign")
    .filter(({ variable }) => holdsAddress(present(variables.cells[indexOf(variable)]).type));
  const operations = gaps.map(({ operation }) => operation);
  // A pointer that exists before the run may point at any global.
  if (
    memory.forgesPointers ||
    [...memory.foreign].some(({ variable }) => variables.cells[indexOf(variable)]?.owner !== "temporary") ||
    memory.blocks.some(({ initial, type }) => initial === "anything" && type && containsPointer(type))
  ) {
    for (const cell of variables.cells)
      if (cell.owner === "file" && statics.has(cell)) pointsTo.escaped.add(memory.around(cell));
    for (const block of memory.blocks) if (block.owner === "file") pointsTo.escaped.add(block);
  }
  for (let count = -1; count !== pointsTo.escaped.size; ) {
    count = pointsTo.escaped.size;
    pointsTo.solve(assignments, operations);
    for (const address of memory.forgesPointers ? memory.exposed : [])
      pointsTo.confuse(blocksIn(pointsTo.of(address)).map(([block]) => block));
    pointsTo.confuse(confusedBlocks(accessesIn(gaps, pointsTo)));
  }
  return pointsTo;
}

function setFirstValues({ memory, variables, statics }: Context): void {
  for (const block of memory.blocks)
    for (const slot of block.initial === undefined ? [] : block.slots)
      statics.set(present(variables.cells[indexOf(slot.variable)]), firstContent(block, slot));
}

export function lowerMemory(context: Context, { freeGlobals, pathsOnly = false }: TranslationOptions): void {
  const { graph, memory, variables, statics } = context;
  if (freeGlobals) {
    for (const block of memory.blocks) if (block.owner === "file") block.initial = "anything";
    for (const cell of variables.cells) if (cell.owner === "file" && statics.has(cell)) statics.set(cell, undefined);
  }
  const places = reachable(memory.gaps.length > 0 ? [graph.start] : [], successors);
  const gaps = memory.gaps.filter(({ from }) => places.has(from));
  if (gaps.length > 0) {
    const cycles = stronglyConnected([...places], successors).filter((component) => component.length > 1);
    const loops = new Map(cycles.flatMap((cycle, index) => cycle.map((place): [Place, number] => [place, index])));
    const loopOf = ({ from }: Gap): number | undefined => loops.get(from);
    for (const gap of gaps)
      if (gap.operation.kind === "create" && gap.operation.block.kind === "heap" && loopOf(gap) !== undefined)
        gap.operation.block.summary = true;
    const links = (): Link[] => [...places].flatMap(({ out }) => out);
    const pointsTo = analyse(context, links(), gaps);
    for (const gap of gaps) checkCalls(pointsTo, gap);
    trackScalars(context, gaps, pointsTo);
    const tested = cycles.flat().flatMap(({ out }) => out.flatMap(testedBy));
    const deciding = withSources(tested, links());
    const isTested = ({ operation }: Gap): boolean =>
      operation.kind === "load" && deciding.has(operation.into.variable);
    const fields = followedFields(context, gaps, pointsTo, (gap) => isTested(gap) && loopOf(gap) !== undefined);
    const chains = new Chains(context, fields);
    // A chain multiplies paths enough without a cursor.
    const decides = (gap: Gap): boolean => isTested(gap) && !fields.some(({ loads }) => loads.has(gap));
    const recollections = recollectionsFor(context, gaps, pointsTo, { loopOf, decides, mayForesee: pathsOnly });
    for (const { address } of recollections) statics.set(address, ZERO);
    keepUpBetweenGaps(context, recollections, links());
    const guesses = new Map(gaps.flatMap((gap) => fill({ context, pointsTo, recollections, chains }, gap)));
    const relevant = relevantVariables(context, links(), pathsOnly);
    for (const [link, cells] of guesses) link.exact &&= !cells.some(({ variable }) => relevant.has(variable));
  }
  // Members of a union that starts anywhere are free of each other here, so the first state may be one that cannot occur.
  if (memory.blocks.some((block) => block.initial === "anything" && entangled(block).length > 0))
    for (const { out } of graph.places)
      for (const link of out) link.exact &&= !link.commands.some(({ kind }) => kind === "guard");
  setFirstValues(context);
  memory.sealed = true;
}
