/** The types that `struct` and `union` name. A tag lives in the scope under a name that no identifier can have. */
import type { Context } from "../context.js";
import { baseType, constantLengths, readDeclarator } from "../declarators.js";
import type { Syntax } from "../syntax.js";
import { type RecordType, type Type, unsupported } from "../types.js";
import { layOut, limited, type Member } from "./layout.js";

function membersOf(context: Context, declaration: Syntax): Member[] {
  const base = baseType(context, declaration, false);
  const isBitField = declaration.children.some(({ kind }) => kind === "bitfield_clause");
  const declarators = declaration.fields("declarator");
  if (declarators.length === 0)
    return base.kind === "record" && !declaration.field("type").optional("name") ? [{ type: base }] : [];
  return declarators.map((declarator) => {
    const { name, type } = readDeclarator(declarator, base, constantLengths(context));
    if (type.kind === "record" && !type.layout)
      return { name: name?.text, type: unsupported("members of an undefined type") };
    return { name: name?.text, type: isBitField ? unsupported("bit fields") : type };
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
  const layout = layOut(members, node.kind === "union_specifier");
  type.layout = { ...layout, faithful: layout.faithful && !node.first.mayBePacked };
  return limited(type, node);
}
