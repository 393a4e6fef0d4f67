/** `wellfounded domains` */
import { REGISTRY, usageOf } from "../../domains/registry.js";
import { type Command, STATUS } from "../command.js";

function listing(): string {
  const width = Math.max(...REGISTRY.map((entry) => usageOf(entry).length));
  const lines = REGISTRY.map((entry) => {
    const depth = entry.defaultDepth === undefined ? "" : ` (depth ${entry.defaultDepth} by default)`;
    return `${usageOf(entry).padEnd(width)}  ${entry.description}${depth}`;
  });
  return [...lines, "", "They nest freely, as in --domain 'branch-tree(product(polyhedra, congruences), 3)'."].join(
    "\n",
  );
}

export const domainsCommand: Command = (parser, terminal, finish) =>
  parser.command(
    "domains",
    "List the numeric domains that --domain takes",
    (command) => command.options({ json: { type: "boolean", describe: "Print one JSON object per domain" } }),
    ({ json }) => {
      const rows = REGISTRY.map((entry) => JSON.stringify({ ...entry, usage: usageOf(entry) }));
      terminal.print(json ? rows.join("\n") : listing());
      finish(STATUS.holds);
    },
  );
