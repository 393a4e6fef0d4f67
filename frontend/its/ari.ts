/** The ARI format for integer transition systems: `(fun …)` per location, `(entrypoint l)`, and `(rule lhs rhs :guard g)`. */

import { TermReader } from "./formulas.js";
import { type Rule, RuleScope, type RuleSystem } from "./rule.js";
import { headOf, isNumeral, readSexprs, type Sexpr } from "./sexpr.js";
import type { Source } from "./source.js";

const IGNORED = ["format", "theory", "meta-info", "sort"];

export function readAri(source: Source, chosenEntry?: string): RuleSystem {
  const commands = readSexprs(source);
  const arities = new Map<string, number>();
  for (const command of commands) {
    const [head, name, type] = command.items ?? [];
    if (![...IGNORED, "fun", "entrypoint", "rule"].includes(head?.atom ?? ""))
      source.refuse(command.offset, "expected (fun …), (entrypoint …) or (rule …)");
    if (head?.atom === "format" && name?.atom !== "LCTRS")
      source.refuse(command.offset, "only the format LCTRS, for integer transition systems, is supported");
    if (head?.atom !== "fun") continue;
    const sorts = type?.items?.slice(1, -1) ?? [];
    if (name?.atom === undefined || !type || sorts.some(({ atom }) => atom !== "Int"))
      source.refuse(command.offset, "expected (fun NAME (-> Int … SORT))");
    arities.set(name.atom, sorts.length);
  }

  const callOf = (node: Sexpr): { name: string; operands: readonly Sexpr[] } => {
    const [name, operands] = [node.atom ?? headOf(node) ?? "(", node.items?.slice(1) ?? []];
    if (!arities.has(name)) source.refuse(node.offset, `'${name}' is not a declared location`);
    if (arities.get(name) !== operands.length)
      source.refuse(node.offset, `'${name}' takes ${arities.get(name)} arguments, not ${operands.length}`);
    return { name, operands };
  };
  const entry =
    commands.find((command) => headOf(command) === "entrypoint")?.items?.[1] ??
    source.refuse(0, "there is no (entrypoint …)");
  if (!arities.has(entry.atom ?? "")) source.refuse(entry.offset, "the entry point is not a declared location");

  const names: (string | undefined)[] = [];
  const ruleOf = (node: Sexpr): Rule => {
    const [, left, right, ...options] = node.items ?? [];
    if (!left || !right) source.refuse(node.offset, "expected (rule LEFT RIGHT :guard FORMULA)");
    const [from, to, scope] = [callOf(left), callOf(right), new RuleScope()];
    const reader = new TermReader(source, scope, false);
    const nameOf = ({ atom }: Sexpr): string | undefined => (atom === undefined || isNumeral(atom) ? undefined : atom);
    for (const [place, operand] of from.operands.entries()) {
      scope.bind(place, nameOf(operand), () => reader.term(operand));
      const name = nameOf(operand);
      names[place] = from.name === (chosenEntry ?? entry.atom) ? (name ?? names[place]) : (names[place] ?? name);
    }
    for (let index = 0; index < options.length; index += 2) {
      const [key, value] = [options[index], options[index + 1]];
      if (!value || (key?.atom !== ":guard" && key?.atom !== ":var"))
        source.refuse(key?.offset ?? node.offset, "expected :guard FORMULA");
      if (key.atom === ":guard") reader.assume(value);
    }
    const next = to.operands.map((operand) => reader.term(operand));
    return {
      from: from.name,
      to: to.name,
      position: source.positionOf(node.offset),
      guard: scope.guard,
      next,
      exact: scope.exact,
    };
  };
  const rules = commands.filter((command) => headOf(command) === "rule").map(ruleOf);
  return { names, start: entry.atom ?? "", initial: [], rules };
}
