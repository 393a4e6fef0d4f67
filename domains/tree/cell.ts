/** The states that reach a point of a decision tree. Cells remember their splits, so no test is decided twice. */
import { remember } from "../../src/collections.js";
import type { Constraint, Cube } from "../../src/math/constraint.js";
import { tidy } from "../../src/math/cube.js";
import { and } from "../../src/math/formula.js";
import { decide } from "../../src/math/satisfy.js";
import type { Meter } from "../../src/math/simplex.js";
import type { Point } from "../../src/math/variable.js";

export class Cell {
  private readonly parts = new Map<string, Cell | undefined>();

  /** The sample, a state of the cell, settles one side of every test for free. */
  constructor(
    readonly cube: Cube,
    private readonly meter?: Meter,
    private readonly sample?: Point,
  ) {}

  /** The part that passes the test, or `undefined` if there is certainly none. */
  where(test: Constraint): Cell | undefined {
    return remember(this.parts, test.key, () => {
      this.meter?.spend(1);
      const cube = tidy([...this.cube, test]);
      const outcome = this.sample && test.holdsAt(this.sample) ? this.sample : decide(and(cube), this.meter);
      if (outcome === "unsatisfiable") return undefined;
      return new Cell(cube, this.meter, outcome === "undecided" ? undefined : outcome);
    });
  }
}
