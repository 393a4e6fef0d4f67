/** Untracked scalars that are remembered by address. */
import test from "ava";
import fc from "fast-check";
import { integer } from "../../frontend/terms.js";
import { indexOf } from "../../src/math/variable.js";
import { run } from "../../src/program/interpreter.js";
import { c, verdictsWith } from "./c-support.js";

const FOR_TERMINATION = { chosenInputs: true, pathsOnly: true };
const verdictOf = verdictsWith(FOR_TERMINATION);

const STRING = "char *string(int n) { if (n < 1) n = 1; char *s = malloc(n); s[n - 1] = 0; return s; }";

for (const [name, expected, source] of [
  [
    "a bound behind a parameter",
    "holds",
    "struct v { int n; }; void f(struct v *v) { for (int i = 0; i < v->n; i++); }",
  ],
  ["a counter behind a parameter", "holds", "void f(int *p) { while (*p > 0) --*p; }"],
  ["an element that is read twice", "holds", "void f(int i) { int a[99]; while (i < 99 && a[i] > 0) i += a[i]; }"],
  [
    "two strings from one function",
    "holds",
    `${STRING} void f(int m, int n) { char *a = string(m), *b = string(n); while (*a && *a == *b) a++, b++; }`,
  ],
  ["a scan for blanks", "holds", `${STRING} void f(int n) { char *s = string(n); while (isspace(*s)) s++; }`],
  [
    "a character that is never skipped",
    "fails",
    `${STRING} void f(int n) { char *s = string(n); while (*s) if (*s != 32) s++; }`,
  ],
  ["a string in a longer buffer", "holds", 'void f(void) { char b[99] = "ab"; for (int i = 0; b[i]; i++); }'],
  ["a copy of a literal", "holds", 'void f(void) { char b[3]; strcpy(b, "ab"); while (b[2] || b[0] != 97); }'],
  [
    "two members of one element",
    "fails",
    "void f(int i) { struct { int a, b; } t[99]; while (i >= 0 && i < 99 && t[i].a > t[i].b); }",
  ],
  ["an element of a global array", "fails", "int a[99]; void f(int i) { while (i >= 0 && i < 99 && !a[i]); }"],
  ["a sum that nothing tests", "fails", "int a[99]; int f(int n) { int s = 0; while (n) s += a[n]; return s; }"],
  ["a class of characters", "fails", "void f(int x) { while (isdigit(x) && toupper(x) == x); }"],
])
  test(`termination with ${name}`, async (t) => t.is(await verdictOf(source), expected));

for (const [name, body] of [
  ["a write through another pointer", "*q = i + 2;"],
  ["an assignment to a global", "g = i + 2;"],
  ["a function without a body", "grow();"],
  ["a write of single bytes", "++*(char *) p;"],
  ["memcpy", "memcpy(q, &i, 4);"],
])
  test(`a bound behind a pointer is forgotten after ${name}`, async (t) => {
    const source = `int g; void f(int *p, int *q) { for (int i = 0; i < *p; i++) { ${body} } }`;
    t.is(await verdictOf(source, "lexicographic"), "unknown");
  });

test("errno is not remembered, and another locale has other letters", async (t) => {
  const loop = "#include <errno.h>\nvoid f(void) { for (int i = 0; i < errno; i++) getchar(); }";
  t.is(await verdictOf(loop, "lexicographic"), "unknown");
  t.is(await verdictOf('void f(void) { setlocale(6, ""); while (isalpha(228)); }'), "unknown");
});

const GUESS = 77n;

/** Runs with every guess replaced by one telling number, and every new block seeded at the same index. */
function outputsOf(source, seed) {
  const program = c.parse(source, FOR_TERMINATION);
  const nameOf = (variable) => program.declarations[indexOf(variable)].name;
  const settled = (command) =>
    command.kind === "choose"
      ? { ...command, kind: "assign", value: integer(/_last_address/.test(nameOf(command.variable)) ? seed : GUESS) }
      : command;
  const edges = program.edges.map((edge) => ({ ...edge, commands: edge.commands.map(settled) }));
  const { state, outcome } = run({ ...program, edges }, new Map(), { maxSteps: 1000 });
  const found = [...state].filter(([variable]) => /^out\d+$/.test(nameOf(variable)));
  return { outcome, found: found.map(([variable, value]) => [Number(nameOf(variable).slice(3)), value.numerator]) };
}

test("a read gives what memory holds, or a guess", (t) => {
  const place = fc.tuple(fc.constantFrom("a", "a", "b", "p"), fc.constantFrom("i", "i", "j", "1"));
  const action = fc.tuple(fc.constantFrom("read", "read", "write", "write", "byte", "move", "aim"), place, fc.nat(3));
  const phase = fc.tuple(fc.boolean(), fc.array(action, { minLength: 1, maxLength: 3 }));
  let remembered = 0;
  const agrees = fc.property(fc.array(phase, { maxLength: 4, minLength: 2 }), fc.bigInt(0n, 2n), (phases, seed) => {
    const [a, b] = [new BigInt64Array(20), new BigInt64Array(20)];
    const [arrays, indices, expected] = [{ a, b, p: a }, { i: 0, j: 1, 1: 1 }, []];
    let count = 0;
    const perform = ([kind, [array, index], number], id) => {
      if (kind === "read") expected[id] = arrays[array][indices[index]];
      if (kind === "write" || kind === "byte") arrays[array][indices[index]] = BigInt(id + 1);
      if (kind === "move") indices[index === "i" ? "i" : "j"] = number;
      if (kind === "aim") arrays.p = number ? b : a;
      return {
        read: `out${id} = ${array}[${index}]; if (out${id} == 99) z++;`,
        write: `${array}[${index}] = ${id + 1};`,
        byte: `*(char *) &${array}[${index}] = ${id + 1};`,
        move: `${index === "i" ? "i" : "j"} = ${number};`,
        aim: `p = ${number ? "b" : "a"};`,
      }[kind];
    };
    const statements = phases.map(([loops, actions]) => {
      const once = () => actions.map((it, index) => perform(it, count + index)).join(" ");
      const text = loops ? `for (int k = 0; k < 2; k++) { ${once() && once()} }` : once();
      count += actions.length;
      return text;
    });
    const outputs = Object.keys(expected).map((id) => `long out${id};`);
    const source = `${outputs.join("")} long a[20];
      int main() { int i = 0, j = 1, z = 0; long *b = calloc(20, 8), *p = a; ${statements.join("\n")} }`;
    const { outcome, found } = outputsOf(source, seed);
    t.is(outcome, "ended", source);
    for (const [id, value] of found) t.true(value === GUESS || value === expected[id], source);
    remembered += found.filter(([, value]) => value !== GUESS && value !== 0n).length;
  });
  fc.assert(agrees, { seed: 1, numRuns: 150 });
  t.true(remembered > 0);
});
