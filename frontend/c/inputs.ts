/** Which variables are inputs: those whose first value the user picks, and in whose terms answers are given. */

import { groupBy, present } from "../../src/collections.js";
import { indexOf, type Variable } from "../../src/math/variable.js";
import { variablesRead } from "../../src/program/expression.js";
import type { Command, Edge } from "../../src/program/program.js";
import { read } from "../terms.js";
import type { Skeleton } from "./finish.js";
import { isRepresentableGuard } from "./floats.js";
import type { NamedCell, Variables } from "./variables.js";

export function readBy(command: Command): Variable[] {
  return command.kind === "choose" ? [] : variablesRead(command.kind === "guard" ? command.condition : command.value);
}

/** The variables that some path reads before it writes them. Sets of variables are the bits of a `bigint`. */
export function readBeforeWritten({ edges, entry }: Skeleton, candidates: readonly NamedCell[]): NamedCell[] {
  const bits = new Map(candidates.map(({ variable }, index) => [variable, 1n << BigInt(index)]));
  const outgoing = groupBy(edges, ({ from }) => from);
  const unwritten = new Map([[entry, (1n << BigInt(candidates.length)) - 1n]]);
  const pending = new Set([entry]);
  let found = 0n;
  for (const location of pending) {
    pending.delete(location);
    for (const { to, commands } of outgoing.get(location) ?? []) {
      let open = present(unwritten.get(location));
      for (const command of commands) {
        for (const variable of readBy(command)) found |= open & (bits.get(variable) ?? 0n);
        if (command.kind !== "guard") open &= ~(bits.get(command.variable) ?? 0n);
      }
      const known = unwritten.get(to);
      unwritten.set(to, open | (known ?? 0n));
      if (unwritten.get(to) !== known) pending.add(to);
    }
  }
  return candidates.filter(({ variable }) => (found & present(bits.get(variable))) !== 0n);
}

/** The edges before the first branch or loop head. Every run takes each of them exactly once, unless it is stuck. */
function opening({ edges, entry }: Skeleton): Edge[] {
  const [outgoing, incoming] = [groupBy(edges, ({ from }) => from), groupBy(edges, ({ to }) => to)];
  const path: Edge[] = [];
  for (let at = entry; (incoming.get(at)?.length ?? 0) === (at === entry ? 0 : 1); ) {
    const [edge, other] = outgoing.get(at) ?? [];
    if (!edge?.exact || other) break;
    path.push(edge);
    at = edge.to;
  }
  return path;
}

/**
 * Moves the choices of the opening to before the run. A variable whose first value matters to nothing becomes the
 * input itself. Any other is assigned from a new input, which leaves its earlier values as they were.
 */
export function hoistChoices(
  skeleton: Skeleton,
  variables: Variables,
  inputs: readonly NamedCell[],
): { edges: Edge[]; chosen: NamedCell[] } {
  const touched = new Set(inputs.map(({ variable }) => variable));
  const chosen: NamedCell[] = [];
  const isTemporary = (variable: Variable): boolean => variables.cells[indexOf(variable)]?.owner === "temporary";
  const hoist = (command: Command): Command[] => {
    for (const variable of readBy(command)) touched.add(variable);
    // An input is a value of its format anyway.
    if (isRepresentableGuard(command) && !readBy(command).some(isTemporary)) return [];
    if (command.kind === "guard") return [command];
    const cell = present(variables.cells[indexOf(command.variable)]);
    const isFirstUse = !touched.has(cell.variable);
    touched.add(cell.variable);
    if (command.kind === "assign" || cell.owner === "temporary") return [command];
    const input = isFirstUse ? cell : variables.fresh(cell.name, cell.type, "input");
    chosen.push(input);
    return isFirstUse ? [] : [{ kind: "assign", variable: cell.variable, value: read(input.variable) }];
  };
  const changed = new Map(opening(skeleton).map((edge) => [edge, { ...edge, commands: edge.commands.flatMap(hoist) }]));
  return { edges: skeleton.edges.map((edge) => changed.get(edge) ?? edge), chosen };
}
