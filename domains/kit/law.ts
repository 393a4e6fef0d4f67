/**
 * Laws as random tests (Midtgaard and Møller, "QuickChecking Static Analysis Properties", 2015). A value is drawn as a
 * recipe, so a failure shrinks to a short recipe that can be printed and followed by hand.
 */
import fc, { type Arbitrary } from "fast-check";
import { range } from "../../src/collections.js";
import type { BoundedLattice } from "../../src/engine/lattice.js";

/** What is wrong, or `undefined` if nothing is. */
export type Complaint = string | undefined;

/** One try of a law. */
export interface Trial {
  readonly given: readonly string[];
  run(): Complaint;
}

export interface Law {
  readonly title: string;
  readonly trials: Arbitrary<Trial>;
}

export interface Recipe<T> {
  readonly text: string;
  make(): T;
}

export const ready = <T>(value: T, text: string = String(value)): Recipe<T> => ({ text, make: () => value });

/** The keys of the operands are the names by which complaints call them. */
export function law<T extends Record<string, unknown>>(
  title: string,
  operands: { readonly [K in keyof T]: Arbitrary<Recipe<T[K]>> },
  complaint: (operands: T) => Complaint,
): Law {
  const recipes = fc
    .record(operands as Record<string, Arbitrary<Recipe<unknown>>>)
    .map(Object.entries<Recipe<unknown>>);
  const trials = recipes.map((named) => ({
    given: named.map(([name, { text }]) => `${name} = ${text}`),
    run: () => complaint(Object.fromEntries(named.map(([name, recipe]) => [name, recipe.make()])) as T),
  }));
  return { title, trials };
}

function outcomeOf(trial: Trial): Complaint {
  try {
    return trial.run();
  } catch (error) {
    return error instanceof Error ? error.message : String(error);
  }
}

function shrunkFailure({ trials }: Law, runs: number, seed: number): string[] | undefined {
  const complaints = new Map<Trial, string>();
  const passes = (trial: Trial): boolean => {
    const complaint = outcomeOf(trial);
    if (complaint !== undefined) complaints.set(trial, complaint);
    return complaint === undefined;
  };
  const trial = fc.check(fc.property(trials, passes), { numRuns: runs, seed }).counterexample?.[0];
  return trial && [...trial.given, complaints.get(trial) ?? ""];
}

/** Shrinking keeps a recipe's shape, so a broken law is tried again from other seeds. */
const RETRIES = 8;

/** The operands of the smallest failure that was found, then what went wrong. */
export function counterexampleTo(broken: Law, runs: number, seed: number): string[] | undefined {
  const first = shrunkFailure(broken, runs, seed);
  if (!first) return undefined;
  const size = (lines: readonly string[]): number => lines.slice(0, -1).join().length;
  return range(RETRIES)
    .map((retry) => shrunkFailure(broken, runs, seed + 1 + retry) ?? first)
    .reduce((best, next) => (size(next) < size(best) ? next : best), first);
}

/** An abstract value, with elements that it must hold by the way it was made. */
export interface Sample<T, E> {
  readonly value: T;
  readonly members: readonly E[];
}

/** How the values of a domain relate to concrete elements: numbers, or states. */
export interface Semantics<T, E> {
  readonly lattice: BoundedLattice<T>;
  readonly samples: Arbitrary<Recipe<Sample<T, E>>>;
  /** False only for an element that the value rules out. */
  admits(value: T): (element: E) => boolean;
  elementText(element: E): string;
  valueText(value: T): string;
}

export function uncovered<T, E>(semantics: Semantics<T, E>, name: string, { value, members }: Sample<T, E>): Complaint {
  const admits = semantics.admits(value);
  const lost = members.find((member) => !admits(member));
  if (lost === undefined) return undefined;
  return `${name} must hold ${semantics.elementText(lost)}, but it describes ${semantics.valueText(value)}`;
}

/** Drops the members that an earlier operation has lost, so that each law blames its own operation alone. */
export function trimmed<T, E>(admits: Semantics<T, E>["admits"], recipe: Recipe<Sample<T, E>>): Recipe<Sample<T, E>> {
  return {
    text: recipe.text,
    make() {
      const { value, members } = recipe.make();
      return { value, members: members.filter(admits(value)) };
    },
  };
}

/** Complains if using the operands changes what they look like. */
export function changed(look: () => string, use: () => void): Complaint {
  const before = look();
  use();
  return look() === before ? undefined : `the operands were ${before}, and are now ${look()}`;
}
