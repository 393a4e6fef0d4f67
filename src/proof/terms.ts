/** Forms, formulas and non-linear operations as SMT-LIB terms. */
import { range } from "../collections.js";
import type { Formula } from "../math/formula.js";
import { Linear } from "../math/linear.js";
import type { Rational } from "../math/rational.js";
import { isInteger, type Names, type Variable } from "../math/variable.js";
import type { Operation } from "../program/nonlinear.js";

const WORD_BITS = 64;

export const sortName = (variable: Variable): string => (isInteger(variable) ? "Int" : "Real");

function numeral(value: Rational, isReal: boolean): string {
  if (value.sign < 0) return `(- ${numeral(value.negated(), isReal)})`;
  if (!value.isInteger) return `(/ ${value.numerator}.0 ${value.denominator}.0)`;
  return isReal ? `${value.numerator}.0` : `${value.numerator}`;
}

/** Of sort `Real`, or else `Int`, for which the form must be whole. */
export function formTerm(form: Linear, names: Names, isReal: boolean): string {
  const products = form.terms.map(({ variable, coefficient }) => {
    const name = isReal && isInteger(variable) ? `(to_real ${names(variable)})` : names(variable);
    return coefficient.isInteger && coefficient.numerator === 1n ? name : `(* ${numeral(coefficient, isReal)} ${name})`;
  });
  if (!form.constant.isZero || products.length === 0) products.push(numeral(form.constant, isReal));
  return products.length > 1 ? `(+ ${products.join(" ")})` : products.join("");
}

export function formulaTerm(formula: Formula, names: Names): string {
  if (formula.kind !== "constraint")
    return `(${formula.kind} ${formula.parts.map((part) => formulaTerm(part, names)).join(" ")})`;
  const { form, relation } = formula;
  if (form.isConstant) return formula.toString();
  const isReal = !form.variables.every(isInteger);
  // Scaled to whole coefficients, which changes no sign.
  const text = formTerm(form.times(form.commonDenominator()), names, isReal);
  if (relation === "multiple") return `(= (mod ${text} ${formula.modulus}) 0)`;
  return `(${relation === "==" ? "=" : relation} ${text} ${isReal ? "0.0" : "0"})`;
}

/** The lowest bit always, and all bits where both operands fit an unsigned word. */
function conjunctionTerm(value: string, a: string, b: string): string {
  const fits = (term: string): string => `(<= 0 ${term} ${(1n << BigInt(WORD_BITS)) - 1n})`;
  const bits = (term: string): string => `((_ int2bv ${WORD_BITS}) ${term})`;
  const lowest = `(= (mod ${value} 2) (ite (= (mod ${a} 2) 0) 0 (mod ${b} 2)))`;
  return `(and ${lowest} (=> (and ${fits(a)} ${fits(b)}) (= ${value} (bv2nat (bvand ${bits(a)} ${bits(b)})))))`;
}

/** One case for each count up to the width of a word. */
function shiftTerm(value: string, a: string, count: string): string {
  const cases = range(WORD_BITS + 1).flatMap((k) => [
    `(=> (= ${count} ${k}) (= ${value} (* ${1n << BigInt(k)} ${a})))`,
    `(=> (= ${count} (- ${k})) (= ${value} (div ${a} ${1n << BigInt(k)})))`,
  ]);
  return `(and ${cases.join(" ")})`;
}

/** True of the operands and the result. It is exact for products and divisions, and over-approximates the rest. */
export function operationTerm({ result, operator, left, right }: Operation, names: Names): string {
  const forms = [Linear.variable(result), left, right];
  const isWhole = forms.every((form) => form.isIntegral && form.variables.every(isInteger));
  const isReal = !isWhole || operator === "/";
  const [value, a, b] = forms.map((form) => formTerm(form, names, isReal)) as [string, string, string];
  if (operator === "*") return `(= ${value} (* ${a} ${b}))`;
  if (operator === "/") return `(ite (= ${b} 0.0) (= ${value} 0.0) (= (* ${value} ${b}) ${a}))`;
  if (!isWhole) return "true";
  // SMT-LIB's remainder is never negative, and C's has the sign of the dividend.
  const truncating = (name: string): string =>
    `(= ${value} (ite (= ${b} 0) 0 (ite (>= ${a} 0) (${name} ${a} ${b}) (- (${name} (- ${a}) ${b})))))`;
  if (operator === "quotient") return truncating("div");
  if (operator === "remainder") return truncating("mod");
  if (operator === "&") return conjunctionTerm(value, a, b);
  return operator === "shift" ? shiftTerm(value, a, b) : "true";
}
