/**
 * Random C functions that end and have no undefined behaviour. Signed arithmetic is on operands too small to overflow,
 * since our `int` is a mathematical integer. Each function leaves a hash of all its state in the global `hash`.
 */
import fc from "fast-check";

const TYPES = [
  "_Bool",
  "char",
  "signed char",
  "unsigned char",
  "short",
  "unsigned short",
  "int",
  "unsigned",
  "long",
  "unsigned long",
];
const SCALARS = TYPES.map((_, index) => `v${index}`);
const CONSTANTS = [
  "0",
  "1",
  "2",
  "7",
  "-1",
  "-128",
  "255",
  "65535",
  "2147483647",
  "0x80000000",
  "4294967295u",
  "-5000000000",
  "0xffffffffffffffff",
  "'a'",
  "sizeof(struct outer)",
];

export const PRELUDE = `
struct inner { char c; long l; unsigned short h[2]; };
struct outer { unsigned u; struct inner in; int *p; };
unsigned long hash;
static void mix(unsigned long value) { hash = hash * 1000003 + value; }
static void swap(int *x, int *y) { int t = *x; *x = *y; *y = t; }
static struct inner bumped(struct inner it, int by) { it.c += (char) by; it.h[1]++; return it; }
static unsigned fold(int n, unsigned seed) { return n <= 0 ? seed : fold(n - 1, seed * 31 + n) ^ fold(n - 2, seed >> 1); }
`;

const pick = (...items) => fc.constantFrom(...items);
const text = (parts, ...holes) =>
  fc.tuple(...holes).map((values) => parts.reduce((whole, part, index) => whole + values[index - 1] + part));
const small = (operand) => text`(${pick("short", "unsigned short", "char", "unsigned char")}) (${operand})`;
const wide = (operand) => text`(${pick("unsigned", "unsigned long")}) (${operand})`;
const type = pick(...TYPES);

const index = (length) =>
  fc.oneof(
    fc.nat(length - 1).map(String),
    pick(...SCALARS).map((name) => `(unsigned) ${name} % ${length}`),
  );
const place = fc.oneof(
  pick(...SCALARS),
  pick("s.u", "s.in.c", "t.l", "q->c", "q->l", "(*q).h[1]", "*p", "*s.p", "m[1][0]", "big[700]", "*heap"),
  text`a[${index(3)}]`,
  text`m[${index(2)}][${index(2)}]`,
);

const { expression } = fc.letrec((tie) => {
  const e = tie("expression");
  return {
    expression: fc.oneof(
      { maxDepth: 3, depthSize: "large" },
      place,
      pick(...CONSTANTS, "sizeof s.in", "sizeof a"),
      text`((${type}) ${e})`,
      text`(${pick("~", "!", "+")} ${e})`,
      text`(- ${fc.oneof(small(e), wide(e))})`,
      text`(${e} ${pick("&", "|", "^", "<", "<=", "==", "!=", "&&", "||")} ${e})`,
      text`(${small(e)} ${pick("+", "-")} ${small(e)})`,
      text`((short) (${e}) * ${small(e)})`,
      text`((unsigned long) (${e}) ${pick("+", "-", "*")} ${e})`,
      text`((unsigned) (${e}) ${pick("+", "-", "*")} ${small(e)})`,
      text`(${e} ${pick("/", "%")} (${e} & 126 | 1))`,
      text`(${small(e)} ${pick("/", "%")} (${small(e)} | 1))`,
      text`(${e} >> (${e} & 31))`,
      text`(${wide(e)} << (${e} & 31))`,
      text`(${e} ? ${e} : ${e})`,
      text`"gcc\\n\\377"[${index(6)}]`,
    ),
  };
});

/** We would keep a `long` whole where gcc cuts it to an `int`, so it goes through `unsigned` first. */
const narrowed = (source) => source.replaceAll("(int) ", "(int) (unsigned) ");
const stored = text`(unsigned long) ${expression}`;

const { statement } = fc.letrec((tie) => ({
  statement: fc.oneof(
    { maxDepth: 2 },
    text`${place} = ${stored};`,
    text`${place} ${pick("+=", "-=", "*=", "^=", "|=")} ${stored};`,
    text`mix(${expression});`,
    text`mix(${pick("v1", "v3", "v5", "v7", "v9", "q->c", "s.in.h[0]", "m[0][1]")}${pick("++", "--")});`,
    text`${pick("p", "s.p")} = ${fc.oneof(pick("&v6", "heap", "s.p", "&a[2]"), text`a + ${index(3)}`)};`,
    pick("q = &t;", "q = &s.in;", "t = s.in;", "s.in = *q;", "swap(p, s.p);", "mix(p == s.p);", "mix(&a[2] - a);"),
    pick("memset(&t, 0, sizeof t);", "memmove(a, a + 1, 2 * sizeof *a);", "mix(abs(v4));"),
    text`t = bumped(*q, ${small(expression)});`,
    text`mix(fold(${expression} & 3, ${expression}));`,
    text`if (${expression}) { ${tie("statement")} } else { ${tie("statement")} }`,
    text`for (int i = 0; i < 2; i++) { ${tie("statement")} }`,
  ),
}));

const STATE = [
  ...SCALARS,
  ..."a[0] a[1] a[2] m[0][0] m[0][1] m[1][0] m[1][1] big[700] *heap *p *s.p s.u s.in.c s.in.l s.in.h[0] s.in.h[1] t.c t.l t.h[0] t.h[1]".split(
    " ",
  ),
];

export const body = fc
  .tuple(
    fc.array(pick(...CONSTANTS), { minLength: TYPES.length, maxLength: TYPES.length }),
    fc.array(statement, { minLength: 4, maxLength: 8 }),
  )
  .map(([values, statements]) =>
    narrowed(`
  ${TYPES.map((name, at) => `${name} v${at} = (${name}) ${values[at]};`).join(" ")}
  int a[] = { 3, [2] = -9 }, big[1000] = { [700] = 5 }, *p = a, *heap = malloc(sizeof(int));
  unsigned char m[2][2] = { 1, 2, { 250 } };
  struct outer s = { 1, { 'x', -2, { 3, 4 } }, .p = &v6 };
  struct inner t = { .h[1] = 9 }, *q = &t;
  *heap = 11;
  hash = 0;
  ${statements.join("\n  ")}
  ${STATE.map((it) => `mix(${it});`).join(" ")}
  free(heap);
`),
  );
