/** The programs of examples/, each with the question that it was written for. */
import sources from "embedded:examples";
import { present } from "../../src/collections.js";
import { BLANK, type Job } from "./job.js";

const example = (file: string, title: string, settings: Partial<Job> = {}): { title: string; job: Job } => ({
  title: `${file}: ${title}`,
  job: { ...BLANK, file, source: present(sources[file]), ...settings },
});

export const EXAMPLES: readonly { readonly title: string; readonly job: Job }[] = [
  example("flow.c", "ends for some inputs"),
  example("euclid.c", "a forgotten case"),
  example("stride.c", "a condition on parity"),
  example("phases.c", "rises, then falls"),
  example("refill.c", "no bound, yet it ends"),
  example("collatz.c", "an open problem"),
  example("server.c", "is each request answered?", { analysis: "ctl", property: "AG(req == 1 -> AF(ack == 1))" }),
  example("counter.c", "does it reach 3?", { analysis: "ctl", property: "AF(x == 3)" }),
  example("transfer.c", "an assertion", { analysis: "invariants" }),
  example("triangle.c", "a quadratic bound", { analysis: "bound" }),
  example("gcd.koat", "a transition system"),
];
