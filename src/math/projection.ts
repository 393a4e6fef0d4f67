/**
 * Eliminates existential variables. Over the reals this is Fourier-Motzkin elimination. Over the integers its result
 * can be too large, so it is used where it agrees with Pugh's dark shadow (1991); elsewhere a solution picks one case
 * of Cooper's method (1972), as in the model-based projection of Komuravelli, Gurfinkel and Chaki (2014).
 */
import { present } from "../collections.js";
import { Constraint, type Cube, equal } from "./constraint.js";
import { halvesOf, substituteCube, tidy, withoutRedundancy } from "./cube.js";
import { and, type Formula, formulaOf, implicantAt, not, type Region, variablesOf } from "./formula.js";
import { Linear } from "./linear.js";
import { lcm, Rational, residue } from "./rational.js";
import { decide } from "./satisfy.js";
import type { Meter } from "./simplex.js";
import { isInteger, type Point, type Variable } from "./variable.js";

export type Hidden = (variable: Variable) => boolean;

export interface Shadow {
  /** Covers the projection. */
  readonly cube: Cube;
  /** Whether it is the projection. */
  readonly exact: boolean;
}

/** Negating a congruence lists its other residues, so large moduli are kept out of regions. */
export const MAX_MODULUS = 256n;
const SIZE_WORTH_PRUNING = 12;

/** Over-approximates the projection by one cube. */
export function shadowOf(cube: Cube, hidden: Hidden, meter?: Meter): Shadow {
  let shadow: Shadow = { cube: tidy(cube), exact: true };
  for (let next = cheapest(shadow.cube, hidden); next !== undefined; next = cheapest(shadow.cube, hidden)) {
    const step = eliminate(shadow.cube, next, meter);
    shadow = { cube: step.cube, exact: shadow.exact && step.exact };
  }
  const kept = shadow.cube.filter(({ modulus }) => modulus <= MAX_MODULUS);
  return kept.length < shadow.cube.length ? { cube: kept, exact: false } : shadow;
}

/** Over-approximates the projection along one variable. */
export function eliminate(cube: Cube, variable: Variable, meter?: Meter): Shadow {
  meter?.spend(cube.length);
  const involved = cube.filter(({ form }) => form.mentions(variable));
  const rest = cube.filter(({ form }) => !form.mentions(variable));
  const mixed = isInteger(variable) && involved.some(({ form }) => !form.isIntegral);
  const equality = involved.find(({ relation, form }) => relation === "==" && (!mixed || form.isIntegral));
  if (equality) {
    const value = equality.form.solvedFor(variable);
    const whole = isInteger(variable) ? [Constraint.multiple(value, 1n)] : [];
    return { cube: tidy([...substituteCube(cube, new Map([[variable, value]])), ...whole]), exact: true };
  }
  const congruences = involved.filter((constraint) => !constraint.isConvex);
  const pairs = boundPairs(involved, variable);
  const combined = pairs.map(([lower, upper]) => combine(lower, upper, variable));
  const tight =
    !isInteger(variable) ||
    pairs.every((pair, i) => !mixed && implies(present(combined[i]), darkShadow(...pair, variable)));
  const [only] = congruences;
  const solvable =
    !only ||
    (congruences.length === 1 && pairs.length === 0 && only.form.coefficient(variable).abs().equals(Rational.ONE));
  const result = tidy([...rest, ...combined]);
  const grown = pairs.length > involved.length && result.length > SIZE_WORTH_PRUNING;
  return { cube: grown ? withoutRedundancy(result, meter) : result, exact: tight && solvable };
}

const implies = (real: Constraint, dark: Constraint): boolean => real.key === dark.key;

/** Reals first, which keeps integer constraints pure; then equalities; then the fewest new constraints. */
function cheapest(cube: Cube, hidden: Hidden): Variable | undefined {
  let best: { variable: Variable; cost: number } | undefined;
  for (const variable of variablesOf(cube)) {
    if (!hidden(variable)) continue;
    let [lowers, uppers, solving] = [0, 0, 0];
    for (const { form, relation } of cube) {
      const coefficient = form.coefficient(variable);
      if (coefficient.isZero) continue;
      if (relation === "==") solving = Math.max(solving, coefficient.abs().equals(Rational.ONE) ? 2 : 1);
      else if (coefficient.sign > 0) lowers++;
      else uppers++;
    }
    const cost = (isInteger(variable) ? 1e9 : 0) + (solving > 0 ? -solving : lowers * uppers);
    if (!best || cost < best.cost) best = { variable, cost };
  }
  return best?.variable;
}

