/** Whether a field of a new object is sure to be written before anything can read it. */
import type { Variable } from "../../../src/math/variable.js";
import type { Condition, Expression } from "../../../src/program/expression.js";
import type { Link, Place } from "../graph.js";
import { constantIn } from "./layout.js";
import type { Gap } from "./memory.js";

const MAX_VISITS = 500;

/** The variables that surely point at the new object. */
type Aliases = ReadonlySet<Variable>;

const isAlias = (aliases: Aliases, value: Expression): boolean =>
  value.kind === "variable" && aliases.has(value.variable);

/** The truth of a test for null, since allocation never fails. */
function outcomeOf(condition: Condition, aliases: Aliases): boolean | undefined {
  if (condition.kind === "not") {
    const inner = outcomeOf(condition.operand, aliases);
    return inner === undefined ? undefined : !inner;
  }
  if (condition.kind !== "compare" || (condition.operator !== "==" && condition.operator !== "!=")) return undefined;
  const sides = [condition.left, condition.right];
  const testsNull = sides.some((it) => isAlias(aliases, it)) && sides.some((it) => constantIn(it) === 0n);
  return testsNull ? condition.operator === "!=" : undefined;
}

/** `undefined` if the link cannot be taken. */
function along({ commands }: Link, before: Aliases): Aliases | undefined {
  const aliases = new Set(before);
  for (const command of commands) {
    if (command.kind === "guard") {
      if (outcomeOf(command.condition, aliases) === false) return undefined;
    } else if (command.kind === "assign" && isAlias(aliases, command.value)) aliases.add(command.variable);
    else aliases.delete(command.variable);
  }
  return aliases;
}

/** The address is a pointer plus constants. */
function offsetFrom(aliases: Aliases, address: Expression): bigint | undefined {
  if (address.kind !== "binary") return isAlias(aliases, address) ? 0n : undefined;
  const [base, step] = [offsetFrom(aliases, address.left), constantIn(address.right)];
  return base === undefined || step === undefined ? undefined : base + step;
}

/** Follows every path from the creation. `named` are the variables that a store may change, so none counts as an alias. */
export function isInitialised(
  creation: Gap,
  offset: bigint,
  gapAt: ReadonlyMap<Place, Gap>,
  loads: ReadonlySet<Gap>,
  named: ReadonlySet<Variable>,
): boolean {
  if (creation.operation.kind !== "create" || !creation.operation.into) return false;
  if (creation.operation.zeroed) return true;
  const pending: [Place, Aliases][] = [[creation.to, new Set([creation.operation.into.variable])]];
  for (const [place, aliases] of pending) {
    const gap = gapAt.get(place);
    if (gap?.operation.kind === "store" && offsetFrom(aliases, gap.operation.address) === offset) continue;
    if (pending.length > MAX_VISITS || place.role === "boundary" || (gap && (gap === creation || loads.has(gap))))
      return false;
    const overwritten = (variable: Variable): boolean =>
      named.has(variable) ||
      (gap !== undefined && "into" in gap.operation && gap.operation.into?.variable === variable);
    const kept = new Set([...aliases].filter((variable) => !gap || !overwritten(variable)));
    for (const link of place.out) {
      const after = along(link, kept);
      if (after) pending.push([link.to, after]);
    }
  }
  return true;
}
