/**
 * A relation read as polynomials: each local that is a product is replaced by that product. The other locals, and
 * products too large to write out, stay as unknowns, which over-approximates.
 */
import { distinctBy } from "../collections.js";
import { type Constraint, equal } from "../math/constraint.js";
import { and, variablesOf } from "../math/formula.js";
import { dependencies, type Ideal } from "../math/ideal.js";
import { Linear, type Substitution } from "../math/linear.js";
import { Polynomial } from "../math/polynomial.js";
import { entails, solutionOf } from "../math/satisfy.js";
import type { Meter } from "../math/simplex.js";
import type { Supply, Variable } from "../math/variable.js";
import type { Operation } from "./nonlinear.js";
import { IDENTITY } from "./symbolic.js";
import { freshLocals, type Relation } from "./transition.js";

export const MAX_DEGREE = 24;
const MAX_TERMS = 20_000;

export const hasProducts = ({ operations }: Relation): boolean => operations.some(({ operator }) => operator === "*");

/** The substitution, unless its result could be too large to work with. */
export function composed(
  polynomial: Polynomial,
  values: ReadonlyMap<Variable, Polynomial>,
  meter?: Meter,
): Polynomial | undefined {
  let work = 0;
  for (const { factors } of polynomial.monomials) {
    const parts = factors.map((factor) => values.get(factor));
    work += parts.reduce((terms, part) => terms * Math.max(1, part?.monomials.length ?? 1), 1);
    if (work > MAX_TERMS || parts.reduce((sum, part) => sum + (part?.degree ?? 1), 0) > MAX_DEGREE) return undefined;
  }
  meter?.spend(1 + work);
  return polynomial.substitute(values);
}

/** The polynomial's degree must be at most 1. */
function asLinear({ monomials, constant }: Polynomial): Linear {
  return Linear.of(
    monomials.flatMap(({ factors, coefficient }) => factors.map((factor) => [factor, coefficient] as const)),
    constant,
  );
}

export class Expansion {
  /** What each product local stands for. */
  readonly products = new Map<Variable, Polynomial>();
  readonly update: ReadonlyMap<Variable, Polynomial>;

  constructor(
    readonly relation: Relation,
    private readonly meter?: Meter,
  ) {
    for (const { result, operator, left, right } of relation.operations) {
      const product =
        operator === "*" && composed(Polynomial.linear(left).times(Polynomial.linear(right)), this.products);
      if (product) this.products.set(result, product);
    }
    this.update = new Map([...relation.update].map(([variable, value]) => [variable, this.of(value)]));
  }

  of(form: Linear): Polynomial {
    this.meter?.spend(1 + form.terms.length);
    return Polynomial.linear(form).substitute(this.products);
  }

  /** The equalities that the guard states, as polynomials that are 0. */
  get equations(): Polynomial[] {
    return this.relation.guard.flatMap(({ form, relation }) => (relation === "==" ? [this.of(form)] : []));
  }

  /** Equations for the factors of products that the guard leaves a single value, whether or not it says so. */
  fixedFactors(): Polynomial[] {
    const guard = and(this.relation.guard);
    const point = this.products.size > 0 ? solutionOf(guard, this.meter) : undefined;
    if (!point) return [];
    const factors = new Set([...this.products.values()].flatMap(({ variables }) => variables));
    return [...point].flatMap(([variable, value]) => {
      const gap = Linear.variable(variable).shifted(value.negated());
      return factors.has(variable) && entails(guard, equal(gap), this.meter) ? [Polynomial.linear(gap)] : [];
    });
  }

  /** Linear equalities among the relation's variables and locals that hold wherever the ideal's equations do. */
  linearConsequences(ideal: Ideal): Constraint[] {
    return dependencies(this.rows(ideal, ideal.variables), this.meter).map((label) => equal(asLinear(label)));
  }

  /** A form over the variables and locals that equals the polynomial wherever the ideal's equations hold. */
  formFor(polynomial: Polynomial, ideal: Ideal): Linear | undefined {
    if (polynomial.degree <= 1) return asLinear(polynomial);
    const name = freshLocals(this.relation).fresh("real");
    const last = { value: ideal.reduce(polynomial), label: Polynomial.variable(name) };
    return dependencies([...this.rows(ideal, polynomial.variables), last], this.meter)
      .map(asLinear)
      .find((form) => form.mentions(name))
      ?.solvedFor(name);
  }

  private rows(ideal: Ideal, further: readonly Variable[]): { value: Polynomial; label: Polynomial }[] {
    const { guard, update, operations } = this.relation;
    const forms = [...update.values(), ...operations.flatMap(({ left, right }) => [left, right])];
    const mentioned = [...variablesOf(guard), ...forms.flatMap(({ variables }) => variables), ...this.products.keys()];
    const variables = distinctBy([...mentioned, ...further], (variable) => variable).sort((a, b) => a - b);
    return [Polynomial.ONE, ...variables.map(Polynomial.variable)].map((label) => ({
      value: ideal.reduce(label.substitute(this.products)),
      label,
    }));
  }
}

/** The way back: writes polynomials as linear forms, with a new local for each product. */
export class ProductLocals {
  readonly operations: Operation[];
  private readonly supply: Supply;

  constructor(relation: Relation = IDENTITY) {
    this.operations = [...relation.operations];
    this.supply = freshLocals(relation);
  }

  /** The polynomial's value once its variables are replaced by the forms. */
  formOf(polynomial: Polynomial, values: Substitution = new Map()): Linear {
    return Linear.sum(
      polynomial.monomials.map(({ factors, coefficient }) =>
        factors
          .map((factor) => values.get(factor) ?? Linear.variable(factor))
          .reduce((left, right) => this.product(left, right), Linear.ONE)
          .times(coefficient),
      ),
    );
  }

  private product(left: Linear, right: Linear): Linear {
    if (left.isConstant) return right.times(left.constant);
    const same = this.operations.find((o) => o.operator === "*" && o.left.equals(left) && o.right.equals(right));
    if (same) return Linear.variable(same.result);
    const result = this.supply.fresh(left.isIntegral && right.isIntegral ? "integer" : "real");
    this.operations.push({ result, operator: "*", left, right });
    return Linear.variable(result);
  }
}
