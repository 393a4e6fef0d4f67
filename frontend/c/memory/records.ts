/** The types that `struct` and `union` name. A tag lives in the scope under a name that no identifier can have. */
import type { Context } from "../context.js";
import { baseType, constantLengths, readDeclarator } from "../declarators.js";
import type { Syntax } from "../syntax.js";
import { type RecordType, type Type, unsupported } from "../types.js";
import { constantIn, layOut, limited, type Member } from "./layout.js";

function membersOf(context: Context, declaration: Syntax): Member[] {
  const base = baseType(context, declaration, false);
  const parts = declaration.children.filter(({ role, kind }) => role === "declarator" || kind === "bitfield_clause");
  if (parts.length === 0)
    return base.kind === "record" && !declaration.field("type").optional("name") ? [{ type: base }] : [];
  return parts.flatMap((declarator, index): Member[] => {
    if (declarator.role !== "declarator") return [];
    const { name, type } = readDeclarator(declarator, base, constantLengths(context));
    const [given] = parts[index + 1]?.kind === "bitfield_clause" ? (parts[index + 1]?.children ?? []) : [];
    const width = constantIn(given && constantLengths(context)(given));
    if (type.kind === "record" && !type.layout)
      return [{ name: name?.text, type: unsupported("members of an undefined type") }];
    if (given && (width === undefined || width < 0n || width > 64n || (width === 0n && name?.text)))
      return [{ name: name?.text, type: unsupported("bit fields of such a width") }];
    return [{ name: name?.text || undefined, type, width }];
  });
}

/** A definition, or a tag that stands `alone` as in `struct s;`, hides the same tag of an outer block. */
export function recordType(context: Context, node: Syntax, alone: boolean): Type {
  const { scope } = context;
  const [tag, body] = [node.optional("name"), node.optional("body")];
  const name = `${node.first.text} ${tag?.text ?? "{...}"}`;
  const known = tag && (body || alone ? scope.own(name) : scope.find(name));
  const type: RecordType =
    known?.kind === "type" && known.type.kind === "record" ? known.type : { kind: "record", name };
  if (tag && !known) scope.set(name, { kind: "type", type });
  if (!body) return type;
  if (type.layout) node.refuse(`'${name}' is defined twice`);
  const members = body.children.flatMap((declaration) => membersOf(context, declaration));
  type.layout = layOut(members, node.kind === "union_specifier", node.first.packing);
  return limited(type, node);
}
