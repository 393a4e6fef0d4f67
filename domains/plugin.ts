/**
 * A user's domain, recognised by its operations and wrapped. Nothing here makes it sound: the checker stands behind it.
 * The wrapper keeps it from changing what the checker reads, and blames it by name when it throws or returns nonsense.
 */
import { Exhausted } from "../src/engine/budget.js";
import type { NumericDomain } from "../src/engine/lattice.js";
import { Constraint } from "../src/math/constraint.js";
import { CONTRACTS, type Contract, type Kind, type Result } from "./contracts.js";
import type { Ranked, RankingLeaf, Site } from "./ranking/leaf.js";
import * as toolkit from "./toolkit.js";
import { lift, type ValueDomain } from "./values.js";

export type Toolkit = typeof toolkit;

/** An extension, or a function that makes one from the toolkit. */
export type Provided<T> = T | ((toolkit: Toolkit) => T);
export type Extension = Provided<ValueDomain<unknown> | NumericDomain<unknown> | RankingLeaf<unknown>>;

export type Plugin =
  | { readonly kind: "value domain"; readonly values: ValueDomain<unknown>; readonly domain: NumericDomain<unknown> }
  | { readonly kind: "relational domain"; readonly domain: NumericDomain<unknown> }
  | { readonly kind: "ranking leaf"; readonly leaves: RankingLeaf<unknown> };

/** A fault of a plug-in. The message names it. */
export class PluginError extends Error {
  override readonly name: string = "PluginError";
}

type Members = Record<string, unknown>;
type Operation = (...operands: unknown[]) => unknown;

const KINDS = Object.keys(CONTRACTS) as readonly Kind[];

function blaming<T>(culprit: string, task: () => T): T {
  try {
    return task();
  } catch (error) {
    if (error instanceof Exhausted) throw error;
    const place = error instanceof Error ? /^\s+(at .*)$/m.exec(error.stack ?? "")?.[1] : undefined;
    throw new PluginError(`${culprit} threw ${String(error)}${place ? `, ${place}` : ""}`, { cause: error });
  }
}

function frozen<T>(data: T): T {
  if (!Object.isFrozen(data)) Object.values(Object.freeze(data as object)).forEach(frozen);
  return data;
}

/** The checker reads the same constraints, so a plug-in gets them frozen, in collections of its own. */
function lent(operand: unknown): unknown {
  if (operand instanceof Map) return new Map([...operand].map(([variable, form]) => [variable, frozen(form)]));
  return Array.isArray(operand) ? operand.map(frozen) : frozen(operand);
}

const lentCube = <T extends { readonly cube: unknown }>(holder: T): T => ({ ...holder, cube: lent(holder.cube) });
const secondLent: (operands: unknown[]) => unknown[] = ([own, ours, ...rest]) => [own, lent(ours), ...rest];

/** The operations that take more than the plug-in's own values. */
const LOANS: Readonly<Record<string, (operands: unknown[]) => unknown[]>> = {
  constant: (operands) => operands.map(lent),
  expresses: (operands) => operands.map(lent),
  of: (operands) => operands.map(lent),
  scale: secondLent,
  assume: secondLent,
  assign: secondLent,
  forget: secondLent,
  step: secondLent,
  extrapolate: secondLent,
  cover: ([site, parts]) => [
    { ...lentCube(site as Site), variables: lent((site as Site).variables) },
    (parts as Ranked<unknown>[]).map(lentCube),
  ],
};

function guarded(members: Members, key: string, expected: Result, origin: string): Operation {
  const [operation, loan] = [members[key] as Operation, LOANS[key]];
  return (...operands) => {
    const result = blaming(`${origin}: ${key}`, () => operation.apply(members, loan?.(operands) ?? operands));
    if (expected.accepts(result)) return result;
    const isForeign = [result]
      .flat(2)
      .some((item) => Object(item).kind === "constraint" && !(item instanceof Constraint));
    const hint = isForeign
      ? "; its constraints come from another copy of wellfounded, so take the toolkit instead"
      : "";
    const given = result === undefined ? ", not undefined" : "";
    throw new PluginError(`${origin}: ${key} must return ${expected.description}${given}${hint}`);
  };
}

function missingFrom(members: Members, contract: Contract): string[] {
  return Object.entries(contract)
    .filter(([key, role]) => (role === "constant" ? members[key] === undefined : typeof members[key] !== "function"))
    .map(([key]) => key);
}

/** The kind of which the members have the most. Throws unless they have all of it. */
function kindOf(members: Members, origin: string): Kind {
  const missing = (kind: Kind): string[] => missingFrom(members, CONTRACTS[kind]);
  const found = (kind: Kind): number => Object.keys(CONTRACTS[kind]).length - missing(kind).length;
  const complete = KINDS.find((kind) => missing(kind).length === 0);
  if (complete) return complete;
  const most = Math.max(...KINDS.map(found));
  if (most === 0)
    throw new PluginError(`${origin}: expected a ${KINDS.join(", a ")}, or a function that returns one of these`);
  const lacks = KINDS.filter((kind) => found(kind) === most).map((k) => `as a ${k} it lacks ${missing(k).join(", ")}`);
  throw new PluginError(`${origin}: ${lacks.join("; ")}`);
}

/** Throws `PluginError`, now or from an operation. Messages call the plug-in `origin`, or else by its name. */
export function pluginFrom(provided: unknown, origin?: string): Plugin {
  const made = (): unknown => (typeof provided === "function" ? provided(toolkit) : provided);
  const members: Members = Object(blaming(`${origin ?? "the plug-in"}: its factory`, made));
  const name = typeof members.name === "string" ? members.name : (origin ?? "the plug-in");
  const kind = kindOf(members, origin ?? name);
  const contract: Contract = CONTRACTS[kind];
  const entries = Object.entries(contract).map(([key, role]) => [
    key,
    role === "constant" ? members[key] : guarded(members, key, role, origin ?? name),
  ]);
  const wrapped = { name, ...Object.fromEntries(entries) };
  if (kind === "ranking leaf") return { kind, leaves: wrapped };
  if (kind === "value domain") return { kind, values: wrapped, domain: lift(wrapped) };
  return { kind, domain: { ...wrapped, forProgram: fitting(members, origin ?? name) } };
}

function fitting(members: Members, origin: string): NumericDomain<unknown>["forProgram"] {
  const { forProgram } = members;
  if (typeof forProgram !== "function") return undefined;
  return (program) => {
    const plugin = pluginFrom(
      blaming(`${origin}: forProgram`, () => forProgram.call(members, frozen(program))),
      origin,
    );
    if (plugin.kind !== "relational domain")
      throw new PluginError(`${origin}: forProgram must return a relational domain`);
    return plugin.domain;
  };
}
