import { inputsWithin } from "../../analyses/inputs.js";
import { formulaOf } from "../../src/math/formula.js";
import { entails } from "../../src/math/satisfy.js";
import { transitionSystem } from "../../src/program/system.js";
import { parse } from "../support/parse.js";

/** Whether a region over a program's inputs is the one that a C condition describes. */
export function isRegionOf(region, source, precondition) {
  const described = inputsWithin(transitionSystem(parse(source, { chosenInputs: true, precondition })), [[]]);
  const [a, b] = [formulaOf(region), formulaOf(described)];
  return entails(a, b) && entails(b, a);
}
