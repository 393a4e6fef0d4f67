/** Standard functions that have no model, but whose result is not arbitrary either. No claim that a run exists may use it. */

import { ALWAYS } from "../../../src/program/expression.js";
import type { Context } from "../context.js";
import { defer } from "../memory/memory.js";
import type { Syntax } from "../syntax.js";
import { CHAR, DOUBLE, FLOAT, holdsAddress, INT, pointerTo, type Type } from "../types.js";
import { contentOf, type Value } from "../values.js";
import { MATH_FUNCTIONS } from "./standard.js";

const DETERMINED = new RegExp(
  `^(?:${[
    "is(?:w?(?:alnum|alpha|blank|cntrl|digit|graph|lower|print|punct|space|upper|xdigit)|ascii)|tow?(?:lower|upper)|toascii",
    "str(?:n?(?:cpy|cat|dup|len|casecmp)|r?chr|str|pbrk|tok(?:_r)?|sep|c?spn|coll|xfrm|error|ftime|l(?:cpy|cat))|stpn?cpy",
    "mem(?:r?chr|ccpy|mem)|bcmp|wcs(?:len|n?(?:cmp|cpy|cat)|r?chr|str)|mblen|mbtowc|wctomb|mbstowcs|wcstombs",
    "ato(?:f|ll?)|strto(?:d|f|ld|u?ll?|[iu]max)|l{0,2}div|imaxabs|bsearch|l?l?random|[dlm]rand48|rand_r",
    "v?sn?printf|vf?printf|v?sscanf|fread|fwrite|ungetc|difftime|mktime|hton[sl]|ntoh[sl]|ffsl{0,2}|(?:_|sig|__sig)?setjmp",
    "fpclassify|signbit|isnormal|isunordered|is(?:less|greater)(?:equal)?|islessgreater|is(?:nan|inf)[fl]|finite[fl]?",
    "(?:ll?round|ll?rint|ilogb)[fl]?|__(?:builtin|sync|atomic)_\\w+|__(?:isnan|isinf|finite|signbit|fpclassify)[fl]?",
  ].join("|")})$`,
);

const GIVES_POINTER = /^(?:str(?:n?(?:cpy|cat|dup)|r?chr|str|pbrk)|stpn?cpy|memchr)$/;

/** As in gcc, a mathematical or string function has its type even without its header. */
function standardResult(name: string): Type | undefined {
  if (MATH_FUNCTIONS.includes(name)) return DOUBLE;
  if (MATH_FUNCTIONS.includes(name.replace(/[fl]$/, ""))) return name.endsWith("f") ? FLOAT : DOUBLE;
  if (!DETERMINED.test(name)) return undefined;
  return GIVES_POINTER.test(name) ? pointerTo(CHAR) : INT;
}

/** Over-approximates the result; `undefined` if the function is not one of these. */
export function unmodelledResult(context: Context, call: Syntax, name: string, declared?: Type): Value | undefined {
  if (/^(?:_|sig|__builtin_)?longjmp$/.test(name)) call.refuse(`'${name}' is not supported`);
  const standard = standardResult(name);
  const type = standard && (declared ?? standard);
  if (!type || type.kind === "unusable") return undefined;
  const into = context.variables.temporary(type);
  if (holdsAddress(type)) context.memory.foreign.add(into);
  defer(context, { kind: "estimate", into, known: ALWAYS });
  return contentOf(into);
}
