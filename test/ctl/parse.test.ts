import test from "ava";
import fc from "fast-check";
import { InputError, renderDiagnostic } from "../../frontend/diagnostic.js";
import { parse } from "../support/parse.js";

const SOURCE = "#define N 3\nvoid f(int x, int y, int A, int E, int U, int AF) { top: while (x > 0) x--; }";
const read = (property) => parse(SOURCE, { property }).property;
const shape = ({ kind, quantifier = "", operands, label, text }) =>
  operands ? `${quantifier}${kind}(${operands.map(shape).join(", ")})` : label ? `@${label}` : text;

const SHAPES = {
  "AG(x > 0 -> AF(x == 0))": "Aglobally(implies(x > 0, Afinally(x == 0)))",
  "AG EF x > N": "Aglobally(Efinally(x > N))",
  "AX x && EX y || !EG x": "or(and(Anext(x), Enext(y)), not(Eglobally(x)))",
  "x -> y -> exit": "implies(x, implies(y, @exit))",
  "A[x > 0 U E(y U exit)]": "Auntil(x > 0, Euntil(y, @exit))",
  "AU{x > 0}{EU{y}{exit: true}}": "Auntil(x > 0, Euntil(y, @exit))",
  "OR{NOT{AF{x}}}{AND{y}{top: x > 1}}": "or(not(Afinally(x)), and(y, @top))",
  "AG(top: AX(y))": "Aglobally(and(@top, Anext(y)))",
  "AF(N > 0 ? y : x)": "Afinally(N > 0 ? y : x)",
  "AF((x + 1) * 2 > (y))": "Afinally((x + 1) * 2 > (y))",
  "A[A U U]": "Auntil(A, U)",
  "E[U U E > U]": "Euntil(U, E > U)",
  "A[x > U U AF == 1]": "Auntil(x > U, AF == 1)",
  "AG(A + E > U)": "Aglobally(A + E > U)",
};
for (const [formula, expected] of Object.entries(SHAPES))
  test(`reads ${formula}`, (t) => t.is(shape(read(formula)), expected));

test("symbols pasted from a paper mean what their ASCII forms do", (t) => {
  const meaning = (formula) =>
    JSON.stringify(read(formula), (key, value) =>
      key === "text" ? undefined : typeof value === "bigint" ? `${value}` : value,
    );
  t.is(
    meaning("AG(x ≥ −1 ∧ y ≠ 2×x → ¬EF(x = 0 ∨ y ≤ 1))"),
    meaning("AG(x >= -1 && y != 2*x -> !EF(x == 0 || y <= 1))"),
  );
  t.is(meaning("AF(⊥) ⇒ ⊤"), meaning("AF(false) => true"));
});

/** `^` marks where the caret must point. */
const ERRORS = {
  "AG(^z > 0)": /'z'/,
  "AG^(x > 0": /never closed/,
  "AG(x)^)": /closes nothing/,
  "AG(x^]": /expected '\)'/,
  "AG(^)": /expected a formula/,
  "AF(x) &&^": /expected a formula/,
  "^G(x > 0)": /needs a path quantifier: AG or EG/,
  "^AH(x > 0)": /unknown operator 'AH'/,
  "AG(^af(x))": /unknown operator 'af'/,
  "^XOR{x}{y}": /unknown operator 'XOR'/,
  "^AU{x}": /two operands/,
  "^NOT{x}{y}": /one operand/,
  "^A(x > 0)": /expected A\[p U q\]/,
  "A[x U y] ^x": /expected '&&'/,
  "exit ^x": /expected '&&'/,
  "1 + ^AF(x)": /part of an arithmetic expression/,
  "AF(^bottom: x)": /no label 'bottom'; there are top, exit/,
  "AF(top:^)": /expected a condition/,
  [`${"(".repeat(200)}^(x`]: /nested more than/,
};
for (const [marked, cause] of Object.entries(ERRORS))
  test(`refuses ${marked.slice(-30)}`, (t) => {
    const error = t.throws(() => read(marked.replace("^", "")), { instanceOf: InputError, message: cause });
    t.deepEqual(error.position, { line: 1, column: marked.indexOf("^") + 1 });
    t.regex(renderDiagnostic(error, "f.c", SOURCE), /^--property:1:.*\n.*\n +\^$/);
  });

test("refuses a formula with too many parts, and an atom with an effect or a choice", (t) => {
  for (const formula of [`${"AX ".repeat(600)}x`, "AF(x++ > 0)", "AF(? > 0)", "AF(f(1))", "AF([0, 1] > x)"])
    t.throws(() => read(formula), { instanceOf: InputError }, formula);
});

test("any string of words is read, or refused with a place", (t) => {
  const word = fc.constantFrom(
    ..."AG EF AX A E U AU AND NOT ( ) ( ) [ ] { } ! && || -> : ? top exit x 1 > + - / , ; ' \" # ∧ é".split(" "),
  );
  const isHandled = (words) => {
    try {
      return read(words.join(" ")).text.length > 0;
    } catch (error) {
      return error instanceof InputError && error.position !== undefined && error.origin.name === "--property";
    }
  };
  t.notThrows(() => fc.assert(fc.property(fc.array(word, { maxLength: 7 }), isHandled), { seed: 5, numRuns: 600 }));
});
