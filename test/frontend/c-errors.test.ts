import test from "ava";
import fc from "fast-check";
import { decodeSource } from "../../frontend/decode.js";
import { InputError, renderDiagnostic } from "../../frontend/diagnostic.js";
import { c, faultIn } from "./c-support.js";

const FAULTS = [
  ["x = 1\nx = 2;", /^2:6 syntax error: expected ';'/],
  ["x = (1;", /^2:5 .*never closed/],
  ["x = 1 +;", /^2:8 syntax error near ';'/],
  ["else x = 1;", /^2:1 syntax error near 'else'/],
  ["x = 1 @ 2;", /^2:7 stray/],
  ["/* open", /^2:1 this comment never ends/],
  ["x = 09;", /^2:5 '09' is not a number/],
  ["x = y;", /^2:5 'y' is not declared/],
  ["retrun x;", /^2:1 the type 'retrun' is not known/],
  ["int x;", /^2:5 'x' is already declared/],
  ["break;", /^2:1 'break' is outside/],
  ["goto a;", /^2:6 there is no label/],
  ["a: a: goto a;", /^2:12 there is more than one label/],
  ["switch (x) { case 1: case 1: ; }", /^2:27 this switch already has/],
  ["x = exit(0);", /^2:5 a void expression/],
  ["#define BAD y\n  x = \\\n BAD;", /^4:2 'y' is not declared/],
  ['#include "local.h"', /^2:2 cannot find "local.h"/],
  ["#if 1", /^2:2 this #if has no #endif/],
  ["#if INT_MAX > 1\n#endif", /^2:5 the value of 'INT_MAX'/],
];

for (const [body, expected] of FAULTS)
  test(`refuses ${JSON.stringify(body)}`, (t) => t.regex(faultIn(`int main(int x) {\n${body}\n}`), expected));

test("a long stretch of garbage is refused at its start", (t) => {
  t.regex(faultIn(`int main() {\n${"+ = , ".repeat(30000)}}`), /^2:3 syntax error near '='/);
});

test("an unclear entry is refused", (t) => {
  t.regex(faultIn("void f() {} void g() {}"), /pick one of f, g/);
  t.regex(faultIn("void f() {}", { entry: "h" }), /no function 'h'/);
  t.regex(faultIn("// nothing"), /defines no function/);
});

test("limits give errors, not overflows", (t) => {
  const doubling = (line) => Array.from({ length: 40 }, (_, n) => line(n + 1, n)).join("\n");
  for (const source of [
    `int main() { return ${"(".repeat(20000)}1${")".repeat(20000)}; }`,
    `int main(int x) { ${"while (x) ".repeat(900)}; }`,
    `int main(int x) { return ${"x + ".repeat(900)}1; }`,
    `#define F(x) x\nint main() { return ${"F(".repeat(500)}1${")".repeat(500)}; }`,
    `${doubling((n, m) => `#define M${n} M${m} M${m}`)}\nint main() { M40 }`,
    `${doubling((n, m) => `void f${n}() { f${m}(); f${m}(); }`)}`,
    `${Array.from({ length: 900 }, (_, n) => `int f${n + 1}() { return f${n}(); }`).join("\n")}`,
    `typedef int T0; ${Array.from({ length: 200 }, (_, n) => `typedef T${n} T${n + 1}[1];`).join("")} int main() {}`,
    `int main() { ${Array.from({ length: 1500 }, (_, n) => `int v${n}; l${n}: ;`).join("")} }`,
    `int main() { return *"${"a".repeat(200000)}"; }`,
    `enum { C0 = 3, ${doubling((n, m) => `C${n} = C${m} * C${m},`)} }; int main() {}`,
  ])
    t.regex(faultIn(source), /too (deeply|large|much)|nested more than/);
});

test("a copy of a type with very many parts is over-approximated", (t) => {
  const unions = Array.from({ length: 40 }, (_, n) => `union u${n + 1} { union u${n} a, b; };`).join("");
  t.is(faultIn(`union u0 { int a; }; ${unions} int main() { union u40 a, b; a = b; }`), "accepted");
  t.is(faultIn("struct e {}; int main() { struct { struct e a[1L << 40]; int k; } a, b; a = b; }"), "accepted");
});

for (const [name, text] of [
  [
    "directives",
    `# include <limits.h> \n # define S( x ) # x \n # define P( a , ... ) a ## __VA_ARGS__ \n # if defined ( S ) && INT_MAX >> 1 \n
    int P ( g , 1 ) = __LINE__ ; \n # elif 1 / 0 \n # error \n # else \n # undef S \n # endif \n int main ( ) { return * S ( 'a' ) ; }`,
  ],
  [
    "memory and floats",
    `typedef struct s { union { char c ; double d ; } ; struct s * n ; } T ; T t [ 2 ] = { [ 1 ] . d = 1.5 } ; int f ( T v ) { return v . c ; }
    int main ( int n ) { int ( * p ) ( T ) = & f ; T * q = malloc ( sizeof ( T ) ) ; goto l ; float a [ 2 ] ; l : * q = t [ n ] ;
    memcpy ( a , "ab" , 2 ) ; while ( q != t && isnan ( a [ 0 ] / 0.1 ) ) q = q -> n ; return p ( * q ) << 2u ; }`,
  ],
])
  test(`a damaged program with ${name} never crashes the front end`, (t) => {
    const tokens = text.split(/ +/);
    t.is(faultIn(tokens.join(" ")), "accepted");
    const edit = fc.tuple(fc.nat(tokens.length), fc.nat(2), fc.constantFrom("", ...tokens));
    const survives = fc.property(fc.array(edit, { minLength: 1, maxLength: 2 }), (edits) => {
      faultIn(edits.reduce((rest, [at, count, token]) => rest.toSpliced(at, count, token), tokens).join(" "));
    });
    fc.assert(survives, { seed: 1, numRuns: 400 });
  });

test("a damaged program is translated or refused, and never crashes", (t) => {
  const tokens =
    `# define N ( 1 ) \n enum { A } ; int g = N ; int f ( int a ) { return a ? a : [ 0 , 1 ] ; } int main ( ) {
    int x = ? ; l : do { switch ( x ) { case A : x += f ( g ) ; } } while ( x -- && ( int ) g ) ; goto l ; }`.split(
      " ",
    );
  const edit = fc.tuple(fc.nat(tokens.length), fc.nat(2), fc.constantFrom("", ...tokens));
  const survives = fc.property(fc.array(edit, { maxLength: 3 }), (edits) => {
    const damaged = edits.reduce((text, [at, count, token]) => text.toSpliced(at, count, token), tokens);
    t.notThrows(() => faultIn(damaged.join(" ")));
  });
  fc.assert(survives, { seed: 1, numRuns: 500 });
});

test("a diagnostic shows the line and a caret, in the text at fault", (t) => {
  const source = "int main(int x) {\n\treturn y;\n}";
  const render = (text, options) =>
    renderDiagnostic(
      t.throws(() => c.parse(text, options)),
      "a.c",
      text,
    );
  t.is(render(source), "a.c:2:9: 'y' is not declared\n  \treturn y;\n  \t       ^");
  t.is(
    render("void f(int x) {}", { precondition: "x > z" }),
    "--precondition:1:5: 'z' is not declared\n  x > z\n      ^",
  );
  t.regex(render("void f(int x) {}", { precondition: "x = 1" }), /^--precondition:1:1: this condition may only/);
});

test("every common encoding decodes to the same text", (t) => {
  const text = "int x; // é\r\nint y;\r";
  for (const bytes of [
    Buffer.from(text),
    Buffer.from(`\ufeff${text}`),
    Buffer.from(text, "latin1"),
    Buffer.from(text, "utf16le"),
    Buffer.from(`\ufeff${text}`, "utf16le"),
    Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  ])
    t.is(decodeSource(bytes), "int x; // é\nint y;\n");
});

test("empty and binary files are refused", (t) => {
  t.throws(() => decodeSource(Buffer.from(" \n")), { instanceOf: InputError, message: /empty/ });
  t.throws(() => decodeSource(Buffer.from("\x7fELF\x02\x01\0\0\0\0")), { instanceOf: InputError, message: /binary/ });
});
