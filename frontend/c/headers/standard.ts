/** The standard headers, as far as they matter here: their macros and types on LP64, and the types that functions return. */

const defines = (macros: Readonly<Record<string, string | number>>): string =>
  Object.entries(macros)
    .map(([name, body]) => `#define ${name} ${body}\n`)
    .join("");

/** The limits of a signed type and of its unsigned twin. */
function limits(signed: string, unsigned: string | undefined, bits: number): string {
  const [half, long] = [1n << BigInt(bits - 1), bits === 64 ? "L" : ""];
  return defines({
    [`${signed}_MAX`]: `${half - 1n}${long}`,
    [`${signed}_MIN`]: `(-${half - 1n}${long} - 1)`,
    ...(unsigned && { [`${unsigned}_MAX`]: `${2n * half - 1n}${bits < 32 ? "" : "U"}${long}` }),
  });
}

const aliases = (type: string, ...names: readonly string[]): string => `typedef ${type} ${names.join(", ")};\n`;
const returning = (type: string, names: string): string => names.replace(/\S+/g, (name) => `${type} ${name}();\n`);

/** What the compiler says of the language and the machine. It does not claim to be gcc, whose branches often hold assembly. */
export const PREDEFINED: string = [
  defines({ __STDC__: 1, __STDC_HOSTED__: 1, __STDC_VERSION__: "201710L", __LP64__: 1, _LP64: 1, __CHAR_BIT__: 8 }),
  defines({ __ORDER_LITTLE_ENDIAN__: 1234, __ORDER_BIG_ENDIAN__: 4321, __BYTE_ORDER__: 1234 }),
  defines({ __SIZEOF_SHORT__: 2, __SIZEOF_INT__: 4, __SIZEOF_LONG__: 8, __SIZEOF_LONG_LONG__: 8 }),
  defines({ __SIZEOF_POINTER__: 8, __SIZEOF_SIZE_T__: 8, __SIZE_TYPE__: "unsigned long" }),
  defines({ __signed__: "signed", __signed: "signed", __const: "const", __volatile__: "volatile" }),
  defines({ __FILE__: '"file.c"', __DATE__: '"Jan  1 1970"', __TIME__: '"00:00:00"' }),
  defines({ __INT_MAX__: 2147483647, __LONG_MAX__: "9223372036854775807L" }),
].join("");

const STDDEF = `${defines({ NULL: "((void *) 0)", "offsetof(type, member)": "((size_t) &((type *) 0)->member)" })}
${aliases("long", "ptrdiff_t")}${aliases("int", "wchar_t")}`;

const LIMITS = [
  defines({ CHAR_BIT: 8, __WORDSIZE: 64 }),
  limits("CHAR", undefined, 8),
  limits("SCHAR", "UCHAR", 8),
  limits("SHRT", "USHRT", 16),
  limits("INT", "UINT", 32),
  limits("LONG", "ULONG", 64),
  limits("LLONG", "ULLONG", 64),
  limits("SSIZE", undefined, 64),
].join("");

function exactWidth(bits: number): string {
  const [fast, long] = [bits === 8 ? 8 : 64, bits === 64 ? "L" : ""];
  const suffixed = (suffix: string): string => (suffix ? `n ## ${suffix}` : "n");
  return [
    limits(`INT${bits}`, `UINT${bits}`, bits),
    limits(`INT_LEAST${bits}`, `UINT_LEAST${bits}`, bits),
    limits(`INT_FAST${bits}`, `UINT_FAST${bits}`, fast),
    ...["int", "uint"].flatMap((int) => [
      aliases(`${int}${bits}_t`, `${int}_least${bits}_t`),
      aliases(`${int}${fast}_t`, `${int}_fast${bits}_t`),
    ]),
    defines({ [`INT${bits}_C(n)`]: suffixed(long), [`UINT${bits}_C(n)`]: suffixed(bits < 32 ? "" : `U${long}`) }),
  ].join("");
}

const STDINT = [
  ...[8, 16, 32, 64].map(exactWidth),
  limits("INTMAX", "UINTMAX", 64),
  limits("INTPTR", "UINTPTR", 64),
  limits("PTRDIFF", "SIZE", 64),
  aliases("long", "intptr_t", "intmax_t"),
  aliases("unsigned long", "uintptr_t", "uintmax_t"),
].join("");

const STDIO = `#include <stddef.h>
${defines({ EOF: "(-1)", BUFSIZ: 8192, SEEK_SET: 0, SEEK_CUR: 1, SEEK_END: 2 })}
${defines({ stdin: "((FILE *) &__streams[0])", stdout: "((FILE *) &__streams[1])", stderr: "((FILE *) &__streams[2])" })}
typedef struct _IO_FILE FILE;
extern char __streams[3];
${returning("FILE *", "fopen fdopen freopen tmpfile")}${returning("char *", "fgets")}
${returning("size_t", "fread fwrite")}${returning("long", "ftell")}`;

const STDLIB = `#include <stddef.h>
${defines({ EXIT_SUCCESS: 0, EXIT_FAILURE: 1, RAND_MAX: 2147483647 })}
${returning("void *", "realloc bsearch")}${returning("char *", "getenv")}${returning("long", "atol atoll strtol strtoll")}
${returning("unsigned long", "strtoul strtoull")}${returning("double", "atof strtod")}`;

