/** The numeric domains by name. The command line and the property tests both read this table. */
import type { NumericDomain } from "../src/engine/lattice.js";
import { intervals } from "./intervals.js";
import { octagons } from "./octagons.js";
import { polyhedra } from "./polyhedra.js";

export interface RegisteredDomain {
  readonly domain: NumericDomain<unknown>;
  readonly description: string;
}

export const DOMAINS: readonly RegisteredDomain[] = [
  { domain: intervals, description: "bounds on single variables, such as 0 <= x < 10" },
  { domain: octagons, description: "bounds on sums and differences of two variables, such as x - y <= 3" },
  { domain: polyhedra, description: "any linear constraints, such as 2 * x + y <= z" },
];

export const DOMAIN_NAMES: readonly string[] = DOMAINS.map(({ domain }) => domain.name);

export const domainNamed = (name: string): NumericDomain<unknown> | undefined =>
  DOMAINS.find(({ domain }) => domain.name === name)?.domain;
