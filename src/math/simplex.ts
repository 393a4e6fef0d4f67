/**
 * An exact, incremental simplex over the rationals (Dutertre and de Moura, "A Fast Linear-Arithmetic Solver for
 * DPLL(T)", 2006). Each constraint is a bound on a column, so constraints come and go without touching the tableau.
 * A strict bound is a weak one moved by an infinitesimal. Sorts and congruences are ignored here.
 */
import { present } from "../collections.js";
import type { Constraint, Cube } from "./constraint.js";
import type { Linear } from "./linear.js";
import { Rational } from "./rational.js";
import { addRow, EMPTY_ROW, entryAt, type Row, solveRow, unitRow } from "./tableau.js";
import type { Point, Variable } from "./variable.js";

/** Whatever counts the work done. It may throw to stop the search. */
export interface Meter {
  spend(units: number): void;
}

/** A bit set chosen by the caller. A conflict is explained by the union of the reasons of its constraints. */
export type Reasons = bigint;

/** `standard + infinitesimal · ε`. */
interface Value {
  readonly standard: Rational;
  readonly infinitesimal: Rational;
}
interface Bound extends Value {
  readonly reasons: Reasons;
}
interface Column {
  value: Value;
  lower: Bound | undefined;
  upper: Bound | undefined;
}

const ORIGIN: Value = { standard: Rational.ZERO, infinitesimal: Rational.ZERO };
const compare = (a: Value, b: Value): number =>
  a.standard.compare(b.standard) || a.infinitesimal.compare(b.infinitesimal);
const addScaled = (a: Value, factor: Rational, b: Value): Value => ({
  standard: a.standard.plus(factor.times(b.standard)),
  infinitesimal: a.infinitesimal.plus(factor.times(b.infinitesimal)),
});
const subtract = (a: Value, b: Value): Value => addScaled(a, Rational.MINUS_ONE, b);

export class Simplex {
  private readonly columns: Column[] = [];
  private readonly rows = new Map<number, Row>();
  private readonly ofVariable = new Map<Variable, number>();
  private readonly ofDirection = new Map<string, number>();
  private readonly trail: { column: Column; side: "lower" | "upper"; before: Bound | undefined }[] = [];

  constructor(private readonly meter?: Meter) {}

  /** A solver that holds the constraints, or `undefined` if they have no rational solution. */
  static feasible(constraints: Cube, meter?: Meter): Simplex | undefined {
    const simplex = new Simplex(meter);
    return constraints.every((constraint) => simplex.add(constraint) === undefined) && simplex.check() === undefined
      ? simplex
      : undefined;
  }

  /** Adds a constraint, and gives the reasons if it clashes at once with a bound. Call `check` for the rest. */
  add({ form, relation }: Constraint, reasons: Reasons = 0n): Reasons | undefined {
    if (form.isConstant) return form.constant.sign < 0 ? reasons : undefined;
    if (relation === "multiple") return undefined;
    const rising = present(form.terms[0]).coefficient.sign > 0;
    const index = this.columnOf(rising ? form : form.negated());
    const nudge = relation !== ">" ? Rational.ZERO : rising ? Rational.ONE : Rational.MINUS_ONE;
    const bound = { standard: rising ? form.constant.negated() : form.constant, infinitesimal: nudge, reasons };
    const clash = this.restrict(index, rising ? "lower" : "upper", bound);
    return clash ?? (relation === "==" ? this.restrict(index, "upper", bound) : undefined);
  }

  /** A moment to come back to with `undo`. */
  mark(): number {
    return this.trail.length;
  }

  undo(mark: number): void {
    for (const { column, side, before } of this.trail.splice(mark).reverse()) column[side] = before;
  }

  /** Moves to a solution, or gives the reasons why there is none. */
  check(): Reasons | undefined {
    for (let pivots = 0; ; pivots++) {
      // Short rows keep the tableau sparse; Bland's rule takes over later because it cannot cycle.
      const bland = pivots > 2 * this.rows.size + 20;
      let leaving: { basic: number; row: Row; bound: Bound; up: boolean } | undefined;
      for (const [basic, row] of this.rows) {
        if (leaving && (bland ? basic > leaving.basic : row.columns.length >= leaving.row.columns.length)) continue;
        const { value, lower, upper } = this.column(basic);
        if (lower && compare(value, lower) < 0) leaving = { basic, row, bound: lower, up: true };
        else if (upper && compare(value, upper) > 0) leaving = { basic, row, bound: upper, up: false };
      }
      if (!leaving) return undefined;
      const { entering, reasons } = this.enteringColumn(leaving.row, leaving.up, bland);
      if (entering === undefined) return reasons | leaving.bound.reasons;
      this.pivot(leaving.basic, entering, leaving.bound);
    }
  }

  /** The supremum of a form, or `undefined` if there is none. The last `check` must have succeeded. */
  maximize(form: Linear): Rational | undefined {
    if (form.isConstant) return form.constant;
    const target = this.newRow(form.primitive());
    for (let pivots = 0; ; pivots++) {
      const row = present(this.rows.get(target));
      const { entering } = this.enteringColumn(row, true, pivots > this.rows.size);
      const optimal = entering === undefined;
      if (!optimal && this.push(entering, entryAt(row, entering) > 0n)) continue;
      this.rows.delete(target);
      const standard = new Map(form.variables.map((v) => [v, this.column(this.variableColumn(v)).value.standard]));
      return optimal ? form.evaluate(standard) : undefined;
    }
  }

  minimize(form: Linear): Rational | undefined {
    return this.maximize(form.negated())?.negated();
  }