const STRING = `#include <stddef.h>
${returning("char *", "strcpy strncpy strcat strncat strchr strrchr strstr strpbrk strtok strdup strndup strerror")}
${returning("void *", "memchr")}${returning("size_t", "strspn strcspn strnlen")}`;

/** Each returns a `double`, and has a twin that ends in `f` and returns a `float`. */
export const MATH_FUNCTIONS: readonly string[] =
  `acos asin atan atan2 cos sin tan acosh asinh atanh cosh sinh tanh exp exp2 expm1 log log2 log10 log1p logb pow sqrt
  cbrt hypot erf erfc lgamma tgamma ceil floor round trunc rint nearbyint fabs fmod remainder remquo fmin fmax fdim fma
  copysign nan nextafter nexttoward ldexp scalbn scalbln frexp modf`.split(/\s+/);

/** `assert` is built in. Its header may be read again, with another `NDEBUG`. */
const ASSERT = `#undef assert
#ifdef NDEBUG
#define assert(...) ((void) 0)
#endif`;

const PRINT_FORMATS = [..."diuxXo"].flatMap((letter) =>
  ["8", "16", "32", "64", "MAX", "PTR"].map((size) =>
    defines({ [`PRI${letter}${size}`]: `"${Number(size) < 64 ? "" : "l"}${letter}"` }),
  ),
);

const FLOAT = [
  defines({ FLT_RADIX: 2, FLT_MANT_DIG: 24, FLT_DIG: 6, FLT_EPSILON: "0x1p-23f", FLT_MIN: "0x1p-126f" }),
  defines({ DBL_MANT_DIG: 53, DBL_DIG: 15, DBL_EPSILON: "0x1p-52", DBL_MIN: "0x1p-1022" }),
].join("");

const MATH = [
  defines({ M_PI: Math.PI, M_PI_2: Math.PI / 2, M_PI_4: Math.PI / 4, M_E: Math.E, M_SQRT2: Math.SQRT2 }),
  defines({ M_LN2: Math.LN2, M_LN10: Math.LN10, HUGE_VAL: "((double) INFINITY)" }),
  returning("double", MATH_FUNCTIONS.join(" ")),
  returning("float", `${MATH_FUNCTIONS.join("f ")}f`),
].join("");

/** Linux numbers these from 1. */
const ERRORS = `EPERM ENOENT ESRCH EINTR EIO ENXIO E2BIG ENOEXEC EBADF ECHILD EAGAIN ENOMEM EACCES EFAULT ENOTBLK EBUSY
  EEXIST EXDEV ENODEV ENOTDIR EISDIR EINVAL ENFILE EMFILE ENOTTY ETXTBSY EFBIG ENOSPC ESPIPE EROFS EMLINK EPIPE EDOM ERANGE`;

const ERRNO = [
  defines({ errno: "(*__errno_location())", EWOULDBLOCK: "EAGAIN", ENOSYS: 38, EILSEQ: 84, ETIMEDOUT: 110 }),
  ...ERRORS.split(/\s+/).map((name, index) => defines({ [name]: index + 1 })),
].join("");

const TYPES = `#include <stddef.h>
${aliases("long", "off_t", "time_t", "clock_t")}${aliases("int", "pid_t")}
${aliases("unsigned", "uid_t", "gid_t", "mode_t", "u_int")}${aliases("unsigned char", "u_char")}
${aliases("unsigned short", "u_short")}${aliases("unsigned long", "u_long")}`;

const TIME = `#include <stddef.h>
${aliases("long", "time_t", "clock_t")}${defines({ CLOCKS_PER_SEC: "1000000L" })}${returning("long", "time clock")}`;

const STDARG = `typedef void *va_list;
${defines({ "va_start(list, ...)": "((void) ((list) = __va_area()))", "va_arg(list, type)": "(*(type *) ((list) = __va_area()))" })}
${defines({ "va_end(list)": "((void) 0)", "va_copy(to, from)": "((void) ((to) = (from)))" })}`;

const ONCE: Readonly<Record<string, string>> = {
  "stddef.h": STDDEF,
  "limits.h": LIMITS,
  "stdint.h": STDINT,
  "inttypes.h": `#include <stdint.h>\n${PRINT_FORMATS.join("")}`,
  "stdbool.h": defines({ bool: "_Bool", true: 1, false: 0, __bool_true_false_are_defined: 1 }),
  "stdio.h": STDIO,
  "stdlib.h": STDLIB,
  "string.h": STRING,
  "math.h": MATH,
  "float.h": FLOAT,
  "errno.h": ERRNO,
  "stdarg.h": STDARG,
  "time.h": TIME,
  "sys/types.h": TYPES,
  "unistd.h": `#include <sys/types.h>\n${defines({ STDIN_FILENO: 0, STDOUT_FILENO: 1, STDERR_FILENO: 2 })}`,
};

export function standardHeader(name: string): string | undefined {
  if (name === "assert.h") return ASSERT;
  return Object.hasOwn(ONCE, name) ? `#pragma once\n${ONCE[name]}` : undefined;
}
