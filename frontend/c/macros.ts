/** Macro expansion by Prosser's algorithm: each token remembers the macros it came from, and those stay unexpanded. */
import { present, remember } from "../../src/collections.js";
import { InputError } from "../diagnostic.js";
import { spell, type Token, tokenize } from "./tokens.js";

interface Macro {
  /** Absent for an object-like macro. */
  readonly parameters?: readonly string[];
  /** Its last parameter takes all further arguments. */
  readonly variadic?: boolean;
  readonly body: readonly Token[];
}

interface Traced extends Token {
  readonly from?: readonly string[];
}

const REST = "__VA_ARGS__";
const MAX_WORK = 1_000_000;
const MAX_DEPTH = 200;

function parameterNames(name: Token, list: readonly Token[]): string[] {
  const joined = list.map(({ text }) => text).join(" ");
  const names =
    joined === ""
      ? []
      : joined
          .replace(/(?<=\w) \.\.\.$/, "")
          .replace(/\.\.\.$/, REST)
          .split(" , ");
  if (names.every((text) => /^[A-Za-z_]\w*$/.test(text))) return names;
  throw new InputError(`the parameters of macro '${name.text}' must be names between commas`, name.position);
}

export class Macros {
  private readonly table: Map<string, Macro> = new Map();
  private readonly saved: Map<string, (Macro | undefined)[]> = new Map();
  private work: number = 0;

  has(name: string): boolean {
    return this.table.has(name);
  }

  /** `rest` is what follows the name in `#define`. */
  define(name: Token, rest: readonly Token[]): void {
    if (rest[0]?.text !== "(" || rest[0].spaced) {
      this.table.set(name.text, { body: rest });
      return;
    }
    const close = rest.findIndex(({ text }) => text === ")");
    if (close < 0) throw new InputError(`the parameters of macro '${name.text}' lack a ')'`, name.position);
    const [parameters, variadic] = [parameterNames(name, rest.slice(1, close)), rest[close - 1]?.text === "..."];
    this.table.set(name.text, { parameters, variadic, body: rest.slice(close + 1) });
  }

  undefine(name: string): void {
    this.table.delete(name);
  }

  /** `#pragma push_macro`. */
  save(name: string): void {
    remember(this.saved, name, () => []).push(this.table.get(name));
  }

  /** `#pragma pop_macro`. */
  restore(name: string): void {
    for (const macro of this.saved.get(name)?.splice(-1) ?? [])
      if (macro) this.table.set(name, macro);
      else this.undefine(name);
  }

  /** Tokens from a macro's body take the position of its use; those of its arguments keep their own. */
  expand(tokens: readonly Traced[], depth: number = 0): Traced[] {
    const pending = tokens.toReversed();
    const output: Traced[] = [];
    for (let token = pending.pop(); token; token = pending.pop()) {
      const macro = token.from?.includes(token.text) ? undefined : this.table.get(token.text);
      if (!macro || (macro.parameters && pending.at(-1)?.text !== "(")) {
        output.push(token.text === "__LINE__" ? { ...token, kind: "number", text: `${token.position.line}` } : token);
        continue;
      }
      if (depth + (token.from?.length ?? 0) > MAX_DEPTH)
        throw new InputError(`macros are nested more than ${MAX_DEPTH} deep`, token.position);
      const { actuals, last } = this.takeArguments(token, macro, pending);
      // A macro whose expansion ends before the `)` is no longer under way.
      const use = { ...token, from: token.from?.filter((name) => last.from?.includes(name)) };
      for (const next of this.substitute(use, macro, actuals, depth).reverse()) pending.push(next);
    }
    return output;
  }

  private spend(amount: number, use: Token): void {
    this.work += amount;
    if (this.work > MAX_WORK) throw new InputError("macros expand to too much text", use.position);
  }

  /** `last` is the token that ends the use. */
  private takeArguments(
    use: Traced,
    { parameters, variadic }: Macro,
    pending: Traced[],
  ): { actuals: Map<string, Traced[]>; last: Traced } {
    if (!parameters) return { actuals: new Map(), last: use };
    const lists: Traced[][] = [[]];
    let last = present(pending.pop());
    for (let open = 1; ; ) {
      const token = pending.pop();
      if (!token) throw new InputError(`the arguments of macro '${use.text}' lack a ')'`, use.position);
      this.spend(1, use);
      last = token;
      if (token.text === "(") open++;
      if (token.text === ")" && --open === 0) break;
      if (token.text === "," && open === 1 && !(variadic && lists.length === parameters.length)) lists.push([]);
      else present(lists.at(-1)).push(token);
    }
    if (variadic && lists.length === parameters.length - 1) lists.push([]);
    if (parameters.length === 0 && lists.flat().length === 0) lists.pop();
    if (lists.length !== parameters.length)
      throw new InputError(
        `macro '${use.text}' takes ${parameters.length} arguments, not ${lists.length}`,
        use.position,
      );
    return { actuals: new Map(parameters.map((name, index) => [name, present(lists[index])])), last };
  }

  private substitute(use: Traced, macro: Macro, actuals: ReadonlyMap<string, Traced[]>, depth: number): Traced[] {
    const { body } = macro;
    const expanded = new Map<string, Traced[]>();
    const pieceAt = (index: number): Traced[] => {
      const token = { ...present(body[index]), position: use.position };
      const actual = actuals.get(token.text);
      if (!actual) return token.text === "#" && actuals.has(body[index + 1]?.text ?? "") ? [] : [token];
      if (body[index - 1]?.text === "#") return [{ ...token, kind: "string", text: JSON.stringify(spell(actual)) }];
      if (body[index - 1]?.text === "##" || body[index + 1]?.text === "##") return actual;
      return remember(expanded, token.text, () => this.expand(actual, depth + 1));
    };
    const pieces: Traced[][] = [];
    for (const [index, { text }] of body.entries()) {
      if (text === "##") continue;
      const piece = pieceAt(index);
      const pasted = body[index - 1]?.text === "##";
      // As in gcc, `, ## __VA_ARGS__` loses its comma if there are no such arguments.
      const isOptional = pasted && macro.variadic && text === macro.parameters?.at(-1) && body[index - 2]?.text === ",";
      if (isOptional && piece.length === 0) pieces[pieces.length - 1] = [];
      pieces.push(pasted ? this.paste(use, pieces.pop() ?? [], piece) : piece);
      this.spend(1 + present(pieces.at(-1)).length, use);
    }
    const from = [...(use.from ?? []), use.text];
    return pieces.flat().map((token, index) => ({
      ...token,
      spaced: index === 0 ? use.spaced : token.spaced,
      from: token.from ? [...new Set([...from, ...token.from])] : from,
    }));
  }

  private paste(use: Token, left: readonly Traced[], right: readonly Traced[]): Traced[] {
    const [last, first] = [left.at(-1), right[0]];
    if (!last || !first || last.text === ",") return [...left, ...right];
    const text = last.text + first.text;
    this.spend(text.length, use);
    const [joined] = text.startsWith("/*") ? [] : tokenize(text);
    if (joined?.text !== text) throw new InputError(`'##' makes '${text}', which is not one token`, use.position);
    return [...left.slice(0, -1), { ...joined, position: use.position, spaced: last.spaced }, ...right.slice(1)];
  }
}
