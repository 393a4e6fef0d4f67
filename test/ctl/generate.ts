/** A finite-state program and a formula from a seed. Formulas are trees here, so the model checker needs no parser. */
import { range } from "../../src/collections.js";
import { seededRandom } from "../../src/random.js";

export const INPUT_VALUES = [-1, 0, 1, 2];
export const PRECONDITION = "x >= -1 && x <= 2 && y >= -1 && y <= 2";

const COMPARISONS = {
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  ">": (a, b) => a > b,
};

function programFrom(below) {
  const pick = (...items) => items[below(items.length)];
  const oneOf = (...makers) => pick(...makers)();
  const labels = [];
  const condition = (names) =>
    oneOf(
      () => "?",
      () => `${pick(...names)} ${pick(...Object.keys(COMPARISONS))} ${below(3)}`,
      () => `${pick(...names)} ${pick(...Object.keys(COMPARISONS))} ${pick(...names, 1)}`,
      () => `${pick(...names)} > 0 ${pick("&&", "||")} ${pick("?", `${pick(...names)} < 2`)}`,
    );
  const block = (scope, most) =>
    range(1 + below(most))
      .map(() => labelled(scope))
      .join("\n");
  function labelled(scope) {
    if (!scope.inMain || labels.length >= 3 || below(5) > 0) return statement(scope);
    labels.push(`L${labels.length}`);
    return `${labels.at(-1)}: ${statement(scope)}`;
  }
  function loop(scope) {
    const [test, counter] = [condition(scope.names), pick(...scope.names)];
    const body = block({ ...scope, depth: scope.depth + 1, inLoop: true }, 3);
    return pick(
      `while (${test}) {\n${body}\n}`,
      `while (1) {\n${body}\n}`,
      `do {\n${body}\n} while (${test});`,
      `for (; ${counter} < 3; ${counter} = ${counter} > 2 ? 3 : ${counter} + 1) {\n${body}\n}`,
    );
  }
  function statement(scope) {
    const { names, depth, inLoop, inMain } = scope;
    const [v, w] = [pick(...names), pick(...names)];
    const inner = { ...scope, depth: depth + 1 };
    return oneOf(
      () => `${v} = ${pick(below(3), w, `1 - ${w}`)};`,
      () => `${v} = ${pick("[0, 1]", "[-1, 2]", `(${v} + 1) % 3`)};`,
      () => pick(`if (${v} < 3) ${v}++;`, `if (${v} > -1) ${v}--;`),
      () => pick(`assume(${v} ${pick("!=", "<=", ">=")} ${below(3)});`, `if (${condition(names)}) return ${v};`, ";"),
      ...(depth < 2 ? [() => `if (${condition(names)}) {\n${block(inner, 2)}\n} else {\n${block(inner, 1)}\n}`] : []),
      ...(depth < 2 && inMain ? [() => loop(scope)] : []),
      ...(inLoop ? [() => `if (${condition(names)}) ${pick("break", "continue")};`] : []),
      ...(inMain
        ? [() => pick(`${v} = helper(${w});`, `if (${condition(names)}) goto ${pick("last", ...labels)};`)]
        : []),
    );
  }
  const main = { names: ["x", "y", "g"], depth: 0, inMain: true };
  const source = [
    "int g = 0;",
    `int helper(int a) {\n${block({ names: ["a", "g"], depth: 1 }, 2)}\nreturn a;\n}`,
    `int main(int x, int y) {\n${block({ ...main, depth: 1 }, 2)}\n${below(4) > 0 ? loop(main) : block(main, 2)}`,
    `last: ${statement({ ...main, depth: 2 })}\nreturn 0;\n}`,
  ].join("\n");
  return { source, labels: [...labels, "last"] };
}

function formulaFrom(below, labels, depth) {
  const pick = (...items) => items[below(items.length)];
  if (depth === 0) {
    const [name, symbol, bound] = [pick("x", "y", "g"), pick(...Object.keys(COMPARISONS)), below(3)];
    const [text, test] = [`${name} ${symbol} ${bound}`, (value) => COMPARISONS[symbol](value(name), bound)];
    const label = pick(...labels);
    return pick(
      { text, test },
      { text, test },
      { text, test },
      { text: "exit", label: "exit" },
      { text: `exit: ${text}`, label: "exit", test },
      { text: `${label}: true`, label },
      { text: `${label}: ${text}`, label, test },
    );
  }
  const operator = pick(
    "AX",
    "EX",
    "AF",
    "EF",
    "AG",
    "EG",
    "AU",
    "EU",
    "AF",
    "AG",
    pick("NOT", "AND"),
    pick("OR", "->"),
  );
  const operands = [depth - 1, below(depth)].map((size) => formulaFrom(below, labels, size));
  if (below(2) === 0 && ["AU", "EU", "AND", "OR", "->"].includes(operator)) operands.reverse();
  const [p, q] = operands.map(({ text }) => text);
  const spellings = {
    AU: [`A[(${p}) U (${q})]`, `AU{${p}}{${q}}`],
    EU: [`E[(${p}) U (${q})]`, `EU{${p}}{${q}}`],
    AND: [`(${p}) && (${q})`, `AND{${p}}{${q}}`],
    OR: [`(${p}) || (${q})`, `OR{${p}}{${q}}`],
    NOT: [`!(${p})`, `NOT{${p}}`],
    "->": [`(${p}) -> (${q})`],
  };
  return { operator, operands, text: pick(...(spellings[operator] ?? [`${operator}(${p})`, `${operator}{${p}}`])) };
}

export function generateCase(seed) {
  const below = seededRandom(seed * 7919);
  const { source, labels } = programFrom(below);
  return { source, formula: formulaFrom(below, labels, 1 + below(3)) };
}
