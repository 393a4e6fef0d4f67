/** How many files of a suite each method solves, how fast, and which provers settle them for the default strategy. */
import { writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { METHODS, type Method } from "../analyses/termination/index.js";
import { groupBy, present } from "../src/collections.js";
import { cactusPlot } from "./cactus.js";
import { announceUnit, type Cells, figure, inUnits, median, percentile, printTable } from "./figures.js";
import { type Reply, runJobs } from "./jobs.js";
import { type Outcome, outcomeOf, type Row, rowsIn } from "./manifest.js";
import { type Benchmark, countIn, nameIn, Refusal, requireFolder, sampleOf, secondsIn } from "./setup.js";

const STRATEGIES = ["default", ...METHODS] as const;
const OUTCOMES: readonly Outcome[] = ["solved", "wrong", "unknown", "refused", "crashed"];
const OPTIONS = {
  method: { type: "string" },
  "all-methods": { type: "boolean" },
  timeout: { type: "string", default: "3" },
  sample: { type: "string" },
  plot: { type: "string" },
} as const;

interface Result extends Reply {
  readonly row: Row;
  readonly outcome: Outcome;
}

interface Run {
  readonly name: string;
  readonly results: readonly Result[];
}

const having = (outcome: Outcome, { results }: Run): Result[] => results.filter((r) => r.outcome === outcome);
const isFault = ({ outcome }: Result): boolean => outcome === "wrong" || outcome === "crashed";
const totalsOf = (results: readonly Result[]): number[] => results.map(({ total }) => total);

function runWith(name: Method | "default", rows: readonly Row[], timeout: number): Run {
  const method = name === "default" ? undefined : name;
  const asked = rows.filter(({ question }) => !method || question.command === "terminate");
  const results = runJobs(asked.map(({ question }) => ({ ...question, timeout, method }))).map((reply, index) => {
    const row = present(asked[index]);
    return { ...reply, row, outcome: outcomeOf(row, reply) };
  });
  for (const { outcome, row, message = "" } of results.filter((r) => isFault(r) || (!method && r.outcome !== "solved")))
    console.log([name, outcome, row.question.file, row.question.property, message].filter(Boolean).join("  "));
  return { name, results };
}

function printCounts(runs: readonly Run[]): void {
  const cells = (run: Run): Cells => [
    run.name,
    run.results.length,
    ...OUTCOMES.map((outcome) => having(outcome, run).length),
    having("unknown", run).filter(({ timedOut }) => timedOut).length,
    figure(Math.max(...run.results.map(({ peakMegabytes }) => peakMegabytes).filter(Number.isFinite))),
  ];
  printTable(["method", "files", ...OUTCOMES, "timed out", "peak MB"], runs.map(cells));
}

function printTimes(runs: readonly Run[], unit: number): void {
  const spread = (run: Run, key: "analysis" | "total"): string[] => {
    const times = having("solved", run).map((result) => result[key]);
    return [50, 95].map((percent) => inUnits(percentile(times, percent), unit));
  };
  console.log("Time per solved file, proof check included. 'With parsing' also has reading and the JSON report.");
  printTable(
    ["method", "median, no parsing", "95th, no parsing", "median, with parsing", "95th, with parsing"],
    runs.map((run) => [run.name, ...spread(run, "analysis"), ...spread(run, "total")]),
  );
}

function printProvers(run: Run, unit: number): void {
  const uses = having("solved", run).flatMap((result) => {
    const provers = result.method?.split("+") ?? [];
    return provers.map((prover) => ({ ...result, prover, isAlone: provers.length === 1 }));
  });
  const groups = [...groupBy(uses, ({ prover }) => prover)].sort(([, a], [, b]) => b.length - a.length);
  console.log("The provers in the default's answers, and the time of those files with parsing.");
  printTable(
    ["prover", "files", "alone", "median", "slowest"],
    groups.map(([prover, results]) => [
      prover,
      results.length,
      results.filter(({ isAlone }) => isAlone).length,
      inUnits(median(totalsOf(results)), unit),
      inUnits(percentile(totalsOf(results), 100), unit),
    ]),
  );
}

export const suite: Benchmark = {
  usage: "FOLDER [--method default,M,M | --all-methods] [--timeout 3] [--sample FILES] [--plot OUT.svg]",
  run(args: string[]): boolean {
    const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
    const [folder] = positionals;
    if (folder === undefined || positionals.length > 1) throw new Refusal("suite takes one folder");
    if (values.method && values["all-methods"]) throw new Refusal("--method and --all-methods exclude each other");
    requireFolder(folder);
    const named = (values.method ?? "default").split(",").map((text) => nameIn("method", STRATEGIES, text));
    const timeout = secondsIn(values.timeout);
    const all = rowsIn(folder);
    if (all.length === 0) throw new Refusal(`${folder}: there is no expected.tsv with a row, here or below`);
    const rows = values.sample ? sampleOf(all, countIn("sample", values.sample)) : all;

    const unit = announceUnit();
    console.log(`${rows.length} of ${all.length} rows, ${timeout} s each, in one process for each method`);
    const runs = (values["all-methods"] ? STRATEGIES : named).map((name) => runWith(name, rows, timeout));
    printCounts(runs);
    printTimes(runs, unit);
    for (const run of runs) if (run.name === "default") printProvers(run, unit);
    const curves = runs.map((run) => ({ ...run, times: totalsOf(having("solved", run)).map((time) => time / unit) }));
    if (values.plot) writeFileSync(values.plot, cactusPlot(curves, rows.length));
    return !runs.some(({ results }) => results.some(isFault));
  },
};
