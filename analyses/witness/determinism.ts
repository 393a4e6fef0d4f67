/** Tells "runs forever" from "can run forever". */
import { and } from "../../src/math/formula.js";
import { isUnsatisfiable } from "../../src/math/satisfy.js";
import { proceduresOf, withoutSkips } from "../../src/program/procedures.js";
import { type Command, type Edge, outgoingEdges, type Program } from "../../src/program/program.js";
import { relevantVariables, sliceCommands } from "../../src/program/relevance.js";
import { Execution } from "../../src/program/symbolic.js";

const leadingGuards = ({ commands }: Edge): readonly Command[] => {
  const end = commands.findIndex(({ kind }) => kind !== "guard");
  return end < 0 ? commands : commands.slice(0, end);
};

function excludeEachOther(a: Edge, b: Edge): boolean {
  const execution = new Execution();
  for (const guard of [a, b].flatMap(leadingGuards)) execution.run(guard);
  return isUnsatisfiable(and(execution.facts));
}

/** True only if the inputs settle which path a run takes. */
export function isDeterministic(flat: Program): boolean {
  const returned = proceduresOf(flat).flatMap(({ writes }) => writes);
  const relevant = relevantVariables(flat, returned);
  const program = withoutSkips(flat);
  const outgoing = outgoingEdges(program);
  const choosesNothing = ({ exact, commands, to }: Edge): boolean =>
    exact && sliceCommands(commands, relevant(to)).kept.every(({ kind }) => kind !== "choose");
  const hasNoRival = (edge: Edge): boolean => {
    const siblings = outgoing(edge.from);
    return siblings.slice(0, siblings.indexOf(edge)).every((other) => excludeEachOther(edge, other));
  };
  return program.edges.every(choosesNothing) && program.edges.every(hasNoRival);
}
