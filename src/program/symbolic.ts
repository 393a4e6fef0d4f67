/** Symbolic execution of commands: the step from the graph's expressions to linear relations. */

import { remember } from "../collections.js";
import { above, atLeast, atMost, below, Constraint, equal } from "../math/constraint.js";
import { and, type Formula, holdsAt, not, or } from "../math/formula.js";
import { Linear } from "../math/linear.js";
import { Polynomial } from "../math/polynomial.js";
import { Rational } from "../math/rational.js";
import { casesOf } from "../math/region.js";
import type { Meter } from "../math/simplex.js";
import { whereSign } from "../math/univariate.js";
import { isInteger, type Supply, sortOf, type Variable } from "../math/variable.js";
import { applyOperator, type Comparison, type Condition, type Expression, type Operator } from "./expression.js";
import { factsOf, isComputable, type Operation } from "./nonlinear.js";
import type { Command } from "./program.js";
import { isFloating } from "./rounding.js";
import { freshLocals, type Relation } from "./transition.js";

export const IDENTITY: Relation = { guard: [], update: new Map(), operations: [] };

/** Each operation splits a path several ways, so only the first few get facts that need a case split. */
const OPERATIONS_WITH_CASES = 2;
const MAX_WRAP_CASES = 4n;
const MAX_MASK_RUNS = 3;
const MAX_SOLVED_DEGREE = 6;

const COMPARISONS: Readonly<Record<Comparison, (left: Linear, right: Linear) => Formula>> = {
  "<": below,
  "<=": atMost,
  "==": equal,
  "!=": (left, right) => not(equal(left, right)),
  ">=": atLeast,
  ">": above,
};

