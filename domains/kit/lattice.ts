/** The laws that value domains and relational domains share. */
import type { Lattice } from "../../src/engine/lattice.js";
import { type Complaint, type Law, law, type Sample, type Semantics, uncovered } from "./law.js";

const MAX_ROUNDS = 60;

export function covering<T, E>(
  lattice: Lattice<T>,
  key: "join" | "widen",
  a: Sample<T, E>,
  b: Sample<T, E>,
): Sample<T, E> {
  return { value: lattice[key](a.value, b.value), members: [...a.members, ...b.members] };
}

/** Complains unless widening finds an invariant of a loop with this body. */
export function divergence<T>(lattice: Lattice<T>, start: T, body: (value: T) => T): Complaint {
  let current = start;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const computed = lattice.join(start, body(current));
    if (lattice.leq(computed, current)) return undefined;
    current = lattice.widen(current, lattice.join(current, computed));
  }
  return `the loop is not stable after ${MAX_ROUNDS} rounds of widening`;
}

function disorder<T, E>({ lattice }: Semantics<T, E>, a: T, b: T): Complaint {
  const { bottom, top } = lattice;
  const [joined, met, widened] = [lattice.join(a, b), lattice.meet(a, b), lattice.widen(a, b)];
  const inclusions: Record<string, readonly [T, T]> = {
    "a, a": [a, a],
    "bottom, a": [bottom, a],
    "a, top": [a, top],
    "a, join(a, b)": [a, joined],
    "b, join(a, b)": [b, joined],
    "a, widen(a, b)": [a, widened],
    "b, widen(a, b)": [b, widened],
    "meet(a, b), a": [met, a],
    "meet(a, b), b": [met, b],
    "join(a, bottom), a": [lattice.join(a, bottom), a],
    "join(bottom, a), a": [lattice.join(bottom, a), a],
    "a, join(bottom, a)": [a, lattice.join(bottom, a)],
    "a, meet(a, top)": [a, lattice.meet(a, top)],
    "join(a, b), join(b, a)": [joined, lattice.join(b, a)],
  };
  const broken = Object.entries(inclusions).find(([, [lower, upper]]) => !lattice.leq(lower, upper));
  return broken && `leq(${broken[0]}) must be true`;
}

export function latticeLaws<T, E>(semantics: Semantics<T, E>): Law[] {
  const { lattice, samples, elementText } = semantics;
  const pair = { a: samples, b: samples };
  return [
    law("the lattice laws hold", pair, ({ a, b }) => disorder(semantics, a.value, b.value)),
    law("leq implies inclusion", pair, ({ a, b }) =>
      lattice.leq(a.value, b.value) ? uncovered(semantics, "leq(a, b), so b", { ...b, members: a.members }) : undefined,
    ),
    ...(["join", "widen"] as const).map((key) =>
      law(`${key} covers both operands`, pair, ({ a, b }) =>
        uncovered(semantics, `${key}(a, b)`, covering(lattice, key, a, b)),
      ),
    ),
    law("meet covers what the operands share", pair, ({ a, b }) => {
      const inSecond = new Set(b.members.map(elementText));
      const members = a.members.filter((member) => inSecond.has(elementText(member)));
      return uncovered(semantics, "meet(a, b)", { value: lattice.meet(a.value, b.value), members });
    }),
  ];
}
