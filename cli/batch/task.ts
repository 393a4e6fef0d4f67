/** The work on one file. A task is plain data, so that it can be sent to a worker. */
import type { Question } from "../../analyses/answer.js";
import type { FileReport } from "../files.js";
import type { AnalysisFlags, Request } from "../flags.js";
import type { Destination } from "../outputs.js";

export type TaskFlags = AnalysisFlags & Request & { readonly purpose: Question; readonly dot?: boolean };

export interface Task {
  readonly file: string;
  readonly flags: TaskFlags;
  readonly destinations: readonly Destination[];
}

/** It never throws. `emit` takes the parts of the report that are ready early. */
export type Performer = (task: Task, emit: (part: FileReport) => void) => Promise<FileReport>;