/** At least the degree as a polynomial, and infinite for anything else. */
function degreeOf(expression: Expression): number {
  if (expression.kind === "constant" || expression.kind === "variable") return Number(expression.kind === "variable");
  if (expression.kind !== "binary" || !["+", "-", "*"].includes(expression.operator)) return Number.POSITIVE_INFINITY;
  const [left, right] = [degreeOf(expression.left), degreeOf(expression.right)];
  return expression.operator === "*" ? left + right : Math.max(left, right);
}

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
    if (condition.kind === "compare") return this.comparison(condition.operator, condition.left, condition.right);
    return (condition.kind === "and" ? and : or)(condition.parts.map((part) => this.formula(part)));
  }

  /** A polynomial in one integer variable is compared exactly, by the ranges between its roots. */
  private comparison(operator: Comparison, left: Expression, right: Expression): Formula {
    const difference: Expression = { kind: "binary", operator: "-", left, right };
    const degree = degreeOf(difference);
    const polynomial = degree > 1 && degree <= MAX_SOLVED_DEGREE ? this.univariate(difference) : undefined;
    const compare = COMPARISONS[operator];
    const isWanted = (sign: number): boolean => holdsAt(compare(Linear.constant(sign), Linear.ZERO), new Map());
    const ranges = polynomial && polynomial.degree > 1 ? whereSign(polynomial, isWanted) : undefined;
    return ranges ?? compare(this.linear(left), this.linear(right));
  }

  /** For an expression of finite degree. */
  private univariate(expression: Expression): Polynomial | undefined {
    const ifUnivariate = (result: Polynomial): Polynomial | undefined =>
      result.variables.length <= 1 && result.variables.every(isInteger) ? result : undefined;
    if (expression.kind !== "binary") return ifUnivariate(Polynomial.linear(this.linear(expression)));
    const [left, right] = [this.univariate(expression.left), this.univariate(expression.right)];
    if (!left || !right) return undefined;
    if (expression.operator === "*") return ifUnivariate(left.times(right));
    return ifUnivariate(expression.operator === "+" ? left.plus(right) : left.minus(right));
  }

  private linear(expression: Expression): Linear {
    switch (expression.kind) {
      case "constant":
        return Linear.constant(expression.value);
      case "variable":
        return this.update.get(expression.variable) ?? Linear.variable(expression.variable);
      case "truncate":
        return this.truncated(this.linear(expression.operand));
      case "wrap":
        return this.wrapped(this.linear(expression.operand), expression);
      case "binary":
        return this.apply(expression.operator, this.linear(expression.left), this.linear(expression.right));
    }
  }

  private apply(operator: Operator, left: Linear, right: Linear): Linear {
    if (operator === "+") return left.plus(right);
    if (operator === "-") return left.minus(right);
    const [a, b] = [left.substitute(this.constants), right.substitute(this.constants)];
    if (a.isConstant && b.isConstant && isComputable(operator, b.constant))
      return Linear.constant(applyOperator(operator, a.constant, b.constant));
    if (isFloating(operator)) return this.nonlinear(operator, a, b);
    if (operator === "|" || operator === "^")
      return left.plus(right).minus(this.apply("&", left, right).times(operator === "|" ? 1 : 2));
    if (operator === "&")
      return (
        (a.isConstant && this.masked(right, a.constant.numerator)) ||
        (b.isConstant && this.masked(left, b.constant.numerator)) ||
        (left.equals(right) ? left : this.nonlinear(operator, left, right))
      );
    if (operator === "shift") {
      if (!b.isConstant || !isComputable(operator, b.constant.abs())) return this.nonlinear(operator, left, right);
      const factor = 1n << b.constant.abs().numerator;
      return b.constant.sign < 0 ? this.floored(left, factor) : left.times(factor);
    }
    if (operator === "*" && a.isConstant) return right.times(a.constant);
    if (!b.isConstant) return this.nonlinear(operator, left, right);
    if (operator === "*" || b.constant.isZero) return left.times(b.constant);
    const ratio = left.times(Rational.ONE.over(b.constant));
    if (operator === "/") return ratio;
    return operator === "quotient" ? this.truncated(ratio) : left.minus(this.truncated(ratio).times(b.constant));
  }

  private floored(value: Linear, divisor: bigint): Linear {
    const ratio = value.times(Rational.of(1n, divisor));
    if (ratio.withConstant(0).isIntegral) return ratio.withConstant(ratio.constant.floor());
    return remember(this.known, `floor ${ratio.key}`, () => {
      const whole = Linear.variable(this.supply.fresh("integer"));
      this.facts.push(atMost(whole, ratio), above(whole.shifted(1), ratio));
      return whole;
    });
  }

  /** Each number of turns round the modulus is a case of its own, since ranking functions differ from one to the next. */
  private wrapped(value: Linear, { low, modulus, range }: Extract<Expression, { kind: "wrap" }>): Linear {
    const turns = this.floored(value.shifted(-low), modulus);
    const [least, most] = (range ?? []).map((end) => Rational.of(end - low, modulus).floor());
    const is = (count: bigint): Formula => equal(turns, Linear.constant(count));
    if (least !== undefined && most !== undefined && most - least < MAX_WRAP_CASES)
      this.facts.push(or(Array.from({ length: Number(most - least) + 1 }, (_, index) => is(least + BigInt(index)))));
    else this.facts.push(or([is(0n), ...(least === 0n ? [] : [below(turns)]), above(turns)]));
    return value.minus(turns.times(modulus));
  }

  /** `value & mask` by differences of remainders, one for each run of ones, if there are few. */
  private masked(value: Linear, mask: bigint): Linear | undefined {
    if (mask < 0n) {
      const cleared = this.masked(value, ~mask);
      return cleared && value.minus(cleared);
    }
    const runs = [...[...mask.toString(2)].reverse().join("").matchAll(/1+/g)];
    const bitsFrom = (bit: number): Linear => this.floored(value, 1n << BigInt(bit)).times(1n << BigInt(bit));
    return runs.length > MAX_MASK_RUNS
      ? undefined
      : Linear.sum(runs.map(({ index, 0: ones }) => bitsFrom(index).minus(bitsFrom(index + ones.length))));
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
    const whole = operator !== "/" && !isFloating(operator) && left.isIntegral && right.isIntegral;
    const operation = { result: this.supply.fresh(whole ? "integer" : "real"), operator, left, right };
    const facts = factsOf(operation);
    // A rounding without its facts is of no use, so earlier edges do not count: the paths are cut between them.
    const earlier = this.operations.length - (isFloating(operator) ? this.before.operations.length + 1 : 0);
    this.facts.push(facts.kind !== "or" || earlier < OPERATIONS_WITH_CASES ? facts : Constraint.TRUE);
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
