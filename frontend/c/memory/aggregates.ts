/** Declarations of arrays and structs, and their initialisers (C11 §6.7.9). */
import type { Expression } from "../../../src/program/expression.js";
import { constant, integer } from "../../terms.js";
import type { Context } from "../context.js";
import { describedType } from "../declarators.js";
import { constantOf, evaluate, typeOf } from "../expressions.js";
import { Scope } from "../scope.js";
import type { Syntax } from "../syntax.js";
import { type Field, INT, type Type } from "../types.js";
import { convert, intValue, requireExact, type Value } from "../values.js";
import type { Owner } from "../variables.js";
import { constantIn, extentOf, fieldNamed, isAggregate, larger, partOf, sizeIfKnown } from "./layout.js";
import { type Block, defer, type Extent } from "./memory.js";
import { createInFrame, type Reference, write } from "./objects.js";
import { displaced } from "./pointers.js";
import { charactersOf, isString } from "./strings.js";

/** What one part of the object is given: an expression, or a character of a string. */
interface Entry extends Extent {
  readonly source: Syntax;
  readonly character?: bigint;
}

/** An aggregate that is being filled, and the number of its next part. */
interface Level extends Extent {
  index: bigint;
}

function partAt({ type, offset, index }: Level): Field | undefined {
  const part = partOf(type, index);
  return part && { ...part, offset: offset + part.offset };
}

function advance(level: Level): void {
  const { type } = level;
  level.index = type.kind === "record" && type.layout?.union ? BigInt(type.layout.fields.length) : level.index + 1n;
}

/** The levels that lead to the part that designators such as `.a[2]` name. */
function designate(context: Context, whole: Extent, designators: readonly Syntax[]): Level[] {
  const levels: Level[] = [];
  let current = whole;
  const enter = (index: bigint, at: Syntax): Field => {
    const level = { ...current, index };
    levels.push(level);
    const part = partAt(level) ?? at.refuse("the object has no such part");
    current = part;
    return part;
  };
  for (const designator of designators) {
    const [inner = designator] = designator.children;
    if (designator.kind === "subscript_designator") enter(constantOf(context, inner, INT).numerator, designator);
    else
      for (let name: string | undefined; name === undefined; ) {
        const fields = (current.type.kind === "record" && current.type.layout?.fields) || [];
        const index = fields.findIndex((it) => (it.name ? it.name === inner.text : fieldNamed(it.type, inner.text)));
        name = enter(BigInt(index), designator).name;
      }
  }
  return levels;
}

const takesString = (type: Type, source: Syntax): boolean =>
  type.kind === "array" && type.element.kind === "integer" && isString(source);

/** Whether one initialiser is for the whole part. If not, the braces around the part were left out. */
function fills(context: Context, { type }: Extent, source: Syntax): boolean {
  if (!isAggregate(type) || source.kind === "initializer_list" || takesString(type, source)) return true;
  return type.kind === "record" && source.kind !== "number_literal" && typeOf(context, source) === type;
}

function entriesOf(context: Context, whole: Extent, source: Syntax): Entry[] {
  const { type, offset } = whole;
  if (type.kind === "array" && takesString(type, source))
    return (charactersOf(source) ?? source.refuse("wide strings are not supported"))
      .slice(0, Number(constantIn(type.length) ?? Number.POSITIVE_INFINITY))
      .map((character, index) => ({ type: type.element, offset: offset + BigInt(index), source, character }));
  if (source.kind !== "initializer_list") return [{ type, offset, source }];
  const [first] = source.children;
  if (!isAggregate(type) || (first && takesString(type, first))) return first ? entriesOf(context, whole, first) : [];
  let [entries, furthest]: [Entry[], bigint] = [[], -1n];
  for (const { part, value } of itemsOf(context, whole, source)) {
    // A part that is named again starts again from zero.
    const end = part.offset + (extentOf(part.type) ?? 0n);
    if (part.offset <= furthest && isAggregate(part.type))
      entries = entries.filter((entry) => entry.offset < part.offset || entry.offset >= end);
    furthest = larger(furthest, end - 1n);
    for (const entry of entriesOf(context, part, value)) entries.push(entry);
  }
  return entries;
}

