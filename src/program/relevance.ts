/**
 * Which variables can still influence a guard, or one that is observed (strong liveness: Giegerich, Möncke and
 * Wilhelm, 1981). Forgetting the others changes no run's path, so it preserves every verdict.
 */
import { groupBy, present } from "../collections.js";
import type { Variable } from "../math/variable.js";
import { variablesRead } from "./expression.js";
import type { Command, LocationId, Program } from "./program.js";

/** The commands that matter, and what they need, given what is needed after them. */
export function sliceCommands(
  commands: readonly Command[],
  after: ReadonlySet<Variable>,
): { kept: Command[]; needed: Set<Variable> } {
  const needed = new Set(after);
  const kept: Command[] = [];
  for (const command of commands.toReversed()) {
    if (command.kind !== "guard" && !needed.delete(command.variable)) continue;
    kept.unshift(command);
    if (command.kind === "choose") continue;
    for (const variable of variablesRead(command.kind === "guard" ? command.condition : command.value))
      needed.add(variable);
  }
  return { kept, needed };
}

export function relevantVariables(
  program: Program,
  observed: readonly Variable[] = [],
): (location: LocationId) => ReadonlySet<Variable> {
  const incoming = groupBy(program.edges, (edge) => edge.to);
  const relevant = program.locations.map(() => new Set(observed));
  const pending = new Set([...program.locations.keys()].reverse());
  for (const location of pending) {
    pending.delete(location);
    for (const { from, commands } of incoming.get(location) ?? []) {
      const known = present(relevant[from]);
      const size = known.size;
      for (const variable of sliceCommands(commands, present(relevant[location])).needed) known.add(variable);
      if (known.size > size) pending.add(from);
    }
  }
  return (location) => present(relevant[location]);
}
