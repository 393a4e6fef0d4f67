import test from "ava";
import fc from "fast-check";
import { execute } from "./c-support.js";

/** Title, text before main, body of main, and the last value of the global r. */
const CASES = [
  ["division truncates", "", "int a = -7; r = a / 2 * 10 + a % 2;", "-31"],
  ["increments", "", "int i = 5; r = -i++; r = r * 10 + --i; r += !i--;", "-45"],
  ["compound assignment", "", "r = 9; r -= 1 - 3; r *= 1 + 1; r %= 5;", "2"],
  ["short circuits", "", "int i = 0; if (i++ && i++) r = 9; if (i++ || i++) r += i;", "2"],
  ["mixed short circuits", "", "int i = 0; r = (i++ || i++) && !(i++ && i++ > 9) ? i : -1;", "4"],
  ["comma and conditional", "", "int a = 1; r = (a++, a > 1 ? a += 5 : a--);", "7"],
  [
    "parentheses are no cast",
    "typedef int T;",
    "int a = 5, b = 2; r = (a) - b + (a) * b + (T) - 1 + ((a) && b);",
    "13",
  ],
  ["nor are calls and products", "int f(int v) { return v; }", "int a = 5; r = (f(a)) + (a * (a)) - 1;", "29"],
  ["literals", "", "r = 0x10 + 010 + 0b11 + '\\n' + '\\101' + '\\xff' + 'a' + 1L;", "199"],
  ["integers do not overflow", "", "r = 9223372036854775807LL; r = r * 2;", "18446744073709551614"],
  ["unsigned wraps", "", "unsigned u = 0; u--; long w = u; r = w + (-1 < 1u);", "4294967295"],
  ["narrow types wrap", "", "char a = 127; a++; unsigned char b = 300; _Bool t = 7; r = a + b + t;", "-83"],
  [
    "reals are exact",
    "typedef double real;",
    "real x = 0.1; x = x * 3 / 2; r = (x == 0.15) + (int) (-x * 10) * 5;",
    "-4",
  ],
  ["constant bit operations", "enum { A = 1 << 4, B, C = (B | 2) & ~1 };", "r = A + B + C;", "51"],
  ["booleans", "typedef enum { false, true } bool;", "bool b = true; r = b + false;", "1"],
  ["undeclared booleans", "", "bool b = 5; while (true) { r = b; break; }", "1"],
  ["shadowing", "int x = 1;", "r = x; int x = 2; { int x = 3; r += x; } r += x;", "6"],
  ["globals", "int a; int a = 4; extern int a; int b = a + 1;", "r = a + b;", "9"],
  ["continue in for", "", "for (int i = 0; i < 5; i++) { if (i == 2) continue; r += i; }", "8"],
  ["continue in do", "", "do { r++; continue; } while (r < 3);", "3"],
  ["fall-through", "", "switch (r + 2) { case 1: r = 50; case 2: r++; default: r += 2; break; case 3: r = 9; }", "3"],
  ["a case inside a loop", "", "int n = 2; switch (n) { do { r += 10; case 2: r++; } while (--n); }", "12"],
  ["goto", "", "again: if (++r < 4) goto again; goto end; r = 0; end:", "4"],
  ["early return", "int f(int v) { if (v < 5) return 1; return 2; }", "r = f(0) * 10 + f(9);", "12"],
  ["nested calls", "int sub(int a, int b) { return a - b; }", "r = sub(sub(9, 2), sub(5, 1));", "3"],
  ["operands go left to right", "int bump(void) { return ++r; }", "r = 5; r = r * 10 + bump();", "56"],
  ["static locals", "int next(void) { static int n = 3; return n++; }", "next(); next(); r = next();", "5"],
  ["exit in a callee", "void quit(void) { exit(0); }", "r = 1; quit(); r = 2;", "1"],
  ["division by zero ends the run", "", "r = 1; r = 5 / (r - 1); r = 2;", "1"],
  ["a guarded division", "", "if (r != 0 && 1 / r) r = 1; r = 2;", "2"],
  ["macros are textual", "#define TWICE(v) v + v\n#define r r", "r = 3 * TWICE(TWICE(1));", "6"],
  ["pasting", "#define JOIN(a, b) a ## b\n#define CALL(f, ...) f(__VA_ARGS__)", "r = CALL(JOIN, 1, 2);", "12"],
  [
    "#if",
    "#define A 2\n#if A > 2\n#error\n#elif defined(A) && !B\n#define V 1\n#else\n'\n#endif\n#undef A",
    "r = V;",
    "1",
  ],
  ["continued lines", "#define V 1 + \\\n 2", "r = V; // comment \\\n r = 0;\n", "3"],
  ["NDEBUG", "#define NDEBUG\n#include <assert.h>", "assert(r); r = 1;", "1"],
  ["unused features", "struct s { int a; }; int t[3]; float g(int *p) { return *p; }", 'printf("%d", r++);', "1"],
];

