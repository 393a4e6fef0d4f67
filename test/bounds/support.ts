import { bound } from "../../analyses/bounds/index.js";
import { Budget } from "../../src/engine/budget.js";
import { boundAt } from "../../src/proof/bounds/checker.js";
import { behaviourOf, explorer } from "../support/oracle.js";
import { gridOf, inputsText } from "../support/parse.js";

export const boundOf = (program, units = 1_000_000) =>
  Budget.lasting().attempt(units, (budget) => bound(program, { budget }));

/** The longest run from each input of a grid whose runs the oracle can list, and those that exceed the bound. */
export function compared(program, { steps }, values) {
  const explore = explorer(program);
  const runs = gridOf(program, values)
    .map((inputs) => ({ inputs, longest: behaviourOf(explore(inputs)).longestRun }))
    .filter(({ longest }) => longest !== "inconclusive");
  const excesses = runs
    .filter(({ inputs, longest }) => longest > boundAt(steps, inputs))
    .map(({ inputs, longest }) => `${longest} steps from ${inputsText(program, inputs)}`);
  return { runs: runs.length, excesses };
}
