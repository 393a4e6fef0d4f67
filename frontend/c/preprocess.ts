/** The directives of the C preprocessor. No header is read: the built-in functions need none. */
import { present } from "../../src/collections.js";
import { InputError } from "../diagnostic.js";
import { Macros } from "./macros.js";
import { spell, type Token, tokenize } from "./tokens.js";

/** An `#if` that is still open. */
interface Group {
  readonly start: Token;
  active: boolean;
  /** No later branch may be taken. */
  settled: boolean;
  sawElse: boolean;
}

const HARMLESS: readonly string[] = ["pragma", "line", "warning", "ident"];

function splitLines(tokens: readonly Token[]): Token[][] {
  const lines: Token[][] = [];
  for (const token of tokens) {
    if (token.startsLine) lines.push([]);
    present(lines.at(-1)).push(token);
  }
  return lines;
}

function macroName(after: Token, name: Token | undefined): Token {
  if (name?.kind === "word") return name;
  throw new InputError(`'${after.text}' needs the name of a macro`, (name ?? after).position);
}

const truthToken = (token: Token, truth: boolean): Token => ({ ...token, kind: "number", text: truth ? "1" : "0" });

export class Preprocessor {
  readonly macros: Macros = new Macros();
  private readonly groups: Group[] = [];

  /** `isTrue` evaluates the constant expression of an `#if`. */
  constructor(private readonly isTrue: (tokens: readonly Token[]) => boolean) {}

  run(source: string): Token[] {
    const output: Token[][] = [];
    let text: Token[][] = [];
    for (const line of splitLines(tokenize(source))) {
      const [first, name, ...rest] = line;
      if (first?.text === "#") {
        output.push(this.macros.expand(text.flat()));
        text = [];
        if (name) this.obey(name, rest);
      } else if (this.active) text.push(line);
    }
    const open = this.groups.at(-1)?.start;
    if (open) throw new InputError(`this #${open.text} has no #endif`, open.position);
    return [...output, this.macros.expand(text.flat())].flat();
  }

  private get active(): boolean {
    return this.groups.at(-1)?.active ?? true;
  }

  private obey(directive: Token, rest: readonly Token[]): void {
    const { text, position } = directive;
    if (/^(?:(?:el)?if(?:n?def)?|else|endif)$/.test(text)) this.select(directive, rest);
    else if (!this.active || HARMLESS.includes(text) || directive.kind === "number") return;
    else if (text === "define") this.macros.define(macroName(directive, rest[0]), rest.slice(1));
    else if (text === "undef") this.macros.undefine(macroName(directive, rest[0]).text);
    else if (text === "include") this.include(directive, spell(rest));
    else if (text === "error") throw new InputError(`#error ${spell(rest)}`, position);
    else throw new InputError(`unknown directive '#${text}'`, position);
  }

  private include(directive: Token, header: string): void {
    if (!/^<.*>$/.test(header))
      throw new InputError("only #include <...> is supported: paste the header's text in", directive.position);
    if (header !== "<assert.h>" || !this.macros.has("NDEBUG")) return;
    const [name, ...rest] = tokenize("assert(...) ((void) 0)");
    this.macros.define(present(name), rest);
  }

  private select(directive: Token, rest: readonly Token[]): void {
    const { text, position } = directive;
    if (text.startsWith("if"))
      this.groups.push({ start: directive, active: false, settled: !this.active, sawElse: false });
    const group = this.groups.at(-1);
    if (!group) throw new InputError(`this #${text} has no #if`, position);
    if (text === "endif") {
      this.groups.pop();
      return;
    }
    if (group.sawElse) throw new InputError(`this #${text} comes after #else`, position);
    group.sawElse = text === "else";
    group.active = !group.settled && (group.sawElse || this.holds(directive, rest));
    group.settled ||= group.active;
  }

  private holds(directive: Token, rest: readonly Token[]): boolean {
    if (directive.text.endsWith("def"))
      return this.macros.has(macroName(directive, rest[0]).text) !== directive.text.endsWith("ndef");
    const tokens = this.macros.expand(this.resolveDefined(rest)).map((token) => {
      if (token.kind !== "word") return token;
      // C reads an unknown name as 0, which would be wrong for one that an unread header defines.
      if (/_(?:MAX|MIN|BIT)$|^defined$/.test(token.text))
        throw new InputError(`the value of '${token.text}' is not known here`, token.position);
      return truthToken(token, token.text === "true");
    });
    if (tokens.length === 0) throw new InputError(`#${directive.text} needs a condition`, directive.position);
    return this.isTrue(tokens);
  }

  private resolveDefined(tokens: readonly Token[]): Token[] {
    const output: Token[] = [];
    const pending = tokens.toReversed();
    for (let token = pending.pop(); token; token = pending.pop()) {
      if (token.text !== "defined") {
        output.push(token);
        continue;
      }
      const enclosed = pending.at(-1)?.text === "(" && pending.at(-3)?.text === ")";
      const name = macroName(token, enclosed ? pending.splice(-3)[1] : pending.pop());
      output.push(truthToken(token, this.macros.has(name.text)));
    }
    return output;
  }
}