  /** The current solution, with the infinitesimal made small enough. */
  point(): Point {
    let epsilon = Rational.ONE;
    const respect = (low: Value, high: Value): void => {
      const closing = low.infinitesimal.minus(high.infinitesimal);
      if (closing.sign > 0) epsilon = epsilon.min(high.standard.minus(low.standard).over(closing));
    };
    for (const { value, lower, upper } of this.columns) {
      if (lower) respect(lower, value);
      if (upper) respect(value, upper);
    }
    const point = new Map<Variable, Rational>();
    for (const [variable, index] of this.ofVariable) {
      const { standard, infinitesimal } = this.column(index).value;
      point.set(variable, standard.plus(infinitesimal.times(epsilon)));
    }
    return point;
  }

  private column(index: number): Column {
    return this.columns[index] as Column;
  }

  private newColumn(value: Value): number {
    return this.columns.push({ value, lower: undefined, upper: undefined }) - 1;
  }

  private variableColumn(variable: Variable): number {
    if (!this.ofVariable.has(variable)) this.ofVariable.set(variable, this.newColumn(ORIGIN));
    return this.ofVariable.get(variable) as number;
  }

  /** The column that equals a primitive form without its constant. */
  private columnOf(form: Linear): number {
    if (form.terms.length === 1) return this.variableColumn(present(form.terms[0]).variable);
    if (!this.ofDirection.has(form.direction)) this.ofDirection.set(form.direction, this.newRow(form));
    return this.ofDirection.get(form.direction) as number;
  }

  private newRow(form: Linear): number {
    this.meter?.spend(1);
    let row = EMPTY_ROW;
    let value = ORIGIN;
    for (const { variable, coefficient } of form.terms) {
      const index = this.variableColumn(variable);
      row = addRow(row, coefficient.numerator * row.denominator, this.rows.get(index) ?? unitRow(index));
      value = addScaled(value, coefficient, this.column(index).value);
    }
    const index = this.newColumn(value);
    this.rows.set(index, row);
    return index;
  }

  private restrict(index: number, side: "lower" | "upper", bound: Bound): Reasons | undefined {
    const column = this.column(index);
    const inward = side === "lower" ? 1 : -1;
    const before = column[side];
    const opposite = side === "lower" ? column.upper : column.lower;
    if (before && inward * compare(bound, before) <= 0) return undefined;
    if (opposite && inward * compare(bound, opposite) > 0) return bound.reasons | opposite.reasons;
    this.trail.push({ column, side, before });
    column[side] = bound;
    if (!this.rows.has(index) && inward * compare(bound, column.value) > 0)
      this.shift(index, subtract(bound, column.value));
    return undefined;
  }

  /** A column that can move the row's value up (or down), or else the reasons of the bounds that block them all. */
  private enteringColumn(row: Row, up: boolean, bland: boolean): { entering: number | undefined; reasons: Reasons } {
    let reasons = 0n;
    let entering: number | undefined;
    for (let i = 0; i < row.columns.length; i++) {
      const index = row.columns[i] as number;
      const { value, lower, upper } = this.column(index);
      const stop = (row.entries[i] as bigint) > 0n === up ? upper : lower;
      if (stop && compare(value, stop) === 0) reasons |= stop.reasons;
      else if (bland || (!lower && !upper)) return { entering: index, reasons };
      else entering = index;
    }
    return { entering, reasons };
  }

  /** Moves a non-basic column as far as all bounds allow. False if nothing stops it. */
  private push(entering: number, up: boolean): boolean {
    let nearest: { index: number; bound: Bound; room: Value } | undefined;
    const consider = (index: number, rate: Rational): void => {
      const column = this.column(index);
      const bound = rate.sign > 0 ? column.upper : column.lower;
      if (!bound) return;
      const room = addScaled(ORIGIN, Rational.ONE.over(rate), subtract(bound, column.value));
      if (!nearest || (compare(room, nearest.room) || index - nearest.index) < 0) nearest = { index, bound, room };
    };
    consider(entering, up ? Rational.ONE : Rational.MINUS_ONE);
    for (const [basic, row] of this.rows) {
      const entry = entryAt(row, entering);
      if (entry !== 0n) consider(basic, Rational.of(up ? entry : -entry, row.denominator));
    }
    if (!nearest) return false;
    if (nearest.index === entering) this.shift(entering, subtract(nearest.bound, this.column(entering).value));
    else this.pivot(nearest.index, entering, nearest.bound);
    return true;
  }

  private shift(index: number, amount: Value): void {
    if (amount.standard.isZero && amount.infinitesimal.isZero) return;
    this.column(index).value = addScaled(this.column(index).value, Rational.ONE, amount);
    for (const [basic, row] of this.rows) {
      const entry = entryAt(row, index);
      const column = this.column(basic);
      if (entry !== 0n) column.value = addScaled(column.value, Rational.of(entry, row.denominator), amount);
    }
  }

  /** Brings `basic` to `target` by moving `entering`, then swaps their roles. */
  private pivot(basic: number, entering: number, target: Value): void {
    const row = present(this.rows.get(basic));
    const rate = Rational.of(row.denominator, entryAt(row, entering));
    this.shift(entering, addScaled(ORIGIN, rate, subtract(target, this.column(basic).value)));
    const solved = solveRow(row, basic, entering);
    this.rows.delete(basic);
    let work = 1 + (this.rows.size >> 4);
    for (const [index, other] of this.rows) {
      const entry = entryAt(other, entering);
      if (entry === 0n) continue;
      this.rows.set(index, addRow(other, entry, solved, entering));
      work += 1 + ((other.columns.length + solved.columns.length) >> 3);
    }
    this.rows.set(entering, solved);
    this.meter?.spend(work);
  }
}
