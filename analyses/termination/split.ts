/** A program's states, split by a game into those from which every run ends and those from which one goes on forever. */
import type { Cube } from "../../src/math/constraint.js";
import { and, formulaOf, type Region } from "../../src/math/formula.js";
import type { TransitionSystem } from "../../src/program/system.js";
import type { Node } from "../../src/program/transition.js";
import type { Proof, Step, Version } from "../../src/proof/certificate.js";
import { runsFrom } from "../../src/proof/checker.js";
import { Judge, unlessRejected } from "../../src/proof/judge.js";
import { applyStep } from "../../src/proof/rules.js";
import type { Findings } from "../certify.js";
import { alongBorders } from "../games/borders.js";
import { GameSolver, type Tactics } from "../games/solver.js";
import { shortened } from "../inputs.js";
import type { Context, Plan } from "./prover.js";
import { Search } from "./search.js";
import { terminationCertificate } from "./sides.js";

export const DIVERGENCE = "recurrent-set";

export class Split {
  private readonly solver: GameSolver;

  constructor(
    private readonly system: TransitionSystem,
    private readonly invariantAt: (node: Node) => Cube,
    private readonly tactics: Tactics,
  ) {
    this.solver = new GameSolver({ ...runsFrom(system, and([])), quantifier: "A" }, invariantAt, tactics);
  }

  solve(context: Context): this {
    this.solver.solve(context);
    return this;
  }

  /** Where the game leaves inputs open, it adds the diverging states that are known from elsewhere. */
  findings(refuted: (node: Node) => Region = () => []): Findings {
    const { solver, system } = this;
    const more = solver.isSettled ? () => [] : refuted;
    const found = this.sides(solver.board.regionAt(system.entry, "won"), solver.proof, [...solver.methods], more);
    return { ...found, blamed: [...solver.blamed] };
  }

  /** Plays again, along the borders that this game's cells suggest. Gives nothing unless that settles every input. */
  alongBorders(context: Context): Findings | undefined {
    const rematch = new Split(this.system, this.invariantAt, this.tactics);
    return alongBorders(rematch.solver, this.solver, context) && rematch.findings();
  }

  /**
   * What is left undecided often ends, for a reason that the game's quick provers miss. If no run leads from there into
   * the diverging states, then those can be left out altogether, and any prover can work on the rest.
   */
  withRemainderProved(plan: Plan, context: Context): Findings | undefined {
    const { board, nodes } = this.solver;
    const undecided = nodes.flatMap((node) => board.cellsAt(node)).filter(({ status }) => status === "abandoned");
    if (undecided.some((cell) => board.movesFrom(cell, context.budget).some(({ to }) => to.status === "lost")))
      return undefined;
    const remainderAt = (node: Node): Region => shortened(board.regionAt(node, "won", "abandoned"));
    const versionsAt = (node: Node): Version[] =>
      remainderAt(node).map((cube, index) => ({ name: `${node.name}@${index}`, when: and(cube) }));
    const confining: Step = { rule: "refine", versions: new Map(nodes.map((node) => [node.name, versionsAt(node)])) };
    const region = remainderAt(this.system.entry);
    // Integer reasoning may be undecided on whether the remainder is closed.
    return unlessRejected(() => {
      const problem = applyStep(runsFrom(this.system, formulaOf(region)), confining, new Judge(context.budget));
      const { open, proof, methods } = new Search(problem).follow(plan, context);
      return open.length > 0
        ? undefined
        : this.sides(region, { ...proof, steps: [confining, ...proof.steps] }, methods);
    });
  }

  private sides(region: Region, proof: Proof, methods: readonly string[], more?: (node: Node) => Region): Findings {
    const certificate = terminationCertificate(this.system, {
      ending: { region, proof },
      diverging: (node) => [...this.solver.board.regionAt(node, "lost"), ...(more?.(node) ?? [])],
    });
    return {
      certificate,
      methods: [...(certificate.holds ? methods : []), ...(certificate.fails ? [DIVERGENCE] : [])],
    };
  }
}
