/** Tokens to a syntax tree, through tree-sitter. Node kinds and field names are those of the tree-sitter-c grammar. */
import grammar from "tree-sitter-c/tree-sitter-c.wasm";
import { Language, Parser, type TreeCursor } from "web-tree-sitter";
import runtime from "web-tree-sitter/web-tree-sitter.wasm";
import { present } from "../../src/collections.js";
import type { Position } from "../../src/program/program.js";
import { InputError } from "../diagnostic.js";
import { type Disguised, disguise } from "./disguise.js";
import { spell, type Token, tokenize } from "./tokens.js";

export class Syntax {
  constructor(
    readonly kind: string,
    /** The field of its parent that it fills. */
    readonly role: string | undefined,
    /** Without keywords and punctuation, unless they fill a field. */
    readonly children: readonly Syntax[],
    private readonly tokens: readonly Token[],
    private readonly span: readonly [number, number],
  ) {}

  get first(): Token {
    return present(this.tokens[this.span[0]]);
  }

  get position(): Position {
    return this.first.position;
  }

  get end(): Position {
    return present(this.tokens[this.span[1]]).position;
  }

  get text(): string {
    return spell(this.tokens.slice(this.span[0], this.span[1] + 1));
  }

  optional(role: string): Syntax | undefined {
    return this.children.find((child) => child.role === role);
  }

  field(role: string): Syntax {
    return this.optional(role) ?? this.refuse(`syntax error: the ${role} is missing`);
  }

  fields(role: string): Syntax[] {
    return this.children.filter((child) => child.role === role);
  }

  /** Whether this node or one below it passes the test. */
  contains(test: (node: Syntax) => boolean): boolean {
    return test(this) || this.children.some((child) => child.contains(test));
  }

  /** The nodes of a kind, from this one down. */
  descendants(kind: string, found: Syntax[] = []): Syntax[] {
    if (this.kind === kind) found.push(this);
    for (const child of this.children) child.descendants(kind, found);
    return found;
  }

  /** The grammar reads `-x++` as `(-x)++`. This moves the postfix operator inward, where C has it. */
  reassociated(): Syntax {
    const [operand, postfix] = this.children;
    if (this.kind !== "update_expression" || operand?.kind !== "unary_expression" || !postfix) return this;
    const argument = operand.field("argument");
    const inner = new Syntax(this.kind, "argument", [argument, postfix], this.tokens, [argument.span[0], this.span[1]]);
    return new Syntax(
      operand.kind,
      this.role,
      [operand.field("operator"), inner.reassociated()],
      this.tokens,
      this.span,
    );
  }

  refuse(cause: string): never {
    throw new InputError(cause, this.position);
  }
}

const MAX_DEPTH = 1000;
/** A parse that takes longer may be lost in error recovery, and is repeated under watch. The result is the same. */
const unwatchedMilliseconds = (tokens: number): number => 300 + tokens / 100;
const LEAVES: Readonly<Partial<Record<Token["kind"], string>>> = {
  word: "identifier",
  character: "char_literal",
  symbol: "arbitrary_value",
};

/** The parser sees one token on each row, so a row is an index into the tokens. */
function convert(cursor: TreeCursor, tokens: readonly Disguised[], depth: number, role?: string): Syntax {
  const [type, span] = [cursor.nodeType, [cursor.startPosition.row, cursor.endPosition.row] as const];
  const first = tokens[span[0]];
  if (depth > MAX_DEPTH) throw new InputError("the program is nested too deeply", first?.position);
  // The grammar takes a misplaced keyword for a name.
  if (type.endsWith("identifier") && first?.standIn !== "x") throw unexpected(first);
  const children: Syntax[] = [];
  if (cursor.gotoFirstChild()) {
    do {
      const field = cursor.currentFieldName ?? undefined;
      if (field || cursor.nodeIsNamed) children.push(convert(cursor, tokens, depth + 1, field));
    } while (cursor.gotoNextSibling());
    cursor.gotoParent();
  }
  const kind = (type === "number_literal" && first && LEAVES[first.kind]) || type;
  return new Syntax(kind, role, children, tokens, span).reassociated();
}

function unexpected(token: Token | undefined): InputError {
  return new InputError(`syntax error near '${token?.text ?? ""}'`, token?.position);
}

export class SyntaxReader {
  private constructor(private readonly parser: Parser) {}

  static async load(): Promise<SyntaxReader> {
    await Parser.init({ wasmBinary: runtime, locateFile: (name: string): string => name });
    return new SyntaxReader(new Parser().setLanguage(await Language.load(grammar)));
  }

  file(tokens: readonly Token[]): Syntax {
    return this.parse(disguise(tokens));
  }

  /** The tokens must not be empty. */
  expression(tokens: readonly Token[]): Syntax {
    const inner = disguise(tokens);
    const foreign = inner.find((token) => [";", "{"].includes(token.text));
    if (foreign) throw unexpected(foreign);
    const around = (text: string, near: Token | undefined): Disguised[] =>
      tokenize(text).map((token) => ({ ...present(near), standIn: token.text }));
    const unit = this.parse([...around("int x = (", tokens[0]), ...inner, ...around(");", tokens.at(-1))]);
    return present(unit.children[0]).field("declarator").field("value");
  }

  private parse(tokens: readonly Disguised[]): Syntax {
    const deadline = Date.now() + unwatchedMilliseconds(tokens.length);
    const outcome = this.attempt(tokens, () => Date.now() > deadline) ?? this.watch(tokens);
    if (outcome instanceof Syntax) return outcome;
    const [before, token] = [tokens[outcome - 1], tokens[outcome]];
    const atBreak = before?.position.line !== token?.position.line || ["}", "else"].includes(token?.text ?? "");
    if (before && atBreak) {
      const repaired = this.watch(tokens.toSpliced(outcome, 0, { ...before, standIn: ";" }));
      const position = { ...before.position, column: before.position.column + before.text.length };
      if (repaired instanceof Syntax || repaired > outcome + 1)
        throw new InputError("syntax error: expected ';'", position);
    }
    throw unexpected(token ?? tokens.at(-1));
  }

  /**
   * The tree, or the index of the first token that cannot continue the program. Only tree-sitter's log tells that
   * token: its recovery, which is quadratic on garbage, may put the error far from it.
   */
  private watch(tokens: readonly Disguised[]): Syntax | number {
    let [next, failed] = [0, false];
    this.parser.setLogger((message) => {
      failed ||= message.startsWith("resume version");
      const row = failed ? undefined : /^process .* row:(\d+), col:[1-9]/.exec(message)?.[1];
      if (row) next = Math.max(next, Number(row) + 1);
    });
    try {
      return this.attempt(tokens, () => failed) ?? next;
    } finally {
      this.parser.setLogger(null);
    }
  }

  private attempt(tokens: readonly Disguised[], givesUp: () => boolean): Syntax | undefined {
    this.parser.reset();
    const tree = this.parser.parse(tokens.map(({ standIn }) => standIn).join("\n"), null, {
      progressCallback: givesUp,
    });
    if (!tree) return undefined;
    const cursor = tree.walk();
    try {
      return tree.rootNode.hasError ? undefined : convert(cursor, tokens, 0);
    } finally {
      cursor.delete();
      tree.delete();
    }
  }
}
