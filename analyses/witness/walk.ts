/** A concrete run of a stepwise system, built step by step toward sets of states. */
import { distinctBy, present, remember } from "../../src/collections.js";
import { Constraint } from "../../src/math/constraint.js";
import { type Formula, holdsAt } from "../../src/math/formula.js";
import type { Meter } from "../../src/math/simplex.js";
import type { Point } from "../../src/math/variable.js";
import { evaluate } from "../../src/program/expression.js";
import type { Move } from "../../src/program/interpreter.js";
import type { TransitionSystem } from "../../src/program/system.js";
import { hasExactEdges, indexBy, type Node, type Transition } from "../../src/program/transition.js";
import type { NodeSet } from "../../src/proof/claims.js";
import { constantIn, hasLargeValue, legInto, type Watched } from "./legs.js";
import { withChoicesMade } from "./period.js";

const MOST_STEPS = 2000;

export class Walk {
  /** One for each step. */
  readonly legs: Watched[] = [];
  node: Node;
  private readonly nodeAt: ReadonlyMap<number, Node>;
  private readonly outgoing: (node: Node) => readonly Transition[];
  private readonly paths = new Map<Node, Transition[]>();

  constructor(
    readonly system: TransitionSystem,
    public state: Point,
  ) {
    this.node = system.entry;
    this.nodeAt = new Map(system.nodes.map((node) => [node.location, node]));
    this.outgoing = indexBy(system.transitions, "from");
  }

  get hasEnded(): boolean {
    return this.node === this.system.exit;
  }

  /** Equal for states that have the same future. */
  get key(): string {
    return `${this.node.location}:${this.node.variables.map((v) => constantIn(this.state, v).key).join()}`;
  }

  isIn(set: NodeSet): boolean {
    return holdsAt(set(this.node), this.state);
  }

  /** Takes one step into the set, and tells whether it could. */
  stepInto(set: NodeSet, meter: Meter): boolean {
    const paths = remember(this.paths, this.node, () => distinctBy(this.outgoing(this.node), ({ edges }) => edges));
    return paths.some((path) => this.follow(path, set, meter));
  }

  /** Takes a path of one or more steps into the target, by way of `passing`, and tells whether it could. */
  follow(path: Transition, target: NodeSet, meter: Meter, passing?: NodeSet): boolean {
    const last = path.edges.at(-1);
    if (!last || !hasExactEdges(path)) return false;
    if (this.legs.length >= MOST_STEPS || hasLargeValue(this.state)) return false;
    const onTheWay = (location: number): Formula => {
      const node = this.nodeAt.get(location);
      return node && passing ? passing(node) : Constraint.TRUE;
    };
    const leg = legInto(target(present(this.nodeAt.get(last.to))), path, this.state, meter, onTheWay);
    let moves: Move[] = [];
    for (const move of leg?.moves ?? []) {
      moves.push(move);
      const to = this.nodeAt.get(move.edge.to);
      if (!to) continue;
      this.take(moves.length === path.edges.length ? path : { ...path, from: this.node, to }, moves, to);
      moves = [];
    }
    return leg !== undefined;
  }

  private take(transition: Transition, moves: readonly Move[], to: Node): void {
    this.legs.push({ transition, state: this.state, moves, choices: moves.flatMap(({ values }) => values) });
    const state = new Map(this.state);
    for (const command of moves.flatMap(withChoicesMade))
      if (command.kind === "assign") state.set(command.variable, evaluate(command.value, state));
    [this.node, this.state] = [to, state];
  }
}
