/** Reads jobs from standard input, does each as the command would with `--json`, and writes a line for each. */
import { json } from "node:stream/consumers";
import type { TaskFlags } from "../cli/batch/task.js";
import { STATUS } from "../cli/command.js";
import { boundPerformer } from "../cli/commands/bound.js";
import { ctlPerformer } from "../cli/commands/ctl.js";
import { invariantsPerformer } from "../cli/commands/invariants.js";
import { terminatePerformer } from "../cli/commands/terminate.js";
import { cFrontEnd } from "../cli/files.js";
import type { Job, Reply } from "./jobs.js";

const PERFORMERS = {
  terminate: terminatePerformer,
  ctl: ctlPerformer,
  bound: boundPerformer,
  invariants: invariantsPerformer,
} as const;

/** The part of the command's JSON that is read here. */
interface Printed extends Pick<Reply, "verdict" | "degree" | "method" | "timedOut"> {
  readonly seconds?: number;
  readonly error?: { readonly message: string };
}

async function perform({ command, file, freeGlobals, ...asked }: Job): Promise<Reply> {
  const flags = {
    ...asked,
    purpose: command === "terminate" ? "termination" : command,
    json: true,
    "free-globals": freeGlobals,
    // The degree is all that is asked of a bound, and the first one found may be too high.
    "verdict-only": command !== "bound",
  } as TaskFlags;
  const performer = await PERFORMERS[command](flags);
  const started = performance.now();
  const { status, output = "{}" } = await performer({ file, flags, destinations: [] }, () => {});
  const total = performance.now() - started;
  if (status === STATUS.interrupted) process.exit(status);
  const { verdict, degree, method, timedOut, seconds = 0, error }: Printed = JSON.parse(output);
  const fault = status === STATUS.badInput ? "refused" : "crashed";
  return {
    ...{ verdict: error ? fault : verdict, message: error?.message, degree, method, timedOut },
    ...{ analysis: 1000 * seconds, total, peakMegabytes: process.resourceUsage().maxRSS / 1024 },
  };
}

// Loading the grammar belongs to the start, not to the first file.
await cFrontEnd();
for (const job of (await json(process.stdin)) as Job[]) {
  const line = `${JSON.stringify(await perform(job))}\n`;
  await new Promise((written) => process.stdout.write(line, written));
}
