/**
 * Feasibility of a cube whose variables respect their sorts. Equalities are solved first, as in Pugh's Omega test
 * (1991). A polyhedron that is wide in every direction yields a point by rounding (Bromberger and Weidenbach, "Fast
 * Cube Tests for LIA Constraint Solving", 2016); any other is cut along its narrowest direction.
 */
import { distinctBy, present } from "../collections.js";
import { atLeast, atMost, Constraint, type Cube, equal } from "./constraint.js";
import { variablesOf } from "./formula.js";
import { Linear } from "./linear.js";
import { Rational } from "./rational.js";
import { type Meter, Simplex } from "./simplex.js";
import { isInteger, type Point, Supply, type Variable } from "./variable.js";

/** A solution, or that there is none, or that the search gave up. */
export type Outcome = Point | "unsatisfiable" | "undecided";

const MAX_CUTS = 120;
const HALF = Rational.of(1n, 2n);

export function fractionalVariable(point: Point): Variable | undefined {
  for (const [variable, value] of point) if (isInteger(variable) && !value.isInteger) return variable;
  return undefined;
}

/** A congruence as an equality with a fresh quotient; any other constraint as it is. */
function withoutModulus(constraint: Constraint, supply: Supply): Constraint {
  if (constraint.isConvex) return constraint;
  return equal(constraint.form, Linear.variable(supply.fresh("integer")).times(constraint.modulus));
}

export function solveCube(cube: Cube, meter?: Meter): Outcome {
  const supply = Supply.above(variablesOf(cube));
  let cutsLeft = MAX_CUTS;

  function search(constraints: Cube): Outcome {
    if (constraints.includes(Constraint.FALSE)) return "unsatisfiable";
    const equality = constraints.find((constraint) => constraint.relation === "==");
    if (equality) return searchOn(equality.form, constraints);
    const simplex = Simplex.feasible(constraints, meter);
    if (!simplex) return "unsatisfiable";
    const relaxed = simplex.point();
    const fractional = fractionalVariable(relaxed);
    if (fractional === undefined) return relaxed;
    const rounded = roundedPoint(constraints, meter);
    if (rounded) return rounded;
    if (cutsLeft-- <= 0) return "undecided";
    const form = narrowestForm(constraints, simplex) ?? Linear.variable(fractional);
    const offset = form.shifted(-form.evaluate(relaxed).plus(HALF).floor());
    let outcome: Outcome = "unsatisfiable";
    for (const side of [equal(offset), atLeast(offset.shifted(-1)), atMost(offset.shifted(1))]) {
      const result = search([...constraints, side]);
      if (typeof result !== "string") return result;
      if (result === "undecided") outcome = result;
    }
    return outcome;
  }

  /** Solves `form == 0` for one variable, or takes one step of Euclid's algorithm toward that. */
  function searchOn(form: Linear, constraints: Cube): Outcome {
    meter?.spend(constraints.length);
    const smallest = [...form.terms].sort((a, b) => a.coefficient.abs().compare(b.coefficient.abs()))[0];
    const { variable, coefficient } = form.terms.find((term) => !isInteger(term.variable)) ?? present(smallest);
    let value = form.solvedFor(variable);
    if (isInteger(variable) && !coefficient.abs().equals(Rational.ONE)) {
      const whole = value.terms.map((term) => [term.variable, term.coefficient.plus(HALF).floor()] as const);
      value = Linear.of([...whole, [supply.fresh("integer"), 1]]);
    }
    const substitution = new Map([[variable, value]]);
    const result = search(constraints.map((constraint) => constraint.substitute(substitution)));
    return typeof result === "string" ? result : new Map(result).set(variable, value.evaluate(result));
  }

  return search(cube.map((constraint) => withoutModulus(constraint, supply)));
}

/** Rounds the centre of a unit cube that fits inside the inequalities. */
function roundedPoint(constraints: Cube, meter?: Meter): Point | undefined {
  const shrunk = constraints.map((constraint) => {
    const { form } = constraint;
    const reach = form.terms.filter((term) => isInteger(term.variable)).map((term) => term.coefficient.abs());
    return constraint.withForm(form.shifted(reach.reduce((sum, part) => sum.minus(part.times(HALF)), Rational.ZERO)));
  });
  const centre = Simplex.feasible(shrunk, meter)?.point();
  return (
    centre &&
    new Map([...centre].map(([v, value]) => [v, isInteger(v) ? Rational.of(value.plus(HALF).floor()) : value]))
  );
}

function narrowestForm(constraints: Cube, simplex: Simplex): Linear | undefined {
  const forms = [...constraints.map(({ form }) => form), ...[...variablesOf(constraints)].map(Linear.variable)];
  let best: { form: Linear; width: Rational } | undefined;
  for (const form of distinctBy(forms, ({ direction }) => direction)) {
    if (form.isConstant || !form.isIntegral) continue;
    const high = simplex.maximize(form);
    const low = high && simplex.minimize(form);
    if (high && low && (!best || high.minus(low).compare(best.width) < 0)) best = { form, width: high.minus(low) };
  }
  return best?.form;
}
