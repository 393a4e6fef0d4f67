/** `wellfounded invariants FILE...` */
import type { Options } from "yargs";
import { type InvariantsAnswer, invariants, noInvariants } from "../../analyses/invariants/index.js";
import { invariantsDot } from "../../report/dot.js";
import { invariantsJson, invariantsText } from "../../report/invariants.js";
import { invariantsRemarks } from "../../report/sarif.js";
import type { NumericDomain } from "../../src/engine/lattice.js";
import type { Program } from "../../src/program/program.js";
import { type Analysis, onWholeFile } from "../analysis.js";
import { runBatch } from "../batch/index.js";
import type { Performer, TaskFlags } from "../batch/task.js";
import { type Command, STATUS, UsageError } from "../command.js";
import { withDeadline } from "../deadline.js";
import { chosenDomain } from "../domain.js";
import { ANALYSIS_FLAGS, FILES, timeoutFlag } from "../flags.js";
import { allowanceOf } from "../memory.js";

const FLAGS = {
  dot: { type: "boolean", describe: "Print the graph with its invariants, for Graphviz" },
  ...ANALYSIS_FLAGS,
  timeout: timeoutFlag("Seconds per file"),
  "verdict-only": { type: "boolean", describe: "Leave out the invariants" },
} as const satisfies Record<string, Options>;

function analyse(file: string, program: Program, flags: TaskFlags, domain?: NumericDomain<unknown>): Analysis {
  const started = performance.now();
  const { budget, explained } = allowanceOf(flags.timeout);
  const found = withDeadline<InvariantsAnswer>(budget, () => invariants(program, { budget, domain })) ?? {
    ...noInvariants(program, domain),
    timedOut: true,
  };
  const seconds = Math.round(performance.now() - started) / 1000;
  const answer = explained(flags["verdict-only"] ? { ...found, points: [] } : found);
  const output = flags.json
    ? JSON.stringify(invariantsJson(file, program, answer, seconds))
    : (flags.dot ? invariantsDot : invariantsText)(file, program, answer);
  const complaint = flags.dot && answer.timedOut ? `${file}: the time ran out, so the graph claims nothing` : undefined;
  const remarks = flags.format === "sarif" ? invariantsRemarks(file, answer) : [];
  const result = { analysis: "invariants", answer } as const;
  return { status: STATUS[answer.verdict], output, complaint, remarks, certificate: answer.certificate, result };
}

export async function invariantsPerformer(flags: TaskFlags): Promise<Performer> {
  const { domain } = await chosenDomain(flags);
  return onWholeFile((file, program) => analyse(file, program, flags, domain));
}

export const invariantsCommand: Command = (parser, terminal, finish) =>
  parser.command(
    "invariants <files..>",
    "Find invariants, and prove assertions",
    (command) =>
      command
        .positional("files", FILES)
        .options(FLAGS)
        .example([
          ["$0 invariants a.c --domain octagons", "Use a cheaper domain"],
          ["$0 invariants a.c --dot | dot -Tsvg", "Draw the graph"],
        ])
        .check(({ dot, json, format }) => {
          if (dot && json) throw new UsageError("--dot and --json exclude each other");
          if (dot && format) throw new UsageError("--dot and --format exclude each other");
          return true;
        }),
    async (given) => {
      const flags = { ...given, purpose: "invariants" } as const;
      finish(await runBatch(flags, terminal, await invariantsPerformer(flags)));
    },
  );
