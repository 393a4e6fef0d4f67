/**
 * From a loop and a template to a Motzkin system, and from its solution to proof steps (Leike, §5.2 and §6.2).
 * The entries of the problem are the lasso's stem, and its transitions the disjuncts of the loop.
 */
import { distinctBy, present } from "../../../src/collections.js";
import { Constraint } from "../../../src/math/constraint.js";
import { Template } from "../../../src/math/farkas.js";
import { and, type Formula, variablesOf } from "../../../src/math/formula.js";
import { Linear } from "../../../src/math/linear.js";
import { isFeasible } from "../../../src/math/satisfy.js";
import type { Meter } from "../../../src/math/simplex.js";
import { type Point, Supply, type Variable } from "../../../src/math/variable.js";
import { type Node, nodesOf, type Transition } from "../../../src/program/transition.js";
import type { Step } from "../../../src/proof/certificate.js";
import type { Problem } from "../../../src/proof/problem.js";
import { type PerNode, variablesThatMatter } from "../synthesis.js";
import {
  constraintAt,
  type Inequality,
  type MotzkinSystem,
  negation,
  type Refutation,
  type Row,
  refutation,
} from "./motzkin.js";
import type { RankingTemplate } from "./shapes.js";

/** The invariants that each pair of a clause and a transition gets for itself, by how each compares with 0. */
export type Support = readonly (">=" | ">")[];

export interface Instance {
  readonly system: MotzkinSystem;
  /** What a rational solution of the system proves. */
  steps(solution: Point): Step[];
}

interface Invariant {
  readonly at: PerNode<Template>;
  readonly strict: boolean;
}

export function instantiate(problem: Problem, template: RankingTemplate, support: Support, meter: Meter): Instance {
  const { entries, transitions } = problem;
  const nodes = nodesOf(transitions);
  const supply = new Supply();
  const functions: Template[] = [];
  const refutations: Refutation[] = [];

  const unknown = (): Linear => Linear.variable(supply.fresh("real"));
  const functionOver = (usable: ReadonlySet<Variable>): PerNode<Template> => {
    const slopesAt = (node: Node): Map<Variable, Linear> =>
      new Map(node.variables.filter((variable) => usable.has(variable)).map((variable) => [variable, unknown()]));
    const templates = new Map(nodes.map((node) => [node, new Template(slopesAt(node), unknown())]));
    functions.push(...templates.values());
    return (node) => present(templates.get(node));
  };
  const refute = ({ guard }: Transition, rows: readonly Row[]): void => {
    meter.spend(guard.length + rows.reduce((size, { form }) => size + 1 + form.coefficients.size, 0));
    refutations.push(refutation(guard, rows, supply));
  };

  const measured = variablesThatMatter(transitions);
  const tested = new Set([...measured, ...variablesOf(transitions.flatMap(({ guard }) => guard))]);
  const ranking = template({ nodes, measure: () => functionOver(measured), predicate: () => functionOver(tested) });
  const invariants: Invariant[] = [];
  for (const [index, transition] of transitions.entries()) {
    for (const clause of ranking.clauses(transition, index)) {
      // A function is scaled once for all transitions, so its atom is blue on one of them only.
      const denied = clause.map(
        (atom, place): Row => ({
          ...negation(atom),
          role: place === 0 || (atom.blue && index === 0) ? "scaled" : "atom",
        }),
      );
      // An atom without unknowns joins the guard, where its multiplier needs no pinning.
      const guard = [...transition.guard, ...denied.filter(isKnown).map((row) => constraintAt(row, new Map()))];
      if (denied.some(isKnown) && !isFeasible(guard, meter)) continue;
      const own = support.map((relation) => ({ at: functionOver(tested), strict: relation === ">" }));
      refute({ ...transition, guard }, [
        ...denied.filter((row) => !isKnown(row)),
        ...own.map((invariant) => heldBefore(invariant, transition, "support")),
      ]);
      for (const invariant of own) {
        for (const entry of entries) refute(entry, [brokenAfter(invariant, entry)]);
        for (const t of transitions) refute(t, [brokenAfter(invariant, t), heldBefore(invariant, t, "hypothesis")]);
      }
      invariants.push(...own);
    }
  }
  return {
    system: { refutations, functions },
    steps: (solution) => [...supportSteps(nodes, invariants, solution), ...ranking.steps(solution)],
  };
}

const isKnown = ({ form }: Inequality): boolean =>
  [form.constant, ...form.coefficients.values()].every(({ isConstant }) => isConstant);

function heldBefore({ at, strict }: Invariant, { from }: Transition, role: Row["role"]): Row {
  return { form: at(from), strict, role };
}

function brokenAfter({ at, strict }: Invariant, { to, update }: Transition): Row {
  return { ...negation({ form: at(to).substitute(update), strict }), role: "scaled" };
}

function supportSteps(nodes: readonly Node[], invariants: readonly Invariant[], solution: Point): Step[] {
  const holds = new Map<string, Formula>();
  for (const node of nodes) {
    const facts = invariants.map(({ at, strict }) => constraintAt({ form: at(node), strict }, solution));
    const all = and(distinctBy(facts, ({ key }) => key));
    if (all !== Constraint.TRUE) holds.set(node.name, all);
  }
  return holds.size > 0 ? [{ rule: "invariant", holds }] : [];
}
