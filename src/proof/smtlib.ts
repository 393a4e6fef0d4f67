/** Obligations in SMT-LIB 2, for any solver. The proof stands if every `check-sat` answers `unsat`. */
import { constraintsOf, type Formula, variablesOf } from "../math/formula.js";
import type { Linear } from "../math/linear.js";
import { indexOf, isInteger, type Names, type Variable } from "../math/variable.js";
import { type Program, variableNames } from "../program/program.js";
import { isLocal, namesWithPrimes } from "../program/transition.js";
import type { Obligation } from "./judge.js";

/** Scaled to whole coefficients, which changes no sign. */
function term(form: Linear, names: Names): { text: string; zero: string } {
  const isReal = !form.variables.every(isInteger);
  const numeral = (n: bigint): string => (n < 0n ? `(- ${numeral(-n)})` : isReal ? `${n}.0` : `${n}`);
  const whole = form.times(form.commonDenominator());
  const products = whole.terms.map(({ variable, coefficient }) => {
    const name = isReal && isInteger(variable) ? `(to_real ${names(variable)})` : names(variable);
    return coefficient.numerator === 1n ? name : `(* ${numeral(coefficient.numerator)} ${name})`;
  });
  if (!whole.constant.isZero || products.length === 0) products.push(numeral(whole.constant.numerator));
  return { text: products.length > 1 ? `(+ ${products.join(" ")})` : products.join(""), zero: numeral(0n) };
}

function formulaTerm(formula: Formula, names: Names): string {
  if (formula.kind !== "constraint")
    return `(${formula.kind} ${formula.parts.map((part) => formulaTerm(part, names)).join(" ")})`;
  if (formula.form.isConstant) return formula.toString();
  const { text, zero } = term(formula.form, names);
  if (formula.relation === "multiple") return `(= (mod ${text} ${formula.modulus}) 0)`;
  return `(${formula.relation === "==" ? "=" : formula.relation} ${text} ${zero})`;
}

const sortName = (variable: Variable): string => (isInteger(variable) ? "Int" : "Real");

export function obligationsText(program: Program, obligations: readonly Obligation[]): string {
  const declared = namesWithPrimes(variableNames(program));
  // The prefixes keep a variable called `and` or `div` apart from the solver's own symbols.
  const names: Names = (variable) =>
    isLocal(variable) ? `local.${sortName(variable)}.${indexOf(variable)}` : `|var.${declared(variable)}|`;
  const blocks = obligations.map(({ name, premise, conclusion, isChosen = () => false }) => {
    const variables = [...variablesOf([premise, conclusion].flatMap(constraintsOf))];
    const chosen = variables.filter(isChosen).map((variable) => `(${names(variable)} ${sortName(variable)})`);
    const claim = formulaTerm(conclusion, names);
    return [
      `; ${name.replace(/\s/g, " ")}`,
      "(push 1)",
      ...variables
        .filter((v) => !isChosen(v))
        .map((variable) => `(declare-const ${names(variable)} ${sortName(variable)})`),
      `(assert ${formulaTerm(premise, names)})`,
      `(assert (not ${chosen.length > 0 ? `(exists (${chosen.join(" ")}) ${claim})` : claim}))`,
      "(check-sat)",
      "(pop 1)",
    ];
  });
  return [
    `; ${obligations.length} obligations. Each holds if its check-sat answers unsat.`,
    "(set-logic ALL)",
    ...blocks.flat(),
    "",
  ].join("\n");
}
