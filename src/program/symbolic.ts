/** Symbolic execution of commands: the step from the graph's expressions to linear relations. */
import { remember } from "../collections.js";
import { above, atLeast, atMost, below, Constraint, equal } from "../math/constraint.js";
import { and, type Formula, not, or } from "../math/formula.js";
import { Linear } from "../math/linear.js";
import { Rational } from "../math/rational.js";
import { casesOf } from "../math/region.js";
import type { Meter } from "../math/simplex.js";
import { type Supply, sortOf, type Variable } from "../math/variable.js";
import { applyOperator, type Comparison, type Condition, type Expression, type Operator } from "./expression.js";
import { factsOf, type Operation } from "./nonlinear.js";
import type { Command } from "./program.js";
import { freshLocals, type Relation } from "./transition.js";

export const IDENTITY: Relation = { guard: [], update: new Map(), operations: [] };

/** Each operation splits a path several ways, so only the first few get facts that need a case split. */
const OPERATIONS_WITH_CASES = 2;

const COMPARISONS: Readonly<Record<Comparison, (left: Linear, right: Linear) => Formula>> = {
  "<": below,
  "<=": atMost,
  "==": equal,
  "!=": (left, right) => not(equal(left, right)),
  ">=": atLeast,
  ">": above,
};

/** Extends a relation by commands. */
export class Execution {
  /** What the commands demand, together with the definitions of the locals. */
  readonly facts: Formula[] = [];
  /** The local that stands for each choice, in order. */
  readonly choices: Variable[] = [];
  readonly update: Map<Variable, Linear>;
  readonly operations: Operation[];
  private readonly supply: Supply;
  private readonly known = new Map<string, Linear>();
  private readonly constants = new Map<Variable, Linear>();

  constructor(private readonly before: Relation = IDENTITY) {
    this.update = new Map(before.update);
    this.operations = [...before.operations];
    this.supply = freshLocals(before);
    for (const { form, relation } of before.guard) {
      const [only, second] = form.variables;
      if (relation === "==" && only !== undefined && second === undefined)
        this.constants.set(only, form.solvedFor(only));
    }
  }

  run(command: Command): void {
    if (command.kind === "guard") this.facts.push(this.formula(command.condition));
    else if (command.kind === "assign") this.update.set(command.variable, this.linear(command.value));
    else {
      const choice = this.supply.fresh(sortOf(command.variable));
      this.choices.push(choice);
      this.update.set(command.variable, Linear.variable(choice));
    }
  }

  /** The feasible cases of what was run. */
  outcomes(meter?: Meter): Relation[] {
    const { update, operations, facts, before } = this;
    const guards = facts.length === 0 ? [before.guard] : casesOf(and(facts), before.guard, meter);
    return guards.map((guard) => ({ guard, update, operations }));
  }

  formula(condition: Condition): Formula {
    if (condition.kind === "not") return not(this.formula(condition.operand));
    if (condition.kind === "compare")
      return COMPARISONS[condition.operator](this.linear(condition.left), this.linear(condition.right));
    return (condition.kind === "and" ? and : or)(condition.parts.map((part) => this.formula(part)));
  }

  private linear(expression: Expression): Linear {
    switch (expression.kind) {
      case "constant":
        return Linear.constant(expression.value);
      case "variable":
        return this.update.get(expression.variable) ?? Linear.variable(expression.variable);
      case "truncate":
        return this.truncated(this.linear(expression.operand));
      case "binary":
        return this.apply(expression.operator, this.linear(expression.left), this.linear(expression.right));
    }
  }

  private apply(operator: Operator, left: Linear, right: Linear): Linear {
    if (operator === "+") return left.plus(right);
    if (operator === "-") return left.minus(right);
    const [a, b] = [left.substitute(this.constants), right.substitute(this.constants)];
    if (a.isConstant && b.isConstant) return Linear.constant(applyOperator(operator, a.constant, b.constant));
    if (operator === "*" && a.isConstant) return right.times(a.constant);
    if (!b.isConstant) return this.nonlinear(operator, left, right);
    if (operator === "*" || b.constant.isZero) return left.times(b.constant);
    const ratio = left.times(Rational.ONE.over(b.constant));
    if (operator === "/") return ratio;
    return operator === "quotient" ? this.truncated(ratio) : left.minus(this.truncated(ratio).times(b.constant));
  }

  private truncated(value: Linear): Linear {
    if (value.isIntegral) return value;
    if (value.isConstant) return Linear.constant(value.constant.truncate());
    return remember(this.known, value.key, () => {
      const whole = Linear.variable(this.supply.fresh("integer"));
      const down = and([atLeast(value), atMost(whole, value), above(whole.shifted(1), value)]);
      this.facts.push(or([down, and([below(value), atLeast(whole, value), below(whole.shifted(-1), value)])]));
      return whole;
    });
  }

  private nonlinear(operator: Operator, left: Linear, right: Linear): Linear {
    const same = this.operations.find((o) => o.operator === operator && o.left.equals(left) && o.right.equals(right));
    if (same) return Linear.variable(same.result);
    const whole = operator !== "/" && left.isIntegral && right.isIntegral;
    const operation = { result: this.supply.fresh(whole ? "integer" : "real"), operator, left, right };
    const facts = factsOf(operation);
    this.facts.push(facts.kind !== "or" || this.operations.length < OPERATIONS_WITH_CASES ? facts : Constraint.TRUE);
    this.operations.push(operation);
    return Linear.variable(operation.result);
  }
}

/** The feasible relations that extend `before` by the commands. */
export function execute(before: Relation, commands: readonly Command[], meter?: Meter): Relation[] {
  const execution = new Execution(before);
  for (const command of commands) execution.run(command);
  return execution.outcomes(meter);
}
