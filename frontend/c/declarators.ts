/** Reads the names and types out of C's declaration syntax. */
import type { Context } from "./context.js";
import { constantOf } from "./expressions.js";
import type { Syntax } from "./syntax.js";
import { INT, integerType, POINTER, REAL, STANDARD_TYPES, sizedType, type Type, unsupported, VOID } from "./types.js";
import { intValue } from "./values.js";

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

/** Outside functions an unknown type may come from an unread header. Inside, it is more likely a typing slip. */
function namedType(context: Context, node: Syntax, strict: boolean): Type {
  const name = node.text;
  const binding = context.scope.find(name);
  if (binding && binding.kind !== "type") node.refuse(`'${name}' is not a type`);
  const type = name === "real" ? REAL : (binding?.type ?? STANDARD_TYPES.get(name));
  const cause = `the type '${name}' is not known`;
  return type ?? (strict ? node.refuse(cause) : { kind: "unusable", cause });
}

function declareEnumerators(context: Context, list: Syntax): void {
  let next = 0n;
  for (const enumerator of list.children) {
    const given = enumerator.optional("value");
    if (given) next = constantOf(context, given, integerType(64, true)).numerator;
    context.scope.declare(enumerator.field("name"), { kind: "constant", value: intValue(next++) });
  }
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
      if (node.optional("underlying_type")) return unsupported("enums with an underlying type");
      for (const list of node.fields("body")) declareEnumerators(context, list);
      return INT;
    case "struct_specifier":
    case "union_specifier":
      return unsupported("structs and unions");
    default:
      return node.refuse(`syntax error near '${node.first.text}': is a ';' missing?`);
  }
}

/** A declarator is read from the outside in: each layer wraps the type so far. */
export function readDeclarator(node: Syntax | undefined, type: Type, parameters?: Syntax): Declarator {
  if (!node) return { type, parameters };
  const inner = node.optional("declarator");
  switch (node.kind.replace(/^abstract_/, "")) {
    case "init_declarator":
      return { ...readDeclarator(inner, type), initializer: node.field("value") };
    case "pointer_declarator":
      return readDeclarator(inner, POINTER);
    case "array_declarator":
      return readDeclarator(inner, unsupported("arrays"));
    case "function_declarator":
      return readDeclarator(inner, type, node.field("parameters"));
    case "parenthesized_declarator":
    case "attributed_declarator":
      return readDeclarator(node.children[0], type, parameters);
    default:
      return { name: node, type, parameters };
  }
}

/** The type in a cast. */
export function describedType(context: Context, descriptor: Syntax): Type {
  return readDeclarator(descriptor.optional("declarator"), baseType(context, descriptor, true)).type;
}

export function functionName(definition: Syntax): Syntax {
  const { name, parameters } = readDeclarator(definition.field("declarator"), VOID);
  return name && parameters ? name : definition.refuse("syntax error: a function needs a list of parameters");
}

export function signatureOf(context: Context, definition: Syntax): Signature {
  const list = readDeclarator(definition.field("declarator"), VOID).parameters?.children ?? [];
  const parameters = list
    .filter(({ kind }) => kind !== "variadic_parameter")
    .map((node): Declarator => {
      if (node.kind !== "parameter_declaration") node.refuse("a parameter needs its type inside the parentheses");
      const parameter = readDeclarator(node.optional("declarator"), baseType(context, node, false));
      return parameter.parameters ? { name: parameter.name, type: POINTER } : parameter;
    })
    .filter(({ name, type }) => name || type !== VOID);
  const declared = context.fileScope.find(functionName(definition).text);
  return {
    result: declared?.kind === "function" ? declared.result : VOID,
    parameters,
    variadic: list.some(({ kind }) => kind === "variadic_parameter"),
  };
}
