/** The view model at a point, in exact arithmetic. A point has one value for each axis. */
import { present } from "../../src/collections.js";
import { Rational } from "../../src/math/rational.js";
import type { ConstraintData, FormData, Leaf, RankData, Space, Tree } from "./model.js";

export type Coordinates = readonly Rational[];

export const numberOf = (text: string): Rational => present(Rational.parse(text));

const formAt = ({ terms, constant }: FormData, point: Coordinates): Rational =>
  terms.reduce((sum, [axis, factor]) => sum.plus(numberOf(factor).times(present(point[axis]))), numberOf(constant));

function isMet({ form, relation, modulus }: ConstraintData, point: Coordinates): boolean {
  const value = formAt(form, point);
  if (relation === "multiple") return value.isInteger && value.numerator % BigInt(modulus) === 0n;
  return relation === ">=" ? value.sign >= 0 : value.sign === (relation === ">" ? 1 : 0);
}

export const leafAt = ({ cases, otherwise }: Space, point: Coordinates): Leaf =>
  cases.find(({ when }) => when.every((constraint) => isMet(constraint, point))) ?? { outcome: otherwise };

/** From the root to the point's leaf. */
export const pathTo = (tree: Tree, point: Coordinates): Tree[] =>
  "test" in tree ? [tree, ...pathTo(isMet(tree.test, point) ? tree.yes : tree.no, point)] : [tree];

/** Most significant first. */
export function rankAt({ components, monomials }: RankData, point: Coordinates): Rational[] {
  const values = components.map((form) => formAt(form, point));
  if (!monomials) return values;
  const products = monomials.map(({ factors, coefficient }) =>
    factors.reduce((product, index) => product.times(present(values[index]).max(Rational.ZERO)), numberOf(coefficient)),
  );
  return [Rational.of(products.reduce((sum, product) => sum.plus(product), Rational.ZERO).floor())];
}
