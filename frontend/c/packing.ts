/** `#pragma pack` and the attributes that move members. Both end up as a mark on the keyword that begins the type. */
import type { Packing, Token } from "./tokens.js";

const isKeyword = ({ text }: Token): boolean => text === "struct" || text === "union" || text === "enum";
const PACKED = /^(?:__)?packed(?:__)?$/;
const ALIGNED = /^(?:(?:__)?(?:aligned|ms_struct|scalar_storage_order)(?:__)?|_Alignas)$/;

export const isAttribute = (token: Token | undefined): boolean =>
  token?.text === "__attribute__" || token?.text === "__attribute";

/** The state of `#pragma pack`. */
export class PackPragma {
  private current: Packing | undefined;
  private readonly saved: (Packing | undefined)[] = [];

  /** `text` is what follows `pack`, without spaces. */
  obey(text: string): void {
    const [known, action, bytes] = /^\((push|pop)?,?(1|2|4|8|16)?\)$/.exec(text) ?? [];
    if (action === "push") this.saved.push(this.current);
    if (!known || this.current === "unknown") this.current = "unknown";
    else if (bytes) this.current = BigInt(bytes);
    else if (action !== "push") this.current = action ? this.saved.pop() : undefined;
  }

  mark(tokens: Token[]): Token[] {
    const packing = this.current;
    return packing ? tokens.map((token) => (isKeyword(token) ? { ...token, packing } : token)) : tokens;
  }
}

/** Whether a token that passes the test lies from one index up to another. */
function finder(tokens: readonly Token[], test: (text: string) => boolean): (from: number, to: number) => boolean {
  const before = [0];
  for (const { text } of tokens) before.push((before.at(-1) ?? 0) + Number(test(text)));
  return (from, to) => before[from] !== before[to];
}

/** Only `packed` on a whole type is modelled. `partners` pairs the brackets. */
export function withPacking(tokens: readonly Token[], partners: ReadonlyMap<number, number>): readonly Token[] {
  if (!tokens.some(({ text }) => PACKED.test(text) || ALIGNED.test(text))) return tokens;
  const [packs, aligns] = [finder(tokens, (it) => PACKED.test(it)), finder(tokens, (it) => ALIGNED.test(it))];
  const afterAttributes = (start: number): number => {
    let at = start;
    while (isAttribute(tokens[at])) at = (partners.get(at + 1) ?? at) + 1;
    return at;
  };
  // A name for an aligned type may be used in any struct.
  let inTypedef = false;
  let hasAlignedName = false;
  for (let at = 0; at < tokens.length; at++) {
    const text = tokens[at]?.text ?? "";
    inTypedef = text === "typedef" || (inTypedef && text !== ";");
    hasAlignedName ||= inTypedef && ALIGNED.test(text);
    if (inTypedef && text === "{") at = afterAttributes((partners.get(at) ?? at) + 1) - 1;
  }
  return tokens.map((token, index) => {
    if (!isKeyword(token)) return token;
    const tag = afterAttributes(index + 1);
    const open = tokens[tag]?.text === "{" ? tag : tag + 1;
    const close = tokens[open]?.text === "{" ? partners.get(open) : undefined;
    if (close === undefined) return token;
    const end = afterAttributes(close + 1);
    const isPacked = packs(index, tag) || packs(close, end);
    if (token.text !== "enum" && (hasAlignedName || aligns(index, end) || packs(open, close)))
      return { ...token, packing: "unknown" };
    return isPacked ? { ...token, packing: "packed" } : token;
  });
}
