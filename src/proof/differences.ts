/**
 * The rule for finite differences (Bradley, Manna and Sipma, "Termination of Polynomial Programs", 2005). A command is
 * a polynomial update that some transitions share. A transition is removed if, for every set S of commands with
 * which it can recur, some polynomial that its guard keeps non-negative falls under S: it tends to minus infinity in every run
 * that from some point on uses only the commands of S, and each of them again and again.
 *
 * Soundness. Suppose that an infinite run fires the transition again and again, and let S be the commands that recur in
 * it. The polynomial for S is negative from some point on, and yet non-negative at each of these firings. So the run
 * has a tail without the transition. The paper's Proposition 2 looks only at the set of all commands, which is unsound:
 * a run may shun the very command that drives a difference down. src/proof/falling.ts decides what falls.
 */
import { remember } from "../collections.js";
import { atLeast, type Constraint, equal } from "../math/constraint.js";
import { and } from "../math/formula.js";
import { Ideal } from "../math/ideal.js";
import type { Linear } from "../math/linear.js";
import { Polynomial } from "../math/polynomial.js";
import { entails } from "../math/satisfy.js";
import type { Variable } from "../math/variable.js";
import { Expansion, ProductLocals } from "../program/expansion.js";
import { cyclesOf, isLocal, type Transition, valueAfter } from "../program/transition.js";
import type { DifferencesStep } from "./certificate.js";
import { type Command, DifferenceTrees } from "./falling.js";
import { type Judge, pathName } from "./judge.js";
import type { Problem } from "./problem.js";

/** With more commands than this there are too many sets, and only counters are tried. */
const MAX_COMMANDS = 7;

/** A transition, with the equalities of its guard. */
class Path {
  readonly expansion: Expansion;
  #equations: Ideal | undefined;

  constructor(
    readonly transition: Transition,
    private readonly judge: Judge,
  ) {
    this.expansion = new Expansion(transition, judge.meter);
  }

  private get equations(): Ideal {
    this.#equations ??= new Ideal(this.expansion.equations, this.judge.meter);
    return this.#equations;
  }

  after(variable: Variable): Polynomial {
    return this.expansion.update.get(variable) ?? Polynomial.variable(variable);
  }

  /** True only if the polynomial's value meets the demand before each firing. */
  ensures(polynomial: Polynomial, demand: (value: Linear) => Constraint): boolean {
    const form = this.expansion.formFor(polynomial, this.equations);
    if (!form || !entails(and(this.transition.guard), demand(form), this.judge.meter)) return false;
    this.record("bounds a polynomial", (locals) => [demand(locals.formOf(polynomial))]);
    return true;
  }

  /** True only if each firing changes the variables as the update says. */
  follows(update: ReadonlyMap<Variable, Polynomial>): boolean {
    const changes = [...update];
    const gaps = changes.map(([variable, value]) => value.minus(this.after(variable)));
    this.judge.meter?.spend(gaps.length);
    if (!gaps.every((gap) => gap.isZero || this.equations.contains(gap))) return false;
    this.record("has the update of its command", (locals) =>
      changes.map(([variable, value]) => equal(valueAfter(this.transition, variable), locals.formOf(value))),
    );
    return true;
  }

  private record(claim: string, conclusion: (locals: ProductLocals) => Constraint[]): void {
    this.judge.requireByAlgebra(`${pathName(this.transition)} ${claim}`, true, () => {
      const locals = new ProductLocals(this.transition);
      return {
        premise: and(this.transition.guard),
        conclusion: and(conclusion(locals)),
        operations: locals.operations,
      };
    });
  }
}

interface SharedCommand extends Command {
  readonly paths: Path[];
}

/**
 * Groups the paths by what they do to the variables on which the polynomials depend. Those with the fewest equalities
 * come first, so that the case `x == 0` of a product joins the general case.
 */
function commandsOf(paths: readonly Path[], polynomials: readonly Polynomial[]): SharedCommand[] {
  const tracked = new Set(polynomials.flatMap(({ variables }) => variables));
  for (const variable of tracked)
    for (const source of paths.flatMap((path) => path.after(variable).variables))
      if (!isLocal(source)) tracked.add(source);
  const equalities = ({ transition }: Path): number => transition.guard.filter((c) => c.relation === "==").length;
  const commands: SharedCommand[] = [];
  for (const path of paths.toSorted((a, b) => equalities(a) - equalities(b))) {
    const command = commands.find(({ update }) => path.follows(update));
    if (command) command.paths.push(path);
    else {
      const update = new Map([...tracked].map((variable) => [variable, path.after(variable)]));
      const members = [path];
      commands.push({ update, paths: members, ensures: (p, demand) => members.every((m) => m.ensures(p, demand)) });
    }
  }
  return commands;
}

/** Commands that can recur together, and the transitions that can recur with just these. */
interface Tail {
  readonly commands: readonly Command[];
  readonly transitions: ReadonlySet<Transition>;
  readonly falling: Map<Polynomial, boolean>;
}

/** The transitions that recur in a run are strongly connected, and each command that recurs has one among them. */
function tailsOf(commands: readonly SharedCommand[]): Tail[] {
  const subsets = commands.reduce<SharedCommand[][]>((sets, c) => sets.flatMap((set) => [set, [...set, c]]), [[]]);
  return subsets.map((set) => {
    const cycles = cyclesOf(set.flatMap(({ paths }) => paths.map(({ transition }) => transition))).filter((cycle) =>
      set.every(({ paths }) => paths.some(({ transition }) => cycle.includes(transition))),
    );
    return { commands: set, transitions: new Set(cycles.flat()), falling: new Map() };
  });
}

export function removeFalling({ entries, transitions }: Problem, step: DifferencesStep, judge: Judge): Problem {
  const paths = transitions.map((transition) => new Path(transition, judge));
  const commands = commandsOf(paths, step.polynomials);
  const tails = commands.length <= MAX_COMMANDS ? tailsOf(commands) : undefined;
  const trees = new DifferenceTrees(judge);
  const ends = (command: Command, { transition }: Path, bounded: readonly Polynomial[]): boolean => {
    const excludes = (tail: Tail): boolean =>
      !tail.transitions.has(transition) ||
      bounded.some((polynomial) => remember(tail.falling, polynomial, () => trees.falls(polynomial, tail.commands)));
    return bounded.some((p) => trees.isCounter(p, command, commands)) || (tails?.every(excludes) ?? false);
  };
  const removed = new Set<Transition>();
  for (const command of commands)
    for (const path of command.paths.filter((candidate) => ends(command, candidate, step.polynomials))) {
      const bounded = step.polynomials.filter((polynomial) => path.ensures(polynomial, atLeast));
      if (ends(command, path, bounded)) removed.add(path.transition);
    }
  return { entries: [...entries, ...removed], transitions: transitions.filter((t) => !removed.has(t)) };
}
