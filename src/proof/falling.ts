/**
 * Finite difference trees (Bradley, Manna and Sipma, "Termination of Polynomial Programs", 2005). The difference of E
 * under a command is E after the update minus E before. The tree of E has E at its root and, below it, the trees of its
 * differences that are not 0. Each test speaks of a run that uses only the given commands, and each again and again.
 * A leaf never changes in such a run. Trees that are too large, or that meet an unknown value, pass no test.
 */
import { distinctBy, remember } from "../collections.js";
import { above, atLeast, atMost, below, Constraint, equal } from "../math/constraint.js";
import { and } from "../math/formula.js";
import { productOf } from "../math/ideal.js";
import { Linear } from "../math/linear.js";
import { Polynomial } from "../math/polynomial.js";
import { Rational } from "../math/rational.js";
import type { Variable } from "../math/variable.js";
import { composed, ProductLocals } from "../program/expansion.js";
import { IDENTITY } from "../program/symbolic.js";
import { freshLocals, isLocal } from "../program/transition.js";
import type { Judge } from "./judge.js";

export interface Command {
  /** A local in a new value is an unknown. */
  readonly update: ReadonlyMap<Variable, Polynomial>;
  /** True only if the polynomial's value meets the demand whenever the command fires. */
  ensures(polynomial: Polynomial, demand: (value: Linear) => Constraint): boolean;
}

/** The nodes that the orderings of some commands lead to, 0 included. */
interface Group {
  /** For each use of a command, the variable that counts its firings. */
  readonly uses: readonly Variable[];
  readonly nodes: readonly Polynomial[];
}

const MAX_HEIGHT = 12;
const MAX_WIDTH = 400;
const MAX_MULTIPLICATIONS = 24;

export class DifferenceTrees {
  private readonly known = new Map<Command, Map<string, Polynomial | undefined>>();

  constructor(private readonly judge: Judge) {}

  /** The shortcut: no command raises the polynomial and this one lowers it, each by a number. It falls if this one recurs. */
  isCounter(polynomial: Polynomial, lowering: Command, commands: readonly Command[]): boolean {
    return commands.every((command) => {
      const change = this.difference(polynomial, command);
      return change?.degree === 0 && change.constant.sign < (command === lowering ? 0 : 1);
    });
  }

  /** True only if the polynomial tends to minus infinity. */
  falls(polynomial: Polynomial, commands: readonly Command[]): boolean {
    return this.passesSignTest(polynomial, commands) || this.passesTaylorTest(polynomial, commands);
  }

  private difference(polynomial: Polynomial, command: Command): Polynomial | undefined {
    const table = remember(this.known, command, () => new Map<string, Polynomial | undefined>());
    this.judge.meter?.spend(2);
    return remember(table, `${polynomial}`, () => {
      const values = polynomial.variables.map((v) => [v, command.update.get(v) ?? Polynomial.variable(v)] as const);
      if (values.some(([, { variables }]) => variables.some(isLocal))) return undefined;
      const change = composed(polynomial, command.update, this.judge.meter)?.minus(polynomial);
      if (change)
        this.judge.requireByAlgebra("a finite difference is right", true, () => {
          const locals = new ProductLocals();
          const after = locals.formOf(polynomial, new Map(values.map(([v, value]) => [v, locals.formOf(value)])));
          const conclusion = equal(after, locals.formOf(polynomial).plus(locals.formOf(change)));
          return { premise: Constraint.TRUE, conclusion, operations: locals.operations };
        });
      return change;
    });
  }

  /**
   * The root has a child, and every leaf is negative. By induction from the leaves, each child is from some point on
   * below a fixed negative number. Its parent then never rises, and drops by that much again and again. One command's
   * guard suffices for the sign of a leaf, since that command fires and the leaf never changes.
   */
  private passesSignTest(root: Polynomial, commands: readonly Command[]): boolean {
    const verdicts = new Map<string, boolean>();
    const endsNegative = (node: Polynomial, depth: number): boolean =>
      remember(verdicts, `${depth} ${node}`, () => {
        if (depth > MAX_HEIGHT || verdicts.size > MAX_WIDTH * MAX_HEIGHT) return false;
        const children = commands.map((command) => this.difference(node, command)).filter((child) => !child?.isZero);
        if (children.length > 0) return children.every((child) => child && endsNegative(child, depth + 1));
        return depth > 0 && (node.degree === 0 ? node.constant.sign < 0 : commands.some((c) => c.ensures(node, below)));
      });
    return endsNegative(root, 0);
  }

