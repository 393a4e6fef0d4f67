/** Runs an analysis on every file, here or in workers, and shows each result as it comes. */
import { availableParallelism } from "node:os";
import { isAbsolute, relative, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError } from "../../frontend/diagnostic.js";
import manifest from "../../package.json" with { type: "json" };
import { type Remark, sarifLog } from "../../report/sarif.js";
import { progressBar, type Row, summaryText } from "../../report/summary.js";
import { range } from "../../src/collections.js";
import { gravest, isForMachines, outcomeOf, STATUS, type Status, type Terminal } from "../command.js";
import { type FileReport, refused, show } from "../files.js";
import { destinationsOf } from "../outputs.js";
import { byPath, type Input, inputsAt, isFolder, shardOf } from "./inputs.js";
import type { Lane } from "./lane.js";
import type { Performer, TaskFlags } from "./task.js";

interface Result extends Row {
  readonly status: Status;
  readonly remarks: readonly Remark[];
}

/** None if the files are to be analysed in this process, which then loads no pool. */
async function lanesFor(
  files: number,
  { jobs, memory }: TaskFlags,
  { worker, interruption }: Terminal,
): Promise<Lane[]> {
  if (!worker || (memory === undefined && (files < 2 || jobs === 1))) return [];
  const { Lane } = await import("./lane.js");
  return range(Math.min(files, jobs ?? availableParallelism())).map(() => new Lane(worker, interruption));
}

/** Relative for a file under the working directory, as code scanning services expect. */
function uriOf(file: string): string {
  const path = relative(".", file);
  const parts = path.split(sep);
  if (parts[0] === ".." || isAbsolute(path)) return pathToFileURL(file).href;
  return parts.map(encodeURIComponent).join("/") || ".";
}

function sarifText(results: readonly Result[], isComplete: boolean): string {
  const tool = { name: manifest.name, version: manifest.version };
  const [files, remarks] = [results.map(({ file }) => file), results.flatMap((result) => result.remarks)];
  return JSON.stringify(sarifLog({ tool, files, remarks, isComplete, uriOf }), null, 2);
}

export async function runBatch(
  flags: TaskFlags & { readonly files: readonly string[] },
  terminal: Terminal,
  here: Performer,
): Promise<Status> {
  const begun = performance.now();
  const { files: paths, ...shared } = flags;
  const all = inputsAt(paths);
  const names = new Map(all.flatMap(({ file, name, fault }) => (fault ? [] : [[file, name] as const])));
  const destinations = destinationsOf([...names.keys()], flags, [], names);
  const inputs = flags.shard ? shardOf(all, flags.shard) : all;
  const isBatch = paths.length > 1 || paths.some(isFolder) || flags.shard !== undefined;
  const { interruption } = terminal;
  if (isBatch || flags.memory) terminal.catchInterruption?.();
  const results: Result[] = [];
  let isInterrupted = false;

  const showProgress = (): void => (isBatch ? terminal.progress?.(progressBar(results, inputs.length)) : undefined);
  const emit = (report: FileReport): Status =>
    show(flags.format === "sarif" ? { ...report, output: undefined } : report, terminal);
  const analyse = async ({ file, fault }: Input, perform: Performer): Promise<void> => {
    const started = performance.now();
    const report = fault
      ? refused(file, flags, new InputError(fault))
      : await perform({ file, flags: shared, destinations: destinations(file) }, emit);
    const { status, remarks = [] } = report;
    const outcome = outcomeOf(status);
    if (outcome) results.push({ file, outcome, seconds: (performance.now() - started) / 1000, status, remarks });
    else isInterrupted = true;
    emit(report);
  };
  // The performers share one iterator, so each takes the next file when it is free.
  const waiting = inputs.values();
  const work = async (perform: Performer): Promise<void> => {
    for (const input of waiting) {
      if (isInterrupted || interruption?.aborted) return;
      showProgress();
      await analyse(input, perform);
      showProgress();
    }
  };
  const lanes = await lanesFor(inputs.length, flags, terminal);
  try {
    await Promise.all(lanes.length > 0 ? lanes.map((lane) => work(lane.perform)) : [work(here)]);
  } finally {
    terminal.progress?.("");
    await Promise.all(lanes.map((lane) => lane.close()));
  }

  results.sort(byPath);
  const isComplete = results.length === inputs.length;
  if (flags.format === "sarif") terminal.print(sarifText(results, isComplete));
  if (isBatch) {
    const seconds = (performance.now() - begun) / 1000;
    const stream = isForMachines(flags) ? "complain" : "print";
    terminal[stream](`\n${summaryText(results, inputs.length, seconds, terminal.colours?.[stream] ?? false)}`);
  }
  return isComplete ? gravest(results.map(({ status }) => status)) : STATUS.interrupted;
}
