/** The corners of C, and gcc's extensions. gcc gives the same value for each. */
import test from "ava";
import { c, execute, faultIn, verdictsWith } from "./c-support.js";

const main = (body, before = "") => `${before}\nint main(int n) { long r = n - n; ${body} }`;

const FLAGS = "struct s { unsigned a : 3, b : 1; int c : 6, : 0; _Bool d : 1; char e; };";
const PACKED = "struct __attribute__((packed)) s { char c; int i; };";

for (const [name, body, expected, before] of [
  ["an enum is unsigned", "enum e x = A; x--; r = x;", "4294967295", "enum e { A };"],
  ["unless a value is negative", "T x = B; x--; r = x + (B - 1);", "-2", "typedef enum { A = -1, B } T;"],
  ["a packed enum is narrow", "enum __attribute__((packed)) { A = 255 } x = A; r = ++x;", "0"],
  ["a large enumerator is unsigned", "r = A + A;", "0", "enum { A = 0x80000000 };"],
  ["a condition has its own scope", "if (sizeof(enum { A })); r = A;", "1", "enum { A = 1 };"],
  ["each call has its own lengths", "r = f(1) + f(2);", "12", "int f(int k) { int (*p)[k]; return sizeof *p; }"],
  [
    "and its own structs",
    "r = f() + f();",
    "4",
    "int f() { struct s { int a; } x = {2}, *p = &x, y = *p; return y.a; }",
  ],
  ["sizeof evaluates a variable length", "int a[2][n]; sizeof a[r++];", "1"],
  ["sizeof before a subscript", "long a[3]; r = sizeof (a)[0];", "8"],
  ["empty braces take their place", "struct { int a; } t[] = {{1}, {}}; r = sizeof t;", "8"],
  ["a part that is initialised twice", "int a[2][2] = {[0] = {1, 2}, [0] = {3}}; r = a[0][0] + a[0][1];", "3"],
  ["a case that is the arm of an if", "switch (n) { case 0: if (0) case 1: r = 5; }", "5"],
  ["a range of cases", "switch (n + 2) { case 1: r = 9; case 2 ... 3: r++; }", "1"],
  [
    "bit fields wrap",
    "struct s v = {7, 1, 31}; v.a += 2; v.b++; v.c++; v.d = 2; r = v.a + v.b + v.c + v.d;",
    "-30",
    FLAGS,
  ],
  ["bit fields are promoted to int", "struct s v = {0}; r = v.a - 1 + 10 * sizeof v;", "79", FLAGS],
  ["a packed struct", "r = sizeof(struct s);", "5", PACKED],
  [
    "#pragma pack",
    "r = 10 * sizeof(struct a) + sizeof(struct b);",
    "68",
    "#pragma pack(push, 2)\nstruct a { char c; int i; };\n#pragma pack(pop)\nstruct b { char c; int i; };",
  ],
  ["statements in an expression", "r = n + ({ int k = n; while (k < 5) k++; n = 9; k; });", "6"],
  ["typeof", "unsigned char b = 0; typeof(b) x = 257; __typeof__(char) y = 255; r = x + 10 * y;", "-9"],
  ["?: without a middle", "r = (n++ ?: 7) + (0 ?: 10) + n;", "13"],
  [
    "a compound literal",
    "struct p { int x, y; } v = {1, 2}; v = (struct p) {v.y, v.x}; r = v.x + (int[]) {4, 5}[n];",
    "7",
  ],
  ["parameters in the old style", "r = f(257, 2);", "3", "int f(a, b) unsigned char a; { return a + b; }"],
  ["a struct defined in a result type", "r = f().a;", "2", "struct s { int a; } f() { return (struct s) {2}; }"],
  ["a qualifier inside a type", "int volatile unsigned u = -1; r = u;", "4294967295"],
  ["__func__", "r = sizeof __func__ + __func__[n];", "102"],
  ["what has no effect", "r = 1;", "1", '_Static_assert(1, "");\ntypedef int word __attribute__((mode(DI)));'],
  [
    "predefined macros",
    "\n#if __STDC_VERSION__ > 199900 && __BYTE_ORDER__ != __ORDER_BIG_ENDIAN__\nr = 1;\n#endif\n",
    "1",
  ],
  ["push_macro", "r = X;", "1", '#define X 1\n#pragma push_macro("X")\n#undef X\n#define X 2\n#pragma pop_macro("X")'],
  ["a macro that ends inside a call", "r = f(2)(3);", "30", "int g = 5;\n#define f(x) x * g\n#define g(x) f(x)"],
  ["optional arguments", "r = L(1) + L(2, 3);", "4", "#define L(a, rest...) (a, ## rest)"],
  [
    "further headers",
    "time_t t = EINVAL; r = t + (1 + DBL_EPSILON > 1);",
    "23",
    "#include <errno.h>\n#include <float.h>\n#include <time.h>",
  ],
])
  test(`exactly: ${name}`, (t) => {
    const { last, exact, outcome } = execute(main(body, before), { inputs: { n: 1 } });
    t.deepEqual([last("r"), exact, outcome], [expected, true, "ended"]);
  });

