/** The directives of the C preprocessor. Standard headers are built in, and the caller reads the others. */

import { InputError, type Origin, withOrigin } from "../diagnostic.js";
import { PREDEFINED, standardHeader } from "./headers/standard.js";
import { Macros } from "./macros.js";
import { PackPragma } from "./packing.js";
import { checkLength, spell, type Token, tokenize, tokenLines } from "./tokens.js";

export interface IncludeRequest {
  readonly name: string;
  /** Written `"name"`, not `<name>`. */
  readonly quoted: boolean;
  /** The included file that asks, by the name that the reader gave it. Absent for the main file. */
  readonly from?: string;
}

/** Gives `undefined` if there is no such file. It may throw `InputError`. */
export type IncludeReader = (request: IncludeRequest) => Origin | undefined;

/** An `#if` that is still open. */
interface Group {
  readonly start: Token;
  active: boolean;
  /** No later branch may be taken. */
  settled: boolean;
  sawElse: boolean;
}

const MAX_INCLUDE_DEPTH = 64;
const MAX_INCLUDES = 10_000;
const HARMLESS: readonly string[] = ["line", "warning", "ident"];

function macroName(after: Token, name: Token | undefined): Token {
  if (name?.kind === "word") return name;
  throw new InputError(`'${after.text}' needs the name of a macro`, (name ?? after).position);
}

const truthToken = (token: Token, truth: boolean): Token => ({ ...token, kind: "number", text: truth ? "1" : "0" });

export class Preprocessor {
  readonly macros: Macros = new Macros();
  /** The text of each included file, for diagnostics. */
  readonly texts: Map<string, string> = new Map();
  private groups: Group[] = [];
  private readonly output: Token[] = [];
  /** The files being included, the outermost first. */
  private readonly nesting: string[] = [];
  private readonly once: Set<string | undefined> = new Set();
  private includes: number = 0;
  private readonly pack: PackPragma = new PackPragma();

  /** `isTrue` evaluates the constant expression of an `#if`. */
  constructor(
    private readonly isTrue: (tokens: readonly Token[]) => boolean,
    private readonly readInclude?: IncludeReader,
  ) {
    this.read(tokenLines(PREDEFINED));
  }

  /** `NAME` or `NAME=BODY`, as after a compiler's `-D`. */
  predefine(text: string): void {
    withOrigin({ name: "-D", text }, () => {
      const [name, ...rest] = tokenize(text.includes("=") ? text.replace("=", " ") : `${text} 1`);
      if (name?.kind !== "word") throw new InputError("a definition is NAME or NAME=VALUE", name?.position);
      this.macros.define(name, rest);
    });
  }

  run(source: string): Token[] {
    this.read(tokenLines(source));
    return this.output;
  }

  private read(lines: Iterable<readonly Token[]>): void {
    const outer = this.groups;
    this.groups = [];
    let text: Token[] = [];
    for (const line of lines) {
      const [first, name] = line;
      if (first?.text === "#") {
        this.emit(text);
        text = [];
        if (name) this.obey(name, line.slice(2));
      } else if (this.active) for (const token of line) checkLength(text.push(token));
    }
    const open = this.groups.at(-1)?.start;
    if (open) throw new InputError(`this #${open.text} has no #endif`, open.position);
    this.emit(text);
    this.groups = outer;
  }

  private emit(text: readonly Token[]): void {
    for (const token of this.pack.mark(this.macros.expand(text))) checkLength(this.output.push(token));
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
    else if (text === "include") this.include(directive, rest);
    else if (text === "pragma") this.pragma(rest);
    else if (text === "error") throw new InputError(`#error ${spell(rest)}`, position);
    else throw new InputError(`unknown directive '#${text}'`, position);
  }

  private pragma(tokens: readonly Token[]): void {
    const [word, , quoted = ""] = tokens.map(({ text }) => text);
    if (word === "push_macro") this.macros.save(quoted.slice(1, -1));
    if (word === "pop_macro") this.macros.restore(quoted.slice(1, -1));
    if (word === "once") this.once.add(this.nesting.at(-1));
    if (word === "pack") this.pack.obey(spell(tokens.slice(1)).replaceAll(" ", ""));
  }

  /** A `<header>` that is neither standard nor found is taken to declare only functions. */
  private include({ position }: Token, rest: readonly Token[]): void {
    const written = spell(rest[0]?.kind === "word" ? this.macros.expand(rest) : rest);
    const [, local, system] = /^(?:"(.+)"|<(.+)>)$/.exec(written) ?? [];
    const name = local ?? system;
    if (name === undefined) throw new InputError('#include needs "FILE" or <FILE>', position);
    if (this.nesting.length >= MAX_INCLUDE_DEPTH || ++this.includes > MAX_INCLUDES)
      throw new InputError(`too many files are included: does ${written} include itself?`, position);
    const standard = standardHeader(name);
    const file =
      system && standard ? undefined : this.readInclude?.({ name, quoted: local !== undefined, from: position.file });
    if (!file && !standard && local)
      throw new InputError(`cannot find ${written}: name its directory with -I`, position);
    const key = file?.name ?? `<${name}>`;
    if (this.once.has(key)) return;
    if (file) this.texts.set(file.name, file.text);
    this.nesting.push(key);
    const placed = (line: readonly Token[]): Token[] => line.map((token) => ({ ...token, position }));
    this.read(file ? tokenLines(file.text, file.name) : [...tokenLines(standard ?? "")].map(placed));
    this.nesting.pop();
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
      // Here every integer is as wide as a `long`.
      if (token.kind === "number" && !/l/i.test(token.text)) return { ...token, text: `${token.text}L` };
      if (token.kind !== "word") return token;
      // C reads an unknown name as 0, which would be wrong for one that an unread header defines.
      if (/_(?:MAX|MIN|BIT|ENDIAN)$|BYTE_ORDER$|^defined$/.test(token.text))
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
