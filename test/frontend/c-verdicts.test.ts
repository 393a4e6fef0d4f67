import test from "ava";
import { terminate } from "../../analyses/termination/index.js";
import { Budget } from "../../src/engine/budget.js";
import { c, execute, faultIn, verdictsWith } from "./c-support.js";

const main = (body, before = "") => `${before}\nint main(int n) { int r = 0; ${body} }`;
const verdictOf = verdictsWith({ chosenInputs: true });

const FUNCTIONS =
  "int g; int inc(int x) { return x + 1; } int dec(int x) { return x - 1; } int set(void) { return g = 5; }";

for (const [name, body, expected, before] of [
  ["a pointer to a function", "int (*f)(int) = inc; r = f(1) + (*f)(10);", "13", FUNCTIONS],
  ["a table of functions", "r = t[n](7);", "6", `${FUNCTIONS} typedef int op(int); op *t[] = {inc, &dec};`],
  [
    "a function as an argument",
    "r = twice(dec, 9);",
    "7",
    `${FUNCTIONS} int twice(int f(int), int x) { return f(f(x)); }`,
  ],
  ["the order around a call through a pointer", "int (*f)(void) = set; r = g + f();", "5", FUNCTIONS],
  ["a call through null ends the run", "int (*f)(int) = n ? 0 : inc; r = f(1);", "0", FUNCTIONS],
  ["fabs", "r = fabs(n - 3.5) * 2 + fabsf(n);", "6"],
  ["isnan", "double x = n * NAN; r = isnan(x) + isnan(-x) + isnan(fabs(-x)) + isnan(INFINITY) + isnan(1.0);", "3"],
  ["isinf and isfinite", "float x = n * INFINITY; r = 10 * isinf(-x) + isinf(x) + isinf(NAN) + isfinite(x);", "-9"],
  ["__builtin_expect", "r = __builtin_expect(n + 1, 0);", "2"],
  [
    "the width of integers in #if",
    "\n#if 0xFFFFFFFF + 1 && -1 < 0xFFFFFFFF && ~0u > 0xFFFFFFFF\nr = 1;\n#endif\n",
    "1",
  ],
])
  test(`exactly: ${name}`, (t) => {
    const { last, exact, outcome } = execute(main(`r = n - n; ${body}`, before), { inputs: { n: 1 } });
    t.deepEqual([last("r"), exact, outcome], [expected, true, "ended"]);
  });

const OUTSIDE = "int *ext(void);";

for (const [name, source] of [
  ["a pointer from outside that equals a local's address", main("while (ext() == &r);", OUTSIDE)],
  ["a parameter that equals a local's address", "void f(int *p) { int x; while (p == &x); }"],
  ["the same by a difference", "void f(int *p) { int x; while (!(p - &x)); }"],
  ["a write from outside to a local", main("int *p = n ? &r : ext(); *p = 1; if (!n) while (r);", OUTSIDE)],
  ["members of a union that disagree", main("union { char c; unsigned char u; } v; while (v.c && !v.u);")],
  [
    "members of an external union that disagree",
    main("if (v.c && !v.u) for (;;);", "extern union { char c; unsigned char u; } v;"),
  ],
  ["sqrt", main("while (sqrt(4.0) < 0);")],
  ["isdigit", main("while (isdigit('a'));")],
  ["strchr", main("while (!strchr(\"a\", 'a'));", "#include <string.h>")],
])
  test(`no claim of divergence rests on ${name}`, async (t) => t.not(await verdictOf(source), "fails"));

for (const [name, source] of [
  [
    "an array that is jumped over",
    main("for (;; r++) { if (r) goto l; int a[1] = {0}; l: if (r) { while (a[0]); break; } }"),
  ],
  [
    "a struct that a switch skips",
    main("for (; r < 2; r++) switch (r) { struct { int x; } s; case 0: s.x = 0; default: while (s.x); }"),
  ],
  ["an array that a loop declares again", main("for (; r < 2; r++) { int a[1]; if (!r) a[0] = 0; while (a[0]); }")],
  ["a block that is entered again", main("{ int x = 0; goto a; b: while (x); return 0; } a: goto b;")],
  ["a pointer from outside that is not a local's address", main("while (ext() != &r);", OUTSIDE)],
])
  test(`divergence is found with ${name}`, async (t) => t.is(await verdictOf(source), "fails"));

for (const [name, source] of [
  ["parameters that alias", "void f(int *p, int *q) { *p = 0; *q = 1; while (*p); }"],
  ["a pointer in an extern array", main("g = 0; *t[0] = 1; while (g);", "int g; extern int *t[1];")],
  [
    "a negated NaN that a recursion returns",
    main("double y = f(NAN, 1); while (y != y);", "double f(double x, int k) { return k > 0 ? f(x, k - 1) : -x; }"),
  ],
])
  test(`no proof of termination overlooks ${name}`, async (t) => t.not(await verdictOf(source), "holds"));

test("a failing side that lies between two floats is no failure", async (t) => {
  const answer = await terminate(c.parse("void f(float x) { while (x == 0.1); }"), { budget: Budget.lasting() });
  t.deepEqual([answer.verdict, answer.failsWhen], ["holds", []]);
  t.is(await verdictOf("void f(float x) { while (x > 16777216.0 && x < 16777218.5); }"), "fails");
});

for (const [source, message] of [
  ["void f(void (*g)(void)) { g(); }", /targets are not known/],
  [main("void (*p)(void) = n ? a : ext(); p();", "void a(void) {} void *ext(void);"), /targets are not known/],
  [main("void (*p)(void) = a; for (;;) { p(); p = b; }", "void a(void) {} void b(void) {}"), /targets are not known/],
  [main("atexit(a);", "void a(void) { for (;;); }"), /handing 'a' to code without a body/],
  [main("p = a; p();", "void (*p)(void); void a(void) { p(); }"), /recursion through pointers/],
  [main("longjmp(0, 1);"), /'longjmp' is not supported/],
  [main("n();"), /'n' is not a function/],
])
  test(`refuses ${source.replace("\n", " ")}`, (t) => t.regex(faultIn(source), message));
