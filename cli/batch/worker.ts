/** What a worker process runs. Functions cannot be sent, so it sets up the analysis and its plug-ins from the flags. */
import { boundPerformer } from "../commands/bound.js";
import { ctlPerformer } from "../commands/ctl.js";
import { invariantsPerformer } from "../commands/invariants.js";
import { terminatePerformer } from "../commands/terminate.js";
import type { FileReport } from "../files.js";
import type { Performer, Task, TaskFlags } from "./task.js";

function performerFor(flags: TaskFlags): Promise<Performer> {
  if (flags.purpose === "ctl") return ctlPerformer(flags);
  if (flags.purpose === "bound") return boundPerformer(flags);
  if (flags.purpose === "invariants") return invariantsPerformer(flags);
  return terminatePerformer(flags);
}

/** All tasks of a run have the same flags, so the first sets up the performer for the rest. */
function handler(): (task: Task) => Promise<FileReport> {
  let performer: Performer | undefined;
  return async (task) => {
    performer ??= await performerFor(task.flags);
    return performer(task, (part) => process.send?.({ part }));
  };
}

// Z3's threads would keep a worker alive after its parent is gone.
process.on("disconnect", () => process.exit());

export default handler();
