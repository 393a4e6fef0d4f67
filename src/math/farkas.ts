/**
 * Finds affine functions that are non-negative on given polyhedra. By the affine form of Farkas' lemma, a form is
 * non-negative on a non-empty polyhedron exactly when it is a non-negative combination of its constraints, which is
 * linear in the form's unknown coefficients. Integer variables are read as rational: sound, but not complete.
 */
import { remember } from "../collections.js";
import { atLeast, atMost, type Constraint, type Cube, equal } from "./constraint.js";
import { substituteCube, tidy } from "./cube.js";
import { Linear, type Scalar, type Substitution } from "./linear.js";
import { Rational } from "./rational.js";
import { type Meter, Simplex } from "./simplex.js";
import { type Point, Supply, type Variable } from "./variable.js";

/** An affine form over program variables whose coefficients are affine in the unknowns of a `FarkasProblem`. */
export class Template {
  constructor(
    readonly coefficients: ReadonlyMap<Variable, Linear>,
    readonly constant: Linear,
  ) {}

  /** `factor · form`, where the factor may be an unknown. */
  static of(form: Linear, factor: Linear = Linear.ONE): Template {
    const coefficients = form.terms.map((term) => [term.variable, factor.times(term.coefficient)] as const);
    return new Template(new Map(coefficients), factor.times(form.constant));
  }

  plus(other: Template, factor: Rational = Rational.ONE): Template {
    const coefficients = new Map(this.coefficients);
    for (const [variable, coefficient] of other.coefficients) {
      coefficients.set(variable, (coefficients.get(variable) ?? Linear.ZERO).plus(coefficient, factor));
    }
    return new Template(coefficients, this.constant.plus(other.constant, factor));
  }

  minus(other: Template): Template {
    return this.plus(other, Rational.MINUS_ONE);
  }

  /** Adds a number, or a form over the unknowns. */
  shifted(amount: Linear | Scalar): Template {
    return new Template(
      this.coefficients,
      amount instanceof Linear ? this.constant.plus(amount) : this.constant.shifted(amount),
    );
  }

  substitute(substitution: Substitution): Template {
    let result = new Template(new Map([...this.coefficients].filter(([v]) => !substitution.has(v))), this.constant);
    for (const [variable, coefficient] of this.coefficients) {
      const replacement = substitution.get(variable);
      if (replacement) result = result.plus(Template.of(replacement, coefficient));
    }
    return result;
  }

  /** The value in a state, as a form over the unknowns. */
  at(state: Point): Linear {
    return [...this.coefficients].reduce(
      (sum, [variable, slope]) => sum.plus(slope, state.get(variable) ?? Rational.ZERO),
      this.constant,
    );
  }

  /** The form that a solution makes of this template. */
  instance(solution: Point): Linear {
    const terms = [...this.coefficients].map(
      ([variable, coefficient]) => [variable, coefficient.evaluate(solution)] as const,
    );
    return Linear.of(terms, this.constant.evaluate(solution));
  }
}

export class FarkasProblem {
  private readonly supply = new Supply();
  private readonly constraints: Constraint[] = [];

  constructor(private readonly meter?: Meter) {}

  unknown(): Linear {
    return Linear.variable(this.supply.fresh("real"));
  }

  nonNegativeUnknown(): Linear {
    const unknown = this.unknown();
    this.require(atLeast(unknown));
    return unknown;
  }

  /** Any affine form over these variables. */
  template(variables: Iterable<Variable>): Template {
    return new Template(new Map([...variables].map((variable) => [variable, this.unknown()])), this.unknown());
  }

  /** Constrains the unknowns directly. */
  require(constraint: Constraint): void {
    this.constraints.push(constraint);
  }

  /** Requires `template >= 0` on the closure of the premise. Leave empty premises out: they would over-constrain. */
  requireNonNegative(premise: Cube, template: Template): void {
    const equality = premise.find(({ relation }) => relation === "==");
    const solved = equality?.form.terms.at(-1)?.variable;
    if (equality && solved !== undefined) {
      const substitution = new Map([[solved, equality.form.solvedFor(solved)]]);
      this.requireNonNegative(tidy(substituteCube(premise, substitution)), template.substitute(substitution));
      return;
    }
    const remainders = new Map([...template.coefficients].map(([variable, form]) => [variable, [form]]));
    let slack = template.constant;
    for (const { form } of connectedTo(premise, template.coefficients.keys())) {
      const multiplier = this.nonNegativeUnknown();
      for (const term of form.terms)
        remember(remainders, term.variable, () => []).push(multiplier.times(term.coefficient.negated()));
      slack = slack.plus(multiplier, form.constant.negated());
    }
    for (const parts of remainders.values()) this.require(equal(Linear.sum(parts)));
    this.require(atLeast(slack));
  }

  /** A form over the unknowns that, once minimised, is the sum of the absolute values of the given ones. */
  size(forms: Iterable<Linear>): Linear {
    const bounds = [...forms].map((form) => {
      const bound = this.unknown();
      this.constraints.push(atLeast(bound, form), atLeast(bound, form.negated()));
      return bound;
    });
    return Linear.sum(bounds);
  }

  /**
   * A solution that minimises the objectives in order of priority. An unbounded objective is passed over. `tieBreakers`
   * gives further ones, and is called only if there is a solution, which spares the search the unknowns that they add.
   */
  solve(objectives: readonly Linear[] = [], tieBreakers?: () => readonly Linear[]): Point | undefined {
    const simplex = Simplex.feasible(this.constraints, this.meter);
    if (!simplex) return undefined;
    const minimise = (objective: Linear): void => {
      const least = simplex.minimize(objective);
      if (least) simplex.add(atMost(objective, Linear.constant(least)));
    };
    objectives.forEach(minimise);
    const known = this.constraints.length;
    const further = tieBreakers?.() ?? [];
    for (const constraint of this.constraints.slice(known)) simplex.add(constraint);
    if (simplex.check() !== undefined) return undefined;
    further.forEach(minimise);
    return simplex.point();
  }
}

/** The convex constraints that a chain of shared variables links to the given ones. No other can matter. */
function connectedTo(premise: Cube, variables: Iterable<Variable>): Set<Constraint> {
  const linked = new Set(variables);
  const found = new Set<Constraint>();
  for (const variable of linked) {
    for (const constraint of premise) {
      if (!constraint.isConvex || found.has(constraint) || !constraint.form.mentions(variable)) continue;
      found.add(constraint);
      for (const term of constraint.form.terms) linked.add(term.variable);
    }
  }
  return found;
}
