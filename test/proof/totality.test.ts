import test from "ava";
import { Constraint } from "../../src/math/constraint.js";
import { Linear } from "../../src/math/linear.js";
import { counterexample } from "../../src/math/quantified.js";
import { Rational } from "../../src/math/rational.js";
import { variableAt } from "../../src/math/variable.js";
import { factsOf } from "../../src/program/nonlinear.js";

const FLOATING = ["+", "*", "/", "step", "round", "narrow"].flatMap((action) => [
  `float ${action}`,
  `double ${action}`,
]);
const OPERATORS = { integer: ["*", "quotient", "remainder", "&", "shift"], real: ["*", "/", ...FLOATING] };

// A successor is asked only of the states that fit the facts of every path, taken or not. So none may be left out.
for (const [sort, operators] of Object.entries(OPERATORS))
  test(`the facts of each ${sort} operation allow a result for any operands`, (t) => {
    const result = variableAt(0, sort);
    const [a, b] = [1, 2].map((index) => Linear.variable(variableAt(index, sort)));
    const numbers = sort === "real" ? [Rational.of(3n, 8n), Rational.of(-3), Rational.of(2)] : [];
    for (const operator of operators)
      for (const left of new Set([a, Linear.variable(variableAt(1, "integer"))]))
        for (const right of [a, b, ...numbers.map((number) => Linear.constant(number))]) {
          const facts = factsOf({ result, operator, left, right });
          const gap = counterexample(Constraint.TRUE, facts, (variable) => variable === result);
          t.is(gap, "unsatisfiable", `${left} ${operator} ${right}`);
        }
  });
