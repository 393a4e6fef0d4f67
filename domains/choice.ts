/** From a domain expression and its plug-ins to the options of an analysis. */
import type { NumericDomain } from "../src/engine/lattice.js";
import { type Plugin, PluginError } from "./plugin.js";
import type { RankingLeaf } from "./ranking/leaf.js";
import { buildDomain, type DomainExpression } from "./registry.js";

/** What is left out keeps the analysis's default. */
export interface Choice {
  readonly domain?: NumericDomain<unknown>;
  readonly leaves?: RankingLeaf<unknown>;
}

/** A ranking leaf that stands alone becomes the leaves of the decision trees. */
export function choiceOf(expression: DomainExpression, plugins: ReadonlyMap<string, Plugin>): Choice {
  const domains = new Map<string, NumericDomain<unknown>>();
  for (const [name, plugin] of plugins) {
    if (plugin.kind !== "ranking leaf") domains.set(name, plugin.domain);
    else if (expression.kind === "external") return { leaves: plugin.leaves };
    else throw new PluginError(`${name} is a ranking leaf, but ${expression.name} takes domains of states`);
  }
  return { domain: buildDomain(expression, domains) };
}
