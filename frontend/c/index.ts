/**
 * The C front end. Text is preprocessed into tokens, parsed by tree-sitter, and translated to a control-flow graph
 * with every call inlined. docs/language.md defines the language.
 */
import { ALWAYS, type Condition } from "../../src/program/expression.js";
import type { Program } from "../../src/program/program.js";
import type { Property } from "../../src/program/property.js";
import { parseProperty } from "../ctl/parse.js";
import { InputError, withOrigin } from "../diagnostic.js";
import { pureCondition } from "./conditions.js";
import { type Context, fileContext } from "./context.js";
import { Graph } from "./graph.js";
import { type IncludeReader, Preprocessor } from "./preprocess.js";
import { type Syntax, SyntaxReader } from "./syntax.js";
import { type Token, tokenize } from "./tokens.js";
import { definitionsIn, type TranslationOptions, translate } from "./translate.js";

export interface SourceOptions {
  /** Macros, each as `NAME` or `NAME=BODY`. */
  readonly defines?: readonly string[];
  /** Without it, only standard headers can be included. */
  readonly readInclude?: IncludeReader;
}

export interface COptions extends TranslationOptions, SourceOptions {
  /** A C condition on the first state, over the inputs and the globals. It may use the file's macros and constants. */
  readonly precondition?: string;
  /** A CTL formula, whose atoms are read like the precondition. */
  readonly property?: string;
}

export interface CFrontEnd {
  /** Throws `InputError` for a fault in the source or in the options. */
  parse(source: string, options?: COptions): Program;
  /** The functions that the source itself defines, in order. Throws `InputError`. */
  functions(source: string, options?: SourceOptions): string[];
}

/** Gives `use` the syntax tree. A fault in an included file is blamed on that file. */
function withSyntax<T>(
  reader: SyntaxReader,
  source: string,
  { defines = [], readInclude }: SourceOptions,
  use: (file: Syntax, preprocessor: Preprocessor) => T,
): T {
  const preprocessor = new Preprocessor((tokens: readonly Token[]): boolean => {
    const node = reader.expression(tokens);
    return pureCondition(fileContext(new Graph("#if", node.position, node.end)), node) === ALWAYS;
  }, readInclude);
  try {
    for (const definition of defines) preprocessor.predefine(definition);
    return use(reader.file(preprocessor.run(source)), preprocessor);
  } catch (error) {
    if (!(error instanceof InputError) || !error.position?.file) throw error;
    const name = error.position.file;
    throw new InputError(error.message, error.position, { name, text: preprocessor.texts.get(name) ?? "" });
  }
}

function ownFunctions(file: Syntax): string[] {
  const names = [...definitionsIn(file)].flatMap(([name, { position }]) => (position.file ? [] : [name]));
  if (names.length === 0) throw new InputError("the file defines no function");
  return names;
}

function parse(reader: SyntaxReader, file: Syntax, preprocessor: Preprocessor, options: COptions): Program {
  const text = options.precondition ?? "";
  const precondition = (context: Context): Condition =>
    withOrigin({ name: "--precondition", text }, () => {
      const tokens = preprocessor.macros.expand(tokenize(text));
      if (tokens.length === 0) throw new InputError("there is no condition here");
      return pureCondition(context, reader.expression(tokens));
    });
  const formula = options.property ?? "";
  const property = (context: Context): Property =>
    withOrigin({ name: "--property", text: formula }, () =>
      parseProperty(formula, {
        labels: file.descendants("labeled_statement").map((node) => node.field("label").text),
        condition(words) {
          const tokens = words.flatMap(({ text, position }) => tokenize(text).map((token) => ({ ...token, position })));
          return pureCondition(context, reader.expression(preprocessor.macros.expand(tokens)));
        },
      }),
    );
  return translate(file, options, {
    precondition: text.trim() === "" ? undefined : precondition,
    property: options.property === undefined ? undefined : property,
  });
}

export async function loadC(): Promise<CFrontEnd> {
  const reader = await SyntaxReader.load();
  return {
    parse: (source, options = {}) =>
      withSyntax(reader, source, options, (file, preprocessor) => parse(reader, file, preprocessor, options)),
    functions: (source, options = {}) => withSyntax(reader, source, options, ownFunctions),
  };
}
