/** `wellfounded invariants FILE...` */
import type { InferredOptionTypes, Options } from "yargs";
import { type InvariantsAnswer, invariants, noInvariants } from "../../analyses/invariants/index.js";
import { invariantsDot } from "../../report/dot.js";
import { invariantsJson, invariantsText } from "../../report/invariants.js";
import type { NumericDomain } from "../../src/engine/lattice.js";
import type { Program } from "../../src/program/program.js";
import { type Analysis, analyseFiles } from "../analysis.js";
import { type Command, STATUS, UsageError } from "../command.js";
import { withDeadline } from "../deadline.js";
import { chosenDomain } from "../domain.js";
import { ANALYSIS_FLAGS, FILES, timeoutFlag } from "../flags.js";

const FLAGS = {
  dot: { type: "boolean", describe: "Print the graph with its invariants, for Graphviz" },
  ...ANALYSIS_FLAGS,
  timeout: timeoutFlag("Seconds per file"),
  "verdict-only": { type: "boolean", describe: "Leave out the invariants" },
} as const satisfies Record<string, Options>;

type Flags = InferredOptionTypes<typeof FLAGS>;

function analyse(file: string, program: Program, flags: Flags, domain?: NumericDomain<unknown>): Analysis {
  const started = performance.now();
  const found = withDeadline<InvariantsAnswer>(flags.timeout, (budget) => invariants(program, { budget, domain })) ?? {
    ...noInvariants(program, domain),
    timedOut: true,
  };
  const seconds = Math.round(performance.now() - started) / 1000;
  const answer = flags["verdict-only"] ? { ...found, points: [] } : found;
  const output = flags.json
    ? JSON.stringify(invariantsJson(file, program, answer, seconds))
    : (flags.dot ? invariantsDot : invariantsText)(file, program, answer);
  const complaint = flags.dot && answer.timedOut ? `${file}: the time ran out, so the graph claims nothing` : undefined;
  return { status: STATUS[answer.verdict], output, complaint, certificate: answer.certificate };
}

export const invariantsCommand: Command = (parser, terminal, finish) =>
  parser.command(
    "invariants <files..>",
    "Find invariants, and prove assertions",
    (command) =>
      command
        .positional("files", FILES)
        .options(FLAGS)
        .check(({ dot, json }) => {
          if (dot && json) throw new UsageError("--dot and --json exclude each other");
          return true;
        }),
    async (given) => {
      const { domain } = await chosenDomain(given);
      const flags = { ...given, purpose: "invariants" } as const;
      finish(
        await analyseFiles(flags.files, flags, terminal, (file, program) => analyse(file, program, flags, domain)),
      );
    },
  );
