/** Runs jobs one after another in a process of their own, whose peak memory is thus theirs alone. */
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import type { Method } from "../analyses/termination/index.js";
import { BUNDLE } from "./setup.js";

export const COMMANDS = ["terminate", "ctl", "bound", "invariants"] as const;

export interface Job {
  readonly command: (typeof COMMANDS)[number];
  readonly file: string;
  /** Seconds. */
  readonly timeout: number;
  readonly method?: Method;
  readonly entry?: string;
  readonly property?: string;
  readonly precondition?: string;
  readonly freeGlobals?: boolean;
}

export interface Reply {
  /** `refused` is for bad input, and `crashed` for an internal error, a hang or the death of the process. */
  readonly verdict: "holds" | "fails" | "unknown" | "refused" | "crashed";
  readonly message?: string;
  readonly degree?: number | null;
  /** What settled it. */
  readonly method?: string;
  readonly timedOut?: boolean;
  /** Milliseconds of analysis and proof check, to the nearest one. */
  readonly analysis: number;
  /** Milliseconds from reading the file to the finished report. */
  readonly total: number;
  /** The most resident memory of the process so far. */
  readonly peakMegabytes: number;
}

/** Beyond a job's timeout, for parsing and the report. */
const GRACE_SECONDS = 10;

/** One reply for each job. If a job ends the process, a new one takes the rest. */
export function runJobs(jobs: readonly Job[]): Reply[] {
  const replies: Reply[] = [];
  while (replies.length < jobs.length) {
    const rest = jobs.slice(replies.length);
    const { stdout, status, signal, error } = spawnSync(process.execPath, [join(BUNDLE, "worker.js")], {
      input: JSON.stringify(rest),
      encoding: "utf8",
      stdio: ["pipe", "pipe", "inherit"],
      maxBuffer: Number.POSITIVE_INFINITY,
      timeout: Math.ceil(1000 * rest.reduce((sum, { timeout }) => sum + timeout + GRACE_SECONDS, 0)),
      killSignal: "SIGKILL",
    });
    for (const line of stdout.split("\n").slice(0, -1)) replies.push(JSON.parse(line));
    if (replies.length === jobs.length) break;
    const message = error?.message ?? `the process ended with ${signal ?? `status ${status}`}`;
    replies.push({ verdict: "crashed", message, analysis: Number.NaN, total: Number.NaN, peakMegabytes: Number.NaN });
  }
  return replies;
}
