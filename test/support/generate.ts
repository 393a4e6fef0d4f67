/**
 * Small C programs from a seed. A loop's body mostly moves its condition toward the exit, while the statements around
 * that move may undo it, so that programs end always, never, or for some inputs only. Every choice is bounded, or is a
 * bare condition, so that the oracle can try all that matter.
 */
import { present, range } from "../../src/collections.js";

interface Scope {
  readonly variables: readonly string[];
  readonly depth: number;
  readonly inLoop: boolean;
  readonly callable: boolean;
}

const DEEPEST_NESTING = 2;
const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);
const braced = (head: string, lines: readonly string[], tail = ""): string[] => [
  `${head} {`,
  ...indented(lines),
  `}${tail}`,
];

class Generator {
  private bits: bigint;
  private counters = 0;

  constructor(seed: number) {
    this.bits = BigInt(seed);
  }

  program(): string {
    const variables = ["x", "y", "z"].slice(0, this.pick([2, 2, 3]));
    const callable = this.between(1, 4) === 1;
    const inHelper = { variables: ["a", "b"], depth: 1, inLoop: false, callable: false };
    const helper = callable
      ? braced("int helper(int a, int b)", [...this.statement(inHelper), `return ${this.expression(inHelper)};`])
      : [];
    const scope = { variables, depth: 0, inLoop: false, callable };
    const body = [
      ...this.block(scope, 0, 1),
      ...this.loop(scope),
      ...this.block(scope, 0, 1),
      ...(this.between(1, 5) === 1 ? this.loop({ ...scope, depth: 1 }) : []),
      "return 0;",
    ];
    return [...helper, ...braced(`int main(${variables.map((name) => `int ${name}`).join(", ")})`, body), ""].join(
      "\n",
    );
  }

  /** SplitMix64, which gives unrelated streams for neighbouring seeds. */
  private between(low: number, high: number): number {
    this.bits += 0x9e3779b97f4a7c15n;
    let mixed = BigInt.asUintN(64, this.bits);
    mixed = BigInt.asUintN(64, (mixed ^ (mixed >> 30n)) * 0xbf58476d1ce4e5b9n);
    mixed = BigInt.asUintN(64, (mixed ^ (mixed >> 27n)) * 0x94d049bb133111ebn);
    return low + (Number(mixed >> 33n) % (high - low + 1));
  }

  private pick<T>(items: readonly T[]): T {
    return present(items[this.between(0, items.length - 1)]);
  }

  private weighted<T>(...options: readonly [weight: number, make: () => T][]): T {
    return this.pick(options.flatMap(([weight, make]) => range(weight).map(() => make)))();
  }

  private interval(): string {
    const low = this.between(-2, 1);
    return `[${low}, ${low + this.between(1, 2)}]`;
  }

  private expression(scope: Scope): string {
    const variable = (): string => this.pick(scope.variables);
    return this.weighted(
      [3, () => `${this.between(-3, 4)}`],
      [2, variable],
      [3, () => `${variable()} ${this.pick(["+", "-"])} ${this.between(1, 3)}`],
      [2, () => `${variable()} ${this.pick(["+", "-"])} ${variable()}`],
      [1, () => `${this.pick([-2, -1, 2])} * ${variable()} + ${this.between(0, 4)}`],
      [2, () => `${variable()} ${this.pick(["/", "%"])} ${this.pick([2, 2, 3, -2])}`],
      [1, () => this.interval()],
      [scope.callable ? 5 : 0, () => `helper(${variable()}, ${variable()})`],
    );
  }

  private comparison(scope: Scope): string {
    const left = this.pick(scope.variables);
    const others = { ...scope, variables: scope.variables.filter((name) => name !== left) };
    return `${left} ${this.pick(["<", "<=", "==", "!=", ">=", ">", "<", ">"])} ${this.expression(others)}`;
  }

  private condition(scope: Scope): string {
    return this.weighted(
      [6, () => this.comparison(scope)],
      [2, () => "?"],
      [
        1,
        () => `${this.pick(scope.variables)} % ${this.between(2, 3)} ${this.pick(["==", "!="])} ${this.between(-1, 1)}`,
      ],
      [1, () => `${this.comparison(scope)} ${this.pick(["&&", "||"])} ${this.comparison(scope)}`],
      [1, () => `!(${this.comparison(scope)})`],
    );
  }

