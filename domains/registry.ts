/** The domains and functors by name. This one table drives the parser of `--domain`, the help and the test matrix. */
import { present, range } from "../src/collections.js";
import type { NumericDomain } from "../src/engine/lattice.js";
import { congruences } from "./congruences.js";
import { BRANCH_DEPTH, branchTree } from "./disjunctive/branch-tree.js";
import { CONSTRAINT_DEPTH, constraintTree } from "./disjunctive/constraint-tree.js";
import { intervals } from "./intervals.js";
import { octagons } from "./octagons.js";
import { polyhedra } from "./polyhedra.js";
import { product } from "./product.js";

type Domain = NumericDomain<unknown>;

export interface RegistryEntry {
  readonly name: string;
  readonly description: string;
  /** How many domains it takes. */
  readonly arity: number;
  /** Set if a depth limit may follow the domains. */
  readonly defaultDepth?: number;
  build(operands: readonly Domain[], depth?: number): Domain;
}

/** The domains of convex sets, from the coarsest to the finest. */
export const DOMAINS: readonly { readonly domain: Domain; readonly description: string }[] = [
  { domain: intervals, description: "bounds on single variables, such as 0 <= x < 10" },
  { domain: octagons, description: "bounds on sums and differences of two variables, such as x - y <= 3" },
  { domain: polyhedra, description: "any linear constraints, such as 2 * x + y <= z" },
];

const basic = (domain: Domain, description: string): RegistryEntry => ({
  name: domain.name,
  description,
  arity: 0,
  build: () => domain,
});

export const REGISTRY: readonly RegistryEntry[] = [
  ...DOMAINS.map(({ domain, description }) => basic(domain, description)),
  basic(congruences, "remainders of single variables, such as x % 4 == 0"),
  {
    name: "product",
    description: "two domains at once, each sharpened by the other",
    arity: 2,
    build: ([left, right]) => product(present(left), present(right)),
  },
  {
    name: "branch-tree",
    description: "one case for each outcome of the program's if tests",
    arity: 1,
    defaultDepth: BRANCH_DEPTH,
    build: ([leaves], depth) => branchTree(present(leaves), depth),
  },
  {
    name: "constraint-tree",
    description: "unions, kept apart by the domain's own constraints",
    arity: 1,
    defaultDepth: CONSTRAINT_DEPTH,
    build: ([leaves], depth) => constraintTree(present(leaves), depth),
  },
];

const entryNamed = (name: string): RegistryEntry | undefined => REGISTRY.find((entry) => entry.name === name);
const applied = (name: string, operands: readonly string[]): string =>
  operands.length === 0 ? name : `${name}(${operands.join(", ")})`;

/** How to write it, such as `branch-tree(D[, DEPTH])`. */
export function usageOf({ name, arity, defaultDepth }: RegistryEntry): string {
  const depth = defaultDepth === undefined ? "" : "[, DEPTH]";
  return applied(
    name,
    range(arity).map((index) => (arity === 1 ? `D${depth}` : `D${index + 1}`)),
  );
}

export const DOMAIN_NAMES: readonly string[] = REGISTRY.filter(({ arity }) => arity === 0).map(({ name }) => name);

/** Expressions for the tests: each basic domain, each functor over each of those, and each functor over each functor. */
export function domainMatrix(): string[] {
  const functors = REGISTRY.filter(({ arity }) => arity > 0);
  const over = ({ name, arity }: RegistryEntry, first: string): string =>
    applied(name, [first, ...range(arity - 1).map(() => (first === congruences.name ? intervals : congruences).name)]);
  const operands = [...DOMAIN_NAMES, ...functors.map((functor) => over(functor, intervals.name))];
  return [...DOMAIN_NAMES, ...functors.flatMap((functor) => operands.map((operand) => over(functor, operand)))];
}

export type DomainExpression =
  /** A name that is not built in: the path of a module, or a package. */
  | { readonly kind: "external"; readonly name: string }
  | {
      readonly kind: "built-in";
      readonly name: string;
      readonly operands: readonly DomainExpression[];
      readonly depth?: number;
    };

export class DomainSyntaxError extends Error {
  constructor(
    message: string,
    /** Counts from 1. */
    readonly column: number,
  ) {
    super(message);
  }
}

const MAX_NESTING = 16;
/** A tree has up to two to this power of leaves. */
const MAX_DEPTH = 12;
/** A mark, or all that lies between two marks, so that a path may hold spaces. */
const TOKEN = /[(),]|[^(),\s](?:[^(),]*[^(),\s])?/g;

/** Reads an expression such as `branch-tree(product(polyhedra, ./mine.js), 3)`. Throws `DomainSyntaxError`. */
export function parseDomain(text: string): DomainExpression {
  const tokens = [...text.matchAll(TOKEN)];
  let position = 0;
  const peek = (): string | undefined => tokens[position]?.[0];
  function refuse(expected: string, entry?: RegistryEntry): never {
    const found = peek() === undefined ? "the end" : `'${peek()}'`;
    const message = `expected ${expected}, found ${found}${entry ? `; write ${usageOf(entry)}` : ""}`;
    throw new DomainSyntaxError(message, (tokens[position]?.index ?? text.length) + 1);
  }
  function skip(mark: string, entry: RegistryEntry): void {
    if (peek() !== mark) refuse(`'${mark}'`, entry);
    position++;
  }
  function depthLimit(entry: RegistryEntry): number | undefined {
    if (entry.defaultDepth === undefined || peek() !== ",") return undefined;
    position++;
    const digits = peek() ?? "";
    if (!/^\d+$/.test(digits) || Number(digits) > MAX_DEPTH) refuse(`a depth from 0 to ${MAX_DEPTH}`);
    position++;
    return Number(digits);
  }
  function expression(nesting: number): DomainExpression {
    const name = peek();
    if (name === undefined || /^([(),]|\d+)$/.test(name)) refuse("a domain");
    if (nesting > MAX_NESTING) refuse(`at most ${MAX_NESTING} levels of nesting`);
    const entry = entryNamed(name);
    if (!entry?.arity && tokens[position + 1]?.[0] === "(")
      refuse(`one of ${REGISTRY.flatMap((it) => (it.arity > 0 ? [it.name] : [])).join(", ")} before '('`);
    position++;
    if (!entry) return { kind: "external", name };
    const operands = range(entry.arity).map((index) => {
      skip(index === 0 ? "(" : ",", entry);
      return expression(nesting + 1);
    });
    const depth = depthLimit(entry);
    if (entry.arity > 0) skip(")", entry);
    return { kind: "built-in", name, operands, depth };
  }
  const whole = expression(0);
  if (peek() !== undefined) refuse("the end");
  return whole;
}

/** The names that `buildDomain` must be given a domain for, each once. */
export function externalNames(expression: DomainExpression): string[] {
  return expression.kind === "external" ? [expression.name] : [...new Set(expression.operands.flatMap(externalNames))];
}

export function buildDomain(expression: DomainExpression, externals: ReadonlyMap<string, Domain> = new Map()): Domain {
  const domain =
    expression.kind === "external"
      ? externals.get(expression.name)
      : entryNamed(expression.name)?.build(
          expression.operands.map((operand) => buildDomain(operand, externals)),
          expression.depth,
        );
  if (!domain) throw new RangeError(`there is no domain named '${expression.name}'`);
  return domain;
}
