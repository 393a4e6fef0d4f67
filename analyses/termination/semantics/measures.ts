/** The measures of a transition invariant, and the facts about them by which its members are told apart. */
import { distinctBy } from "../../../src/collections.js";
import { atMost, below, type Constraint, type Cube } from "../../../src/math/constraint.js";
import { and, type Formula, holdsAt, not } from "../../../src/math/formula.js";
import { Linear } from "../../../src/math/linear.js";
import { casesOf } from "../../../src/math/region.js";
import { decide, entails } from "../../../src/math/satisfy.js";
import type { Meter } from "../../../src/math/simplex.js";
import { identityAt, type Node, primed, pulledBack, type Relation } from "../../../src/program/transition.js";
import { dropOf, earlier, someDrops } from "../../../src/proof/history.js";
import { firstOf, nestedFunctions } from "../linear.js";

/** `own`: each measure is compared with its own earlier value. `all`: with that of every other too. */
export type Comparisons = "own" | "all";

const MAX_NEW_MEASURES = 8;
const DEPTHS = [1, 2, 3];

export class Measures {
  private readonly known: Linear[] = [];
  private predicates: Constraint[] = [];
  private readonly limit: number;

  /** The measures are over the variables of `head`. */
  constructor(
    private readonly head: Node,
    guesses: readonly Linear[],
    private readonly comparisons: Comparisons,
    private readonly meter: Meter,
  ) {
    this.add(guesses);
    this.limit = this.known.length + MAX_NEW_MEASURES;
  }

  /** The predicates that hold after each firing from the premise, or `undefined` if there is no firing. */
  factsAfter(premise: Cube, relation: Relation): Cube | undefined {
    const enabled = and([...premise, ...relation.guard]);
    let facts = this.predicates;
    // Each counterexample refutes all the predicates that it violates. The first shows that there is a firing.
    let outcome = decide(enabled, this.meter);
    if (outcome === "unsatisfiable") return undefined;
    while (typeof outcome !== "string") {
      const point = outcome;
      facts = facts.filter((fact) => holdsAt(pulledBack(fact, relation), point));
      outcome = decide(and([enabled, not(pulledBack(and(facts), relation))]), this.meter);
    }
    if (outcome === "unsatisfiable") return facts;
    return facts.filter((fact) => entails(enabled, pulledBack(fact, relation), this.meter));
  }

  /** Whether these predicates include the drop of a measure. */
  isRanked(facts: Cube): boolean {
    const keys = new Set(facts.map(({ key }) => key));
    return this.known.some((measure) => dropOf(measure).every(({ key }) => keys.has(key)));
  }

  /** Covers a relation by cases in each of which one measure drops. It finds new measures if it must, or gives up. */
  rankedCases(relation: Cube): Cube[] | undefined {
    let needed = this.fewestFor(and(relation));
    if (!needed && this.known.length < this.limit) {
      const found = this.synthesised(relation);
      this.add(found);
      if (entails(and(relation), someDrops(found), this.meter)) needed = found;
    }
    return needed && casesOf(someDrops(needed), relation, this.meter);
  }

  /** Known measures of which one always drops, and none can be spared. Earlier ones are preferred. */
  fewestFor(relation: Formula): Linear[] | undefined {
    const suffice = (measures: readonly Linear[]): boolean => entails(relation, someDrops(measures), this.meter);
    if (!suffice(this.known)) return undefined;
    return this.known.reduceRight((kept, measure) => {
      const others = kept.filter((other) => other !== measure);
      return suffice(others) ? others : kept;
    }, this.known.slice());
  }

  /** A linear ranking function of the relation, or else nested ones, which rank a phase of it each. */
  private synthesised(relation: Cube): Linear[] {
    const past = { ...this.head, variables: this.head.variables.map(primed) };
    const update = new Map(this.head.variables.map((v) => [primed(v), Linear.variable(v)]));
    const lap = [{ ...identityAt(past), guard: relation, update }];
    return firstOf(DEPTHS, (depth) => nestedFunctions(lap, lap, depth, this.meter))
      .flatMap((step) => (step.rule === "rank" ? [...step.components.values()].flat() : []))
      .map((form) => form.substitute(update));
  }

  private add(measures: readonly Linear[]): void {
    for (const measure of measures)
      if (!measure.isConstant && !this.known.some((other) => other.equals(measure))) this.known.push(measure);
    const compared = this.known.flatMap((measure) => [
      ...dropOf(measure),
      below(earlier(measure)),
      ...(this.comparisons === "all" ? this.known : [measure]).flatMap((other) =>
        [0, -1].map((gap) => atMost(measure, earlier(other).shifted(gap))),
      ),
    ]);
    this.predicates = distinctBy(compared, ({ key }) => key);
  }
}
