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
import { Preprocessor } from "./preprocess.js";
import { SyntaxReader } from "./syntax.js";
import { type Token, tokenize } from "./tokens.js";
import { type TranslationOptions, translate } from "./translate.js";

export interface COptions extends TranslationOptions {
  /** A C condition on the first state, over the inputs and the globals. It may use the file's macros and constants. */
  readonly precondition?: string;
  /** A CTL formula, whose atoms are read like the precondition. */
  readonly property?: string;
}

export interface CFrontEnd {
  /** Throws `InputError` for a fault in the source or in the options. */
  parse(source: string, options?: COptions): Program;
}

function parse(reader: SyntaxReader, source: string, options: COptions): Program {
  const preprocessor = new Preprocessor((tokens: readonly Token[]): boolean => {
    const node = reader.expression(tokens);
    return pureCondition(fileContext(new Graph("#if", node.position, node.end)), node) === ALWAYS;
  });
  const file = reader.file(preprocessor.run(source));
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
  return { parse: (source, options = {}) => parse(reader, source, options) };
}