  /**
   * A firing turns E into E plus its difference. After N firings, E is thus the sum, over all subsequences of them, of
   * the first value of the node that the subsequence leads to. In a tree of height h, those shorter than h add up to
   * O(N^(h-1)). Those of length h lead to leaves or to 0. If command i has fired n_i times, the product of the binomials
   * C(n_i, m_i) counts the subsequences that use it m_i times, and none adds more than the greatest node of that group.
   * So E <= H(n) + O(N^(h-1)), where H sums that greatest node times the product of the n_i^m_i / m_i!. If H is negative
   * on the simplex, which is compact, then H(n) <= -c N^h for some c > 0, and E falls.
   */
  private passesTaylorTest(root: Polynomial, commands: readonly Command[]): boolean {
    const supply = freshLocals(IDENTITY);
    const counted = new Map(commands.map((command) => [supply.fresh("real"), command]));
    const terms: Polynomial[] = [];
    for (const { uses, nodes } of this.lowestLevel(root, counted) ?? []) {
      const ceilings = nodes.flatMap((leaf) => ceilingOf(leaf, commands) ?? []);
      if (uses.length === 0 || ceilings.length < nodes.length) return false;
      const factorials = uses.reduce((product, use, index) => product * BigInt(index - uses.indexOf(use) + 1), 1n);
      terms.push(productOf(uses, ceilings.reduce((a, b) => a.max(b)).over(Rational.of(factorials))));
    }
    return this.isNegativeOnSimplex(Polynomial.sum(terms), [...counted.keys()]);
  }

  private lowestLevel(root: Polynomial, counted: ReadonlyMap<Variable, Command>): readonly Group[] | undefined {
    let level: readonly Group[] = [{ uses: [], nodes: [root] }];
    for (let height = 0; height <= MAX_HEIGHT; height++) {
      const next = new Map<string, { uses: Variable[]; nodes: Polynomial[] }>();
      for (const group of level)
        for (const [count, command] of counted) {
          const uses = [...group.uses, count].sort((a, b) => a - b);
          const children = group.nodes.flatMap((node) => this.difference(node, command) ?? []);
          if (children.length < group.nodes.length) return undefined;
          remember(next, uses.join(), () => ({ uses, nodes: [] })).nodes.push(...children);
        }
      const groups = [...next.values()].map(({ uses, nodes }) => ({ uses, nodes: distinctBy(nodes, String) }));
      const nodes = groups.flatMap((group) => group.nodes);
      if (nodes.every(({ isZero }) => isZero)) return level;
      if (nodes.length > MAX_WIDTH) return undefined;
      level = groups;
    }
    return undefined;
  }

  /**
   * Pólya's test for a homogeneous polynomial. Multiplying by the sum of the counts changes no value on the simplex.
   * Once no coefficient is positive and each count has a negative power of its own, every value there is negative.
   */
  private isNegativeOnSimplex(form: Polynomial, counts: readonly Variable[]): boolean {
    const total = Linear.sum(counts.map(Linear.variable));
    if (counts.some((count) => form.evaluate(new Map([[count, Rational.ONE]])).sign >= 0)) return false;
    let product = form;
    for (let round = 0; product.monomials.some(({ coefficient }) => coefficient.sign > 0); round++) {
      const { length } = product.monomials;
      if (round === MAX_MULTIPLICATIONS || length > MAX_WIDTH) return false;
      this.judge.meter?.spend(length * counts.length);
      product = product.times(Polynomial.linear(total));
    }
    this.judge.requireByAlgebra("the leading part of a Taylor sum is negative", true, () => {
      const premise = [...counts.map((count) => atLeast(Linear.variable(count))), above(total)];
      const locals = new ProductLocals({ ...IDENTITY, guard: premise });
      return { premise: and(premise), conclusion: below(locals.formOf(form)), operations: locals.operations };
    });
    return true;
  }
}

/** A number that the leaf does not exceed. */
function ceilingOf(leaf: Polynomial, commands: readonly Command[]): Rational | undefined {
  if (leaf.degree === 0) return leaf.constant;
  return [Rational.MINUS_ONE, Rational.ZERO].find((ceiling) =>
    commands.some((command) => command.ensures(leaf, (value) => atMost(value, Linear.constant(ceiling)))),
  );
}
