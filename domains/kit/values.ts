/** The laws of a value domain. Each operation runs on an abstract value and on concrete numbers side by side. */
import fc, { type Arbitrary } from "fast-check";
import { distinctBy } from "../../src/collections.js";
import type { Cube, Relation } from "../../src/math/constraint.js";
import { Rational } from "../../src/math/rational.js";
import { type Variable, variableAt } from "../../src/math/variable.js";
import type { ValueDomain } from "../values.js";
import { covering, divergence, latticeLaws } from "./lattice.js";
import { changed, type Law, law, type Recipe, ready, type Sample, type Semantics, trimmed, uncovered } from "./law.js";
import { cubeRecipe, solves } from "./space.js";

type Numbers<V> = Sample<V, Rational>;

const [INTEGER, REAL] = [variableAt(0, "integer"), variableAt(0, "real")];
/** The last two lie beyond the integers that a double holds exactly. */
const NUMBERS: readonly Rational[] = [
  ...[0, 1, -1, 2, -2, 3, -3, 4, 5, 6, -7, 12].map((n) => Rational.of(n)),
  ...[Rational.of(1, 2n), Rational.of(-1, 2n), Rational.of(-3, 2n), Rational.of(2, 3n)],
  ...[Rational.of(2n ** 53n + 1n), Rational.of(-(2n ** 64n) - 3n)],
];
const CONDITIONS: readonly (readonly [Relation, bigint, (n: Rational) => boolean])[] = [
  ["==", 0n, (n) => n.isZero],
  [">=", 0n, (n) => n.sign >= 0],
  [">", 0n, (n) => n.sign > 0],
  ...[2n, 3n, 4n, 6n].map((m) => ["multiple", m, (n: Rational) => n.isInteger && n.numerator % m === 0n] as const),
];

const among = <T>(items: readonly T[]): Arbitrary<T> => fc.constantFrom(...items);

export function valueLaws<V>(values: ValueDomain<V>): Law[] {
  const isEmpty = (value: V): boolean => values.leq(value, values.bottom);
  const admits =
    (value: V) =>
    (n: Rational): boolean => {
      const allows = (variable: Variable): boolean =>
        solves(values.describe(value, variable), new Map([[variable, n]]));
      return !isEmpty(value) && allows(REAL) && (!n.isInteger || allows(INTEGER));
    };
  const valueText = (value: V): string => {
    const [integer, real] = [INTEGER, REAL].map((v): Cube => (isEmpty(value) ? [] : values.describe(value, v)));
    const texts = `${cubeRecipe(integer ?? []).text} for an integer i and ${cubeRecipe(real ?? []).text} for a real x`;
    return isEmpty(value) ? "no number" : texts;
  };

  // Only the lattice operations ever get bottom.
  const strictly = (operands: readonly Numbers<V>[], compute: () => V, members: readonly Rational[]): Numbers<V> =>
    operands.some(({ value }) => isEmpty(value))
      ? { value: values.bottom, members: [] }
      : { value: compute(), members: distinctBy(members, String) };
  const add = (a: Numbers<V>, b: Numbers<V>): Numbers<V> =>
    strictly(
      [a, b],
      () => values.add(a.value, b.value),
      a.members.flatMap((m) => b.members.map((n) => m.plus(n))),
    );
  const scale = (a: Numbers<V>, factor: Rational): Numbers<V> =>
    strictly(
      [a],
      () => values.scale(a.value, factor),
      a.members.map((n) => n.times(factor)),
    );
  const integers = (a: Numbers<V>): Numbers<V> =>
    strictly(
      [a],
      () => values.integers(a.value),
      a.members.filter((n) => n.isInteger),
    );

  const factor = among(NUMBERS.filter((n) => !n.isZero)).map((n) => ready(n));
  const constant = among(NUMBERS).map(
    (n): Recipe<Numbers<V>> => ({
      text: `constant(${n})`,
      make: () => ({ value: values.constant(n), members: [n] }),
    }),
  );
  const satisfying = among(CONDITIONS).map(
    ([relation, modulus, test]): Recipe<Numbers<V>> => ({
      text: `satisfying("${relation}", ${modulus}n)`,
      make: () => ({ value: values.satisfying(relation, modulus), members: NUMBERS.filter(test) }),
    }),
  );
  const top = fc.constant(ready<Numbers<V>>({ value: values.top, members: NUMBERS }, "top"));
  const basic = fc.oneof({ withCrossShrink: true }, constant, constant, satisfying, satisfying, top);
  const grown = (part: Arbitrary<Recipe<Numbers<V>>>): Arbitrary<Recipe<Numbers<V>>> =>
    fc
      .oneof(
        { withCrossShrink: true },
        { arbitrary: part, weight: 3 },
        fc
          .tuple(part, basic)
          .map(([a, b]) => ({ text: `add(${a.text}, ${b.text})`, make: () => add(a.make(), b.make()) })),
        fc
          .tuple(part, factor)
          .map(([a, n]) => ({ text: `scale(${a.text}, ${n.text})`, make: () => scale(a.make(), n.make()) })),
        fc.tuple(part, part).map(([a, b]) => ({
          text: `join(${a.text}, ${b.text})`,
          make: () => covering(values, "join", a.make(), b.make()),
        })),
      )
      .map((recipe) => trimmed(admits, recipe));
  const sound = (part: typeof basic): typeof basic => part.map((recipe) => trimmed(admits, recipe));
  // Most faults of arithmetic show on single numbers, which would be rare among the compound values.
  const compound = { arbitrary: grown(grown(sound(basic))), weight: 3 };
  const samples = fc.oneof({ withCrossShrink: true }, { arbitrary: sound(constant), weight: 2 }, compound);

  const semantics: Semantics<V, Rational> = { lattice: values, samples, admits, elementText: String, valueText };
  return [
    law("top holds every number", { a: top }, ({ a }) => uncovered(semantics, "a", a)),
    ...latticeLaws(semantics),
    law("constant covers its number", { a: constant }, ({ a }) => uncovered(semantics, "a", a)),
    law("satisfying covers the solutions", { a: satisfying }, ({ a }) => uncovered(semantics, "a", a)),
    law("add covers the sums", { a: samples, b: samples }, ({ a, b }) => uncovered(semantics, "add(a, b)", add(a, b))),
    law("scale covers the products", { a: samples, factor }, ({ a, factor }) =>
      uncovered(semantics, "scale(a, factor)", scale(a, factor)),
    ),
    law("integers keeps the integers", { a: samples }, ({ a }) => uncovered(semantics, "integers(a)", integers(a))),
    law("widening converges on x = factor * x + b from a", { a: samples, factor, b: samples }, ({ a, factor, b }) =>
      divergence(values, a.value, (value) => add(scale({ value, members: [] }, factor), b).value),
    ),
    law("operands stay as they are", { a: samples, b: samples, factor }, ({ a, b, factor }) =>
      changed(
        () => [a.value, b.value].map(valueText).join("; "),
        () => {
          for (const key of ["join", "meet", "widen", "leq"] as const) values[key](a.value, b.value);
          add(a, b);
          scale(a, factor);
          integers(a);
        },
      ),
    ),
  ];
}