for (const [title, before, body, expected] of CASES)
  test(title, (t) => {
    const result = execute(`int r;\n${before}\nint main(int argc, char **argv) { ${body} }`);
    t.deepEqual([result.outcome, result.last("r")], ["ended", expected]);
  });

test("a function may be defined after its use, and main needs no type", (t) => {
  t.is(execute("main() { int r = f(2); } int f(int a) { return a * a; }").last("r"), "4");
});

test("a loop forgets an uninitialised local, also when made of goto or when its declaration is jumped over", (t) => {
  for (const loop of [
    "while (n < 2) { int v; r = v; v = 1; n++; }",
    "top: { int v; r = v; v = 1; } if (++n < 2) goto top;",
    "while (n < 2) switch (0) { int v; default: r = v; v = 1; n++; }",
    "while (n < 2) { goto in; { int v; in: r = v; v = 1; n++; } }",
  ])
    t.is(execute(`int r, n; int main() { ${loop} }`, { choices: [7, 8] }).last("r"), "8", loop);
});

test("arbitrary values stay within their range or type", (t) => {
  const outcome = (value, choice) => execute(`int main() { long x = 3; x = ${value}; }`, { choices: [choice] }).outcome;
  t.deepEqual(
    [2, 3, 5, 6].map((n) => outcome("[x, x + 2]", n)),
    ["discarded", "ended", "ended", "discarded"],
  );
  t.deepEqual(
    [-1, 255, 256].map((n) => outcome("__VERIFIER_nondet_uchar()", n)),
    ["discarded", "ended", "discarded"],
  );
});

test("built-ins keep their meaning when the program defines them", (t) => {
  const source = "void assume(int c) {} void assert(int c) {} int main(int x) { assume(x > 0); assert(x  > 1); }";
  const [stuck, failed, passed] = [0, 1, 2].map((x) => execute(source, { inputs: { x } }));
  t.is(stuck.outcome, "discarded");
  t.deepEqual([failed.outcome, failed.failedAssertion.text], ["ended", "x > 1"]);
  t.is(passed.failedAssertion, undefined);
});

test("connectives with effects behave as JavaScript's", (t) => {
  const { term } = fc.letrec((tie) => ({
    term: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom("0", "1", "a", "(n++ > 1)", "(--n)", "(n == a)"),
      tie("term").map((operand) => `!${operand}`),
      fc.tuple(tie("term"), fc.constantFrom("&&", "||", ","), tie("term")).map(([x, op, y]) => `(!!${x} ${op} !!${y})`),
      fc.tuple(tie("term"), fc.constantFrom("+", "<"), tie("term")).map(([x, op, y]) => `(${x} ${op} ${y})`),
      fc.tuple(tie("term"), tie("term"), tie("term")).map(([x, y, z]) => `(${x} ? ${y} : ${z})`),
    ),
  }));
  const agrees = fc.property(term, fc.integer({ min: 0, max: 2 }), (text, a) => {
    const expected = new Function("a", `let n = 1; const r = ${text}; return [String(+r), String(n)];`)(a);
    const { last } = execute(`int main(int a) { int n = 1; int r = ${text}; }`, { inputs: { a } });
    t.deepEqual([last("r"), last("n")], expected, text);
  });
  fc.assert(agrees, { seed: 1, numRuns: 300 });
});