/** The part that each item of a list in braces is for. */
function itemsOf(context: Context, whole: Extent, list: Syntax): { part: Extent; value: Syntax }[] {
  let levels: Level[] = [{ ...whole, index: 0n }];
  return list.children.map((item) => {
    const value = item.kind === "initializer_pair" ? item.field("value") : item;
    if (value !== item) levels = designate(context, whole, item.fields("designator"));
    for (;;) {
      const level = levels.at(-1) ?? item.refuse("there are too many initialisers");
      const part = partAt(level);
      if (part && fills(context, part, value)) {
        advance(level);
        return { part, value };
      }
      if (part) levels.push({ ...part, index: 0n });
      else {
        levels.pop();
        for (const outer of levels.slice(-1)) advance(outer);
      }
    }
  });
}

/** `int a[] = {1, 2}` takes its length from its initialiser. */
function completed(context: Context, { type, initializer }: Aggregate, entries: readonly Entry[]): Type {
  if (type.kind !== "array" || type.length || !initializer) return type;
  // An item `{}` has no entries, but takes its place.
  const empties = initializer.descendants("initializer_list").some(({ children }) => children.length === 0);
  const parts = empties ? itemsOf(context, { type, offset: 0n }, initializer).map(({ part }) => part) : entries;
  if (parts.length === 0) return { ...type, length: integer(0n) };
  const last = parts.map(({ offset }) => offset).reduce(larger);
  return { ...type, length: integer(last / (extentOf(type.element) || 1n) + 1n) };
}

interface Aggregate {
  readonly name: Syntax;
  readonly type: Type;
  readonly initializer?: Syntax;
}

/** The name is in scope in its own initialiser. */
function declare(context: Context, aggregate: Aggregate, block: Block, address: Expression): Entry[] {
  const { name, type, initializer } = aggregate;
  if (type.kind === "record" && !type.layout && initializer) name.refuse(`'${type.name}' is not defined`);
  context.scope.set(name.text, { kind: "object", address, type });
  const entries = initializer ? entriesOf(context, { type, offset: 0n }, initializer) : [];
  block.type = completed(context, aggregate, entries);
  block.size = extentOf(block.type);
  context.scope.set(name.text, { kind: "object", address, type: block.type });
  return entries;
}

export function declareLocalAggregate(context: Context, aggregate: Aggregate, owner: Owner): void {
  const { name, initializer } = aggregate;
  const block = context.memory.declaredBy(name, { kind: "aggregate", name: name.text, owner });
  const start = createInFrame(context, block, initializer !== undefined, sizeIfKnown(aggregate.type));
  context.scope.declare(name, { kind: "object", address: start, type: aggregate.type });
  for (const { type, offset, source, character } of declare(context, aggregate, block, start)) {
    const address = displaced(start, integer(offset));
    const value: Value = character === undefined ? evaluate(context, source) : intValue(character);
    if (isAggregate(type)) write(context, { type, address }, value, source);
    else defer(context, { kind: "store", address, type, value: convert(context, value, type, source).expression });
  }
}

/** `(struct p) {1, 2}` is a variable without a name. */
export function compoundLiteral(context: Context, node: Syntax): Reference {
  const literal = { name: node, type: describedType(context, node.field("type")), initializer: node.field("value") };
  requireExact(literal.type, node);
  const inner = { ...context, scope: new Scope(context.scope) };
  if (context.callers.length === 0) declareStaticAggregate(inner, literal, "temporary", false);
  else declareLocalAggregate(inner, literal, "temporary");
  const binding = inner.scope.own(node.text);
  return binding?.kind === "object" ? binding : node.refuse("this literal is not supported");
}

/** A global may be declared several times. One that is only ever `extern` starts anywhere. */
export function declareStaticAggregate(context: Context, aggregate: Aggregate, owner: Owner, external: boolean): void {
  const { name, type, initializer } = aggregate;
  const found = owner === "file" ? context.scope.find(name.text) : undefined;
  const earlier = found?.kind === "object" ? context.memory.blockAt(constantIn(found.address) ?? 0n) : undefined;
  if (earlier && !initializer && (external || earlier.initial !== "anything")) return;
  const block = earlier ?? context.memory.declaredBy(name, { kind: "aggregate", name: name.text, owner });
  const address = integer(block.base);
  // Until the initialiser is read, or if it is refused, nothing is known of the contents.
  block.initial ??= "anything";
  if (!earlier) context.scope.declare(name, { kind: "object", address, type });
  const entries = declare(context, aggregate, block, address).map((entry) => {
    const { source, character } = entry;
    const value = character === undefined ? constant(constantOf(context, source, entry.type)) : undefined;
    return { ...entry, value: value ?? convert(context, intValue(character ?? 0n), entry.type, source).expression };
  });
  block.initial = external && !initializer ? "anything" : entries;
}
