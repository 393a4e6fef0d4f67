/** Tokens to a syntax tree, through tree-sitter. Node kinds and field names are those of the tree-sitter-c grammar. */
import grammar from "tree-sitter-c/tree-sitter-c.wasm";
import { Language, type Node, Parser, type TreeCursor } from "web-tree-sitter";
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
/** Recovery from errors can be slow, so it is cut off this many progress reports after the first. */
const RECOVERY_PATIENCE = 200;
const LEAVES: Readonly<Partial<Record<Token["kind"], string>>> = {
  word: "identifier",
  character: "char_literal",
  symbol: "arbitrary_value",
};

/** The parser sees one token on each row, so a row is an index into the tokens. */
function convert(cursor: TreeCursor, tokens: readonly Token[], depth: number): Syntax {
  const span = [cursor.startPosition.row, cursor.endPosition.row] as const;
  const first = tokens[span[0]];
  if (depth > MAX_DEPTH) throw new InputError("the program is nested too deeply", first?.position);
  const children: Syntax[] = [];
  if (cursor.gotoFirstChild()) {
    do if (cursor.nodeIsNamed || cursor.currentFieldName) children.push(convert(cursor, tokens, depth + 1));
    while (cursor.gotoNextSibling());
    cursor.gotoParent();
  }
  const kind = (cursor.nodeType === "number_literal" && first && LEAVES[first.kind]) || cursor.nodeType;
  return new Syntax(kind, cursor.currentFieldName ?? undefined, children, tokens, span).reassociated();
}

function unexpected(token: Token | undefined): InputError {
  return new InputError(`syntax error near '${token?.text ?? ""}'`, token?.position);
}

function missing(what: string, after: Token): InputError {
  const { line, column } = after.position;
  return new InputError(`syntax error: expected ${what}`, { line, column: column + after.text.length });
}

/** The innermost part of the first error. */
function firstError(node: Node): Node {
  let error = node;
  for (let inner: Node | undefined = node; inner; inner = error.children.find((it) => it.hasError || it.isMissing))
    error = inner;
  return error;
}

/** Where parsing failed: at a token, or after it if something is `missing`. */
interface Failure {
  readonly index: number;
  readonly missing?: string;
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
    const outcome = this.attempt(tokens);
    if (outcome instanceof Syntax) return outcome;
    const token = tokens[outcome.index] ?? present(tokens.at(-1));
    if (outcome.missing) throw missing(outcome.missing, token);
    // The commonest slip is a forgotten semicolon, at the end of this line or the one before.
    const { line } = token.position;
    for (const limit of [line, line - 1]) {
      const index = tokens.findLastIndex(({ position }) => position.line <= limit);
      const last = tokens[index];
      if (last && this.attempt(tokens.toSpliced(index + 1, 0, { ...last, standIn: ";" })) instanceof Syntax)
        throw missing("';'", last);
    }
    throw unexpected(token);
  }

  private attempt(tokens: readonly Disguised[]): Syntax | Failure {
    const text = tokens.map(({ standIn }) => standIn).join("\n");
    let [patience, lastGood] = [RECOVERY_PATIENCE, 0];
    const tree = this.parser.parse(text, null, {
      progressCallback: ({ hasError, currentOffset }): boolean => {
        if (patience === RECOVERY_PATIENCE) lastGood = currentOffset;
        return hasError && --patience < 0;
      },
    });
    if (!tree) {
      this.parser.reset();
      // The offset counts the bytes of UTF-16.
      return { index: text.slice(0, lastGood / 2).split("\n").length - 1 };
    }
    const cursor = tree.walk();
    try {
      if (!tree.rootNode.hasError) return convert(cursor, tokens, 0);
      const { startPosition, isMissing, isNamed, type } = firstError(tree.rootNode);
      const wanted = isNamed ? "a name or a value" : `'${type}'`;
      return { index: startPosition.row, missing: isMissing ? wanted : undefined };
    } finally {
      cursor.delete();
      tree.delete();
    }
  }
}