function boundPairs(cube: Cube, variable: Variable): [Constraint, Constraint][] {
  const bounds = halvesOf(cube.filter((constraint) => constraint.isConvex));
  const side = (sign: number): Constraint[] => bounds.filter(({ form }) => form.coefficient(variable).sign === sign);
  const uppers = side(-1);
  return side(1).flatMap((lower) => uppers.map((upper): [Constraint, Constraint] => [lower, upper]));
}

function cancel(lower: Constraint, upper: Constraint, variable: Variable): Linear {
  return lower.form
    .times(upper.form.coefficient(variable).negated())
    .plus(upper.form, lower.form.coefficient(variable));
}

function combine(lower: Constraint, upper: Constraint, variable: Variable): Constraint {
  return Constraint.of(cancel(lower, upper, variable), lower.relation === ">" || upper.relation === ">" ? ">" : ">=");
}

/** Leaves enough room between two integral bounds for an integer to fit. */
function darkShadow(lower: Constraint, upper: Constraint, variable: Variable): Constraint {
  const slack = ({ form }: Constraint): bigint => form.coefficient(variable).abs().numerator - 1n;
  return Constraint.of(cancel(lower, upper, variable).shifted(-slack(lower) * slack(upper)), ">=");
}

/** Under-approximates the projection by a cube that holds the given solution. */
function shadowAround(cube: Cube, hidden: Hidden, solution: Point, meter?: Meter): Cube {
  const variable = cheapest(cube, hidden);
  if (variable === undefined) return tidy(cube);
  const proceed = (next: Cube, point: Point = solution): Cube => shadowAround(next, hidden, point, meter);
  const step = eliminate(cube, variable, meter);
  if (step.exact) return proceed(step.cube);

  const value = solution.get(variable) ?? Rational.ZERO;
  const involved = cube.filter(({ form }) => form.mentions(variable));
  const replaced = (form: Linear): Cube => substituteCube(cube, new Map([[variable, form]]));
  if (involved.some(({ form }) => !form.isIntegral)) return proceed(replaced(Linear.constant(value)));

  const period = involved.reduce((product, { modulus }) => lcm(product, modulus || 1n), 1n);
  if (period > 1n) {
    const offset = residue(value.numerator, period);
    const scaled = new Map(solution).set(variable, Rational.of((value.numerator - offset) / period));
    return proceed(replaced(Linear.variable(variable).times(period).shifted(offset)), scaled);
  }

  const dark = boundPairs(involved, variable).map((pair) => darkShadow(...pair, variable));
  if (dark.every((constraint) => constraint.holdsAt(solution))) return proceed([...step.cube, ...dark]);

  // Slide down to the greatest lower bound, which leaves one of finitely many equalities.
  const room = ({ form }: Constraint): bigint => form.evaluate(solution).over(form.coefficient(variable)).floor();
  const nearest = involved
    .filter(({ form }) => form.coefficient(variable).sign > 0)
    .reduce((best, bound) => (room(bound) < room(best) ? bound : best));
  const slid = new Map(solution).set(variable, value.minus(Rational.of(room(nearest))));
  return proceed([...cube, equal(nearest.form, Linear.constant(nearest.form.evaluate(slid)))], slid);
}

export interface Projection {
  /** Lies within the projection. */
  readonly region: Region;
  /** Whether it is all of the projection. */
  readonly complete: boolean;
}

/** Under-approximates the projection of a formula by at most `limit` cubes. */
export function project(formula: Formula, hidden: Hidden, meter?: Meter, limit: number = 40): Projection {
  const region: Cube[] = [];
  while (region.length < limit) {
    const solution = decide(and([formula, not(formulaOf(region))]), meter);
    if (typeof solution === "string") return { region, complete: solution === "unsatisfiable" };
    region.push(caseAround(formula, hidden, solution, meter));
  }
  return { region, complete: false };
}

/** One cube of the projection of a formula, which holds the given solution. */
export function caseAround(formula: Formula, hidden: Hidden, solution: Point, meter?: Meter): Cube {
  const cube = shadowAround(implicantAt(formula, solution), hidden, solution, meter);
  return cube.map((c) => (c.modulus > MAX_MODULUS ? equal(c.form, Linear.constant(c.form.evaluate(solution))) : c));
}
