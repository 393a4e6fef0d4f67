/** `wellfounded domains` */
import { REGISTRY, usageOf } from "../../domains/registry.js";
import { type Command, STATUS, type Status, type Terminal } from "../command.js";
import { testSubject } from "../domain.js";
import { domainText } from "../flags.js";

const FLAGS = {
  test: domainText("test", "Try the laws on a plug-in, such as ./my-domain.js, or on a composition"),
  json: { type: "boolean", describe: "Print one JSON object per domain" },
} as const;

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

async function test(text: string, json: boolean | undefined, terminal: Terminal): Promise<Status> {
  const subject = await testSubject(text);
  const { testPlugin } = await import("../../domains/kit/index.js");
  const { text: report, ...fields } = testPlugin(subject);
  terminal.print(json ? JSON.stringify(fields) : report);
  return fields.passed ? STATUS.holds : STATUS.fails;
}

export const domainsCommand: Command = (parser, terminal, finish) =>
  parser.command(
    "domains",
    "List the numeric domains that --domain takes, or test one",
    (command) =>
      command.options(FLAGS).example([
        ["$0 domains", "List the built-in domains"],
        ["$0 domains --test ./parity.js", "Try the laws on a plug-in"],
      ]),
    async ({ json, test: subject }) => {
      if (subject !== undefined) return finish(await test(subject, json, terminal));
      const rows = REGISTRY.map((entry) => JSON.stringify({ ...entry, usage: usageOf(entry) }));
      terminal.print(json ? rows.join("\n") : listing());
      finish(STATUS.holds);
    },
  );
