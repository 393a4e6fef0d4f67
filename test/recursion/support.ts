import { terminate } from "../../analyses/termination/index.js";
import { Budget } from "../../src/engine/budget.js";
import { parse } from "../support/parse.js";

export const MCCARTHY = "int f(int n) { return n > 100 ? n - 10 : f(f(n + 11)); }";
export const DEPTH = "int f(int n) { if (n <= 0) return 0; return f(n - 1) + 1; }";

export function analysed(source, options = {}) {
  const program = parse(source, { chosenInputs: true });
  return { program, answer: terminate(program, { budget: Budget.lasting(), ...options }) };
}
