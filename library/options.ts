/** The options that the library's analyses share. */
import type { AnalysisOptions } from "../analyses/progress.js";
import { type Choice, choiceOf } from "../domains/choice.js";
import { type Extension, PluginError, type Provided, pluginFrom } from "../domains/plugin.js";
import type { RankingLeaf } from "../domains/ranking/leaf.js";
import { externalNames, parseDomain } from "../domains/registry.js";
import { Budget } from "../src/engine/budget.js";
import type { NumericDomain } from "../src/engine/lattice.js";

export interface Timed {
  /** Seconds. By default 60. */
  readonly timeout?: number;
}

export interface Options extends Timed {
  /** A built-in domain, written as for `--domain`, or an extension of any of the three kinds. */
  readonly domain?: string | Extension;
  /** The leaves of decision trees. */
  readonly leaves?: Provided<RankingLeaf<unknown>>;
  /** Stops at the verdict instead of refining the conditions. */
  readonly verdictOnly?: boolean;
}

export function budgetOf({ timeout = 60 }: Timed): Budget {
  if (!(timeout > 0)) throw new RangeError(`timeout must be a positive number of seconds, not ${timeout}`);
  return Budget.lasting(timeout);
}

/** The domain that a text such as `product(intervals, mine)` stands for, with `mine` taken from the extensions. */
export function composeDomain(
  text: string,
  extensions: Readonly<Record<string, Extension>> = {},
): NumericDomain<unknown> {
  const expression = parseDomain(text);
  const plugins = externalNames(expression).flatMap((name) =>
    Object.hasOwn(extensions, name) ? [[name, pluginFrom(extensions[name], name)] as const] : [],
  );
  const { domain } = choiceOf(expression, new Map(plugins));
  if (!domain) throw new PluginError(`${text} is a ranking leaf, and no domain of states`);
  return domain;
}

function chosen(given: Options["domain"]): Choice {
  return given === undefined ? {} : typeof given === "string" ? { domain: composeDomain(given) } : pluginFrom(given);
}

export function analysisOptions(options: Options): Omit<AnalysisOptions, "onProgress"> {
  const [{ domain, leaves }, own] = [chosen(options.domain), chosen(options.leaves)];
  if (own.domain) throw new PluginError(`leaves takes a ranking leaf, and ${own.domain.name} is a domain of states`);
  return { budget: budgetOf(options), domain, leaves: own.leaves ?? leaves, verdictOnly: options.verdictOnly };
}
