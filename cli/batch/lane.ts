/**
 * One worker of the pool, which is replaced when it spins or dies. It is a process, not a thread: V8 ends the whole
 * process when one large allocation fails.
 */
import type { ChildProcess } from "node:child_process";
import { Tinypool } from "tinypool";
import { STATUS } from "../command.js";
import { millisecondsIn } from "../deadline.js";
import { crashed, type FileReport } from "../files.js";
import { OUT_OF_MEMORY } from "../memory.js";
import type { Performer, Task } from "./task.js";

/** For starting up, reading the file and printing the answer, on a busy machine. */
const GRACE_SECONDS = 10;
const LAST_WORDS_LENGTH = 20_000;
const NO_SIDES = { holdsWhen: "false", failsWhen: "false", unknownWhen: "true", exact: false } as const;

interface Worker {
  readonly pool: Tinypool;
  readonly child: ChildProcess;
  /** Settles once the process has ended, with the end of what it wrote to standard error. */
  readonly lastWords: Promise<string>;
}

function started(entry: URL, megabytes: number | undefined): Worker {
  const pool = new Tinypool({
    filename: entry.href,
    runtime: "child_process",
    serialization: "advanced",
    minThreads: 1,
    maxThreads: 1,
    env: process.env as Record<string, string>,
    execArgv: [...process.execArgv, ...(megabytes ? [`--max-old-space-size=${megabytes}`] : [])],
  });
  // A worker that dies between tasks costs nothing, and one that dies during a task rejects it.
  pool.on("error", () => undefined);
  const child = (pool.threads[0] as unknown as { readonly process: ChildProcess }).process;
  // What a plug-in prints must not get among the results, nor V8's dump of a full heap among the messages.
  child.stdout?.unpipe().pipe(process.stderr);
  let written = "";
  child.stderr
    ?.unpipe()
    .on("data", (chunk) => {
      written = (written + chunk).slice(-LAST_WORDS_LENGTH);
    })
    .resume();
  return { pool, child, lastWords: new Promise((resolve) => child.on("close", () => resolve(written))) };
}

/** The answer for a file whose worker was lost: it claims nothing. */
function unfinished({ file, flags }: Task, reason: string, seconds: number, timedOut: boolean): FileReport {
  const claims = flags.purpose === "bound" ? { bound: null, degree: null } : {};
  const sides = flags.purpose === "bound" || flags.purpose === "invariants" ? claims : NO_SIDES;
  const fields = { file, question: flags.purpose, seconds, method: "none", verdict: "unknown", ...sides };
  const text = `${flags.format === "termcomp" ? "MAYBE\n" : ""}${file}: unknown\n  ${reason}`;
  const output = flags.json ? JSON.stringify({ ...fields, checked: false, timedOut, warnings: [reason] }) : text;
  return {
    status: STATUS.unknown,
    ...(flags.dot ? { complaint: text } : { output }),
    remarks: [{ rule: "unfinished", file, message: reason }],
  };
}

export class Lane {
  private worker?: Worker;

  constructor(
    private readonly entry: URL,
    private readonly interruption?: AbortSignal,
  ) {}

  readonly perform: Performer = async (task, emit) => {
    if (!this.worker?.child.connected) await this.close();
    this.worker ??= started(this.entry, task.flags.memory);
    const { pool, child, lastWords } = this.worker;
    const begun = performance.now();
    const overdue = new AbortController();
    // Listing the obligations has a timeout of its own.
    const allowed = task.flags.timeout * (task.flags.smtlib ? 2 : 1) + GRACE_SECONDS;
    const watchdog = setTimeout(() => overdue.abort(), millisecondsIn(allowed));
    const onMessage = ({ part }: { readonly part?: FileReport }): void => {
      if (!part) return;
      watchdog.refresh();
      emit(part);
    };
    const stop = (): boolean => child.kill("SIGKILL");
    child.on("message", onMessage);
    for (const signal of [overdue.signal, this.interruption]) signal?.addEventListener("abort", stop);
    try {
      return this.interruption?.aborted ? { status: STATUS.interrupted } : await pool.run(task);
    } catch (error) {
      const { exitCode, signalCode } = child;
      await this.close();
      const seconds = Math.round(performance.now() - begun) / 1000;
      if (this.interruption?.aborted || signalCode === "SIGINT") return { status: STATUS.interrupted };
      if (overdue.signal.aborted)
        return unfinished(task, "the time ran out, and the worker was stopped", seconds, true);
      const words = await lastWords;
      if (/out of memory|allocation failed|invalid (?:array|size|table)/i.test(words))
        return unfinished(task, OUT_OF_MEMORY, seconds, false);
      if (signalCode === "SIGKILL")
        return unfinished(task, "the system killed the worker, as it does when out of memory", seconds, false);
      const end = signalCode ?? (exitCode === null ? undefined : `status ${exitCode}`);
      return crashed(task.file, task.flags, end ? `the worker ended with ${end}\n${words}`.trim() : error);
    } finally {
      clearTimeout(watchdog);
      child.off("message", onMessage);
      this.interruption?.removeEventListener("abort", stop);
    }
  };

  async close(): Promise<void> {
    const pool = this.worker?.pool;
    this.worker = undefined;
    await pool?.destroy().catch(() => undefined);
  }
}
