/** Runs one job at a time in a worker. An analysis never yields, so the way to stop it is to end the worker. */
import { type Job, type Reply, TIMEOUT_SECONDS } from "./job.js";

/** The analysis keeps to its timeout by itself, unless it is inside one long operation. */
const GRACE_SECONDS = 10;

export class Runner {
  private worker: Worker | undefined;
  /** Set while a job runs. */
  private watchdog: number | undefined;

  /** Replaces the job that is running, whose reply then never comes. */
  run(job: Job, onReply: (reply: Reply) => void): void {
    this.cancel();
    const fail = (message: string): void => {
      this.cancel();
      onReply({ fault: { message } });
    };
    this.worker ??= new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    this.worker.onmessage = ({ data }: MessageEvent<Reply>): void => {
      this.settle();
      onReply(data);
    };
    this.worker.onerror = ({ message }): void => fail(`the worker failed: ${message ?? "it could not be loaded"}`);
    this.watchdog = window.setTimeout(() => fail("the time ran out"), 1000 * (TIMEOUT_SECONDS + GRACE_SECONDS));
    this.worker.postMessage(job);
  }

  cancel(): void {
    if (this.watchdog === undefined) return;
    this.settle();
    this.worker?.terminate();
    this.worker = undefined;
  }

  private settle(): void {
    clearTimeout(this.watchdog);
    this.watchdog = undefined;
  }
}