const verdictOf = verdictsWith({ chosenInputs: true });

const SETTER = `#include <stdarg.h>
  void set(int k, ...) { va_list a; va_start(a, k); int *p = va_arg(a, int *); *p = k; va_end(a); }`;

for (const [name, body, before] of [
  ["the bytes of a packed struct", "union { struct s v; char b[5]; } u; u.v.i = 0; u.b[1] = 1; r = u.v.i;", PACKED],
  ["the bytes of a bit field", "struct s v = {0}; ((char *) &v)[1] = 3; r = v.c;", FLAGS],
  ["errno", "errno = 0; poll(); r = errno;", "#include <errno.h>"],
  ["a pointer that va_arg gives", "set(1, &r);", SETTER],
  ["a row of unknown length", "int m[2][2] = {0}; f(2, m); r = m[1][0];", "void f(int k, int a[][k]) { a[1][0] = 1; }"],
  [
    "a scalar of an outer call",
    "r = f(1, 0);",
    "int f(int k, int *p) { int x = 0; if (k) f(0, &x); else *p = 1; return x; }",
  ],
  ["a parameter of an outer call", "r = f(0, 0);", "int f(int k, int *p) { if (p) *p = 1; else f(0, &k); return k; }"],
])
  test(`no proof of termination overlooks ${name}`, async (t) =>
    t.is(await verdictOf(main(`${body} while (r);`, before), "lexicographic"), "unknown"));

test("setjmp gives no second return by itself", async (t) =>
  t.is(await verdictOf(main("long b[30]; if (setjmp(b)) for (;;);")), "unknown"));

test("a counter in a bit field never passes its width", async (t) =>
  t.is(await verdictOf(main("struct s v; for (v.a = 0; v.a < 8; v.a++);", FLAGS)), "fails"));

test("the members of a struct that the entry takes by value are inputs", (t) => {
  const { inputs } = c.parse("struct s { int a, b; }; void f(struct s v) { while (v.a > v.b) v.a--; }");
  t.deepEqual(
    inputs.map(({ name }) => name),
    ["v_a", "v_b"],
  );
});

const ALIGNED = "struct s { char c; int i __attribute__((aligned(16))); };";

for (const [body, message, before] of [
  ["r = (u_quad)(n);", /'u_quad' is not declared/],
  ["switch (n) { case 0: if (r) case 1: r = 1; r = 2; }", /put braces around this 'case'/],
  ["switch (n) { case 0: while (r) a: default: case 1: r = 1; }", /put braces around this 'default'/],
  ["struct s v; char *p = (char *) &v;", /layout of this struct is not known/, ALIGNED],
  ["union { struct s v; char b[32]; } u; r = u.v.i;", /layout of this struct is not known/, ALIGNED],
  ["word w;", /the type 'word' is not known/, "typedef int word __attribute__((mode(QI)));"],
  ["int a[2] = {[0 ... 1] = 1};", /only in a 'case'/],
  ["\n#if BYTE_ORDER == BIG_ENDIAN\n#endif\n", /'BYTE_ORDER' is not known/],
])
  test(`refuses ${JSON.stringify(body)}`, (t) => t.regex(faultIn(main(body, before)), message));
