/** From regions and ranks to a space of the view model, and to the decision tree that tells them apart. */
import { smallSolution } from "../../analyses/witness/small.js";
import { present } from "../../src/collections.js";
import { Budget } from "../../src/engine/budget.js";
import type { Constraint, Cube } from "../../src/math/constraint.js";
import { and, type Formula, not, variablesOf } from "../../src/math/formula.js";
import type { Linear } from "../../src/math/linear.js";
import type { Polynomial } from "../../src/math/polynomial.js";
import { entails, isUnsatisfiable } from "../../src/math/satisfy.js";
import { isInteger, type Names, type Point, type Variable } from "../../src/math/variable.js";
import { cubeText } from "../conditions.js";
import type { ConstraintData, FormData, Leaf, Outcome, Space, Tree } from "./model.js";

export interface Rank {
  readonly text: string;
  readonly components: readonly Linear[];
  readonly polynomial?: Polynomial;
}

export interface Part {
  readonly cube: Cube;
  readonly outcome: Outcome;
  readonly rank?: Rank;
}

export interface Split extends Pick<Space, "title" | "otherwise" | "legend" | "measure"> {
  /** The first that contains a point counts. */
  readonly parts: readonly Part[];
  readonly names: Names;
  /** Axes to offer even if no part mentions them. */
  readonly variables?: readonly Variable[];
  readonly example?: Point;
}

const MOST_DECISIONS = 60;
/** For each piece of work that only improves the picture. */
export const DRAWING_UNITS = 200_000;

const variablesIn = ({ cube, rank }: Part): Variable[] => [
  ...variablesOf(cube),
  ...(rank?.components ?? []).flatMap((form) => form.variables),
];

class Encoder {
  constructor(private readonly axes: readonly Variable[]) {}

  form({ terms, constant }: Linear): FormData {
    return {
      terms: terms.map(({ variable, coefficient }) => [this.axes.indexOf(variable), `${coefficient}`]),
      constant: `${constant}`,
    };
  }

  constraint({ form, relation, modulus }: Constraint): ConstraintData {
    return { form: this.form(form), relation, modulus: `${modulus}` };
  }

  leaf({ outcome, rank }: Part): Leaf {
    if (!rank) return { outcome };
    const monomials = rank.polynomial?.monomials.map((one) => ({ ...one, coefficient: `${one.coefficient}` }));
    const components = rank.components.map((form) => this.form(form));
    return { outcome, rank: { text: rank.text, components, ...(monomials && { monomials }) } };
  }
}

/** Tests the constraints of the first part that is still possible. No test is made whose outcome is known. */
function decisionTree({ parts, otherwise, names }: Split, encoder: Encoder, budget: Budget): Tree {
  let decisions = 0;
  const grow = (candidates: readonly Part[], path: Formula): Tree => {
    const possible = candidates.filter(({ cube }) => !isUnsatisfiable(and([path, ...cube]), budget));
    const [first] = possible;
    if (!first) return { outcome: otherwise };
    const open = first.cube.filter((constraint) => !entails(path, constraint, budget));
    const uses = ({ form }: Constraint): number =>
      possible.filter(({ cube }) => cube.some((other) => other.form.direction === form.direction)).length;
    const [test] = open.toSorted((a, b) => uses(b) - uses(a) || a.form.terms.length - b.form.terms.length);
    if (!test) return encoder.leaf(first);
    // Using up the share is what gives up.
    if (++decisions > MOST_DECISIONS) budget.spend(DRAWING_UNITS + 1);
    const text = cubeText([test], names);
    // The values of a floating-point type may all lie on one side.
    if (text === "true" || text === "false") return grow(possible, and([path, text === "true" ? test : not(test)]));
    const [yes, no] = [grow(possible, and([path, test])), grow(possible, and([path, not(test)]))];
    if (JSON.stringify(yes) === JSON.stringify(no)) return yes;
    // A test that lets NaN pass reads as `!(x < 0)`, so its opposite is plainer.
    const [, plain] = /^!\(([^()]*)\)$/.exec(text) ?? [];
    const [opposite, other] = test.negations();
    return plain && opposite && !other
      ? { text: plain, test: encoder.constraint(opposite), yes: no, no: yes }
      : { text, test: encoder.constraint(test), yes, no };
  };
  return grow(parts, and([]));
}

export function spaceOf(split: Split): Space {
  const { title, parts, otherwise, legend, measure, names, variables = [] } = split;
  const axes = [...new Set([...variables, ...parts.flatMap(variablesIn).sort((a, b) => a - b)])];
  const encoder = new Encoder(axes);
  const attempt = <T>(task: (budget: Budget) => T): T | undefined => Budget.lasting().attempt(DRAWING_UNITS, task);
  const example = split.example ?? attempt((budget) => parts[0] && smallSolution(and(parts[0].cube), axes, budget));
  const tree = attempt((budget) => decisionTree(split, encoder, budget));
  const outcomes = new Set([...parts.map(({ outcome }) => outcome), otherwise]);
  return {
    title,
    axes: axes.map((variable) => ({
      name: names(variable),
      integer: isInteger(variable),
      format: names.formatOf?.(variable)?.name,
      start: `${example?.get(variable) ?? 0}`,
    })),
    cases: parts.map((part) => ({ ...encoder.leaf(part), when: part.cube.map((one) => encoder.constraint(one)) })),
    otherwise,
    legend: Object.fromEntries([...outcomes].map((outcome) => [outcome, present(legend[outcome])])),
    measure: parts.some(({ rank }) => rank) ? measure : undefined,
    tree,
  };
}
