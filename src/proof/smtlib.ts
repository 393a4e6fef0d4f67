/** Obligations in SMT-LIB 2, for any solver. The proof stands if every `check-sat` answers `unsat`. */
import { constraintsOf, variablesOf } from "../math/formula.js";
import { indexOf, type Names, type Variable } from "../math/variable.js";
import { type Program, variableNames } from "../program/program.js";
import { isLocal, namesWithPrimes } from "../program/transition.js";
import type { Obligation } from "./judge.js";
import { formulaTerm, operationTerm, sortName } from "./terms.js";

/** Those that the obligation speaks of for all their values, and those that it may pick. */
export function variablesIn(obligation: Obligation): { given: Variable[]; chosen: Variable[] } {
  const { premise, conclusion, operations = [], isChosen = () => false } = obligation;
  const all = [
    ...new Set([
      ...variablesOf([premise, conclusion].flatMap(constraintsOf)),
      ...operations.flatMap(({ result, left, right }) => [result, ...left.variables, ...right.variables]),
    ]),
  ];
  return { given: all.filter((variable) => !isChosen(variable)), chosen: all.filter((variable) => isChosen(variable)) };
}

/** Declarations and assertions that have no solution only if the obligation is met. */
export function refutationScript(obligation: Obligation, names: Names): string[] {
  const { premise, conclusion, operations = [] } = obligation;
  const { given, chosen } = variablesIn(obligation);
  const binders = chosen.map((variable) => `(${names(variable)} ${sortName(variable)})`);
  const claim = formulaTerm(conclusion, names);
  return [
    ...given.map((variable) => `(declare-const ${names(variable)} ${sortName(variable)})`),
    ...operations.map((operation) => `(assert ${operationTerm(operation, names)})`),
    `(assert ${formulaTerm(premise, names)})`,
    `(assert (not ${binders.length > 0 ? `(exists (${binders.join(" ")}) ${claim})` : claim}))`,
  ];
}

export function obligationsText(program: Program, obligations: readonly Obligation[]): string {
  const declared = namesWithPrimes(variableNames(program));
  // The prefixes keep a variable called `and` or `div` apart from the solver's own symbols.
  const names: Names = (variable) =>
    isLocal(variable) ? `local.${sortName(variable)}.${indexOf(variable)}` : `|var.${declared(variable)}|`;
  const blocks = obligations.map((obligation) => [
    `; ${obligation.name.replace(/\s/g, " ")}`,
    "(push 1)",
    ...refutationScript(obligation, names),
    "(check-sat)",
    "(pop 1)",
  ]);
  return [
    `; ${obligations.length} obligations. Each holds if its check-sat answers unsat.`,
    "(set-logic ALL)",
    ...blocks.flat(),
    "",
  ].join("\n");
}
