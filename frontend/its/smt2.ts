/** The termination competition's SMT-LIB format: `init_main` names the start, and `next_main` lists the transitions. */

import { integerName, TermReader } from "./formulas.js";
import { placeVariable, type Rule, RuleScope, type RuleSystem } from "./rule.js";
import { headOf, readSexprs, type Sexpr } from "./sexpr.js";
import type { Source } from "./source.js";

interface Definition {
  /** The parameters of each state, without its location. */
  readonly states: readonly (readonly string[])[];
  readonly body: Sexpr;
}

function definition(source: Source, commands: readonly Sexpr[], name: string, stateCount: number): Definition {
  const [found, again] = commands.filter(
    (command) => headOf(command) === "define-fun" && command.items?.[1]?.atom === name,
  );
  if (!found) return source.refuse(0, `there is no definition of ${name}`);
  if (again) source.refuse(again.offset, `${name} is defined twice`);
  const [, , parameters, , body] = found.items ?? [];
  const all = parameters?.items ?? [];
  if (!body || all.length === 0 || all.length % stateCount !== 0)
    source.refuse(
      found.offset,
      `expected the parameters of ${stateCount === 1 ? "one state" : "two states"}, a sort and a body`,
    );
  const size = all.length / stateCount;
  const integersOf = (index: number): string[] => {
    const state = all.slice(index * size, (index + 1) * size);
    const integers = state.filter((parameter) => parameter.items?.[1]?.atom !== "Loc");
    if (integers.length !== size - 1)
      source.refuse(found.offset, "a state must have exactly one parameter of sort Loc");
    return integers.map((parameter) => integerName(source, parameter));
  };
  return { states: Array.from({ length: stateCount }, (_, index) => integersOf(index)), body };
}

export function readSmt2(source: Source): RuleSystem {
  const commands = readSexprs(source);
  const locations = new Set(
    commands.flatMap((c) =>
      ["declare-const", "declare-fun"].includes(headOf(c) ?? "") && c.items?.at(-1)?.atom === "Loc"
        ? [c.items[1]?.atom]
        : [],
    ),
  );
  const locationOf = (node: Sexpr): string =>
    node.atom !== undefined && locations.has(node.atom)
      ? node.atom
      : source.refuse(node.offset, "expected a declared location");
  const scopeOf = (before: readonly string[]): RuleScope => {
    const scope = new RuleScope();
    for (const [place, name] of before.entries()) scope.names.set(name, placeVariable(place));
    return scope;
  };

  const init = definition(source, commands, "init_main", 1);
  const [, , start, condition] = init.body.items ?? [];
  if (headOf(init.body) !== "cfg_init" || !start || !condition)
    source.refuse(init.body.offset, "expected (cfg_init pc LOCATION FORMULA)");
  const first = scopeOf(init.states[0] ?? []);
  new TermReader(source, first, true).assume(condition);

  const {
    states: [before = [], after = []],
    body,
  } = definition(source, commands, "next_main", 2);
  if (before.length !== init.states[0]?.length)
    source.refuse(body.offset, "init_main and next_main have states of different sizes");
  const ruleOf = (node: Sexpr): Rule => {
    const [, , from, , to, formula, extra] = node.items ?? [];
    if (headOf(node) === "cfg_trans3") source.refuse(node.offset, "calls and returns (cfg_trans3) are not supported");
    if (headOf(node) !== "cfg_trans2" || !from || !to || !formula || extra)
      source.refuse(node.offset, "expected (cfg_trans2 pc FROM pc' TO FORMULA)");
    const scope = scopeOf(before);
    const next = after.map((name) => scope.lookUp(name));
    new TermReader(source, scope, true).assume(formula);
    return {
      from: locationOf(from),
      to: locationOf(to),
      position: source.positionOf(node.offset),
      guard: scope.guard,
      next,
      exact: scope.exact,
    };
  };
  const transitions = headOf(body) === "or" ? (body.items?.slice(1) ?? []) : body.atom === "false" ? [] : [body];
  return {
    names: before.map((name) => name.replace(/\^0$/, "")),
    start: locationOf(start),
    initial: first.guard,
    rules: transitions.map(ruleOf),
  };
}
