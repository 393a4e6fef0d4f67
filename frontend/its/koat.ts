/** KoAT's format: rules such as `f(A,B) -> Com_1(g(A,B+1)) :|: A > B`. */
import type { Expression } from "../../src/program/expression.js";
import { InputError } from "../diagnostic.js";
import { InfixReader, isName, wordsIn } from "./infix.js";
import { type Rule, RuleScope, type RuleSystem } from "./rule.js";
import type { Source } from "./source.js";

function argumentList<T>(reader: InfixReader, read: (place: number) => T): T[] {
  const items: T[] = [];
  if (!reader.accept("(") || reader.accept(")")) return items;
  do items.push(read(items.length));
  while (reader.accept(","));
  reader.expect(")");
  return items;
}

function readRule(reader: InfixReader): Rule & Pick<RuleSystem, "names"> {
  const { position } = reader;
  const scope = new RuleScope();
  const from = reader.name();
  const names = argumentList(reader, (place) => {
    const isNew = isName(reader.peek()) && [",", ")"].includes(reader.peek(1)) && !scope.names.has(reader.peek());
    const name = isNew ? reader.take() : undefined;
    scope.bind(place, name, () => reader.term(scope));
    return name;
  });
  if (reader.peek() === "-" && reader.peek(1) === "{")
    throw new InputError("rules with costs are not supported", reader.position);
  reader.expect("->");
  if (/^Com_(?!1$)\d+$/.test(reader.peek()))
    throw new InputError("a rule must have one right-hand side: Com_1", reader.position);
  const isWrapped = reader.accept("Com_1");
  if (isWrapped) reader.expect("(");
  const to = reader.name();
  const next = argumentList(reader, (): Expression => reader.term(scope));
  if (isWrapped) reader.expect(")");
  const isBracketed = reader.accept("[");
  if (isBracketed || reader.accept(":|:")) {
    const guard = reader.condition(scope);
    scope.guard.push(...(guard.kind === "and" ? guard.parts : [guard]));
  }
  if (isBracketed) reader.expect("]");
  return { from, to, position, guard: scope.guard, next, exact: scope.exact, names };
}

export function readKoat(source: Source, entry?: string): RuleSystem {
  const reader = new InfixReader(wordsIn(source));
  const rules: ReturnType<typeof readRule>[] = [];
  let start: string | undefined;
  while (reader.peek() !== "") {
    reader.expect("(");
    if (reader.accept("RULES")) while (reader.peek() !== ")") rules.push(readRule(reader));
    else if (reader.accept("STARTTERM")) {
      for (const word of ["(", "FUNCTIONSYMBOLS"]) reader.expect(word);
      start = reader.name();
      reader.expect(")");
    } else if (reader.accept("GOAL", "VAR")) while (isName(reader.peek())) reader.take();
    else reader.refuse("GOAL, STARTTERM, VAR or RULES");
    reader.expect(")");
  }
  if (start === undefined) return source.refuse(0, "there is no (STARTTERM (FUNCTIONSYMBOLS …))");
  const [first = rules[0], ...others] = rules.filter(({ from }) => from === (entry ?? start));
  const names = first?.names.map((name, place) => name ?? others.find((rule) => rule.names[place])?.names[place]);
  return { names: names ?? [], start, initial: [], rules };
}
