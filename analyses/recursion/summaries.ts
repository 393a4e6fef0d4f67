/**
 * Relational summaries as a least fixpoint (Cousot and Cousot, "Static Determination of Dynamic Properties of Recursive
 * Procedures", 1977). The entry states are split by the function's own tests, and each case gets one value of the domain.
 * That is how McCarthy's function gets `n - 10` above 100 and `91` elsewhere. Everything here over-approximates.
 */
import { distinctBy, present } from "../../src/collections.js";
import type { Budget } from "../../src/engine/budget.js";
import type { NumericDomain } from "../../src/engine/lattice.js";
import { ascending, type Equations, solve } from "../../src/engine/solver.js";
import { Constraint, type Cube } from "../../src/math/constraint.js";
import { halvesOf, substituteCube } from "../../src/math/cube.js";
import { and, type Formula, formulaOf, not, or } from "../../src/math/formula.js";
import { Linear } from "../../src/math/linear.js";
import { casesOf } from "../../src/math/region.js";
import { calleesOf, type Procedure, proceduresOf, rememberedBy, withCallFacts } from "../../src/program/procedures.js";
import type { Program } from "../../src/program/program.js";
import type { TransitionSystem } from "../../src/program/system.js";
import { type Node, primed, restricted } from "../../src/program/transition.js";
import type { Recursion, Summary } from "../../src/proof/certificate.js";
import type { Problem } from "../../src/proof/problem.js";
import { bodySystem } from "../../src/proof/summaries.js";
import { forwardInvariants } from "../invariants/forward.js";
import { candidatesIn, inductivePart } from "../termination/invariants.js";

const UNITS = 1_500_000;
/** The most cases of a summary, in each attempt. */
const CASE_LIMITS = [9, 1];

/** The calls of a procedure whose entry state lies in a cube. */
interface Case {
  readonly procedure: Procedure;
  readonly when: Cube;
}

/** The entry states in at most `limit` parts, cut along the tests that come before any loop. */
function casesFor(program: Program, procedure: Procedure, limit: number, budget: Budget): Case[] {
  const { entry, transitions } = bodySystem(program, procedure, {}, budget);
  const remembered = new Map(rememberedBy(procedure).map((v) => [v, Linear.variable(primed(v))]));
  const tests = transitions
    .flatMap(({ from, guard }) => (from === entry ? halvesOf(guard) : []))
    .filter(({ isConvex }) => isConvex)
    .filter(({ form }) => form.variables.every((v) => remembered.has(v) || procedure.reads.includes(v)));
  let parts: Cube[] = [[]];
  for (const test of distinctBy(substituteCube(tests, remembered), ({ key }) => key)) {
    const finer = parts.flatMap((part) => [test, not(test)].flatMap((side) => casesOf(side, part, budget)));
    if (finer.length <= limit) parts = finer;
  }
  return parts.map((when) => ({ procedure, when }));
}

class Summariser<T> {
  private readonly cases: readonly Case[];

  constructor(
    private readonly program: Program,
    private readonly domain: NumericDomain<T>,
    private readonly budget: Budget,
    caseLimit: number,
  ) {
    this.cases = proceduresOf(program).flatMap((procedure) => casesFor(program, procedure, caseLimit, budget));
  }

  /** Widening and narrowing can leave a result that is not inductive, so claims are dropped until the rest is. */
  summaries(): Map<string, Summary> {
    const { cases, domain, budget } = this;
    const solution = solve(this.equations(), ascending(domain), budget);
    const claims = new Map<Case, readonly Formula[]>();
    for (const one of cases) {
      const [only, ...others] = domain.describe(solution.get(one) as T);
      claims.set(one, only && others.length === 0 ? halvesOf(only) : [formulaOf(only ? [only, ...others] : [])]);
    }
    const claimOf = (one: Case): Formula => and(present(claims.get(one)));
    for (;;) {
      const count = [...claims.values()].flat().length;
      const summaries = proceduresOf(this.program).map((procedure): [string, Summary] => {
        const body = this.bodyGiven(procedure, claimOf);
        const proofs = this.casesOf(procedure).map((one) => {
          const problem = this.runsOf(body, one);
          const found = forwardInvariants(problem, domain, budget);
          const candidates = (node: Node): readonly Formula[] =>
            node === body.exit ? present(claims.get(one)) : candidatesIn(found(node), node, budget);
          const kept = inductivePart(problem, candidates, budget);
          claims.set(one, kept.get(body.exit) ?? candidates(body.exit));
          return (node: Node): Formula => and([...one.when, ...(kept.get(node) ?? [Constraint.FALSE])]);
        });
        const inner = body.nodes.filter((node) => node !== body.exit);
        const invariants = new Map(inner.map((node) => [node.name, or(proofs.map((at) => at(node)))]));
        return [procedure.name, { holds: this.summaryOf(procedure, claimOf), invariants }];
      });
      if ([...claims.values()].flat().length === count) return new Map(summaries);
    }
  }

  private equations(): Equations<Case, T> {
    const { domain, budget } = this;
    return {
      nodes: this.cases,
      dependencies: ({ procedure }) => calleesOf(this.program, procedure).flatMap((callee) => this.casesOf(callee)),
      evaluate: (one, valueAt) => {
        const body = this.bodyGiven(one.procedure, (other) => formulaOf(domain.describe(valueAt(other))));
        const returning = forwardInvariants(this.runsOf(body, one), domain, budget)(body.exit);
        return returning.reduce((all, cube) => domain.join(all, domain.assume(domain.top, cube)), domain.bottom);
      },
    };
  }

  private casesOf(procedure: Procedure): Case[] {
    return this.cases.filter((one) => one.procedure === procedure);
  }

  private summaryOf(procedure: Procedure, claimOf: (one: Case) => Formula): Formula {
    return or(this.casesOf(procedure).map((one) => and([...one.when, claimOf(one)])));
  }

  private bodyGiven(procedure: Procedure, claimOf: (one: Case) => Formula): TransitionSystem {
    const callees = calleesOf(this.program, procedure);
    const summaryOf = (callee: Procedure): Formula =>
      callees.includes(callee) ? this.summaryOf(callee, claimOf) : Constraint.TRUE;
    return bodySystem(withCallFacts(this.program, { summaryOf }), procedure, {}, this.budget);
  }

  private runsOf({ initial, transitions }: TransitionSystem, { when }: Case): Problem {
    return { entries: initial.flatMap((entry) => restricted(entry, and(when), this.budget)), transitions };
  }
}

/** A summary for each recursive function, with the invariants that prove it, unless that takes too much work. */
export function findSummaries<T>(program: Program, domain: NumericDomain<T>, budget: Budget): Recursion | undefined {
  for (const limit of CASE_LIMITS) {
    const summaries = budget.attempt(UNITS, (share) => new Summariser(program, domain, share, limit).summaries());
    if (summaries) return { summaries, exactCalls: [], unfolding: 0 };
  }
  return undefined;
}
