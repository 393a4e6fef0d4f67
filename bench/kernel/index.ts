/**
 * Our polyhedra against the Parma Polyhedra Library's, on the calls that real analyses make. Both get the same
 * constraints over the rationals, and both must end with a minimal system of constraints.
 */
import { parseArgs } from "node:util";
import { present } from "../../src/collections.js";
import type { Cube } from "../../src/math/constraint.js";
import { anonymous } from "../../src/math/variable.js";
import { announceUnit, type Cells, figure, inUnits, median, printTable } from "../figures.js";
import { type Benchmark, countIn, inProject, Refusal, requireFolder, sampleOf } from "../setup.js";
import { COMPARISONS, compileHarness, type Replayed, replayInPpl } from "./ppl.js";
import { type Call, OPERATIONS, type Operation, programsIn, record } from "./record.js";
import { perform, type Timing, timeOurs } from "./replay.js";

const OWN_FOLDERS = ["examples", "test/termination/conditions", "test/ctl/programs"];
const DIFFERENCES_SHOWN = 3;
const OPTIONS = {
  sample: { type: "string", default: "60" },
  calls: { type: "string", default: "1000" },
  rounds: { type: "string", default: "15" },
} as const;

interface Match {
  readonly operation: Operation;
  readonly calls: readonly Call[];
  readonly ours: Timing;
  readonly ppl: Replayed;
}

const cubeText = (cube: Cube): string => cube.join(", ") || "true";

function printDifferences({ operation, calls, ppl }: Match): void {
  const differing = [...ppl.results.entries()].filter(([, { comparison }]) => comparison !== "equal");
  for (const [index, { comparison, theirs }] of differing.slice(0, DIFFERENCES_SHOWN)) {
    const call = present(calls[index]);
    const ours = perform(call);
    console.log(`${operation} in ${call.file}: our result is ${comparison}
  of    ${cubeText(call.left)}
  with  ${operation === "projection" ? call.hidden.map(anonymous).join(", ") : cubeText(call.right)}
  ours  ${typeof ours === "boolean" ? ours : cubeText(ours)}
  PPL's ${theirs}`);
  }
}

function resultCells({ operation, calls, ppl }: Match): Cells {
  const dimensions = calls.map(({ dimension }) => dimension);
  const counts = COMPARISONS.map((kind) => ppl.results.filter(({ comparison }) => comparison === kind).length);
  return [operation, calls.length, `${median(dimensions)}, ${dimensions.reduce((a, b) => Math.max(a, b))}`, ...counts];
}

function printTimes(matches: readonly Match[], key: keyof Timing, unit: number): void {
  const cells = (name: string, group: readonly Match[]): Cells => {
    const total = (side: "ours" | "ppl"): number => group.reduce((sum, match) => sum + match[side][key], 0);
    return [name, inUnits(total("ours"), unit), inUnits(total("ppl"), unit), figure(total("ours") / total("ppl"))];
  };
  const rows = [...matches.map((match) => cells(match.operation, [match])), cells("all", matches)];
  printTable(["operation", "ours", "PPL", "ours / PPL"], rows);
}

/** Past its size limits our kernel may give a larger set. Widenings may differ either way and still be sound. */
const isSound = ({ operation, ppl }: Match): boolean =>
  operation === "widening" || ppl.results.every(({ comparison }) => comparison === "equal" || comparison === "larger");

export const kernel: Benchmark = {
  usage: "[FOLDER...] [--sample 60 (files)] [--calls 1000 (of each operation)] [--rounds 15]",
  async run(args: string[]): Promise<boolean> {
    const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
    const [limit, rounds] = [countIn("calls", values.calls), countIn("rounds", values.rounds)];
    const folders = positionals.length > 0 ? positionals : OWN_FOLDERS.map(inProject);
    for (const folder of folders) requireFolder(folder);
    const files = sampleOf(folders.flatMap(programsIn), countIn("sample", values.sample));
    if (files.length === 0) throw new Refusal(`${folders.join(", ")}: there is no program here or below`);
    const harness = compileHarness();
    const unit = announceUnit();
    const recorded = await record(files);
    if (recorded.length === 0) throw new Refusal("the analyses of these programs make no call on polyhedra");
    console.log(`${recorded.length} distinct calls from ${files.length} files`);

    const matches = OPERATIONS.flatMap((operation): Match[] => {
      const all = recorded.filter((call) => call.operation === operation);
      const calls = sampleOf(all, limit);
      if (calls.length === 0) return [];
      return [{ operation, calls, ours: timeOurs(calls, rounds), ppl: replayInPpl(harness, calls, rounds) }];
    });
    for (const match of matches) printDifferences(match);
    printTable(["operation", "calls", "variables: median, most", ...COMPARISONS], matches.map(resultCells));
    console.log("CPU time of a warm pass, from constraints to constraints:");
    printTimes(matches, "fromConstraints", unit);
    console.log("The same, with operands that are minimal and have their generators already:");
    printTimes(matches, "prepared", unit);
    return matches.every(isSound);
  },
};
