/**
 * Branching-time claims, from the atoms upward (Ueltschi, "Proving Temporal Properties by Abstract Interpretation",
 * 2017). Both sides of each subclaim are under-approximated separately: one is never taken as the complement of the
 * other. Which states matter is passed downward, so that `AG(p -> AF(q))` asks about `AF(q)` only after `p`.
 */
import { present, remember } from "../../src/collections.js";
import { Constraint, type Cube } from "../../src/math/constraint.js";
import { and, EVERYWHERE, type Formula, formulaOf, not, or } from "../../src/math/formula.js";
import { entails } from "../../src/math/satisfy.js";
import type { LocationId } from "../../src/program/program.js";
import type { Quantifier } from "../../src/program/property.js";
import { indexBy, type Node, restricted } from "../../src/program/transition.js";
import { type Claim, dualOf, type NodeSet, negation } from "../../src/proof/claims.js";
import type { Graph } from "../../src/proof/temporal.js";
import type { Tactics } from "../games/solver.js";
import { convexInvariants } from "../termination/invariants.js";
import type { Context } from "../termination/prover.js";
import { entriesInto, UntilGame } from "./until.js";
import { before, NO_EVIDENCE, negated, type Side, shortest, tableOf, type Valuation } from "./valuation.js";

const INVARIANT_UNITS = 500_000;

function cached(compute: NodeSet): NodeSet {
  const known = new Map<Node, Formula>();
  return (node) => remember(known, node, () => compute(node));
}

export class Evaluation {
  readonly methods = new Set<string>();
  readonly blamed = new Set<LocationId>();

  constructor(
    private readonly graph: Graph,
    private readonly tactics: Tactics,
    private readonly context: Context,
  ) {}

  /** Sound everywhere, but only the states in `demand` are worked on. */
  evaluate(claim: Claim, demand: NodeSet): Valuation {
    switch (claim.kind) {
      case "state":
        return {
          holds: { at: cached(claim.holdsAt), evidence: NO_EVIDENCE },
          fails: { at: cached(claim.failsAt), evidence: NO_EVIDENCE },
        };
      case "and":
        return this.conjunction(claim.operands, demand);
      case "next":
        return this.next(claim.quantifier, present(claim.operands[0]), demand);
      case "until":
        return this.until(claim.quantifier, present(claim.operands[0]), present(claim.operands[1]), demand);
      default:
        return negated(this.evaluate(negation(claim), demand));
    }
  }

  /** Atoms go first, since they narrow the demand on the others for free. */
  private conjunction(operands: readonly Claim[], demand: NodeSet): Valuation {
    const values = new Map<Claim, Valuation>();
    let open = demand;
    for (const operand of operands.toSorted((a, b) => Number(b.kind === "state") - Number(a.kind === "state"))) {
      const [value, wider] = [this.evaluate(operand, open), open];
      values.set(operand, value);
      if (operand.kind === "state") open = cached((node) => and([wider(node), not(value.fails.at(node))]));
    }
    const side = (which: keyof Valuation, join: typeof and): Side => {
      const sides = operands.map((operand) => present(values.get(operand))[which]);
      return {
        at: cached((node) => join(sides.map(({ at }) => at(node)))),
        evidence: { operands: sides.map(({ evidence }) => evidence) },
      };
    };
    return { holds: side("holds", and), fails: side("fails", or) };
  }

  private next(quantifier: Quantifier, operand: Claim, demand: NodeSet): Valuation {
    const { graph, context } = this;
    const [incoming, outgoing] = [indexBy(graph.transitions, "to"), indexBy(graph.transitions, "from")];
    const reached = this.reachableFrom(demand, () => Constraint.TRUE);
    const follows = (node: Node): boolean => incoming(node).some(({ from }) => demand(from) !== Constraint.FALSE);
    const value = this.evaluate(operand, (node) => (follows(node) ? and(reached(node)) : Constraint.FALSE));
    const side = (how: Quantifier, { at: later, evidence }: Side): Side => {
      const at = cached((node) =>
        demand(node) === Constraint.FALSE
          ? Constraint.FALSE
          : shortest(before(how, outgoing(node), later, context.budget), context.budget),
      );
      return { at, evidence: { operands: [evidence], region: tableOf(graph.nodes, at) } };
    };
    return { holds: side(quantifier, value.holds), fails: side(dualOf(quantifier), value.fails) };
  }

  private until(quantifier: Quantifier, hold: Claim, goal: Claim, demand: NodeSet): Valuation {
    const unless = (claim: Claim, side: "holdsAt" | "failsAt", node: Node): Formula =>
      claim.kind === "state" ? not(claim[side](node)) : Constraint.TRUE;
    const isPlain = hold.kind === "state" && goal.kind === "state";
    const reached = isPlain
      ? (): Cube => []
      : this.reachableFrom(demand, (node) => and([unless(hold, "failsAt", node), unless(goal, "holdsAt", node)]));
    const stop = this.evaluate(
      goal,
      cached((node) => and(reached(node))),
    );
    const stay = this.evaluate(
      hold,
      cached((node) => and([...reached(node), unless(goal, "holdsAt", node)])),
    );

    const isDecided = (node: Node): boolean =>
      entails(
        and([...reached(node), formulaOf(this.tactics.firstCells?.(node) ?? EVERYWHERE)]),
        or([stop.holds.at(node), and([stop.fails.at(node), or([stay.holds.at(node), stay.fails.at(node)])])]),
        this.context.budget,
      );
    const play = (stayAt: NodeSet, stopAt: NodeSet): UntilGame => {
      const game = new UntilGame(
        this.graph,
        quantifier,
        { stay: stayAt, stop: stopAt, demand },
        reached,
        this.tactics,
        this.context,
      );
      for (const method of game.solver.methods) this.methods.add(method);
      for (const location of game.solver.blamed) this.blamed.add(location);
      return game;
    };
    // What is unknown of the operands counts against each side in turn.
    const cautious = play(stay.holds.at, stop.holds.at);
    const hopeful = this.graph.nodes.every(isDecided)
      ? cautious
      : play(
          (node) => not(stay.fails.at(node)),
          (node) => not(stop.fails.at(node)),
        );
    const [won, lost] = [cautious.won, hopeful.lost(stay.fails.at, stop.fails.at)];
    return {
      holds: { at: won.at, evidence: { ...won.evidence, operands: [stay.holds.evidence, stop.holds.evidence] } },
      fails: { at: lost.at, evidence: { ...lost.evidence, operands: [stay.fails.evidence, stop.fails.evidence] } },
    };
  }

  /** Over-approximates the states that runs from the demand reach while they keep to a set. */
  private reachableFrom(demand: NodeSet, within: NodeSet): (node: Node) => Cube {
    const { graph, context } = this;
    const found = context.budget.attempt(INVARIANT_UNITS, (budget) => {
      const transitions = graph.transitions.flatMap((t) => restricted(t, within(t.from), budget));
      return convexInvariants({ entries: entriesInto(graph, demand, budget), transitions }, { ...context, budget });
    });
    return found ?? (() => []);
  }
}
