/** Which variables have an influence on which, by assignments alone and in any order. */

import { remember } from "../../../src/collections.js";
import { reachable } from "../../../src/engine/order.js";
import type { Variable } from "../../../src/math/variable.js";
import { variablesRead } from "../../../src/program/expression.js";
import type { Link } from "../graph.js";

/** A guard that follows a choice on its link only bounds that choice, and does not count. */
export function testedBy({ commands }: Link): Variable[] {
  const choice = commands.findIndex(({ kind }) => kind === "choose");
  return (choice < 0 ? commands : commands.slice(0, choice)).flatMap((command) =>
    command.kind === "guard" ? variablesRead(command.condition) : [],
  );
}

/** The variables themselves, and all that flow into them. */
export function withSources(variables: readonly Variable[], links: readonly Link[]): Set<Variable> {
  const sources = new Map<Variable, Variable[]>();
  for (const { commands } of links)
    for (const command of commands)
      if (command.kind === "assign")
        remember(sources, command.variable, () => []).push(...variablesRead(command.value));
  return reachable(variables, (variable) => sources.get(variable) ?? []);
}
