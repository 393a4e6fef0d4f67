/** Programs by hand: a graph of named locations, whose edges test and assign linear forms. */

import { remember } from "../src/collections.js";
import { Constraint } from "../src/math/constraint.js";
import { constraintsOf, type Formula } from "../src/math/formula.js";
import { Linear } from "../src/math/linear.js";
import { indexOf, isInteger, type Sort, sortOf, type Variable, variableAt } from "../src/math/variable.js";
import { conditionOf, expressionOf } from "../src/program/conditions.js";
import { type Condition, read } from "../src/program/expression.js";
import type { Command, Declaration, Edge, LocationId, Position, Program } from "../src/program/program.js";

export interface EdgeOptions {
  /** Tested before the assignments. */
  readonly when?: Formula;
  /** New values by the variables' names. They are all computed from the state before the edge. */
  readonly assign?: Readonly<Record<string, Linear | "any">>;
}

const [START, END] = [0, 1];
const IDENTIFIER = /^[A-Za-z_]\w*$/;

const positionOf = (location: LocationId): Position => ({ line: location + 1, column: 1 });

/** Runs begin at the location `start` and end at `end`. One that gets stuck anywhere else is discarded. */
export class ProgramBuilder {
  private readonly declarations: Declaration[] = [];
  private readonly locations = new Map<string, LocationId>([
    ["start", START],
    ["end", END],
  ]);
  private readonly edges: Edge[] = [];

  /** Every variable is an input. */
  variable(name: string, sort: Sort = "integer"): Linear {
    if (!IDENTIFIER.test(name)) throw new RangeError(`'${name}' is no name for a variable`);
    if (sort !== "integer" && sort !== "real") throw new RangeError(`a sort is "integer" or "real", not '${sort}'`);
    return Linear.variable(this.declare(name, sort, false));
  }

  /** A location exists once an edge names it. */
  edge(from: string, to: string, { when = Constraint.TRUE, assign = {} }: EdgeOptions = {}): this {
    if (from === "end") throw new RangeError("no edge may leave the location end");
    const guard: Command = { kind: "guard", condition: this.condition(when) };
    const moves = Object.entries(assign).map(([name, value]) => this.move(name, value));
    const commands = [guard, ...moves.map(([compute]) => compute), ...moves.map(([, store]) => store)];
    const source = this.location(from);
    this.edges.push({ from: source, to: this.location(to), commands, position: positionOf(source), exact: true });
    return this;
  }

  build(precondition: Formula = Constraint.TRUE): Program {
    return {
      declarations: [...this.declarations],
      locations: [...this.locations].map(([name, id]) => ({
        name,
        position: positionOf(id),
        observable: true,
        labels: [name],
      })),
      edges: [...this.edges],
      entry: START,
      exit: END,
      initial: this.condition(precondition),
      inputs: this.declarations.flatMap(({ name, variable, temporary }) => (temporary ? [] : [{ name, variable }])),
      assertions: [],
      assumedFunctions: [],
    };
  }

  private declare(name: string, sort: Sort, temporary: boolean): Variable {
    if (this.declarations.some((known) => known.name === name)) throw new RangeError(`the name ${name} is taken`);
    const variable = variableAt(this.declarations.length, sort);
    this.declarations.push({ variable, name, temporary });
    return variable;
  }

  private location(name: string): LocationId {
    if (!IDENTIFIER.test(name)) throw new RangeError(`'${name}' is no name for a location`);
    return remember(this.locations, name, () => this.locations.size);
  }

  private requireOwn({ variables }: Linear): void {
    const isOwn = (v: Variable): boolean =>
      this.declarations[indexOf(v)]?.variable === v && !this.declarations[indexOf(v)]?.temporary;
    if (!variables.every(isOwn)) throw new RangeError("a form reads a variable that this builder did not declare");
  }

  private condition(formula: Formula): Condition {
    for (const { form } of constraintsOf(formula)) this.requireOwn(form);
    return conditionOf(formula);
  }

  /** Commands run in order, so each new value waits in a temporary until all are computed. */
  private move(name: string, value: Linear | "any"): [compute: Command, store: Command] {
    const target = this.declarations.find((known) => known.name === name && !known.temporary)?.variable;
    if (target === undefined) throw new RangeError(`there is no variable ${name} to assign`);
    if (value !== "any") {
      if (!(value instanceof Linear)) throw new TypeError(`the new value of ${name} must be a Linear or "any"`);
      this.requireOwn(value);
      if (isInteger(target) && !value.isIntegral) throw new RangeError(`the new value of ${name} may be no integer`);
    }
    const spare = `__next_${name}`;
    const variable =
      this.declarations.find((known) => known.name === spare && known.temporary)?.variable ??
      this.declare(spare, sortOf(target), true);
    return [
      value === "any" ? { kind: "choose", variable } : { kind: "assign", variable, value: expressionOf(value) },
      { kind: "assign", variable: target, value: read(variable) },
    ];
  }
}
