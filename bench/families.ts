/** Programs that grow along one dimension each. */
import { range } from "../src/collections.js";

export interface Family {
  readonly sizes: readonly number[];
  /** The verdict on termination, at every size. */
  readonly expected: "holds" | "fails";
  source(size: number): string;
}

const SHARED_VARIABLES = 200;

const names = (prefix: string, count: number): string[] => range(count).map((index) => `${prefix}${index}`);
const shared = (index: number): string => `v${index % SHARED_VARIABLES}`;
const procedure = (name: string, parameters: readonly string[], lines: readonly string[]): string =>
  `void ${name}(${parameters.map((parameter) => `int ${parameter}`).join(", ")}) {\n${lines.join("\n")}\n}\n`;

/** One loop after another, on variables that are scattered among the shared ones. */
const sequence =
  (loop: (index: number, counter: string, other: string) => string): Family["source"] =>
  (size) =>
    procedure("f", names("v", SHARED_VARIABLES), [
      "int s;",
      ...range(size).map((index) => loop(index, shared(index), shared(7 * index + 1))),
    ]);

const countdown = (parameters: readonly string[], body: readonly string[]): string =>
  procedure("f", ["x", ...parameters], ["while (x > 0) {", ...body, "}"]);
const pairs = (size: number): string[] => [...names("a", size), ...names("b", size)];
const branches = (size: number): string[] => range(size).map((i) => `if (a${i} > b${i}) a${i}--; else b${i}--;`);

export const FAMILIES = {
  loops: {
    sizes: [100, 1000],
    expected: "holds",
    source: sequence((index, a, b) =>
      index % 2 ? `while (${a} < ${b}) ${a}++;` : `while (${a} > 0) { ${a}--; ${b}++; }`,
    ),
  },
  /** Each loop needs the invariant that its step is positive. */
  "loops-with-invariants": {
    sizes: [100, 1000],
    expected: "holds",
    source: sequence(
      (index, a, b) =>
        `s = ${(index % 5) + 1}; if (${shared(13 * index + 5)} > 0) while (${a} > 0) { ${a} -= s; ${b}++; }`,
    ),
  },
  nesting: {
    sizes: [10, 30],
    expected: "holds",
    source: (size: number): string =>
      procedure("f", ["n"], [...names("i", size).map((i) => `for (int ${i} = 0; ${i} < n; ${i}++)`), ";"]),
  },
  variables: {
    sizes: [20, 200],
    expected: "holds",
    source(size: number): string {
      const all = names("v", size);
      return procedure("f", all, [`while (${all.join(" + ")} > 0) {`, ...all.map((v) => `${v}--;`), "}"]);
    },
  },
  branches: {
    sizes: [20, 100],
    expected: "holds",
    source: (size: number): string => countdown(pairs(size), [...branches(size), "x--;"]),
  },
  /** Every branch changes the counter, so none can be sliced away. */
  "branches-on-counter": {
    sizes: [10, 20],
    expected: "holds",
    source: (size: number): string =>
      countdown(names("a", size), [...range(size).map((i) => `if (a${i} > 0) x -= ${i + 1};`), "x--;"]),
  },
  "branches-diverging": {
    sizes: [10, 20],
    expected: "fails",
    source: (size: number): string => countdown(["y", ...pairs(size)], [...branches(size), "x -= y;"]),
  },
  calls: {
    sizes: [6, 60],
    expected: "holds",
    source: (size: number): string =>
      range(size)
        .map((i) =>
          procedure(`f${i}`, ["n"], i > 0 ? ["while (n > 5) n--;", `f${i - 1}(n + 1);`] : ["while (n > 0) n--;"]),
        )
        .join(""),
  },
} as const satisfies Record<string, Family>;
