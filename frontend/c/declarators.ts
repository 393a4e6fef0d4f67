/** Reads the names and types out of C's declaration syntax. */

import { present } from "../../src/collections.js";
import type { Expression } from "../../src/program/expression.js";
import { InputError } from "../diagnostic.js";
import { constant } from "../terms.js";
import type { Context } from "./context.js";
import { enumType } from "./enums.js";
import { constantOf, evaluate, measuredType, preserved } from "./expressions.js";
import { limited } from "./memory/layout.js";
import { recordType } from "./memory/records.js";
import type { Syntax } from "./syntax.js";
import {
  functionReturning,
  INT,
  integerType,
  pointerTo,
  REAL,
  STANDARD_TYPES,
  sizedType,
  type Type,
  VOID,
} from "./types.js";

export interface Declarator {
  readonly name?: Syntax;
  /** For a function, the type of its result. */
  readonly type: Type;
  /** Present for a function. */
  readonly parameters?: Syntax;
  readonly initializer?: Syntax;
}

export interface Signature {
  readonly result: Type;
  readonly parameters: readonly Declarator[];
  readonly variadic: boolean;
}

/** The grammar cannot tell whether the name in `sizeof (name)` is that of a type. */
export function typeCalled({ scope }: Context, name: string): Type | undefined {
  const binding = scope.find(name);
  if (binding && binding.kind !== "type") return undefined;
  return name === "real" ? REAL : (binding?.type ?? STANDARD_TYPES.get(name));
}

/** Outside functions an unknown type may come from an unread header. Inside, it is more likely a typing slip. */
function namedType(context: Context, node: Syntax, strict: boolean): Type {
  const name = node.text;
  const binding = context.scope.find(name);
  if (binding && binding.kind !== "type") node.refuse(`'${name}' is not a type`);
  const type = typeCalled(context, name);
  const cause = `the type '${name}' is not known`;
  return type ?? (strict ? node.refuse(cause) : { kind: "unusable", cause });
}

/** The type before the declarators. Declares the constants of an `enum`. */
export function baseType(context: Context, declaration: Syntax, strict: boolean): Type {
  const node = declaration.kind.endsWith("_specifier") ? declaration : declaration.field("type");
  switch (node.kind) {
    case "primitive_type":
    case "type_identifier":
      return namedType(context, node, strict);
    case "sized_type_specifier":
      if (node.optional("type")?.kind === "type_identifier")
        node.field("type").refuse("syntax error: expected ';' or ','");
      return sizedType(node.text.split(/\W+/));
    case "enum_specifier":
      return node.first.text === "typeof"
        ? measuredType(context, present(node.descendants("sizeof_expression")[0]))
        : enumType(context, node);
    case "struct_specifier":
    case "union_specifier":
      return recordType(context, node, node === declaration);
    default:
      return node.refuse(`syntax error near '${node.first.text}': is a ';' missing?`);
  }
}

/** Gives the length in `[...]`, if it is known. */
type Lengths = (size: Syntax) => Expression | undefined;

/** For declarations that run no code. A length that is not a constant, as a parameter's may be, stays unknown. */
export const constantLengths =
  (context: Context): Lengths =>
  (size) => {
    try {
      return constant(constantOf(context, size, integerType(64, true)));
    } catch (error) {
      if (error instanceof InputError && !size.contains(hasEffect)) return undefined;
      throw error;
    }
  };

/** A variable length is evaluated once, where it is declared. */
export const variableLengths =
  (context: Context): Lengths =>
  (size) => {
    const fixed = size.contains(hasEffect) ? undefined : constantLengths(context)(size);
    if (fixed) return fixed;
    const length = evaluate(context, size);
    if (length.type.kind !== "integer") size.refuse("the length of an array must be an integer");
    return preserved(context, length, size).expression;
  };

export const hasEffect = ({ kind }: Syntax): boolean => /^(?:call|assignment|update)_expression$/.test(kind);

/** A declarator is read from the outside in: each layer wraps the type so far. */
export function readDeclarator(
  node: Syntax | undefined,
  type: Type,
  lengths?: Lengths,
  parameters?: Syntax,
): Declarator {
  if (!node) return { type, parameters };
  const inner = node.optional("declarator");
  switch (node.kind.replace(/^abstract_/, "")) {
    case "init_declarator":
      return { ...readDeclarator(inner, type, lengths), initializer: node.field("value") };
    case "pointer_declarator":
      return readDeclarator(inner, pointerTo(parameters ? functionReturning(type) : type), lengths);
    case "array_declarator": {
      const size = node.optional("size");
      return readDeclarator(
        inner,
        limited({ kind: "array", element: type, length: size && lengths?.(size) }, node),
        lengths,
      );
    }
    case "function_declarator":
      return readDeclarator(inner, type, lengths, node.field("parameters"));
    case "parenthesized_declarator":
    case "attributed_declarator":
      return readDeclarator(node.children[0], type, lengths, parameters);
    default:
      return { name: node, type, parameters };
  }
}

/** The type in a cast or in `sizeof`. */
export function describedType(context: Context, descriptor: Syntax): Type {
  const base = baseType(context, descriptor, true);
  return readDeclarator(descriptor.optional("declarator"), base, variableLengths(context)).type;
}

export function functionName(definition: Syntax): Syntax {
  const { name, parameters } = readDeclarator(definition.field("declarator"), VOID);
  return name && parameters ? name : definition.refuse("syntax error: a function needs a list of parameters");
}

/** A parameter that is declared as an array or a function is a pointer. */
function decayed(type: Type): Type {
  if (type.kind === "array") return pointerTo(type.element);
  return type.kind === "unusable" && type.result ? pointerTo(type) : type;
}

/** In `int f(a, b) char *b; {`, the types follow the names, and are `int` if they are left out. */
function oldStyleParameter(definition: Syntax, name: Syntax): { declaration: Syntax; declarator: Syntax } | undefined {
  return definition.children
    .filter(({ kind }) => kind === "declaration")
    .flatMap((declaration) => declaration.fields("declarator").map((declarator) => ({ declaration, declarator })))
    .find(({ declarator }) => readDeclarator(declarator, VOID).name?.text === name.text);
}

export function signatureOf(context: Context, definition: Syntax): Signature {
  const list = readDeclarator(definition.field("declarator"), VOID).parameters?.children ?? [];
  const nameOf = (node: Syntax): Syntax | undefined =>
    node.kind === "identifier" ? node : readDeclarator(node.optional("declarator"), VOID).name;
  const names = list.map((node) => nameOf(node)?.text);
  const parameters = list
    .filter(({ kind }) => kind !== "variadic_parameter")
    .map((node): Declarator => {
      const found =
        node.kind === "identifier"
          ? oldStyleParameter(definition, node)
          : { declaration: node, declarator: node.optional("declarator") };
      if (!found) return { name: node, type: INT };
      // An earlier parameter hides a constant of the same name.
      const lengths: Lengths = (size) =>
        size.descendants("identifier").some(({ text }) => names.includes(text))
          ? undefined
          : constantLengths(context)(size);
      const base = baseType(context, found.declaration, false);
      const { name, type, parameters } = readDeclarator(found.declarator, base, lengths);
      return { name, type: decayed(parameters ? functionReturning(type) : type) };
    })
    .filter(({ name, type }) => name || type !== VOID);
  const declared = context.fileScope.find(functionName(definition).text);
  return {
    result: declared?.kind === "function" ? declared.result : VOID,
    parameters,
    variadic: list.some(({ kind }) => kind === "variadic_parameter"),
  };
}