  private block(scope: Scope, fewest: number, most: number): string[] {
    return range(this.between(fewest, most)).flatMap(() => this.statement(scope));
  }

  private statement(scope: Scope): string[] {
    const target = this.pick(scope.variables);
    const inner = { ...scope, depth: scope.depth + 1 };
    const nesting = scope.depth < DEEPEST_NESTING ? 1 : 0;
    const branch = (): string[] => braced(`if (${this.condition(scope)})`, this.block(inner, 1, 2));
    return this.weighted(
      [6, () => [`${target} = ${this.expression(scope)};`]],
      [4, () => [`${target}${this.pick(["++", "--"])};`]],
      [2, () => [`${target} ${this.pick(["+=", "-="])} ${this.expression(scope)};`]],
      [2 * nesting, branch],
      [2 * nesting, () => [...branch(), ...braced("else", this.block(inner, 1, 1))]],
      [scope.depth === 1 ? 3 : 0, () => this.loop(scope)],
      [scope.inLoop ? 2 : 0, () => [`if (${this.condition(scope)}) ${this.pick(["break", "continue"])};`]],
      [1, () => [`if (${this.condition(scope)}) return ${target};`]],
      [1, () => [`assume(${this.comparison(scope)});`]],
    );
  }

  private loop(scope: Scope): string[] {
    const counter = this.pick(scope.variables);
    const other = this.pick(scope.variables.filter((name) => name !== counter));
    const [test, toward, away] = this.pick([
      [">", "-=", "+="],
      [">=", "-=", "+="],
      ["<", "+=", "-="],
      ["<=", "+=", "-="],
    ]);
    const limit = `${counter} ${this.between(1, 8) === 1 ? "!=" : test} ${this.pick([other, "0", `${this.between(-3, 5)}`])}`;
    const guard = this.weighted(
      [8, () => limit],
      [2, () => `${limit} && ${this.condition(scope)}`],
      [1, () => `${limit} || ${this.comparison(scope)}`],
    );
    const move = this.weighted(
      [8, () => `${counter} ${toward} ${this.pick([1, 1, 2])}`],
      [3, () => `${counter} ${toward} ${other}`],
      [1, () => `${counter} ${toward} ${this.pick(["[0, 1]", "[1, 2]"])}`],
      [1, () => `${counter} /= 2`],
      [1, () => `${counter} ${away} 1`],
    );
    const body = this.block({ ...scope, depth: scope.depth + 1, inLoop: true }, 0, 2);
    const index = `i${this.counters++}`;
    return this.weighted(
      [3, () => braced(`while (${guard})`, [...body, `${move};`])],
      [2, () => braced(`while (${guard})`, [`${move};`, ...body])],
      [2, () => braced(`for (; ${guard}; ${move})`, body)],
      [1, () => braced("do", [`${move};`, ...body], ` while (${guard});`)],
      [1, () => braced("while (1)", [`if (!(${guard})) break;`, `${move};`, ...body])],
      [1, () => braced(`for (int ${index} = 0; ${index} < ${other}; ${index}++)`, [`${move};`, ...body])],
    );
  }
}

export const generateProgram = (seed: number): string => new Generator(seed).program();

function setting(name: string, fallback: number): number {
  const text = process.env[name] ?? `${fallback}`;
  if (!/^\d+$/.test(text)) throw new Error(`${name} takes a whole number, not '${text}'`);
  return Number(text);
}

/** The seeds of a test. `ORACLE_PROGRAMS` overrides their number, and `ORACLE_SEED` sets the first. */
export const seeds = (count: number): number[] =>
  range(setting("ORACLE_PROGRAMS", count)).map((n) => setting("ORACLE_SEED", 1) + n);

export const generatedPrograms = (count: number): { seed: number; source: string }[] =>
  seeds(count).map((seed) => ({ seed, source: generateProgram(seed) }));
