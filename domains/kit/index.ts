/** The test kit: the laws of a plug-in's kind, tried on random operands. Import it lazily, as it brings fast-check. */
import type { Kind } from "../contracts.js";
import type { Plugin } from "../plugin.js";
import { counterexampleTo, type Law } from "./law.js";
import { leafLaws } from "./leaves.js";
import { relationalLaws } from "./relational.js";
import { valueLaws } from "./values.js";

export interface TestOptions {
  /** Tries per law. */
  readonly runs?: number;
  /** The same seed gives the same tries. */
  readonly seed?: number;
}

export interface LawResult {
  readonly law: string;
  /** Set if the law is broken: a line for each operand, then what went wrong. */
  readonly counterexample?: readonly string[];
}

export interface TestReport {
  readonly name: string;
  readonly kind: Kind;
  readonly passed: boolean;
  readonly laws: readonly LawResult[];
  /** The whole report, for a person. */
  readonly text: string;
}

const isKept = ({ counterexample }: LawResult): boolean => counterexample === undefined;

function resultsOf(plugin: Plugin, { runs = 300, seed = 1978 }: TestOptions): LawResult[] {
  if (!Number.isInteger(runs) || runs < 1) throw new RangeError(`runs must be a positive integer, not ${runs}`);
  const tried = (laws: readonly Law[], prefix: string = ""): LawResult[] =>
    laws.map((law) => ({ law: prefix + law.title, counterexample: counterexampleTo(law, runs, seed) }));
  if (plugin.kind === "ranking leaf") return tried(leafLaws(plugin.leaves));
  if (plugin.kind === "relational domain") return tried(relationalLaws(plugin.domain));
  // A fault in the values would only show again in the states, and less clearly.
  const own = tried(valueLaws(plugin.values));
  return own.every(isKept) ? [...own, ...tried(relationalLaws(plugin.domain), "on states, ")] : own;
}

export function testPlugin(plugin: Plugin, options: TestOptions = {}): TestReport {
  const { name } = plugin.kind === "ranking leaf" ? plugin.leaves : plugin.domain;
  const laws = resultsOf(plugin, options);
  const lines = laws.flatMap(({ law, counterexample }) =>
    counterexample ? [`  FAIL  ${law}`, ...counterexample.map((line) => `          ${line}`)] : [`  ok    ${law}`],
  );
  const heading = `${name}, a ${plugin.kind}, keeps ${laws.filter(isKept).length} of ${laws.length} laws`;
  return { name, kind: plugin.kind, passed: laws.every(isKept), laws, text: [heading, ...lines].join("\n") };
}
