import test from "ava";
import { c, execute, faultIn, verdictsWith } from "./c-support.js";

const main = (body, before = "") => `${before}\nint main(int n) { int r = 0; ${body} }`;

for (const [name, body, expected, before] of [
  ["a variable index", "int a[3] = {4, 5, 6}; a[n] += 10; r = a[1] + a[n + 1];", "21"],
  ["a constant index into a large array", "int a[9999]; a[5000] = 3; a[n] = 4; r = a[5000];", "3"],
  ["a pointer with two targets", "int x = 1, y = 2, *p = n ? &x : &y; *p = 7; r = 10 * x + y;", "72"],
  ["a pointer to a pointer", "int x = 1, *p = &x, **q = &p; **q = 5; r = x;", "5"],
  ["the last element written", "int a[9999]; a[n + 9] = 8; r = a[n + 9];", "8"],
  ["struct assignment copies", "struct p a = {1, 2}, b = a; a.x = 9; r = b.x + b.y;", "3", "struct p { int x, y; };"],
  ["an anonymous member", "struct { int a; struct { int b; }; } s = { .b = 4 }; r = s.a + s.b;", "4"],
  [
    "sizeof",
    "struct s { char c; long l; short h[3]; } x[2]; r = sizeof x + sizeof(T) + sizeof(r++);",
    "54",
    "typedef short T;",
  ],
  ["sizeof a variable-length array", "int a[n + 2][n]; n = 50; r = sizeof a;", "12"],
  ["strings", 'char s[] = "a" "\\x62"; r = sizeof s + s[n] + strlen("four");', "105"],
  ["static initialisers", "r = *p + t[n].y;", "9", "int g = 5, *p = &g; struct { int x, y; } t[] = {1, 2, 3, 4};"],
  ["calloc", "int *p = calloc(2, sizeof *p); p[1] = 6; r = p[0] + p[n];", "6"],
  ["a null pointer ends the run", "int x, *p = n ? NULL : &x; *p = 1; r = 1;", "0"],
  [
    "limits",
    "r = (UINT_MAX + 1 == 0) + (INT_MIN < 0) + (SIZE_MAX > UINT32_MAX);",
    "3",
    "#include <limits.h>\n#include <stdint.h>",
  ],
  ["offsetof", "r = offsetof(struct s, l);", "8", "#include <stddef.h>\nstruct s { char c; long l; };"],
])
  test(`exactly: ${name}`, (t) => {
    const { last, exact, outcome } = execute(main(`r = n - n; ${body}`, before), { inputs: { n: 1 } });
    t.deepEqual([last("r"), exact, outcome], [expected, true, "ended"]);
  });

test("an untracked write and an unused read stay exact", (t) => {
  const { edges } = c.parse(main('int a[999]; while (n) { a[n]; printf("%d", a[n + 1]); } while (r) a[r] = 1;'));
  t.true(edges.every(({ exact }) => exact));
});

const verdictOf = verdictsWith({ chosenInputs: true });

for (const [name, body, expected] of [
  ["a counting loop", "int a[n]; for (int i = 0; i < n; i++) r += a[i];", "holds"],
  ["a pointer that walks an array", "int a[500]; for (int *p = a; p < a + 500; p++) *p = 0;", "holds"],
  ["a sentinel", "if (n < 1) return 0; char *s = malloc(n); s[n - 1] = 0; while (*s) s++;", "holds"],
  ["an alias that undoes progress", "int *p = &n; while (n > 0) { n--; ++*p; }", "fails"],
])
  test(`termination: ${name}`, async (t) => t.is(await verdictOf(main(body)), expected));

test("the method that the tests below use proves the loop when nothing changes its variable", async (t) =>
  t.is(await verdictOf(main("touch(&n); while (r);"), "lexicographic"), "holds"));

// In each, the value that the loop tests is changed in a way that is only over-approximated.
for (const [name, body, before] of [
  ["an undefined function", "touch(&r);"],
  ["an undefined function, two pointers away", "int *p = &r; touch(&p);"],
  ["a pointer that comes back from outside", "keep(&r); r = 0; *kept() = 1;", "int *kept(void);"],
  ["a pointer kept in an untracked array", "int *a[99]; a[n] = &r; a[n + 1] = &n; *a[n] = 1;"],
  [
    "a pointer copied by bytes",
    "int *p = &r, *q = &n; for (int i = 0; i < 8; i++) ((char *) &q)[i] = ((char *) &p)[i]; *q = 1;",
  ],
  ["a pointer that was a number", "long a = (long) &r; *(int *) a = 1;"],
  ["a number that may be the address of a global", "*(int *) (long) n = 1; r = g;", "int g;"],
  ["type punning", "*(char *) &r = 1;"],
  ["a union", "union { int i; char c; } u; u.i = 0; u.c = 1; r = u.i;"],
  ["packing", "r = sizeof(struct s) == 5;", "struct s { char c; int a __attribute__((packed)); };"],
  ["memset", "memset(&r, 1, sizeof r);"],
  ["scanf", 'scanf("%d", &r);'],
  [
    "two objects from one malloc",
    "int *p = 0, *q; for (int i = 0; i < 2; i++) { q = p; p = malloc(4); *p = 1 - i; } r = *q;",
  ],
  ["a recursive function", "set(&r, 3);", "void set(int *p, int k) { if (k) set(p, k - 1); else *p = 1; }"],
  ["a local array of a recursive function", "r = f(1);", "int f(int k) { int a[1] = {k}; if (k) f(0); return a[0]; }"],
])
  test(`no proof of termination overlooks ${name}`, async (t) =>
    t.not(await verdictOf(main(`${body} while (r);`, before), "lexicographic"), "holds"));

test("a pointer parameter may point at a global", async (t) =>
  t.not(await verdictOf("int g; void f(int *p) { for (g = 1; g > 0; g--) *p = 2; }", "lexicographic"), "holds"));

test("a guessed value supports no claim of divergence", async (t) =>
  t.not(await verdictOf(main("int a[99] = {0}; if (n >= 0 && n < 99) while (a[n]);")), "fails"));

for (const [body, message, before] of [
  ["int *p = (int *) 0.5;", /^2:\d+ only an integer can be made into a pointer/],
  ["int (*f)(void); f();", /calls through pointers/],
  ["struct { long a : 40; } s; r = s.a;", /bit fields/],
  ["struct s x; r = x.b;", /'struct s' has no member 'b'/, "struct s { int a; };"],
  ["int a[1] = {1, 2};", /too many initialisers/],
  ["r = *n;", /not a pointer/],
])
  test(`refuses ${body}`, (t) => t.regex(faultIn(main(body, before)), message));
